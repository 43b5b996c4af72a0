#!/usr/bin/env python3
"""Runs solvers side by side, one at a time, and checks every answer. The suite is `free` unless named.

Markdown goes to standard output and progress to standard error. The exit status is 1 if a solver fails or
gives a wrong answer, and 2 on bad input.
"""
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Callable, Iterator, NamedTuple

import plot
import suites
import tables
from instances import HERE
from results import Results, Row


class Suite(NamedTuple):
    measure: Callable[[Namespace], Iterator[Row]]
    report: Callable[[list[Row]], Iterator[str]]
    help: str
    seconds: float = 10
    repeats: int = 1


SUITES = {
    "free": Suite(suites.free, tables.free, "free search against Chuffed, and z3 on the temporal rows"),
    "nodes": Suite(suites.nodes, tables.nodes, "node rate against fzn-gecode under the model's annotation"),
    "horizon": Suite(suites.horizon, tables.horizon, "free search with durations and lags times 1000"),
    "threads": Suite(suites.threads, tables.threads, "two threads against one, on long proofs", seconds=20),
    "gap": Suite(suites.gap, tables.gap, "job shops against their best known makespans", seconds=30),
    "models": Suite(suites.models, tables.free, "free search against Chuffed on other MiniZinc models"),
    "plain": Suite(suites.plain, tables.plain, "models with nothing to route, against fzn-gecode", 60, 5),
}


def positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not 0 < kind(text) < float("inf"):
            raise ArgumentTypeError(f"{text} is not a positive number")
        return kind(text)
    return number


def add_options(name: str, parser: ArgumentParser) -> None:
    add, suite = parser.add_argument, SUITES[name]
    add("--utvpi", type=Path, default=HERE.parents[1] / "build" / "utvpi.msc", metavar="MSC")
    add("--seconds", type=positive(float), default=suite.seconds, help="limit of a run (%(default)s)")
    add("--repeats", type=positive(int), default=suite.repeats, help="runs for a median (%(default)s)")
    add("--only", default="", metavar="REGEX", help="keep the rows whose MODEL/INSTANCE matches")
    add("--json", type=Path, metavar="FILE", help="save the results, after each row")
    if name in ("free", "nodes", "horizon", "threads"):
        add("--set", type=Path, metavar="DIR", help="in place of generated instances: answers.csv "
            "(family,instance,answer) and data/FAMILY/INSTANCE.dzn")
    if name in ("free", "models"):
        add("--chuffed", type=Path, metavar="MSC", help="if MiniZinc does not find it")
        add("--gecode", action="store_true", help="run fzn-gecode too")
    if name == "threads":
        add("--search", choices=list(suites.SEARCHES), help="only this one")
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
    draw = commands.add_parser("plot", help="draw saved results as instances proved against time")
    draw.add_argument("json", type=Path)
    draw.add_argument("svg", type=Path)
    named = words and (not words[0].startswith("-") or words[0] in ("-h", "--help"))
    return parser.parse_args(words if named else ["free", *words])


def measure(options: Namespace) -> Results:
    results = Results(options.command, options.seconds, [])
    for row in SUITES[options.command].measure(options):
        results.rows.append(row)
        outcomes = (f"{name}: {tables.outcome(run)}{' FAULT' * bool(run.fault)}"
                    for name, run in row.runs.items())
        print(row.label, *outcomes, sep="; ", file=sys.stderr)
        if options.json:
            results.save(options.json)
    return results


def main(options: Namespace) -> int:
    results = measure(options) if options.command in SUITES else Results.load(options.json)
    if not results.rows:
        raise ValueError("there are no rows")
    if options.command != "plot":
        print(*SUITES[results.suite].report(results.rows), sep="\n")
        print(f"- Limit: {results.seconds:g} s. Faults: {len(results.faults())}.")
    elif results.suite in ("free", "models"):
        options.svg.write_text(plot.svg(results), encoding="utf-8")
    else:
        raise ValueError(f"only free and models can be plotted, not {results.suite}")
    for fault in results.faults():
        print(f"FAULT: {fault}", file=sys.stderr)
    return 1 if results.faults() else 0


if __name__ == "__main__":
    try:
        sys.exit(main(parse(sys.argv[1:])))
    except (OSError, ValueError, re.error) as error:
        print(f"bench: {'--only: ' * isinstance(error, re.error)}{error}", file=sys.stderr)
        sys.exit(2)
