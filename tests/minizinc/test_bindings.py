"""Compares each binding of the library with MiniZinc's standard decomposition, solution by solution.

UTVPI_TEST_ROUNDS multiplies the number of calls, and UTVPI_TEST_BINDINGS picks bindings by a pattern.

Starting MiniZinc takes far longer than a small call, so many calls are flattened as one model, and the
FlatZinc is then cut into its independent parts.
"""
import os
import re
import unittest
from concurrent.futures import ThreadPoolExecutor

from calls import ANY_DOMAIN, SMALL_DOMAIN, Call, braces
from compiler import VERSION, WASM, compile_model
from parts import as_model, independent_parts
from solver import ROOT, search

# A probe keeps the variables of a call visible in the FlatZinc, even when they are fixed or merged.
PREAMBLE = ('include "globals.mzn"; predicate probe(int: id, array[int] of var int: i, '
            'array[int] of var bool: b, array[int] of var set of int: s);')
ARRAY = r"(\[[^]]*\]|\w+)"
PROBE = re.compile(rf"constraint probe\((\d+),{ARRAY},{ARRAY},{ARRAY}\)")
BATCH = 30
# The standard library refuses these, or refutes them while flattening. Either costs another run of MiniZinc.
NEVER_REIFIED = re.compile("sort|value_precede|seq_precede|(sub)?circuit|mdd|regular$|span|alternative")
NEVER_EMPTY = re.compile("clause|min|max|at_least|exactly|count_(eq_par|l)|value_precede|disjunctive(_opt)?$|"
                         "seq_precede|.*low_up|member|bin_packing|circuit|nvalue|regular|array_union|"
                         "inverse_set|partition_set|subcircuit|mdd")
# From these versions on, MiniZinc rewrites these to other globals that the library binds.
REPLACED_SINCE = {"fzn_alldifferent_except_0": (2, 10),
                  "fzn_decreasing_bool": (2, 9), "fzn_decreasing_int": (2, 9)}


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
    parts = {None: []}
    for group in independent_parts(flatzinc):
        probes = [match for match in map(PROBE.match, group) if match]
        body = [item for item in group if not PROBE.match(item)]
        if not probes:
            parts[None] += body
        for probe in probes:
            parts[int(probe[1])] = body + list(outputs(probe, flatzinc))
    return {key: as_model(part, flatzinc) for key, part in parts.items()}


def solutions(flatzinc):
    result = search(flatzinc, "-a")
    assert result.complete or result.unsatisfiable, flatzinc
    return set(map(spell_out_sets, result.texts))


def spell_out_sets(text):
    text = re.sub(r"(?<![(\d-])(-?\d+)\.\.(-?\d+)", lambda m: braces(range(int(m[1]), int(m[2]) + 1)), text)
    return text.replace(" ", "")


def flatten(cases, standard, flags=""):
    lines = [PREAMBLE + ("" if standard else ' include "utvpi.mzn";')]
    lines += [case.line(standard) for case in cases]
    if standard:
        return compile_model("\n".join(lines), "-G std", wasm=None)
    return compile_model("\n".join(lines), flags)


def results(cases, standard):
    """For each case its solutions or its error, under our library or MiniZinc's own."""
    if not cases:
        return {}
    done = flatten(cases, standard)
    if done.code == 0 and "bool_eq(false,true)" not in done.flatzinc:
        parts = split(done.flatzinc)
        if "constraint" not in parts[None] or solutions(parts[None]):
            return {case: solutions(parts[case.number]) for case in cases}
    # One case has spoilt the batch. Set it aside if MiniZinc names its line, and otherwise halve the batch.
    verdict = done.err if done.code else set()
    blamed = re.search(r"(?:Error|inconsistency).*?model\.mzn:(\d+)", done.err, re.S)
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


def all_results(cases, standard, batch):
    with ThreadPoolExecutor(2) as pool:
        batches = pool.map(lambda i: results(cases[i:i + batch], standard), range(0, len(cases), batch))
        return {case: result for batch in batches for case, result in batch.items()}


class Bindings(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.cases = make_cases()
        expected = all_results(cls.cases, True, BATCH)
        cls.expected = {case: result for case, result in expected.items() if isinstance(result, set)}
        # MiniZinc 2.10 takes an empty array for one of sets.
        cls.satisfiable = [case for case in cls.cases if cls.expected.get(case) and case.call.n > 0]

    def test_each_has_the_solutions_of_its_decomposition(self):
        """Leaves out the calls that the standard library refuses."""
        # WebAssembly starts slowly, so it gets large batches, without the calls that could spoil one.
        cases, batch = (self.satisfiable, 10 * BATCH) if WASM else (list(self.expected), BATCH)
        for case, found in all_results(cases, False, batch).items():
            expected = self.expected[case]
            with self.subTest(case.line(False)):
                seen = found if isinstance(found, str) else f"{len(found)} solutions"
                self.assertTrue(found == expected, f"expected {len(expected)} solutions; found {seen}")
        self.assertEqual({case.name for case in self.satisfiable}, {case.name for case in self.cases})

    @unittest.skipIf("UTVPI_TEST_BINDINGS" in os.environ, "needs a call of every binding")
    def test_each_is_reached(self):
        """A binding that MiniZinc no longer calls gives the right solutions too."""
        done = flatten(self.satisfiable, False, "--keep-paths")
        on_floats = compile_model("""include "piecewise_linear.mzn"; var 0.0..2.0: x; var 0.0..9.0: y;
            constraint piecewise_linear(x, y, [0.0, 1.0, 2.0], [0.0, 3.0, 4.0]);
            var float: fixed = if x < 0.5 then 1.0 elseif x < 1.5 then 2.0 else 4.0 endif;
            var float: open = if x < 0.5 then y elseif x < 1.5 then 2.0 else x endif;
            constraint fixed <= open;""", "--keep-paths")
        reached = set(re.findall(r"mznlib/(fzn_\w+)\.mzn", done.flatzinc + on_floats.flatzinc))
        # MiniZinc inlines this one, so that no path names its file.
        reached |= {"fzn_array_set_union"} if "constraint gecode_array_set_union" in done.flatzinc else set()
        bindings = {path.stem for path in (ROOT / "mznlib").glob("fzn_*.mzn")}
        replaced = {name for name, version in REPLACED_SINCE.items() if VERSION >= version}
        self.assertEqual(bindings - reached, replaced, done.err)
