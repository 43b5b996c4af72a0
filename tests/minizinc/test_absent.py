"""Optional arguments that are known to be absent while flattening, against brute force."""
import inspect
import itertools
import random
import re
import unittest

from compiler import WASM
from optional_uses import apart, fits, inverse, spans
from test_optional import Case, shown_solutions
from test_scheduling import LIBRARY, fits_between, pauses, runs_in_some_order

# x, y and z are optional, and k lies in 0..3.
CALLS = {
    "disjunctive([x, y, z], [1, 2, 1])": lambda x, y, z: apart([x, y, z], [1, 2, 1]),
    "disjunctive([x, y, z], [k, 2, 0])": lambda x, y, z, k: apart([x, y, z], [k, 2, 0]),
    "disjunctive_strict([x, y, z], [1, 2, 1])": lambda x, y, z: apart([x, y, z], [1, 2, 1]),
    "cumulative([x, y, z], [2, 1, 2], [1, 2, 1], k)":
        lambda x, y, z, k: fits([x, y, z], [2, 1, 2], [1, 2, 1], k),
    "span(z, k, [x, y], [1, 2])": lambda x, y, z, k: spans(z, k, [x, y], [1, 2]),
    "alternative(z, k, [x, y], [1, 2])": lambda x, y, z, k: None in (x, y) and spans(z, k, [x, y], [1, 2]),
    "utvpi_machine_with_setups([x, y, z], [1, 1, 1], [1, 2, 1], [| 0, 1 | 0, 0 |])":
        lambda x, y, z: runs_in_some_order([x, y, z], [1, 1, 1], [0, 1, 0], [[0, 1], [0, 0]]),
    "utvpi_between_breaks(x, k - 1, [2], [3])": lambda x, k: fits_between(x, k - 1, [(2, 3)]),
    "utvpi_paused_by_breaks(x, k - 1, 3, [1], [2])": lambda x, k: pauses(x, k - 1, 3, [(1, 2)]),
    "utvpi_reservoir([x, z], [1, -1], 0, 0, 1)": lambda x, z: z is None or (x is not None and x <= z),
}

# These cannot be reified.
AT_ROOT = {
    "inverse([x, y], [1, z])": lambda x, y, z: inverse([x, y], [1, z]),
    "utvpi_machine_with_setups([x, y, z], [k, 0, 1], [1, 2, 1], [| 0, 1 | 0, 0 |])":
        lambda x, y, z, k: runs_in_some_order([x, y, z], [k, 0, 1], [0, 1, 0], [[0, 1], [0, 0]]),
    "utvpi_machine_with_setups([x, y, z], [1, 1, 1], [1, 2, 1], [| 2, 0 | 0, 0 |])":
        lambda x, y, z: runs_in_some_order([x, y, z], [1, 1, 1], [0, 1, 0], [[2, 0], [0, 0]]),
}

# `p <-> call` can crash MiniZinc 2.9.2 with any library.
CONTEXTS = {"{}": lambda p, holds: holds, "p != {}": lambda p, holds: p != holds,
            "p -> {}": lambda p, holds: holds or not p, "not {}": lambda p, holds: not holds}

# What stands for an absent variable in the call, and what is said of it before.
LITERAL = ("<>", "absent({})")
OTHER_WAYS = [("nothing", "absent({})"), ("gone", "absent({})"), ("{}", "absent({})"), ("{}", "{} = <>")]
PREAMBLE = "opt int: nothing = <>; var opt 1..3: gone = <>;"


class AbsentCase(Case):
    def __init__(self, domain, call, context, absent, way):
        self.meaning, self.context, self.absent = (CALLS | AT_ROOT)[call], context, absent
        self.arguments = inspect.signature(self.meaning).parameters
        for name in absent:
            call = re.sub(rf"\b{name}\b", way[0].format(name), call)
        super().__init__(domain, [*map(way[1].format, absent), context.format(call)])

    def values(self, name):
        if name in self.absent:
            return [None]
        return [None, 2] if self.domain == "2..2" and name in "xyz" else super().values(name)

    def holds(self, values):
        value = dict(zip(self.names, values))
        return CONTEXTS[self.context](value.get("p"), self.meaning(*map(value.get, self.arguments)))


def make_cases(absent_sets, ways):
    dice = random.Random(1)
    for call, meaning in (CALLS | AT_ROOT).items():
        for context, absent in itertools.product(CONTEXTS if call in CALLS else ["{}"], absent_sets):
            if set(absent) <= set(inspect.signature(meaning).parameters):
                # An optional variable with one value must not be taken for a fixed one.
                domain = dice.choice(["0..2", "1..3", "2..2"])
                case = AbsentCase(domain, call, context, absent, dice.choice(ways))
                if case.expected:
                    yield case


class KnownToBeAbsent(unittest.TestCase):
    def check(self, cases, library='include "utvpi.mzn";', flags=""):
        for case, found in zip(cases, shown_solutions(cases, library + PREAMBLE, flags)):
            with self.subTest(case.text()):
                self.assertEqual(found, case.expected)

    def test_a_literal(self):
        # MiniZinc 2.6.4 refuses an array that holds nothing else.
        self.check(list(make_cases(["x", "z"], [LITERAL])))

    def test_a_constant_or_a_variable(self):
        self.check(list(make_cases(["x", "z", "xy", "xyz"], OTHER_WAYS)))

    @unittest.skipIf(WASM, "needs a native compiler")
    def test_utvpi_mzn_with_the_standard_library(self):
        cases = [case for case in make_cases(["x"], [LITERAL]) if "utvpi_" in case.text()]
        self.check(cases, LIBRARY, "-G std")
