#!/usr/bin/env python3
"""Checks that every #include of the product points towards the engine."""
import argparse
import re
import sys
from pathlib import Path
from typing import Iterator, NamedTuple

GECODE = "Gecode"
BOOST = "Boost"
CLP = "CLP"
MPI = "MPI"
SYSTEM = "the operating system"


class Part(NamedTuple):
    files: str  # a pattern for the path from the root
    uses: list[str]  # and all that those use


# A file belongs to the first part that matches it. Every part may use the standard library.
PARTS = {
    "engine": Part("src/engine/.*", []),
    "propagators": Part("propagators/.*", ["engine", GECODE]),
    "solver/support": Part("src/solver/support/.*", ["engine"]),
    "solver/model": Part("src/solver/model/.*", ["solver/support"]),
    "solver/propagation": Part("src/solver/cdcl/(creep/)?[^/]*", ["solver/model", BOOST]),
    "solver/constraints": Part("src/solver/constraints/.*", ["solver/propagation"]),
    "solver/structure": Part("src/solver/structure/.*", ["solver/constraints"]),
    "solver/presolve": Part("src/solver/presolve/.*", ["solver/structure"]),
    "solver/encodings": Part("src/solver/encodings/.*", ["solver/structure"]),
    "solver/simplex": Part(r"src/solver/bounds/(simplex|abort_guard)\..*", ["solver/propagation", CLP]),
    "solver/lapack": Part(r"src/solver/bounds/lapack\.cpp", [SYSTEM]),
    "solver/search": Part("src/solver/(cdcl/search|bounds|lns|local_search|portfolio)/.*",
                          ["solver/presolve", "solver/simplex"]),
    "solver/explain": Part("src/solver/explain/.*", ["solver/search"]),
    "solver": Part("src/solver/([^/]*|include/.*|api/.*)", ["solver/explain", "solver/encodings"]),
    "flatzinc's program": Part(r"src/flatzinc/((main|solve)\.|program/).*",
                               ["flatzinc/explanation", "flatzinc/checkpoint"]),
    "flatzinc's shared files": Part("src/flatzinc/[^/]*", ["propagators", "solver", SYSTEM]),
    "flatzinc/predicates": Part("src/flatzinc/predicates/.*", ["flatzinc's shared files"]),
    "flatzinc/reading": Part("src/flatzinc/reading/.*", ["flatzinc/predicates"]),
    "flatzinc/backends": Part("src/flatzinc/backends/.*", ["flatzinc/reading"]),
    "flatzinc/explanation": Part("src/flatzinc/explanation/.*", ["flatzinc/backends"]),
    "flatzinc/output": Part("src/flatzinc/output/.*", ["flatzinc/predicates"]),
    "flatzinc/checkpoint": Part("src/flatzinc/checkpoint/.*", ["flatzinc/reading", "flatzinc/output"]),
    "cluster/mpi": Part("src/cluster/mpi/.*", ["cluster", "flatzinc's program", MPI]),
    "cluster": Part("src/cluster/.*", ["solver/search"]),
}
INCLUDE = re.compile(r'\s*#\s*include\s*([<"])([^>"]*)')
STANDARD_HEADER = re.compile(r"\w+|\w*intrin\.h")


def part_of(path: Path, root: Path) -> str | None:
    name = path.relative_to(root).as_posix() if path.is_relative_to(root) else ""
    return next((part for part in PARTS if re.fullmatch(PARTS[part].files, name)), None)


def within_reach(part: str) -> set[str]:
    return {part}.union(*(within_reach(used) for used in PARTS[part].uses)) if part in PARTS else {part}


def target_of(bracket: str, header: str, folders: list[Path], root: Path) -> str | None:
    """The part that a header belongs to, or None if it is outside them all."""
    for folder in folders:
        if (folder / header).is_file():
            return part_of((folder / header).resolve(), root)
    if header.startswith("gecode/"):
        return GECODE
    if header.startswith("boost/"):
        return BOOST
    if header.startswith("Clp"):
        return CLP
    if header == "mpi.h":
        return MPI
    return SYSTEM if bracket == "<" else None


def faults(root: Path) -> Iterator[str]:
    tops = [root / "src", root / "propagators"]
    folders = [root / "src", root, *(folder for top in tops for folder in top.rglob("include"))]
    for path in sorted(path for top in tops for path in top.rglob("*.[ch]pp")):
        part = part_of(path, root)
        if part is None:
            yield f"{path.relative_to(root)}: its folder has no place in scripts/includes.py"
            continue
        for number, line in enumerate(path.read_text().splitlines(), 1):
            match = INCLUDE.match(line)
            if not match or (match[1] == "<" and STANDARD_HEADER.fullmatch(match[2])):
                continue
            target = target_of(match[1], match[2], [path.parent, *folders], root)
            if target not in within_reach(part):
                owner = target or "no part of the product"
                yield f"{path.relative_to(root)}:{number}: {part} may not include {match[2]}, from {owner}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", nargs="?", type=Path, default=Path(__file__).resolve().parents[1])
    found = list(faults(parser.parse_args().root.resolve()))
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
