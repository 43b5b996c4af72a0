#!/usr/bin/env python3
"""Times --explain against the refutation and plain deletion, on schedules with too early a deadline."""
import argparse
import csv
import re
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

MODELS = Path(__file__).resolve().with_name("conflicts")
NAME = re.compile(r'mzn_expression_name\("([^"]*)"\)')
LEAST_TIME = 0.001  # the resolution of the progress lines


class Run(NamedTuple):
    out: str
    log: str
    seconds: float

    @property
    def is_refuted(self) -> bool:
        return "=====UNSATISFIABLE=====" in self.out

    def time_of(self, event: str) -> float | None:
        found = re.search(rf"\[ *([\d.]+) s\] {event}", self.log)
        return max(LEAST_TIME, float(found[1])) if found else None


class Bench:
    def __init__(self, build: Path, seconds: float) -> None:
        self.build, self.seconds = build, seconds

    def flatten(self, family: str, data: Path, deadline: int) -> list[str]:
        with tempfile.TemporaryDirectory() as folder:
            flat = Path(folder, "model.fzn")
            subprocess.run(["minizinc", "--solver", self.build / "utvpi.msc", "-c", "--no-output-ozn",
                            "--fzn", flat, "-D", f"deadline={deadline}", MODELS / f"{family}.mzn", data],
                           capture_output=True, check=True)
            return flat.read_text().splitlines(keepends=True)

    def run(self, lines: list[str], seconds: float, *flags: str) -> Run:
        done = subprocess.run([self.build / "fzn-utvpi", "-f", "-s", "-v", "-t", str(round(1000 * seconds)),
                               *flags, "-"],
                              input="".join(lines), capture_output=True, text=True, check=True)
        times = re.findall(r"^%%%mzn-stat: (?:init|solve)Time=(.*)$", done.stdout, re.M)
        return Run(done.stdout, done.stderr, max(LEAST_TIME, sum(map(float, times))))

    def delete_plainly(self, lines: list[str], spent: float) -> float:
        """One solve for each name, up to the limit."""
        for name in dict.fromkeys(NAME.findall("".join(lines))):
            if spent + LEAST_TIME >= self.seconds:
                break
            rest = [line for line in lines if name not in NAME.findall(line)]
            run = self.run(rest, self.seconds - spent, "-n", "1")
            spent += run.seconds
            lines = rest if run.is_refuted else lines
        return min(spent, self.seconds)

    def measure(self, title: str, lines: list[str], deletion: bool) -> tuple[float, float] | None:
        """The two ratios, unless the refutation takes over a fifth of the limit."""
        plain = self.run(lines, self.seconds / 5)
        if not plain.is_refuted:
            print(f"| {title} | over {self.seconds / 5:g} | | | | |", flush=True)
            return None
        explained = self.run(lines, self.seconds, "--explain")
        if not explained.is_refuted:
            raise SystemExit(f"{title}: --explain lost the refutation")
        is_cycle = "% The cycle is" in explained.out
        shrunk = explained.time_of("the conflict is as small") or self.seconds
        minimal = explained.seconds if is_cycle else shrunk
        deleted = self.delete_plainly(lines, plain.seconds) if deletion else plain.seconds
        size = "a cycle" if is_cycle else len(re.findall(r'^%   "', explained.out, re.M))
        print(f"| {title} | {plain.seconds:.3f} | {minimal:.3f} | {explained.seconds:.3f} | "
              f"{f'{deleted:.3f}' if deletion else ''} | {size} |", flush=True)
        return minimal / plain.seconds, deleted / plain.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", type=Path, help="the path of fzn-utvpi")
    parser.add_argument("--set", type=Path, required=True, help="a folder with answers.csv and data/")
    parser.add_argument("--only", default="", help="a regular expression for family/instance")
    parser.add_argument("--percent", type=int, default=100,
                        help="the deadline is 1 below this share of the least makespan known to be possible")
    parser.add_argument("--seconds", type=float, default=30, help="what a longer run counts as (%(default)s)")
    parser.add_argument("--no-deletion", action="store_true")
    arguments = parser.parse_args()
    bench = Bench(arguments.solver.parent, arguments.seconds)
    print("| Row | Refuted, s | Minimal conflict, s | With all advice, s | Plain deletion, s | Size |\n"
          "|---|--:|--:|--:|--:|--:|")
    ratios = []
    for family, instance, answer in csv.reader((arguments.set / "answers.csv").read_text().splitlines()):
        title = f"{family}/{instance}"
        if (MODELS / f"{family}.mzn").exists() and answer[:1].isdigit() and re.search(arguments.only, title):
            data = arguments.set / "data" / f"{title}.dzn"
            lines = bench.flatten(family, data, int(answer.split("..")[0]) * arguments.percent // 100 - 1)
            ratios.append(bench.measure(title, lines, not arguments.no_deletion))
    for label, column in zip(["A minimal conflict", "Plain deletion"][:2 - arguments.no_deletion],
                             zip(*filter(None, ratios))):
        print(f"{label} takes {statistics.geometric_mean(column):.1f} times the refutation "
              f"({min(column):.1f} to {max(column):.1f}) on {len(column)} rows.")


if __name__ == "__main__":
    main()
