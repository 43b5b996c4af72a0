"""Optional variables: what the user is shown, against brute force, whatever is said of a presence and when.

UTVPI_TEST_ROUNDS multiplies the number of cases.
"""
import inspect
import itertools
import json
import os
import random
import re
import unittest

from compiler import compile_cleanly, show
from optional_uses import ON_BOOLEANS, ON_INTEGERS, ON_NUMBERS, PRESENCES
from parts import as_model, independent_parts, names_in
from solver import solve

# MiniZinc represents an integer that cannot be 0 in another way. A float is tied to whole numbers.
TYPES = {
    "0..2": ([0, 1, 2], ON_INTEGERS),
    "1..3": ([1, 2, 3], ON_INTEGERS),
    "bool": ([False, True], ON_BOOLEANS),
    "1.0..2.0": ([1.0, 2.0], ON_NUMBERS),
}


class Case:
    def __init__(self, domain, constraints):
        self.domain, self.constraints = domain, constraints
        self.names = [name for name in "xyzpqk" if name in names_in(" ".join(constraints))]
        self.expected = set(filter(self.holds, itertools.product(*map(self.values, self.names))))

    def values(self, name):
        if name in "xyz":
            return [None, *TYPES[self.domain][0]]
        return range(4) if name == "k" else [False, True]

    def holds(self, values):
        value = dict(zip(self.names, values))
        return all(meaning(*(value[name] for name in inspect.signature(meaning).parameters))
                   for meaning in self.constraints.values())

    def text(self, suffix=""):
        types = {"p": "bool", "q": "bool", "k": "0..3"}
        items = [f"var {types.get(name, 'opt ' + self.domain)}: {name}" for name in self.names]
        items += [f"constraint {constraint}" for constraint in self.constraints]
        if self.domain == "1.0..2.0":
            items += [f"constraint let {{ var 1..2: i }} in deopt({name}) = i"
                      for name in self.names if name in "xyz"]
        return re.sub(r"\b[xyzpqk]\b", rf"\g<0>{suffix}", "; ".join(items)) + ";"


def make_cases():
    """Each use comes after some constraints on presences, and before another."""
    generator = random.Random(1)
    for domain, (_, uses) in TYPES.items():
        for use in uses.items():
            for before in [True, True, False] * int(os.environ.get("UTVPI_TEST_ROUNDS", 1)):
                for presence in generator.sample(list(PRESENCES.items()), len(PRESENCES)):
                    case = Case(domain, dict([presence, use] if before else [use, presence]))
                    if case.expected:
                        yield case
                        break


def ties_of(output_model):
    """Ties the variables of each case together, by way of the declarations that compute them for output."""
    declarations = dict(re.findall(r"^[^=\n]*: (\w+)(?: = (.*))?;$", output_model, re.M))
    for name, definition in declarations.items():
        yield [name, *declarations.keys() & set(names_in(definition))]
        if number := re.fullmatch(r"[xyzpqk]_(\d+)", name):
            yield [name, number[1]]


def shown_solutions(cases, preamble="", flags=""):
    """Flattens the cases as one model, solves each alone, and prints their solutions side by side."""
    model = "\n".join(case.text(f"_{i}") for i, case in enumerate(cases))
    compiled = compile_cleanly(f'include "globals.mzn"; {preamble}\n{model}', "--output-mode json " + flags)
    parts = independent_parts(compiled.flatzinc, ties_of(compiled.output_model))
    found = [solve(as_model(part, compiled.flatzinc), "-a").texts for part in parts]
    assert all(found), "".join(as_model(part, compiled.flatzinc) for part, f in zip(parts, found) if not f)
    rows = itertools.islice(zip(*map(itertools.cycle, found)), max(map(len, found)))
    texts = show(compiled, "".join("\n".join(row) + "\n----------\n" for row in rows)).texts
    solutions = [json.loads(text) for text in texts]
    return [{tuple(solution[f"{name}_{i}"] for name in case.names) for solution in solutions}
            for i, case in enumerate(cases)]


class Optional(unittest.TestCase):
    def check(self, cases, **options):
        for case, found in zip(cases, shown_solutions(cases, **options)):
            with self.subTest(case.text()):
                self.assertEqual(found, case.expected)

    def test_every_use(self):
        self.check(list(make_cases()))

    def test_other_settings_of_the_compiler(self):
        cases = [case for case in make_cases() if "disjunctive" in case.text()]
        for options in [{"flags": "-O0"}, {"flags": "--two-pass"}, {"preamble": "mzn_absent_zero = false;"}]:
            with self.subTest(**options):
                self.check(cases, **options)

    def test_a_boolean_that_is_fixed_after_its_uses(self):
        uses = {"z = x ~+ y": lambda x, y, z: z == (None if None in (x, y) else x + y),
                "z = min_weak([x, y])": lambda x, y, z: z == min({x, y} - {None}, default=None)}
        cases = [Case("0..2", dict(pair)) for use in uses.items() for presence in PRESENCES.items()
                 for pair in [(use, presence), (presence, use)]]
        cases.append(Case("0..2", {"k = 0 -> p /\\ q": lambda k, p, q: k != 0 or (p and q),
                                   "p /\\ q -> occurs(x)": lambda p, q, x: not (p and q) or x is not None,
                                   "p": lambda p: p}))
        self.check(cases)

    def test_a_definition_that_turns_out_to_be_fixed(self):
        for y, operator, z in [("5", "-", "5"), ("<>", "-", "10"), ("5", "~-", "5"), ("<>", "~-", "<>")]:
            with self.subTest(y=y, operator=operator):
                compiled = compile_cleanly(f"""var opt int: x = 10; var opt int: y = {y};
                    var opt int: z :: add_to_output = x {operator} y;""")
                self.assertEqual(show(compiled, solve(compiled.flatzinc, "-a").out).texts, [f"z = {z};"])

    def test_no_solution_is_printed_twice(self):
        compiled = compile_cleanly("""include "disjunctive_opt.mzn"; array[1..2] of var opt 0..1: s;
            constraint occurs(s[1]); constraint disjunctive(s, [1, 1]);""")
        output = solve(compiled.flatzinc, "-a")
        self.assertEqual(len(output.texts), 4)
        self.assertCountEqual(show(compiled, output.out).texts,
                              ["s = [0, <>];", "s = [1, <>];", "s = [0, 1];", "s = [1, 0];"])
