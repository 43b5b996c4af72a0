#!/usr/bin/env python3
"""Times fzn-utvpi on large models of nothing but UTVPI constraints, against the time to read them."""
import argparse
import itertools
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from random import Random
from typing import NamedTuple

CONSTRAINTS_PER_VARIABLE = 10
NEAR = 50
LAYOUTS = ["project", "random", "deep"]


class Cost(NamedTuple):
    reading: float
    total: float
    megabytes: float


def model_body(count: int, layout: str, signs: str) -> str:
    """Every constraint holds at a hidden point. A random model joins any two variables, with little slack. A
    deep one joins only those that are near in a hidden order, which makes long chains. A project is as deep,
    but nine in ten of its constraints are short precedences."""
    random = Random(count)
    order = random.sample(range(count), count)
    horizon = 10 * count + 10
    lines = [f"var 0..{horizon}: x{i};" for i in range(count)]
    names = ",".join(f"x{i}" for i in range(count))
    lines.append(f"array [1..{count}] of var int: x :: output_array([1..{count}]) = [{names}];")
    lines.append(f"var 0..{horizon}: last :: output_var = x{order[-1]};")
    for _ in range(CONSTRAINTS_PER_VARIABLE * count):
        i = random.randrange(count)
        j = random.randrange(count) if layout == "random" else i + random.randint(-NEAR, NEAR)
        j = j if 0 <= j < count and j != i else (i + 1) % count
        a = random.choice([-1, 1])
        b = -a if signs == "differences" else random.choice([-1, 1])
        bound = 10 * (a * i + b * j) + random.randrange(30)
        if layout == "project" and random.random() < 0.9:
            i, j, a, b, bound = min(i, j), max(i, j), 1, -1, -random.randint(1, 10)
        lines.append(f"constraint utvpi_le({a},x{order[i]},{b},x{order[j]},{bound});")
    return "\n".join(lines)


def run(solver: str, model: Path) -> Cost:
    start = time.perf_counter()
    done = subprocess.run([solver, "-s", "-v", model], capture_output=True, text=True, check=True)
    total = time.perf_counter() - start
    reading = re.search(r"\[ *([\d.]+) s\] read ", done.stderr)
    memory = re.search(r"peakMem=([\d.]+)", done.stdout)
    if not reading or not memory or "----------" not in done.stdout or "failures=0" not in done.stdout:
        raise SystemExit(f"no solution without failures:\n{done.stderr}")
    return Cost(float(reading[1]), total, float(memory[1]))


def median_cost(solver: str, model: Path, runs: int) -> Cost:
    costs = [run(solver, model) for _ in range(runs)]
    return Cost(*(statistics.median(column) for column in zip(*costs)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", help="the path of fzn-utvpi")
    parser.add_argument("--variables", type=int, default=100_000, help="of the larger model")
    parser.add_argument("--layouts", nargs="+", choices=LAYOUTS, default=LAYOUTS)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print("| Model | Reading, s | Whole run, s | Whole / reading | MB | Time / a tenth's | MB / a tenth's |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.fzn")
        for layout, signs in itertools.product(arguments.layouts, ["differences", "mixed"]):
            sizes = (arguments.variables // 10, arguments.variables)
            bodies = [model_body(count, layout, signs) for count in sizes]
            for goal in ["satisfy", "minimize last"]:
                costs = []
                for body in bodies:
                    model.write_text(f"{body}\nsolve {goal};\n")
                    costs.append(median_cost(arguments.solver, model, arguments.runs))
                small, large = costs
                print(f"| {layout}, {signs}, {goal.split()[0]} | {large.reading:.2f} | {large.total:.2f} "
                      f"| {large.total / large.reading:.2f} | {large.megabytes:.0f} "
                      f"| {large.total / small.total:.1f} | {large.megabytes / small.megabytes:.1f} |")


if __name__ == "__main__":
    main()
