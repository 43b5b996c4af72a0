#!/usr/bin/env python3
"""Times fzn-utvpi to its first schedule of many tasks on one resource, and checks that schedule."""
import argparse
import itertools
import re
import subprocess
import tempfile
from random import Random
from typing import Iterator, NamedTuple

CAPACITIES = {"cumulative": 20, "disjunctive": 1}
LONGEST = 100


class Task(NamedTuple):
    release: int
    length: int
    demand: int
    before: int | None  # a task that must end first


def make_tasks(count: int, capacity: int) -> list[Task]:
    random = Random(count)
    tallest = (capacity + 1) // 2
    return [Task(random.randrange(5 * count), random.randint(1, LONGEST), random.randint(1, tallest),
                 random.randrange(i) if i and random.random() < 0.5 else None) for i in range(count)]


def model_lines(tasks: list[Task], kind: str) -> Iterator[str]:
    count = len(tasks)
    horizon = (5 + LONGEST) * count
    yield from (f"var {task.release}..{horizon}: s{i};\n" for i, task in enumerate(tasks))
    yield f"var 0..{horizon}: makespan :: output_var;\n"
    names = ",".join(f"s{i}" for i in range(count))
    yield f"array [1..{count}] of var int: s :: output_array([1..{count}]) = [{names}];\n"
    for i, task in enumerate(tasks):
        yield f"constraint utvpi_le(1,s{i},-1,makespan,{-task.length});\n"
        if task.before is not None:
            yield f"constraint utvpi_le(1,s{task.before},-1,s{i},{-tasks[task.before].length});\n"
    lengths, demands = [task.length for task in tasks], [task.demand for task in tasks]
    present = f"[{','.join(['true'] * count)}]"
    if kind == "disjunctive":
        yield f"constraint utvpi_disjunctive(s,{lengths},{present},true);\n"
    else:
        yield f"constraint utvpi_cumulative(s,{lengths},{demands},{present},{CAPACITIES[kind]});\n"
    yield "solve minimize makespan;\n"


def is_schedule(tasks: list[Task], starts: list[int], capacity: int) -> bool:
    ends = [start + task.length for start, task in zip(starts, tasks, strict=True)]
    steps = sorted([*((start, task.demand) for start, task in zip(starts, tasks)),
                    *((end, -task.demand) for end, task in zip(ends, tasks))])
    return (max(itertools.accumulate(step for _, step in steps)) <= capacity
            and all(start >= task.release and (task.before is None or start >= ends[task.before])
                    for start, task in zip(starts, tasks)))


def measure(solver: str, kind: str, count: int, seconds: float) -> str:
    tasks = make_tasks(count, CAPACITIES[kind])
    with tempfile.NamedTemporaryFile("w", suffix=".fzn") as model:
        model.writelines(model_lines(tasks, kind))
        model.flush()
        done = subprocess.run([solver, "-s", "-v", "-n", "1", "-t", str(round(1000 * seconds)), model.name],
                              capture_output=True, text=True, check=True)
    read, first = (re.search(rf"\[ *([\d.]+) s\] {event}", done.stderr) for event in ("read ", "solution "))
    starts = re.search(r"^s = .*\[(.*)\]", done.stdout, re.M)
    if starts and not is_schedule(tasks, [int(start) for start in starts[1].split(",")], CAPACITIES[kind]):
        raise SystemExit(f"a wrong schedule for {kind} with {count} tasks")
    memory = re.search(r"peakMem=([\d.]+)", done.stdout)
    delay = f"{float(first[1]) - float(read[1]):.2f}" if starts and read and first else "none"
    return f"| {kind} | {count:,} | {delay} | {f'{float(memory[1]):.0f}' if memory else '?'} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", help="the path of fzn-utvpi")
    parser.add_argument("--tasks", type=int, nargs="+", default=[5_000, 50_000])
    parser.add_argument("--seconds", type=float, default=30, help="limit of a run (%(default)s)")
    arguments = parser.parse_args()
    if min(arguments.tasks) < 1 or arguments.seconds <= 0:
        parser.error("--tasks and --seconds must be positive")
    print("| Resource | Tasks | First schedule after reading, s | MB |\n|---|--:|--:|--:|")
    for kind, count in itertools.product(CAPACITIES, arguments.tasks):
        print(measure(arguments.solver, kind, count, arguments.seconds), flush=True)


if __name__ == "__main__":
    main()
