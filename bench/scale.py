#!/usr/bin/env python3
"""Times fzn-utvpi on large models of nothing but UTVPI constraints, against the time to read them."""
import argparse
import itertools
import re
import statistics
import subprocess
import tempfile
import time
from random import Random
from typing import Iterator, NamedTuple

CONSTRAINTS_PER_VARIABLE = 10
NEAR = 50
GOALS = {"satisfy": "satisfy", "minimize": "minimize last",
         "annotated": ":: int_search(x, input_order, indomain_min, complete) satisfy"}
LAYOUTS = ["project", "random", "deep"]


class Cost(NamedTuple):
    reading: float
    total: float
    megabytes: float
    depth: float


def model_lines(count: int, layout: str, signs: str) -> Iterator[str]:
    """Every constraint holds at a hidden point. A random model joins any two variables, with little slack. A
    deep one joins only those that are near in a hidden order, which makes long chains. A project is as deep,
    but nine in ten of its constraints are short precedences."""
    random = Random(count)
    order = random.sample(range(count), count)
    horizon = 10 * count + 10
    yield from (f"var 0..{horizon}: x{i};\n" for i in range(count))
    names = ",".join(f"x{i}" for i in range(count))
    yield f"array [1..{count}] of var int: x :: output_array([1..{count}]) = [{names}];\n"
    yield f"var 0..{horizon}: last :: output_var = x{order[-1]};\n"
    for _ in range(CONSTRAINTS_PER_VARIABLE * count):
        i = random.randrange(count)
        j = random.randrange(count) if layout == "random" else i + random.randint(-NEAR, NEAR)
        j = j if 0 <= j < count and j != i else (i + 1) % count
        a = random.choice([-1, 1])
        b = -a if signs == "differences" else random.choice([-1, 1])
        bound = 10 * (a * i + b * j) + random.randrange(30)
        if layout == "project" and random.random() < 0.9:
            i, j, a, b, bound = min(i, j), max(i, j), 1, -1, -random.randint(1, 10)
        yield f"constraint utvpi_le({a},x{order[i]},{b},x{order[j]},{bound});\n"


def run(solver: str, model: str, goal: str) -> Cost:
    start = time.perf_counter()
    done = subprocess.run([solver, "-s", "-v", model], capture_output=True, text=True, check=True)
    total = time.perf_counter() - start
    reading = re.search(r"\[ *([\d.]+) s\] read ", done.stderr)
    memory = re.search(r"peakMem=([\d.]+)", done.stdout)
    depth = re.search(r"peakDepth=(\d+)", done.stdout)
    if not reading or not memory or "----------" not in done.stdout:
        raise SystemExit(f"no solution:\n{done.stderr}")
    if goal != "annotated" and "failures=0" not in done.stdout:
        raise SystemExit(f"failures, where no search is needed:\n{done.stderr}")
    return Cost(float(reading[1]), total, float(memory[1]), int(depth[1]) if depth else 0)


def median_costs(solver: str, lines: Iterator[str], goals: list[str], runs: int) -> list[Cost]:
    """One for each goal. The model is never held in memory, which a child's peak would include."""
    costs = []
    with tempfile.NamedTemporaryFile("w", suffix=".fzn") as model:
        model.writelines(lines)
        end_of_constraints = model.tell()
        for goal in goals:
            model.seek(end_of_constraints)
            model.write(f"solve {GOALS[goal]};\n")
            model.truncate()
            columns = zip(*(run(solver, model.name, goal) for _ in range(runs)))
            costs.append(Cost(*(statistics.median(column) for column in columns)))
    return costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", help="the path of fzn-utvpi")
    parser.add_argument("--variables", type=int, default=100_000, help="of the larger model")
    parser.add_argument("--layouts", nargs="+", choices=LAYOUTS, default=LAYOUTS)
    parser.add_argument("--goals", nargs="+", choices=list(GOALS), default=list(GOALS))
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print("| Model | Search depth | Reading, s | Whole run, s | Whole / reading | MB "
          "| Time / a tenth's | MB / a tenth's |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for layout, signs in itertools.product(arguments.layouts, ["differences", "mixed"]):
        costs = [median_costs(arguments.solver, model_lines(count, layout, signs), arguments.goals,
                              arguments.runs) for count in (arguments.variables // 10, arguments.variables)]
        for goal, small, large in zip(arguments.goals, *costs):
            print(f"| {layout}, {signs}, {goal} | {large.depth:.0f} | {large.reading:.2f} "
                  f"| {large.total:.2f} | {large.total / large.reading:.2f} | {large.megabytes:.0f} "
                  f"| {large.total / small.total:.1f} | {large.megabytes / small.megabytes:.1f} |",
                  flush=True)


if __name__ == "__main__":
    main()
