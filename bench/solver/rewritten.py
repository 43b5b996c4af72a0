"""The suite that solves each scheduling family as it is written in each of several ways."""
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Iterator

import tables
from configs import Solver
from instances import HERE, Instance, rows_of_set
from results import WIDEST_GAP, Row, Run
from runner import Method, Runner
from suites import matching

MODELS = HERE / "models" / "rewritten"
SIDE_CONSTRAINT = "% Side constraint:"
OWN_OBJECTIVE = "% Its objective is its own."


def models_of(family: str) -> list[Path]:
    first = MODELS / f"{family}.mzn"
    if not first.exists():
        raise ValueError(f"there is no model for the family {family}")
    return [first, *sorted(MODELS.glob(f"{family}_*.mzn"))]


def has_side_constraint(model: Path) -> bool:
    return model.read_text().startswith(SIDE_CONSTRAINT)


def measure(options: Namespace, method: Method) -> Iterator[Row]:
    """Flattening counts in the limit. Of a side constraint, it is only known that it can be met."""
    solver = Solver(options.utvpi, ("-p", str(options.threads), *["--processes", str(options.processes)]
                                    * (options.processes > 1)))
    for family, name, data, answer in rows_of_set(options.set):
        found = [Instance(model.stem, name, (model, data),
                          answer="sat" if has_side_constraint(model) else answer)
                 for model in models_of(family)]
        for instance in matching(found, options):
            flattening = Runner(instance, method).flattened(solver.config).seconds_taken
            left = replace(method, seconds=method.seconds - flattening)
            runs = Runner(instance, left).measure({"utvpi": solver}) if left.seconds > 0 else {
                "utvpi": Run("unknown", 0)}
            runs["utvpi"].stats["flatTime"] = f"{flattening:.1f}"
            yield Row(instance.label, answer, runs)


def gap(row: Row) -> float | None:
    return None if OWN_OBJECTIVE in (MODELS / f"{row.family}.mzn").read_text() else row.gap("utvpi")


def report(rows: list[Row]) -> Iterator[str]:
    cells = []
    for model in sorted({row.family for row in rows}):
        own = [row for row in rows if row.family == model]
        runs = [row.runs["utvpi"] for row in own]
        gaps = [percent for percent in map(gap, own) if percent is not None]
        cells.append([model + " (side constraint)" * has_side_constraint(MODELS / f"{model}.mzn"),
                      f"{sum(run.solved for run in runs)} of {len(runs)}",
                      f"{fmean(gaps):.1f}%" if gaps else tables.NONE,
                      f"{max(float(run.stats['flatTime']) for run in runs):.1f}"])
    yield from tables.table(["Model", "Solved", "Mean gap", "Longest flattening, s"], cells)
    yield (f"- A gap is to the best known without a side constraint. It is at most {WIDEST_GAP}%, "
           "which no solution counts as.")
