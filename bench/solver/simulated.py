"""The suite that runs many workers in turns, on a clock that counts work. Its figures are simulated."""
import json
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean, median
from typing import Iterator

import check
import generate
import instances
import rewritten
import tables
from flatzinc import Flattened
from instances import Instance
from process import execute
from results import Row, Run
from runner import Method
from suites import matching

SLOWEST_CLOCK = 20  # real seconds for a simulated one, until a run counts as hung


def found_in(options: Namespace) -> Iterator[Instance]:
    if options.jsplib:
        yield from instances.from_jsplib(options.jsplib, "jobshop")
    for folder in options.set or []:
        for family, name, data, answer in instances.rows_of_set(folder):
            own = instances.HERE / "models" / f"{family}.mzn"
            yield Instance(family, name, (own if own.exists() else rewritten.models_of(family)[0], data),
                           answer=answer)
    if not options.jsplib and not options.set:
        yield from generate.long_proofs("learning")


def simulate(options: Namespace, flattened: Flattened, workers: int, seed: int) -> Run:
    """The program checks the solution."""
    if flattened.failure:
        return Run("error", 0, fault=flattened.failure)
    done = execute([options.program, flattened.fzn, str(workers), str(options.seconds), str(seed)],
                   SLOWEST_CLOCK * workers * options.seconds)
    if done.code:
        return Run("error", done.wall, fault=done.complaint)
    said = json.loads(done.out)
    run = Run(said["status"], done.wall, {"solveTime": str(said["seconds"]), "bytes": str(said["bytes"])},
              said["objective"], flattened.maximize)
    run.fault = check.against_answer(run, flattened.instance.answer)
    return run


def measure(options: Namespace, method: Method) -> Iterator[Row]:
    def rows_of(instance: Instance) -> list[Row]:
        flattened = Flattened(instance, options.utvpi, method.store)
        return [Row(f"{instance.label}, seed {seed}", instance.answer,
                    {str(count): simulate(options, flattened, count, seed) for count in options.workers})
                for seed in range(method.repeats)]
    with ThreadPoolExecutor(method.jobs) as pool:
        for rows in pool.map(rows_of, matching(found_in(options), options)):
            for row in rows:
                for run in row.runs.values():
                    run.fault = run.fault or check.against_others(run, row.runs.items())
                yield row


def report(rows: list[Row]) -> Iterator[str]:
    counts = list(rows[0].runs)
    yield from tables.table(["Row, simulated", *(f"{count} workers" for count in counts)],
                            ([row.label, *map(tables.outcome, row.runs.values())] for row in rows))
    cells = []
    for count in counts:
        runs = [row.runs[count] for row in rows]
        gaps = [gap for row in rows if (gap := row.gap(count)) is not None]
        rates = [int(run.stats["bytes"]) / run.seconds / 1000 for run in runs if "bytes" in run.stats] or [0]
        cells.append([count, sum(run.proved for run in runs),
                      tables.spread(tables.time_ratio(row, counts[0], count) for row in rows),
                      f"{fmean(gaps):.2f}%" if gaps else tables.NONE,
                      f"{median(rates):.0f}, at most {max(rates):.0f}"])
    yield from tables.table(["Workers, simulated", "Proved", f"Speed-up over {counts[0]}", "Mean gap",
                             "kB/s from the busiest, median"], cells)
