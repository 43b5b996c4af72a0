#!/usr/bin/env python3
"""Runs the solving tests of MiniZinc's own suite that are meant for Gecode.

A test passes with a result that it lists. Where it expects an error, any error counts. The learning search
may reach a solution that is not listed. That is counted apart if Gecode confirms it, and if `--search gecode`
gives a listed result with the same status, objective and number of solutions. The exit status is 1 if a test
fails, and 2 on bad input.
"""
import json
import sys
import tempfile
from argparse import ArgumentParser, Namespace
from collections import Counter
from dataclasses import dataclass
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from typing import Any

from configs import GECODE, OURS
from expectations import Test, from_json, matches, read_tests
from process import execute

SECONDS = 60
MOST_ENUMERATED = 100
LISTED, VALID, FAILED = "a listed result", "another valid solution", "a failure"
AS_JSON = ["--json-stream", "--output-mode", "json", "--output-objective", "--output-output-item"]


@dataclass
class Outcome:
    status: str
    solutions: list[dict[str, Any]]  # as MiniZinc's JSON has them
    complaint: str = ""

    @property
    def summary(self) -> tuple[str, int, object]:
        objective = self.solutions[-1].get("_objective") if self.solutions else None
        return self.status, len(self.solutions), objective


def messages_in(text: str) -> list[dict[str, Any]]:
    """A message may span lines, and a checker's output may lie between two."""
    decoder, messages, at = json.JSONDecoder(strict=False), [], 0
    while (at := text.find('{"type"', at)) >= 0:
        try:
            message, at = decoder.raw_decode(text, at)
            messages.append(message)
        except ValueError:
            at += 1
    return messages


def solve(test: Test, config: Path, *flags: str | Path) -> Outcome:
    done = execute(["minizinc", "--solver", config.resolve(), *AS_JSON, "--time-limit", str(1000 * SECONDS),
                    *flags, *test.arguments], SECONDS)
    outcome, checked = Outcome("UNKNOWN", []), {}
    for message in messages_in(done.out):
        if message["type"] == "checker":
            sections = (message["output"][name] for name in message["sections"] if name != "raw")
            checked = {"_checker": "".join(sections)}
        elif message["type"] == "solution":
            outcome.status = "SATISFIED"
            outcome.solutions.append(message["output"].get("json", {}) | checked)
        elif message["type"] == "status":
            outcome.status = message["status"]
    return Outcome("ERROR", [], done.complaint) if done.code or outcome.status == "ERROR" else outcome


def solve_as_asked(test: Test, config: Path, *flags: str) -> Outcome:
    return solve(test, config, *flags, *["-a"] * test.all_solutions)


def is_listed(test: Test, outcome: Outcome) -> bool:
    names = {"_objective": "objective", "_output": "_output_item"}
    solutions = [{names.get(name, name): from_json(value) for name, value in solution.items()}
                 for solution in outcome.solutions]
    found = solutions if test.all_solutions else solutions[-1] if solutions else None
    return any(outcome.status == "ERROR" if result is None else
               outcome.status == result.get("status", outcome.status) != "ERROR"
               and (result.get("solution") is None or matches(result["solution"], found))
               for result in test.expected)


def gecode_confirms(test: Test, solutions: list[dict[str, Any]]) -> bool:
    """Enumeration comes first, as MiniZinc crashes on some models whose variables are given as data."""
    known = solve(test, GECODE, "-n", str(MOST_ENUMERATED)).solutions
    return all(solution in known or holds_as_data(test, solution) for solution in solutions)


def holds_as_data(test: Test, solution: dict[str, Any]) -> bool:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as data:
        json.dump({name: value for name, value in solution.items() if not name.startswith("_")}, data)
        data.flush()
        found = solve(test, GECODE, "--allow-multiple-assignments", data.name).solutions
    return bool(found) and found[-1].get("_objective") == solution.get("_objective")


def verdict(config: Path, test: Test) -> tuple[str, str]:
    outcome = solve_as_asked(test, config)
    count = len(outcome.solutions)
    if is_listed(test, outcome):
        # Some tests list more than there are, so the suite's rule lets a lost solution pass.
        if test.lists_more_than(count) and len(solve_as_asked(test, GECODE).solutions) > count:
            return FAILED, f"only {count} solutions, and Gecode finds more"
        return LISTED, ""
    reference = solve_as_asked(test, config, "--search", "gecode")
    distinct = len({json.dumps(solution) for solution in outcome.solutions}) == count
    if (is_listed(test, reference) and outcome.summary == reference.summary and distinct
            and gecode_confirms(test, outcome.solutions)):
        return VALID, ""
    return FAILED, outcome.complaint or f"{outcome.status}, {json.dumps(outcome.solutions)[:300]}"


def main(options: Namespace) -> int:
    tests = [test for test in read_tests(options.folder) if options.only in test.label]
    if not tests:
        raise ValueError(f"there are no tests in {options.folder}")
    options.utvpi.read_bytes()  # or else each test that expects an error would pass
    counts = Counter[str]()
    with Pool(options.jobs) as pool:
        for test, (kind, detail) in zip(tests, pool.imap(partial(verdict, options.utvpi), tests)):
            counts[kind] += 1
            if kind != LISTED:
                print(f"{test.label}: {kind}{': ' * bool(detail)}{detail}", file=sys.stderr)
    print(f"Of {len(tests)} tests:")
    print(*(f"- {kind}: {counts[kind]}" for kind in (LISTED, VALID, FAILED)), sep="\n")
    return 1 if counts[FAILED] else 0


if __name__ == "__main__":
    parser = ArgumentParser(prog="scripts/bench spec", description=__doc__)
    parser.add_argument("folder", type=Path, help="tests/spec of MiniZinc/libminizinc, at your version")
    parser.add_argument("--utvpi", type=Path, default=OURS, metavar="MSC")
    parser.add_argument("--only", default="", metavar="TEXT", help="keep the tests whose path has this in it")
    parser.add_argument("--jobs", type=int, default=1, help="tests to run at once (%(default)s)")
    try:
        sys.exit(main(parser.parse_args()))
    except (OSError, ValueError) as error:
        print(f"bench: {error}", file=sys.stderr)
        sys.exit(2)
