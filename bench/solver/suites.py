"""Which solvers each suite runs on which instances."""
import re
import shutil
import sys
from argparse import Namespace
from typing import Iterable, Iterator

import check
import generate
import instances
import smt
from configs import GECODE, Solver, installed_config
from instances import FIXED_ORDER, SCHEDULING, Instance
from results import Row
from runner import BestOf, Contender, Method, Runner

HORIZON_FACTOR = 1000
SEARCHES = {"gecode": ("--search", "gecode"), "learning": ("-f",)}
# The likeliest winner comes first, since its proof cuts the other runs short.
CHUFFED_SETTINGS = ["-f --sbps", "-f", "--switch-to-vsids-after 1000 --sbps", ""]


def matching(found: Iterable[Instance], options: Namespace) -> list[Instance]:
    return [instance for instance in found if re.search(options.only, instance.label)]


def chosen(options: Namespace) -> list[Instance]:
    if not options.set:
        return matching(generate.default_set(), options)
    return matching((instance for folder in options.set for instance in instances.from_set(folder)), options)


def side_by_side(instance: Instance, contenders: dict[str, Contender], method: Method) -> Row:
    runner = Runner(instance, method)
    return runner.row(runner.measure(contenders))


def free_searches(options: Namespace) -> dict[str, Contender]:
    contenders: dict[str, Contender] = {"utvpi": Solver(options.utvpi, ("-f",))}
    if chuffed := options.chuffed or installed_config("chuffed"):
        contenders["Chuffed"] = BestOf({flags or "annotation": Solver(chuffed, tuple(flags.split()))
                                        for flags in CHUFFED_SETTINGS})
    else:
        print("Chuffed is skipped: MiniZinc does not know it, and --chuffed is not given.", file=sys.stderr)
    if options.gecode:
        contenders["Gecode"] = Solver(GECODE, ("-f",))
    return contenders


def free(options: Namespace, method: Method) -> Iterator[Row]:
    solvers = free_searches(options)
    z3 = {"z3": BestOf(smt.SETTINGS)} if shutil.which("z3") else {}
    if not z3:
        print("z3 is skipped: it is not on the PATH.", file=sys.stderr)
    for instance in chosen(options):
        yield side_by_side(instance, {**solvers, **z3} if instance.family == "temporal" else solvers, method)


def builds(options: Namespace, method: Method) -> Iterator[Row]:
    flags = SEARCHES[options.search]
    for instance in chosen(options):
        yield side_by_side(instance, {"utvpi": Solver(options.utvpi, flags),
                                      "baseline": Solver(options.baseline, flags)}, method)


def nodes(options: Namespace, method: Method) -> Iterator[Row]:
    solvers: dict[str, Contender] = {"utvpi": Solver(options.utvpi, SEARCHES["gecode"]),
                                     "Gecode": Solver(GECODE)}
    for instance in chosen(options):
        row = side_by_side(instance, solvers, method)
        ours = row.runs["utvpi"]
        if instance.family in FIXED_ORDER:
            ours.fault = ours.fault or check.no_more_nodes(ours, row.runs["Gecode"])
        yield row


def horizon(options: Namespace, method: Method) -> Iterator[Row]:
    solver = Solver(options.utvpi, ("-f",))
    for instance in chosen(options):
        if instance.family in SCHEDULING:
            row = side_by_side(instance, {"original": solver}, method)
            finer = instances.in_finer_unit(instance, HORIZON_FACTOR, options.seed)
            row.runs |= Runner(finer, method).measure({"finer": solver})
            run = row.runs["finer"]
            run.fault = run.fault or check.against_coarser(run, row.runs["original"], HORIZON_FACTOR)
            yield row


def threads(options: Namespace, method: Method) -> Iterator[Row]:
    for search in [options.search] if options.search else SEARCHES:
        one, two = (Solver(options.utvpi, (*SEARCHES[search], "-p", count)) for count in "12")
        teams = {"2 threads": two}
        if options.processes and search == "learning":
            teams["2 processes"] = Solver(options.utvpi, (*SEARCHES[search], "--processes", "2"))
        found = [*(chosen(options) if options.set else []),
                 *(instances.from_jsplib(options.jsplib, "jobshop") if options.jsplib else [])]
        for instance in matching(found if options.set or options.jsplib else generate.long_proofs(search),
                                 options):
            runner = Runner(instance, method)
            runs = runner.measure({"1 thread": one})
            if runs["1 thread"].proved and runs["1 thread"].seconds > options.longer_than:
                runs |= runner.measure(teams)
            yield runner.row(runs, f", {search}")


def gap(options: Namespace, method: Method) -> Iterator[Row]:
    for instance in matching(instances.from_jsplib(options.jsplib, options.model), options):
        yield side_by_side(instance, {"utvpi": Solver(options.utvpi, ("-f", "-v"))}, method)


def models(options: Namespace, method: Method) -> Iterator[Row]:
    solvers = free_searches(options)
    for instance in instances.from_model_folders(options.folder, options.only, options.per_model):
        yield side_by_side(instance, solvers, method)


def plain(options: Namespace, method: Method) -> Iterator[Row]:
    limit = ("--node", str(options.nodes))
    for instance in matching(instances.plain_models(), options):
        alone = Solver(options.utvpi, (*SEARCHES["gecode"], *limit), library_of=GECODE)
        row = side_by_side(instance, {"utvpi": alone, "Gecode": Solver(GECODE, limit)}, method)
        ours = row.runs["utvpi"]
        ours.fault = ours.fault or check.same_tree(ours, row.runs["Gecode"])
        yield row
