#!/usr/bin/env python3
"""Times MiniZinc's flattening with the library's routing, against the same library without it."""
import argparse
import json
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

DECLARATIONS = "array[1..n + 40] of var 0..100000: s;"
# Each has 20 n inequalities, or 80 n terms.
MODELS = {
    "precedences": "constraint forall(i in 1..n, j in 1..20)(s[i] + j <= s[i + j]);",
    "half-reified":
        "constraint forall(i in 1..n, j in 1..10)(s[i] + j <= s[i + j] \\/ s[i + j] + j <= s[i]);",
    "reified": "array[1..n, 1..20] of var bool: b;"
               "constraint forall(i in 1..n, j in 1..20)(b[i, j] <-> s[i] + j <= s[i + j]);",
    "3-term": "constraint forall(i in 1..n, j in 1..20)(s[i] + s[i + j] + j <= s[i + j + 1]);",
    "20-term": "constraint forall(i in 1..n, j in 1..4)(sum(k in 1..20)((k + j) * s[i + k]) <= 100000 + i);",
    "array": 'include "utvpi.mzn"; constraint utvpi_precedences([s[i] | i in 1..n, j in 1..20],'
             "[j | i in 1..n, j in 1..20], [s[i + j] | i in 1..n, j in 1..20]);",
}
PARAMETERS = "array[int] of int: as, array[int] of var int: xs, int: y"
NO_ROUTING = f'include "utvpi_natives.mzn"; predicate int_lin_le_imp({PARAMETERS}, var bool: b);'
# The least that any redefinition costs: it looks at nothing, and passes its arguments on.
RENAMING = f"{NO_ROUTING} predicate int_lin_le({PARAMETERS}) :: no_cse = gecode_int_lin_le(as, xs, y);"


def configuration(library: Path, copy: Path, routing: str | None) -> Path:
    shutil.copytree(library, copy)
    if routing is not None:
        (copy / "utvpi_routing.mzn").write_text(routing)
    path = copy / "solver.msc"
    path.write_text(json.dumps({"id": "flattening", "name": "flattening", "version": "1",
                                "executable": "true", "mznlib": str(copy)}))
    return path


def seconds(solver: Path, model: Path) -> float:
    start = time.perf_counter()
    subprocess.run(["minizinc", "--solver", str(solver), "-c", model.name], cwd=model.parent, check=True)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--library", type=Path, default=Path(__file__).resolve().parents[1] / "mznlib")
    parser.add_argument("--models", nargs="+", choices=list(MODELS), default=list(MODELS))
    parser.add_argument("--inequalities", type=int, default=20_000)
    parser.add_argument("--runs", type=int, default=3, help="the fastest counts")
    arguments = parser.parse_args()
    print("| Model | Builtin, s | Routed, s | Routed / builtin | Only renamed / builtin |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        solvers = [configuration(arguments.library, Path(folder, str(i)), routing)
                   for i, routing in enumerate([NO_ROUTING, None, RENAMING])]
        model = Path(folder, "model.mzn")
        for name in arguments.models:
            model.write_text(f"int: n = {arguments.inequalities // 20}; {DECLARATIONS} {MODELS[name]}")
            runs = [[seconds(solver, model) for solver in solvers] for _ in range(arguments.runs)]
            builtin, routed, renamed = (min(column) for column in zip(*runs))
            print(f"| {name} | {builtin:.2f} | {routed:.2f} | {routed / builtin:.2f} "
                  f"| {renamed / builtin:.2f} |", flush=True)


if __name__ == "__main__":
    main()
