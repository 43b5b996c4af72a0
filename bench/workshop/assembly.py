"""Flexible assembly. The rule takes products as they are released, and ends each step as soon as it can."""
from bisect import insort
from dataclasses import dataclass, field
from random import Random

from .instance import Instance

TRANSFER = 4


@dataclass
class Step:
    goes_into: int  # counts from 1, and is 0 for a final assembly
    ready: int
    weight: int
    takes: dict[int, int]  # by cell
    parts: list["Step"] = field(default_factory=list)
    cell: int = 0
    begin: int = 0
    finish: int = 0


def first_gap(busy: list[tuple[int, int]], time: int, length: int) -> int:
    for begin, finish in busy:
        if time + length <= begin:
            break
        time = max(time, finish)
    return time


def place(step: Step, busy: list[list[tuple[int, int]]]) -> None:
    for part in step.parts:
        place(part, busy)
    offers = []
    for cell, length in step.takes.items():
        ready = max([step.ready, *(part.finish + TRANSFER * (part.cell != cell) for part in step.parts)])
        begin = first_gap(busy[cell], ready, length)
        offers.append((begin + length, begin, cell))
    step.finish, step.begin, step.cell = min(offers)
    insort(busy[step.cell], (step.begin, step.finish))


def make(random: Random, products: int) -> Instance:
    cells = 4 + products // 5
    rate = [random.randint(1, 4) for _ in range(cells)]
    steps: list[Step] = []
    for _ in range(products):
        root, release = len(steps), random.randint(0, 100 * products // cells)
        for i in range(random.randint(5, 10)):
            work = random.randint(6, 30)
            # A dear cell is a fast one.
            takes = {cell: work * random.randint(12, 16) // (10 + 2 * rate[cell])
                     for cell in sorted(random.sample(range(cells), random.randint(2, 3)))}
            if i == 0:
                steps.append(Step(0, release, random.randint(4, 16), takes))
            else:
                parent = random.randrange(root, len(steps))
                steps.append(Step(parent + 1, release + random.randint(0, 20), random.randint(0, 2), takes))
                steps[parent].parts.append(steps[-1])

    finals = sorted((step for step in steps if not step.goes_into), key=lambda step: step.ready)
    busy: list[list[tuple[int, int]]] = [[] for _ in range(cells)]
    for final in finals:
        place(final, busy)
    objective = (sum(step.weight * (step.finish - step.ready) for step in finals)
                 + sum(part.weight * (step.begin - part.finish) for step in steps for part in step.parts)
                 + sum(rate[step.cell] * step.takes[step.cell] for step in steps))

    options = [(step, cell) for step in steps for cell in step.takes]
    numbers = iter(range(1, len(options) + 1))
    data = {"num_steps": len(steps), "num_cells": cells, "num_options": len(options), "transfer": TRANSFER,
            "horizon": 2 * max(step.finish for step in steps), "rate": rate,
            "goes_into": [step.goes_into for step in steps], "weight": [step.weight for step in steps],
            "material_ready": [step.ready for step in steps],
            "options": [{next(numbers) for _ in step.takes} for step in steps],
            "cell": [cell + 1 for _, cell in options], "takes": [step.takes[cell] for step, cell in options]}
    solution = {"begin": [step.begin for step in steps],
                "duration": [step.takes[step.cell] for step in steps],
                "begin_in": [step.begin if step.cell == cell else None for step, cell in options]}
    return Instance(data, solution, objective)
