"""Compares each binding of the library with MiniZinc's standard decomposition, solution by solution.

UTVPI_TEST_ROUNDS multiplies the number of calls, and UTVPI_TEST_BINDINGS picks bindings by a pattern.

Starting MiniZinc takes far longer than a small call, so many calls are flattened as one model, and the
FlatZinc is then cut into its independent parts.
"""
import os
import re
import subprocess
import tempfile
import unittest
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from calls import ANY_DOMAIN, SMALL_DOMAIN, Call, braces
from solver import CONFIG, PATIENCE, search

# A probe keeps the variables of a call visible in the FlatZinc, even when they are fixed or merged.
PREAMBLE = ('include "globals.mzn"; predicate probe(int: id, array[int] of var int: i, '
            'array[int] of var bool: b, array[int] of var set of int: s);')
ARRAY = r"(\[[^]]*\]|\w+)"
PROBE = re.compile(rf"constraint probe\((\d+),{ARRAY},{ARRAY},{ARRAY}\)")
BATCH = 30
# The standard library refuses these, or refutes them while flattening. Either costs another run of MiniZinc.
NEVER_REIFIED = re.compile("sort|value_precede|circuit|regular$")
NEVER_EMPTY = re.compile("clause|min|max|at_least|exactly|count_(eq_par|l)|value_precede|disjunctive(_opt)?$|"
                         ".*low_up|member|bin_packing|circuit|nvalue|regular|array_union|inverse_set|"
                         "partition_set")


class Case:
    def __init__(self, number, name, seed, size, wide, context):
        self.number = number
        self.name = name
        self.call = Call(f"v{number}", f"{name} {seed}", size, wide)
        made = (ANY_DOMAIN | SMALL_DOMAIN)[name](self.call)
        self.forms = made if isinstance(made, tuple) else (made, made)
        self.prefix = f"{self.call.bool()} {context} " if context else ""

    def line(self, standard):
        groups = ", ".join("[" + ", ".join(names) + "]" for names in self.call.variables.values())
        return (f"{' '.join(self.call.declarations)} constraint {self.prefix}({self.forms[standard]}); "
                f"constraint probe({self.number}, {groups});")


def connected_groups(items, variables):
    parent = {}

    def root(key):
        while parent.setdefault(key, key) != key:
            parent[key] = parent[parent[key]]
            key = parent[key]
        return key

    for item in items:
        for name in variables.intersection(re.findall(r"\w+", item)):
            parent[root(name)] = root(item)
    groups = defaultdict(list)
    for item in items:
        groups[root(item)].append(item)
    return groups.values()


def outputs(probe, flatzinc):
    for kind, array in zip(["int", "bool", "set of int"], probe.groups()[1:]):
        if array.startswith("["):
            n = len(re.findall(r"\{[^}]*\}|[^],[]+", array))
        else:
            n = re.search(rf"array \[1\.\.(\d+)\][^:\n]*: {array}\b", flatzinc)[1]
        yield f"array [1..{n}] of var {kind}: shown_{kind[0]} :: output_array([1..{n}]) = {array};"


def split(flatzinc):
    """A model for each probe, by its number. The items that are connected to none come under None."""
    flatzinc = re.sub(r"::\s*output_(var|array\([^)]*\))", "", flatzinc)
    items = [line for line in flatzinc.splitlines() if not line.startswith(("predicate", "solve", "%"))]
    declarations = {
        re.search(r": (\w+)", item)[1]: item
        for item in items if not item.startswith("constraint")
    }
    constants = {
        name: item
        for name, item in declarations.items() if not re.match(r"(array \S+ of )?var", item)
    }
    parts = {None: []}
    for group in connected_groups(items, declarations.keys() - constants.keys()):
        probes = [match for match in map(PROBE.match, group) if match]
        body = [item for item in group if not PROBE.match(item)]
        if not probes and group[0] not in constants.values():
            parts[None] += body
        for probe in probes:
            parts[int(probe[1])] = body + list(outputs(probe, flatzinc))
    for part in parts.values():
        part[:0] = [constants[name] for name in constants.keys() & set(re.findall(r"\w+", " ".join(part)))]
    return {key: "\n".join(part) + "\nsolve satisfy;\n" for key, part in parts.items()}


