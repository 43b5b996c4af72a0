"""Which solvers each suite runs on which instances."""
import re
import shutil
import sys
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Iterable, Iterator, Mapping

import check
import generate
import instances
import smt
from flatzinc import GECODE, Flattened, Solver, installed_config
from instances import FIXED_ORDER, SCHEDULING, Instance
from results import Row, Run

HORIZON_FACTOR = 1000
SEARCHES = {"gecode": ("--search", "gecode"), "learning": ("-f",)}

Contenders = Mapping[str, Solver | smt.Z3]


def measure(instance: Instance, contenders: Contenders, options: Namespace) -> dict[str, Run]:
    """The contenders take turns. Of each one's runs, a faulty one is kept, or else the median in time."""
    runs: list[tuple[str, Run]] = []
    with tempfile.TemporaryDirectory() as folder:
        flattened: dict[Path, Flattened] = {}
        for name, solver in [*contenders.items()] * options.repeats:
            if isinstance(solver, Solver):
                config = solver.library_of or solver.config
                if config not in flattened:
                    flattened[config] = Flattened(instance, config, Path(folder, str(len(flattened))))
                runs.append((name, flattened[config].solve(solver, options.seconds)))
            else:
                runs.append((name, solver.solve(instance, options.seconds)))
    for _, run in runs:
        run.fault = run.fault or check.against_answer(run, instance.answer) or check.against_others(run, runs)
    kept = {}
    for name in contenders:
        repeats = sorted((run for owner, run in runs if owner == name), key=lambda run: run.seconds)
        kept[name] = next((run for run in repeats if run.fault), repeats[len(repeats) // 2])
    return kept


def row_of(instance: Instance, runs: dict[str, Run], note: str = "") -> Row:
    for run in runs.values():
        run.fault = run.fault or check.against_others(run, runs.items())
    return Row(instance.label + note, instance.answer, runs)


def matching(found: Iterable[Instance], options: Namespace) -> list[Instance]:
    return [instance for instance in found if re.search(options.only, instance.label)]


def chosen(options: Namespace) -> list[Instance]:
    return matching(instances.from_set(options.set) if options.set else generate.default_set(), options)


def free_searches(options: Namespace) -> dict[str, Solver]:
    configs = {"utvpi": options.utvpi, "Chuffed": options.chuffed or installed_config("chuffed"),
               "Gecode": GECODE if options.gecode else None}
    if not configs["Chuffed"]:
        print("Chuffed is skipped: MiniZinc does not know it, and --chuffed is not given.", file=sys.stderr)
    return {name: Solver(config, ("-f",)) for name, config in configs.items() if config}


def free(options: Namespace) -> Iterator[Row]:
    solvers = free_searches(options)
    z3 = smt.CONFIGURATIONS if shutil.which("z3") else {}
    if not z3:
        print("z3 is skipped: it is not on the PATH.", file=sys.stderr)
    for instance in chosen(options):
        contenders: dict[str, Solver | smt.Z3] = dict(solvers)
        if instance.family == "temporal":
            contenders.update(z3)
        yield row_of(instance, measure(instance, contenders, options))


def nodes(options: Namespace) -> Iterator[Row]:
    for instance in chosen(options):
        runs = measure(instance, {"utvpi": Solver(options.utvpi), "Gecode": Solver(GECODE)}, options)
        if instance.family in FIXED_ORDER:
            runs["utvpi"].fault = runs["utvpi"].fault or check.no_more_nodes(runs["utvpi"], runs["Gecode"])
        yield row_of(instance, runs)


def horizon(options: Namespace) -> Iterator[Row]:
    solver = Solver(options.utvpi, ("-f",))
    for instance in chosen(options):
        if instance.family in SCHEDULING:
            longer = instances.scaled(instance, HORIZON_FACTOR)
            yield row_of(instance, measure(instance, {"original": solver}, options)
                         | measure(longer, {"scaled": solver}, options))


def threads(options: Namespace) -> Iterator[Row]:
    for search in [options.search] if options.search else SEARCHES:
        one, two = (Solver(options.utvpi, (*SEARCHES[search], "-p", count)) for count in "12")
        for instance in chosen(options) if options.set else matching(generate.long_proofs(search), options):
            runs = measure(instance, {"1 thread": one}, options)
            if runs["1 thread"].proved and runs["1 thread"].seconds > options.longer_than:
                runs |= measure(instance, {"2 threads": two}, options)
            yield row_of(instance, runs, f", {search}")


def gap(options: Namespace) -> Iterator[Row]:
    for instance in matching(instances.from_jsplib(options.jsplib, options.model), options):
        yield row_of(instance, measure(instance, {"utvpi": Solver(options.utvpi, ("-f", "-v"))}, options))


def models(options: Namespace) -> Iterator[Row]:
    solvers = free_searches(options)
    for instance in instances.from_model_folders(options.folder, options.only, options.per_model):
        yield row_of(instance, measure(instance, solvers, options))


def plain(options: Namespace) -> Iterator[Row]:
    limit = ("--node", str(options.nodes))
    solvers = {"utvpi": Solver(options.utvpi, limit, library_of=GECODE), "Gecode": Solver(GECODE, limit)}
    for instance in matching(instances.plain_models(), options):
        runs = measure(instance, solvers, options)
        runs["utvpi"].fault = runs["utvpi"].fault or check.same_tree(runs["utvpi"], runs["Gecode"])
        yield row_of(instance, runs)
