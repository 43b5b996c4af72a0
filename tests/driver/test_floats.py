"""Float constraints, against exact arithmetic and Python's own functions."""
import itertools
import math
import operator
import random
import unittest
from fractions import Fraction

from solver import listed, minizinc, solve, variables

RELATIONS = {"lt": operator.lt, "le": operator.le, "eq": operator.eq, "ne": operator.ne}
LIMIT = "--node 100000"  # a search that tries double after double ends here, with no answer


def floats(domains, *constraints, goal="satisfy"):
    text = "".join(variables(domain, [name]) for name, domain in domains.items())
    return solve(text + "".join(f"constraint {each};\n" for each in constraints) + f"solve {goal};", LIMIT)


def values(result):
    return {
        name: float(value)
        for name, value in result.solutions[-1].items() if value not in ("true", "false")
    }


class Comparisons(unittest.TestCase):
    def test_differences_agree_with_a_grid(self):
        """With three variables and whole constants, quarters hold a solution if the reals do."""
        grid = [dict(zip("xyz", point)) for point in itertools.product([i / 4 for i in range(9)], repeat=3)]
        answers = set()
        for seed in range(80):
            rng = random.Random(seed)
            rows = [(*rng.sample("xyz", 2), rng.choice(list(RELATIONS)), rng.choice([-1, 0, 0, 1]),
                     rng.choice([None, True, False])) for _ in range(rng.randint(2, 4))]
            calls = [
                f"float_lin_{name}{'' if truth is None else '_reif'}([1.0,-1.0],[{a},{b}],{c}.0"
                f"{'' if truth is None else ',' + str(truth).lower()})" for a, b, name, c, truth in rows
            ]

            def holds(point, slack=0):
                return all(RELATIONS[name](point[a] - point[b], c) == (truth is not False) or (
                    (name in ("le", "eq")) == (truth is not False) and abs(point[a] - point[b] - c) < slack)
                           for a, b, name, c, truth in rows)

            with self.subTest(seed=seed, calls=calls):
                result = floats(dict.fromkeys("xyz", "0.0..2.0"), *calls)
                answers.add(result.unsatisfiable)
                self.assertEqual(result.unsatisfiable, not any(map(holds, grid)))
                self.assertTrue(result.unsatisfiable or holds(values(result), 2e-15), result.out)
        self.assertEqual(answers, {True, False})

    def test_printed_values_satisfy_strict_sums(self):
        for seed in range(30):
            rng = random.Random(seed)
            point = [rng.uniform(-1, 1) * 10**rng.randint(-2, 3) for _ in "xyz"]
            rows = [[rng.choice([0.1, -0.3, 1.0, -1.0, 7.0, 0.0]) for _ in point] for _ in range(2)]
            limits = [sum(map(operator.mul, row, point)) + 0.5 for row in rows]
            calls = [f"float_lin_lt({listed(row)},[x,y,z],{limit})" for row, limit in zip(rows, limits)]
            with self.subTest(seed=seed, calls=calls):
                found = values(floats({name: f"{at - 1}..{at + 1}"
                                       for name, at in zip("xyz", point)}, *calls))
                for row, limit in zip(rows, limits):
                    self.assertLess(sum(Fraction(a) * Fraction(found[name]) for a, name in zip(row, "xyz")),
                                    limit)

    def test_ties_are_refuted(self):
        for domain, calls in itertools.product(["1.0..2.0", "float"], [
            ["float_lt(x,x)"],
            ["float_ne(x,x)"],
            ["float_lt(x,y)", "float_le(y,z)", "float_eq(z,x)"],
            ["float_le(x,y)", "float_le(y,x)", "float_ne(x,y)"],
            ["float_le_reif(x,y,false)", "float_lt_reif(y,x,false)"],
            ["float_lin_lt([0.1,0.7,-0.3],[x,y,z],0.5)", "float_lin_le([-0.1,-0.7,0.3],[x,y,z],-0.5)"],
            ["float_max(x,y,z)", "float_lt(x,z)", "float_lt(y,z)"],
            ["array_float_minimum(z,[x,y])", "float_lt(x,z)"],
            ["float_abs(x,y)", "float_lt(y,x)"],
            [
                "float_lt_reif(x,y,p)", "float_lt_reif(x,z,q)", "bool_or(p,q)", "float_le(y,x)",
                "float_le(z,x)"
            ],
            ["float_lin_le([1.0,-1.0],[x,y],-1e-10)", "float_le(y,x)"],
        ]):
            with self.subTest(domain=domain, calls=calls):
                self.assertTrue(
                    floats({
                        **dict.fromkeys("xyz", domain), "p": "bool",
                        "q": "bool"
                    }, *calls).unsatisfiable)

    def test_a_tiny_gap_is_enough(self):
        for domain in ["1.0..1.000000000000002", "1e-300..2e-300", "-1e308..1e308", "float"]:
            with self.subTest(domain):
                found = values(floats(dict.fromkeys("xyz", domain), "float_lt(x,y)", "float_lt(y,z)"))
                self.assertTrue(found["x"] < found["y"] < found["z"], found)

    def test_a_long_chain(self):
        names = [f"x{i}" for i in range(100)]
        for domain in ["0.0..9.0", "1.0..2.0", "float"]:
            random.Random(domain).shuffle(names)
            calls = [f"float_lt({a},{b})" for a, b in zip(names, names[1:])]
            found = values(floats(dict.fromkeys(sorted(names), domain), *calls))
            self.assertTrue(all(found[a] < found[b] for a, b in zip(names, names[1:])), domain)

    def test_the_optimum_at_a_strict_bound(self):
        result = floats({"x": "0.0..9.0"}, "float_lt(1.0,x)", goal="minimize x")
        self.assertTrue(result.complete and 1 < values(result)["x"] < 1 + 1e-15, result.out)

    def test_the_difference_survives_minizincs_rounding(self):
        found = values(
            minizinc("var 0.0..2.0: f; var 1.0..2.0: g; var 1.0..2.0: h; constraint f > 0 /\\ g < h;"))
        self.assertTrue(found["f"] > 0 and found["g"] < found["h"], found)


