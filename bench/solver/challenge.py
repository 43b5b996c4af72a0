"""The suites on the problems of the MiniZinc Challenge.

Three problems are reported as faults that are not ours. The domains of `routing-flexible` and `connect`
depend on the bounds of their variables, so they shrink when a solution is given as data. MiniZinc 2.6.4
cannot read its own output file for `vaccine`, with any solver.
"""
from argparse import Namespace
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from typing import Iterator

from configs import GECODE, Solver
from flatzinc import TOO_SLOW
from instances import Instance, from_challenge
from results import Row
from runner import Method, Runner
from suites import SEARCHES, matching

REFUSED = "MiniZinc refuses it with Gecode's library too"


def left_out(runner: Runner, config: Path) -> str:
    """A problem that only our library cannot flatten stays in, and is a fault."""
    failure = runner.flattened(config).failure
    if failure == TOO_SLOW:
        return failure
    return REFUSED if failure and runner.flattened(GECODE).failure not in ("", TOO_SLOW) else ""


def answers_of(config: Path, method: Method, instance: Instance) -> Row:
    runner = Runner(instance, method)
    if reason := left_out(runner, config):
        return Row(instance.label, "", {}, reason)
    return runner.row(runner.measure({"default": Solver(config), "-f": Solver(config, ("-f",)),
                                      "--no-routing": Solver(config, ("--no-routing",))}))


def answers(options: Namespace, method: Method) -> Iterator[Row]:
    problems = matching(from_challenge(options.folder), options)
    with Pool(method.jobs) as pool:
        yield from pool.imap(partial(answers_of, options.utvpi, method), problems)


def routing(options: Namespace, method: Method) -> Iterator[Row]:
    routed, unrouted = Solver(options.utvpi, SEARCHES["gecode"]), Solver(options.utvpi, ("--no-routing",))
    root_only = Solver(options.utvpi, (*routed.flags, "--node", "1"))
    for instance in matching(from_challenge(options.folder), options):
        runner = Runner(instance, method)
        reason = left_out(runner, options.utvpi)
        if not reason:
            root = runner.single(root_only, method.seconds, 0)
            if not root.fault and root.stats.get("routed", "0") == "0":
                reason = "nothing is routed within the limit"
        yield (Row(instance.label, "", {}, reason) if reason
               else runner.row(runner.measure({"routed": routed, "--no-routing": unrouted})))
