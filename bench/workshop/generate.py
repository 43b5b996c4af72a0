"""Writes a small and a large instance of each model in bench/workshop/models.

The folder gets data/FAMILY/INSTANCE.dzn, a one-pass rule's solution of each in rule/FAMILY/INSTANCE.dzn,
and the objectives of those solutions in answers.csv.
"""
import argparse
from collections.abc import Callable
from pathlib import Path
from random import Random

from . import assembly, courier, exams, lots, quay, railway
from .instance import Instance, dzn

# The generator, and the sizes that it is given for the small and the large instance.
FAMILIES: dict[str, tuple[Callable[[Random, int], Instance], int, int]] = {
    "assembly": (assembly.make, 6, 40),
    "courier": (courier.make, 15, 100),
    "exams": (exams.make, 30, 200),
    "lots": (lots.make, 6, 45),
    "quay": (quay.make, 25, 200),
    "railway": (railway.make, 10, 60),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench workshop", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the size of the large instances")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if not 0 < args.scale < float("inf"):
        parser.error("--scale must be a positive number")

    rows = ["family,instance,answer,rule"]
    for family, (make, small, large) in FAMILIES.items():
        for name, size in ("small", small), ("large", max(small, round(large * args.scale))):
            instance = make(Random(f"{family} {name} {args.seed}"), size)
            for part, values in ("data", instance.data), ("rule", instance.solution):
                path = args.folder / part / family / f"{name}.dzn"
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(dzn(values))
            rows.append(f"{family},{name},0..{instance.objective},{instance.objective}")
    (args.folder / "answers.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
