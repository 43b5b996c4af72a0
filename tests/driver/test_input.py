"""Input at the edges of what MiniZinc writes, and input that is large in one dimension."""
import random
import unittest

from solver import SANITIZED, listed, minizinc, minizinc_version, search, solve, variables


class Sets(unittest.TestCase):
    def test_domains_with_one_end(self):
        for domain, bound, expected in [("2..infinity", "int_le(x,3)", [2, 3]),
                                        ("-infinity..3", "int_le(2,x)", [2, 3]),
                                        ("-infinity..-3 union {0} union 3..+infinity",
                                         "set_in(x,-3..3)", [-3, 0, 3]),
                                        ("1..2 union 2..3 union {7}", "int_le(2,x)", [2, 3, 7])]:
            with self.subTest(domain):
                self.assertEqual(
                    sorted(
                        solve(variables(domain, "x") + f"constraint {bound}; solve satisfy;",
                              "-a").values("x")), expected)

    def test_an_open_end_is_not_an_optimum(self):
        result = solve(variables("1..infinity", "x") + "solve maximize x;")
        self.assertEqual(result.out, "=====UNBOUNDED=====\n")

    def test_float_domains_with_gaps(self):
        for domain, expected in [("{1.0,2.5,4.0}", 2.5), ("0.0..1.0 union 3.0..infinity", 3),
                                 ("-infinity..2.0", 1.5)]:
            with self.subTest(domain):
                result = solve(variables(domain, "x") + "constraint float_le(1.5,x); solve minimize x;")
                self.assertEqual(float(result.solutions[-1]["x"]), expected)

    def test_infinite_sets_as_arguments(self):
        ends = "-infinity..0 union 3..infinity"
        for call, count in [(f"set_subset(s,{ends})", 4), (f"set_intersect(s,{ends},{{0}})", 4),
                            (f"set_diff(s,{ends},{{}})", 4), (f"disjoint(s,{ends})", 4),
                            ("set_lt(s,1..infinity)", 12), (f"set_in(3,{ends})", 16)]:
            with self.subTest(call):
                self.assertEqual(
                    len(
                        solve(variables("set of 0..3", "s") + f"constraint {call}; solve satisfy;",
                              "-a").texts), count)


class Annotations(unittest.TestCase):
    def test_any_argument_that_minizinc_writes(self):
        arguments = [("set of float", "1.0..2.0 union {7.0}"), ("set of float", "-infinity..2.0"),
                     ("float", "infinity"), ("int", "-100000000000"), ("opt int", "<>"),
                     ("set of bool", "{true}"), ("set of int", "1..100000000000"),
                     ("array[int] of string", '["a\\n\\"", "b"]'), ("array[int] of opt int", "[1, <>]"),
                     ("array[int] of int", "[100000000000, 1]"),
                     ("array[int] of set of float", "[1.0..2.0, {3.0}]"),
                     ("array[int,int] of int", "[|1,2|3,4|]"),
                     ("array[int] of ann", "[input_order, restart_luby(3)]")]
        for kind, argument in arguments:
            if minizinc_version() >= (2, 9) and ("opt" in kind or "," in kind):
                continue  # the compiler refuses to declare such an annotation
            with self.subTest(argument):
                result = minizinc(f"annotation note({kind}: a); var 1..3: x :: note({argument});"
                                  f"solve :: note({argument}) maximize x;")
                self.assertEqual(result.values("x")[-1], 3)

    def test_large_cutoffs_and_hints(self):
        for annotation in [
                "restart_luby(100000000000)", "restart_geometric(1.5,9223372036854775807)",
                "restart_constant(infinity)", "restart_linear(0x100000000)", "warm_start([x],[100000000000])",
                "warm_start([x],[<>])"
        ]:
            with self.subTest(annotation):
                result = solve(variables("1..3", "x") + f"solve :: {annotation} satisfy;", "-a")
                self.assertEqual(sorted(result.values("x")), [1, 2, 3])
        self.assertIn("negative", solve("solve :: restart_luby(-100000000000) satisfy;", code=1).err)


@unittest.skipIf(SANITIZED, "the sanitizers' own memory would count")
class Memory(unittest.TestCase):
    def test_the_order_of_wide_sets(self):
        result = solve(variables("set of 1..20000", "ab") + "constraint set_lt(a,b); solve satisfy;", "-s")
        self.assertEqual(len(result.texts), 1)
        self.assertLess(float(result.stats["peakMem"]), 200)

    def test_a_table_of_many_values(self):
        rng = random.Random(1)
        rows = [[rng.randrange(10**6) for _ in "xyz"] for _ in range(50000)]
        cells = listed(cell for row in rows for cell in row)
        result = search(
            variables("0..1000000", "xyz") + f"constraint table_int([x,y,z],{cells}); solve minimize z;",
            "-s")
        self.assertIn([result.values(name)[-1] for name in "xyz"], rows)
        self.assertEqual(result.values("z")[-1], min(row[2] for row in rows))
        self.assertLess(float(result.stats["peakMem"]), 200)
