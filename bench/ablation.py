#!/usr/bin/env python3
"""Switches each technique of the learning search off in turn, and compares with the run that has them all.

Runs are limited and compared by counted work, so they repeat exactly, and may share a machine."""
import argparse
import csv
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Iterator, NamedTuple

# About 20 ms. It is added to each run's work, so that the shortest runs do not decide the mean.
LEAST_WORK = 8_000_000


class Run(NamedTuple):
    work: int
    cost: float | None  # the objective, negated when maximising
    finished: bool


def list_switches(solver: Path) -> list[str]:
    usage = subprocess.run([solver, "--help"], capture_output=True, text=True, check=True).stdout
    return re.findall(r"^(\w+)=true ", usage, re.MULTILINE)


def flatten_set(solver: Path, folder: Path, models: Path, into: Path) -> Iterator[Path]:
    for row in csv.DictReader((folder / "answers.csv").read_text().splitlines()):
        family, name = row["family"], row["instance"]
        flat = into / f"{folder.name}-{family}-{name}.fzn"
        subprocess.run(["minizinc", "--solver", solver.with_name("utvpi.msc"), "-c", "-O-", "--fzn", flat,
                        models / f"{family}.mzn", folder / "data" / family / f"{name}.dzn"], check=True)
        yield flat


def solve(solver: Path, model: Path, seed: int, settings: str) -> Run:
    command = [str(solver), "-s", "-r", str(seed), "--parameters", settings, str(model)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    statistics = dict(re.findall(r"^%%%mzn-stat: (\w+)=(.*)$", output, re.MULTILINE))
    goal = model.read_text().rpartition("\nsolve")[2]
    sign = -1 if "maximize" in goal else 1
    cost = sign * float(statistics["objective"]) if "objective" in statistics else None
    is_satisfied = cost is None and "----------" in output
    finished = "==========" in output or "UNSATISFIABLE" in output or is_satisfied
    return Run(int(statistics.get("work", 0)), cost, finished)


def worsening(full: Run, without: Run) -> float:
    """In percent, and at most 100 either way. No solution counts as that."""
    if full.cost is None or without.cost is None:
        return 100 * ((without.cost is None) - (full.cost is None))
    return max(-100, min(100, 100 * (without.cost - full.cost) / max(1, abs(full.cost))))


def summarise(switch: str, pairs: list[tuple[Run, Run]]) -> str:
    for full, without in pairs:
        if full.finished and without.finished and full.cost != without.cost:
            raise SystemExit(f"without {switch}, an optimum is {without.cost} and not {full.cost}")
    changed = [(full, without) for full, without in pairs if full != without]
    proofs = [(full, without) for full, without in changed if full.finished or without.finished]
    ratios = [(without.work + LEAST_WORK) / (full.work + LEAST_WORK) for full, without in proofs]
    lost = sum(full.finished - without.finished for full, without in proofs)
    gaps = [worsening(full, without) for full, without in changed if (full, without) not in proofs]
    work = f"{geometric_mean(ratios):.2f} ({max(ratios):.1f})" if ratios else ""
    objective = f"{mean(gaps):+.1f}% ({max(gaps):+.0f}%)" if gaps else ""
    return f"| `{switch}` | {len(changed)} | {work} | {lost} | {objective} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", type=Path, help="the path of fzn-utvpi, with utvpi.msc beside it")
    parser.add_argument("flatzinc", type=Path, nargs="*", help="models that are flattened already")
    parser.add_argument("--set", type=Path, action="append", default=[], dest="sets",
                        help="a folder with answers.csv and data/FAMILY/INSTANCE.dzn")
    parser.add_argument("--models", type=Path, default=Path(__file__).resolve().parent / "solver" / "models",
                        help="a folder with FAMILY.mzn for the sets")
    parser.add_argument("--only", default="", help="keep the switches that match")
    parser.add_argument("--work", type=float, default=4e8, help="limit of a run (%(default)g, about 1 s)")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    if not arguments.flatzinc and not arguments.sets:
        parser.error("give FlatZinc files or --set")

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(arguments.jobs) as pool:
        models = list(arguments.flatzinc)
        for folder in arguments.sets:
            models += flatten_set(arguments.solver, folder, arguments.models, Path(scratch))
        cases = [(model, seed) for model in models for seed in arguments.seeds]

        def solve_all(*settings: str) -> list[Run]:
            listed = ",".join([f"work_limit={round(arguments.work)}", *settings])
            return list(pool.map(lambda case: solve(arguments.solver, case[0], case[1], listed), cases))

        full = solve_all()
        print("| Without | Runs changed | Work of proofs (most) | Proofs lost | Other objectives (worst) |")
        print("|---|--:|--:|--:|--:|")
        for switch in list_switches(arguments.solver):
            if re.search(arguments.only, switch):
                print(summarise(switch, list(zip(full, solve_all(f"{switch}=false")))), flush=True)


if __name__ == "__main__":
    main()