def solutions(flatzinc):
    result = search(flatzinc, "-a")
    assert result.complete or result.unsatisfiable, flatzinc
    return set(map(spell_out_sets, result.texts))


def spell_out_sets(text):
    text = re.sub(r"(?<![(\d-])(-?\d+)\.\.(-?\d+)", lambda m: braces(range(int(m[1]), int(m[2]) + 1)), text)
    return text.replace(" ", "")


def flatten(cases, standard):
    lines = [PREAMBLE +
             ("" if standard else ' include "utvpi.mzn";')] + [case.line(standard) for case in cases]
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "calls.mzn")
        model.write_text("\n".join(lines))
        return subprocess.run([
            "minizinc", "--solver", CONFIG, *(["-G", "std"] if standard else []), "-c", "-O-",
            "--output-fzn-to-stdout", model
        ],
                              capture_output=True,
                              text=True,
                              timeout=PATIENCE)


def results(cases, standard):
    """For each case its solutions or its error, under our library or MiniZinc's own."""
    if not cases:
        return {}
    done = flatten(cases, standard)
    if done.returncode == 0 and "bool_eq(false,true)" not in done.stdout:
        parts = split(done.stdout)
        if "constraint" not in parts[None] or solutions(parts[None]):
            return {case: solutions(parts[case.number]) for case in cases}
    # One case has spoilt the batch. Set it aside if MiniZinc names its line, and otherwise halve the batch.
    verdict = done.stderr if done.returncode else set()
    blamed = re.search(r"(?:Error|inconsistency).*?calls\.mzn:(\d+)", done.stderr, re.S)
    if len(cases) == 1 or (blamed and int(blamed[1]) > 1):
        i = int(blamed[1]) - 2 if len(cases) > 1 else 0
        return results(cases[:i] + cases[i + 1:], standard) | {cases[i]: verdict}
    return results(cases[:len(cases) // 2], standard) | results(cases[len(cases) // 2:], standard)


def make_cases():
    cases = []
    for name in filter(
            re.compile(os.environ.get("UTVPI_TEST_BINDINGS", "")).search, ANY_DOMAIN | SMALL_DOMAIN):
        shapes = [(3, False, ""), (2, False, ""), (3, name in ANY_DOMAIN, "")]
        shapes += [] if NEVER_REIFIED.match(name) else [(3, False, "<->"), (2, False, "->")]
        shapes *= int(os.environ.get("UTVPI_TEST_ROUNDS", 1))
        shapes += [] if NEVER_EMPTY.match(name) else [(0, False, "")]
        cases += [Case(len(cases) + seed, name, seed, *shape) for seed, shape in enumerate(shapes)]
    return cases


def compare(cases):
    """Leaves out the calls that the standard library refuses."""
    expected = results(cases, True)
    cases = [case for case in cases if isinstance(expected[case], set)]
    found = results(cases, False)
    return [(case, expected[case], found[case]) for case in cases]


class Bindings(unittest.TestCase):
    def test_each_has_the_solutions_of_its_decomposition(self):
        cases = make_cases()
        with ThreadPoolExecutor(2) as pool:
            batches = pool.map(compare, [cases[i:i + BATCH] for i in range(0, len(cases), BATCH)])
            compared = [result for batch in batches for result in batch]
        for case, expected, found in compared:
            with self.subTest(case.line(False)):
                seen = found if isinstance(found, str) else f"{len(found)} solutions"
                self.assertTrue(found == expected, f"expected {len(expected)} solutions; found {seen}")
        satisfiable = {case.name for case, expected, _ in compared if expected}
        self.assertEqual(satisfiable, {case.name for case in cases})
