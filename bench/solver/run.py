#!/usr/bin/env python3
"""Runs solvers side by side, one at a time, and checks every answer. The suite is `free` unless named.

Markdown goes to standard output and progress to standard error. The exit status is 1 if a solver fails or
gives a wrong answer, and 2 on bad input.
"""
import re
import sys
import tempfile
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Callable, Iterator, NamedTuple

import challenge
import plot
import rewritten
import simulated
import suites
import tables
from configs import MINIZINC_SECONDS, OURS
from results import Results, Row
from runner import Method
from store import Store


class Suite(NamedTuple):
    measure: Callable[[Namespace, Method], Iterator[Row]]
    report: Callable[[list[Row]], Iterator[str]]
    help: str
    seconds: float = 10
    repeats: int = 1


SUITES = {
    "free": Suite(suites.free, tables.free, "free search against Chuffed, and z3 on the temporal rows"),
    "builds": Suite(suites.builds, tables.builds, "this build against another build of utvpi"),
    "nodes": Suite(suites.nodes, tables.nodes, "node rate against fzn-gecode under the model's annotation"),
    "horizon": Suite(suites.horizon, tables.horizon, "free search with times scaled by 1000 and jittered"),
    "threads": Suite(suites.threads, tables.threads,
                     "two threads, and two processes, against one on long proofs", seconds=20),
    "simulated": Suite(simulated.measure, simulated.report,
                       "many workers in turns, on a clock that counts work; each repeat has its own seed",
                       20),
    "gap": Suite(suites.gap, tables.gap, "job shops against their best known makespans", seconds=30),
    "rewritten": Suite(rewritten.measure, rewritten.report,
                       "mean gaps of the scheduling families, each written in several ways"),
    "models": Suite(suites.models, tables.free, "free search against Chuffed on other MiniZinc models"),
    "plain": Suite(suites.plain, tables.plain, "models with nothing to route, against fzn-gecode", 60, 5),
    "challenge": Suite(challenge.answers, tables.challenge,
                       "errors, invalid solutions and contradictions on the Challenge's problems", seconds=1),
    "routing": Suite(challenge.routing, tables.routing,
                     "time per node against --no-routing on the Challenge's problems", seconds=1),
}


def positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not 0 < kind(text) < float("inf"):
            raise ArgumentTypeError(f"{text} is not a positive number")
        return kind(text)
    return number


def add_options(name: str, parser: ArgumentParser) -> None:
    add, suite = parser.add_argument, SUITES[name]
    add("--utvpi", type=Path, default=OURS, metavar="MSC")
    add("--seconds", type=positive(float), default=suite.seconds, help="limit of a run (%(default)s)")
    add("--repeats", type=positive(int), default=suite.repeats, help="runs for a median (%(default)s)")
    add("--only", default="", metavar="REGEX", help="keep the rows whose MODEL/INSTANCE matches")
    add("--json", type=Path, metavar="FILE", help="save the results, after each row")
    add("--store", type=Path, metavar="DIR", help="keep each run and its FlatZinc here, and take no run "
        "again whose executable, library, flags, instance and limit are the same")
    parser.set_defaults(jobs=1, flatten_seconds=MINIZINC_SECONDS)
    if name in ("free", "builds", "nodes", "horizon", "threads", "simulated"):
        add("--set", type=Path, action="append", metavar="DIR", help="in place of generated instances: "
            "answers.csv (family,instance,answer) and data/FAMILY/INSTANCE.dzn; may be repeated")
    if name == "rewritten":
        add("--set", type=Path, required=True, metavar="DIR",
            help="answers.csv (family,instance,answer) and data/FAMILY/INSTANCE.dzn")
        add("--threads", type=positive(int), default=1, help="of the solver (%(default)s)")
        add("--processes", type=positive(int), default=1, help="of the solver (%(default)s)")
    if name in ("threads", "simulated"):
        add("--jsplib", type=Path, metavar="DIR", help="job shops: instances.json and OR-Library files")
    if name == "simulated":
        add("--workers", type=positive(int), nargs="+", default=[1, 4, 16, 64], metavar="N")
        add("--program", type=Path, default=OURS.parents[1] / "build-bench/bench/bench_simulation")
    if name == "builds":
        add("baseline", type=Path, help="the other build's utvpi.msc")
        add("--search", choices=list(suites.SEARCHES), default="learning")
    if name == "horizon":
        add("--seed", type=int, default=1, help="of the jitter (%(default)s)")
    if name in ("challenge", "routing"):
        add("folder", type=Path, help="a copy of MiniZinc/mzn-challenge, with folders YEAR/PROBLEM")
        add("--flatten-seconds", type=positive(float), default=10.0, metavar="SECONDS",
            help="leave out a problem that takes longer to flatten (%(default)s)")
    if name in ("challenge", "simulated"):
        add("--jobs", type=positive(int), default=1, help="problems to run at once (%(default)s)")
    if name in ("free", "models"):
        add("--chuffed", type=Path, metavar="MSC", help="if MiniZinc does not find it")
        add("--gecode", action="store_true", help="run fzn-gecode too")
    if name == "threads":
        add("--search", choices=list(suites.SEARCHES), help="only this one")
        add("--processes", action="store_true", help="run two processes too, which needs MPI")
        add("--longer-than", type=float, default=2, metavar="SECONDS", help="a long proof (%(default)s)")
    if name == "gap":
        add("--jsplib", type=Path, required=True, metavar="DIR", help="instances.json and OR-Library files")
        add("--model", choices=["jobshop", "jobshop_order"], default="jobshop")
    if name == "models":
        add("folder", type=Path, help="holds folders of one .mzn file and its .dzn files")
        add("--per-model", type=positive(int), default=3, metavar="N", help="evenly spaced (%(default)s)")
    if name == "plain":
        add("--nodes", type=positive(int), default=200_000, help="limit of a run (%(default)s)")