class Functions(unittest.TestCase):
    UNARY = {
        "ln": math.log,
        "abs": abs,
        **{name: getattr(math, name)
           for name in "sqrt exp log2 log10 sin cos tan asin acos atan".split()}
    }
    BINARY = {"div": operator.truediv, "times": operator.mul, "plus": operator.add, "min": min, "max": max}
    EDGES = [0.0, 1.0, -1.0, math.pi / 2, 1e-300, 710.0, -1e308]

    def check(self, name, function, arguments):
        try:
            expected = function(*arguments)
        except (ValueError, ZeroDivisionError, OverflowError):
            expected = math.inf
        result = floats({"r": "float"}, f"float_{name}({','.join(map(repr, arguments))},r)")
        self.assertEqual(result.unsatisfiable, math.isinf(expected))
        if not result.unsatisfiable:
            self.assertTrue(math.isclose(values(result)["r"], expected, rel_tol=1e-14, abs_tol=1e-320),
                            result.out)

    def test_values_at_the_edges(self):
        for (name, function), x in itertools.product(self.UNARY.items(), self.EDGES):
            with self.subTest(name=name, x=x):
                self.check(name, function, [x])
        for (name, function), *pair in itertools.product(self.BINARY.items(),
                                                         *[[0.0, 1e-300, 1e308, -1e308]] * 2):
            with self.subTest(name=name, pair=pair):
                self.check(name, function, pair)

    def test_arguments_are_found_in_any_interval(self):
        for (name, function), seed in itertools.product(self.UNARY.items(), range(4)):
            rng = random.Random(seed)
            x = rng.uniform(0.1, 1) if name in ("ln", "log2", "log10", "sqrt", "asin",
                                                "acos") else rng.uniform(-9, 9)
            domain = "float" if seed == 0 else f"{x - rng.uniform(0, 4)}..{x + rng.uniform(0, 4)}"
            with self.subTest(name=name, x=x, domain=domain):
                found = values(floats({"x": domain}, f"float_{name}(x,{function(x)})"))
                self.assertTrue(math.isclose(function(found["x"]), function(x), rel_tol=1e-9), found)

    def test_division_by_an_interval_that_holds_zero(self):
        for dividend, quotient in itertools.product(["0.0..0.0", "1.0..1.0", "-1.0..1.0"],
                                                    ["float", "2.0..3.0", "-3.0..-2.0"]):
            with self.subTest(dividend=dividend, quotient=quotient):
                result = floats({"x": dividend, "y": "-1.0..1.0", "z": quotient}, "float_div(x,y,z)")
                self.assertEqual(result.unsatisfiable, dividend == "0.0..0.0" and quotient != "float")
                if not result.unsatisfiable:
                    found = values(result)
                    self.assertTrue(math.isclose(found["x"] / found["y"], found["z"], abs_tol=1e-300), found)

    def test_values_out_of_reach(self):
        for domain, call in [("float", "float_exp(x,-1e-9)"), ("float", "float_sqrt(x,-1.0)"),
                             ("float", "float_sin(x,1.5)"), ("float", "float_atan(x,2.0)"),
                             ("-5.0..0.0", "float_ln(x,y)"), ("1.5..1.6", "float_tan(x,0.0)"),
                             ("float", "float_times(x,x,-1.0)"), ("float", "float_div(1.0,x,0.0)"),
                             ("1.5..9.0", "float_asin(x,y)")]:
            with self.subTest(call):
                self.assertTrue(floats({"x": domain, "y": "float"}, call).unsatisfiable)

    def test_peaks_inside_an_interval(self):
        for call, goal, expected in [("float_sin(x,y)", "maximize", 1), ("float_cos(x,y)", "minimize", -1),
                                     ("float_times(x,x,y)", "minimize", 0)]:
            with self.subTest(call):
                result = floats({"x": "-1.0..4.0", "y": "float"}, call, goal=goal + " y")
                self.assertTrue(result.complete)
                self.assertAlmostEqual(values(result)["y"], expected, places=14)


