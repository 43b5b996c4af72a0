#!/usr/bin/env python3
"""Times proofs of models whose money is a float, beside the same models in whole cents."""
import argparse
import math
import re
import resource
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

MODELS = Path(__file__).resolve().parent / "decimals"
SHARED = MODELS / "money.mzn"
MONEY = {1: "function int: cents(int: amount) = amount;",
         100: "function float: cents(int: amount) = amount / 100;"}


class Run(NamedTuple):
    seconds: float
    cents: float | None  # the optimum, if it was proved


def run(solver: Path, model: Path, seed: int, unit: int, limit: float) -> Run:
    """The solver's processor time, without flattening."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "model.mzn")
        source.write_text(f"{MONEY[unit]}\n{SHARED.read_text()}\n{model.read_text()}\nseed = {seed};\n")
        subprocess.run(["minizinc", "--solver", solver.with_name("utvpi.msc"), "-c", source], check=True)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run([solver, "-s", "-t", str(round(1000 * limit)), source.with_suffix(".fzn")],
                              capture_output=True, text=True, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    objective = re.search(r"objective=(.*)", done.stdout)
    proved = unit * float(objective[1]) if objective and "==========" in done.stdout else None
    return Run(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, proved)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", type=Path, help="the path of fzn-utvpi, with utvpi.msc beside it")
    parser.add_argument("--seeds", type=int, nargs="+", default=list(range(1, 7)))
    parser.add_argument("--seconds", type=float, default=10, help="limit of a run (%(default)s)")
    arguments = parser.parse_args()
    print("| Model | In cents, s | With floats, s | Ratio | Proved |\n|---|--:|--:|--:|--:|")
    for model in sorted(set(MODELS.glob("*.mzn")) - {SHARED}):
        whole, real = ([run(arguments.solver, model, seed, unit, arguments.seconds)
                        for seed in arguments.seeds] for unit in MONEY)
        for a, b in zip(whole, real):
            if a.cents is not None and b.cents is not None and not math.isclose(a.cents, b.cents):
                raise SystemExit(f"{model.name} has the optima {a.cents} and {b.cents}")
        means = [geometric_mean(each.seconds for each in runs) for runs in (whole, real)]
        proved = " / ".join(str(sum(each.cents is not None for each in runs)) for runs in (whole, real))
        print(f"| {model.stem} | {means[0]:.2f} | {means[1]:.2f} | {means[1] / means[0]:.2f} | {proved} |",
              flush=True)


if __name__ == "__main__":
    main()