def parse(words: list[str]) -> Namespace:
    parser = ArgumentParser(prog="scripts/bench solver", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, suite in SUITES.items():
        add_options(name, commands.add_parser(name, help=suite.help, description=suite.help))
    show = commands.add_parser("show", help="print saved results again")
    show.add_argument("json", type=Path)
    draw = commands.add_parser("plot", help="draw saved results as rows proved against time")
    draw.add_argument("json", type=Path)
    draw.add_argument("svg", type=Path)
    named = words and (not words[0].startswith("-") or words[0] in ("-h", "--help"))
    return parser.parse_args(words if named else ["free", *words])


def measure(options: Namespace) -> Results:
    results = Results(options.command, options.seconds, [])
    with tempfile.TemporaryDirectory() as scratch:
        store = Store((options.store or Path(scratch)).resolve())
        method = Method(store, options.seconds, options.repeats, options.jobs, options.flatten_seconds)
        for row in SUITES[options.command].measure(options, method):
            results.rows.append(row)
            outcomes = [f"{name}: {tables.outcome(run)}{' FAULT' * bool(run.fault)}"
                        for name, run in row.runs.items()]
            print(row.label, *outcomes or [row.left_out], sep="; ", file=sys.stderr)
            if options.json:
                results.save(options.json)
    return results


def main(options: Namespace) -> int:
    results = measure(options) if options.command in SUITES else Results.load(options.json)
    if not results.rows:
        raise ValueError("there are no rows")
    if options.command != "plot":
        print(*SUITES[results.suite].report(results.rows), sep="\n")
        print(f"- Limit: {results.seconds:g} s. Faults: {len(results.faults())}. "
              f"Solutions that could not be checked: {len(results.unchecked())}.")
    elif results.suite in ("free", "models"):
        options.svg.write_text(plot.svg(results), encoding="utf-8")
    else:
        raise ValueError(f"only free and models can be plotted, not {results.suite}")
    for reason in results.unchecked():
        print(f"UNCHECKED: {reason}", file=sys.stderr)
    for fault in results.faults():
        print(f"FAULT: {fault}", file=sys.stderr)
    return 1 if results.faults() else 0


if __name__ == "__main__":
    try:
        sys.exit(main(parse(sys.argv[1:])))
    except (OSError, ValueError, re.error) as error:
        print(f"bench: {'--only: ' * isinstance(error, re.error)}{error}", file=sys.stderr)
        sys.exit(2)