class StrictComparisonsOfComputedValues(unittest.TestCase):
    def test_rounding_slack_is_no_gap(self):
        for relation in ["sqrt(x) * sqrt(x) > x", "sqrt(x) * sqrt(x) < x", "sqrt(x * x) != x",
                         "x / (x * x) > 1.0 / x", "not (sqrt(x) * sqrt(x) <= x)",
                         "[sqrt(x), 0.0][i] > (x + 2.0) / 3.0"]:
            with self.subTest(relation):
                result = minizinc("var 1.0..4.0: x; var 1..2: i; constraint x <= 1.0 \\/ x >= 4.0;"
                                  f"constraint {relation};", LIMIT)
                self.assertTrue(result.unsatisfiable, result.out)

    def test_a_divisor_that_minizinc_rounds_makes_no_gap(self):
        for divisor, relation in itertools.product([3, 7, 49], "<>="):
            with self.subTest(divisor=divisor, relation=relation):
                result = minizinc(f"""var 0.0..99.0: x; var 0.0..9.0: y;
                    constraint x / {divisor}.0 {relation} y;
                    constraint x + y = {divisor + 1}.0; constraint x - y = {divisor - 1}.0;""", LIMIT)
                holds = relation == "="
                self.assertEqual((bool(result.solutions), result.unsatisfiable), (holds, not holds))

    def test_the_printed_values_show_the_gap(self):
        for call, function, limit in [("exp(x,y)", math.exp, 1.0), ("sqrt(x,y)", math.sqrt, 1.1),
                                      ("times(x,x,y)", lambda x: x * x, 2.0), ("atan(x,y)", math.atan, 0.7)]:
            with self.subTest(call):
                result = floats({"x": "0.0..9.0", "y": "float"}, "float_" + call, f"float_lt({limit},y)",
                                goal="minimize x")
                x = values(result)["x"]
                self.assertTrue(result.complete)
                self.assertTrue(function(x) > limit >= function(max(x - 1e-14, 0)), x)
