"""Floats that are functions of integers are searched as integers."""
import itertools
import math
import os
import random
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

from float_models import INTEGERS, RELATIONS, FloatModel, FreeFloatModel, TooClose
from solver import listed, minizinc, solve, variables

ROUNDS = int(os.environ.get("UTVPI_TEST_ROUNDS", 60))
AS_INTEGERS = "--search learning"  # it is an error if Gecode has to search the floats


def last(result, name):
    return float(result.solutions[-1][name])


def dot(weights, point):
    return sum(weight * value for weight, value in zip(weights, point))


def weighted_picks(weights, goal="minimize", picked=2):
    """Picks so many items, at a cost."""
    names = [f"p{i}" for i in range(len(weights))]
    floats = [f"f{name}" for name in names]
    return (variables("0..1", names) + variables("float", floats + ["cost"]) +
            "".join(f"constraint int2float({name},f{name});\n" for name in names) +
            f"constraint int_lin_eq({listed([1] * len(names))},{listed(names)},{picked});\n"
            f"constraint float_lin_eq({listed(weights + [-1.0])},{listed(floats + ['cost'])},0.0);\n"
            f"solve {goal} cost;\n")


class RandomModels(unittest.TestCase):
    def check(self, model, expected):
        """Returns whether all three searches ran on integers alone. Gecode's may stop at the limit."""
        goals = ["satisfy", f"minimize {model.objective}", f"maximize {model.objective}"]
        results = [solve(model.text(goal), "-v -a --node 2000") for goal in goals]
        for result, best in zip(results, [None, min, max]):
            found = {tuple(int(each[name]) for name in INTEGERS): each for each in result.solutions}
            for point, name in itertools.product(found, model.functions):
                printed = float(found[point][name])
                self.assertTrue(math.isclose(printed, expected[point][name], abs_tol=1e-9), found)
            self.assertEqual(result.unsatisfiable, not expected)
            self.assertTrue(result.complete or not expected or "cannot explain" in result.err)
            if result.complete and best is None:
                self.assertEqual(set(found), set(expected))
            elif result.complete:
                optimum = best(values[model.objective] for values in expected.values())
                self.assertTrue(math.isclose(last(result, model.objective), optimum, abs_tol=1e-9))
        return not any("cannot explain" in result.err for result in results)

    def test_they_agree_with_brute_force(self):
        for irrational, least_share in [(False, 0.9), (True, 0.6)]:
            scaled = []
            for seed in range(ROUNDS):
                model = FloatModel(seed, irrational)
                try:
                    expected = model.solutions()
                except TooClose:
                    continue
                with self.subTest(seed=seed, irrational=irrational, text=model.text("satisfy")):
                    scaled.append(self.check(model, expected))
            self.assertGreater(sum(scaled), least_share * max(len(scaled), ROUNDS / 2))


class FreeFloats(unittest.TestCase):
    """Two floats that no function defines are searched as integers only if that loses nothing."""

    @staticmethod
    def text(rows, weights):
        """A row holds unless n has the value that it names."""
        text = variables("0..2", "n") + variables("0.0..2.0", "fuv") + variables("float", ["cost"])
        calls = ["int2float(n,f)", f"float_lin_eq({listed(map(float, weights + [-1]))},[f,u,v,cost],0.0)"]
        for i, (row, relation, limit, unless) in enumerate(rows):
            arguments = f"{listed(map(float, row))},[f,u,v],{limit}.0"
            text += variables("bool", [f"holds{i}", f"exempt{i}"])
            calls += [f"float_lin_{relation}({arguments})"] if unless is None else [
                f"float_lin_{relation}_reif({arguments},holds{i})", f"int_eq_reif(n,{unless},exempt{i})",
                f"bool_clause([holds{i},exempt{i}],[])"]
        return text + "".join(f"constraint {call};\n" for call in calls) + "solve minimize cost;"

    def test_no_point_of_a_finer_grid_is_better(self):
        grid = list(itertools.product(range(3), *[[Fraction(n, 12) for n in range(25)]] * 2))
        outcomes = set()
        for seed in range(2 * ROUNDS):
            rng = random.Random(seed)
            rows = [([rng.choice([0, 0, 0, 1, -1, 2, -3]) for _ in "nuv"],
                     rng.choice([*RELATIONS, "le", "eq"]), rng.randint(-2, 2),
                     rng.choice([None, None, 0, 1, 2])) for _ in range(rng.randint(1, 3))]
            weights = [rng.randint(-2, 2) for _ in "nuv"]
            model = self.text(rows, weights)
            if "cannot explain" in solve(model, "-v --node 1").err:
                outcomes.add("continuous")
                continue
            result = solve(model)
            costs = [dot(weights, point) for point in grid
                     if all(point[0] == unless or RELATIONS[relation](dot(row, point), limit)
                            for row, relation, limit, unless in rows)]
            outcomes.add(result.complete)
            self.assertTrue(result.complete or not costs, model)
            self.assertTrue(not costs or last(result, "cost") <= min(costs) + 1e-9, model)
        self.assertEqual(outcomes, {"continuous", True, False})

    def test_circuits_of_comparisons_and_lookups(self):
        for shape in ["optional", "only_bounded", "differences"]:
            scaled = 0
            for seed in range(ROUNDS):
                model = FreeFloatModel(seed, shape)
                if "continuous" in solve(model.text(), "-v --node 1").err:
                    continue
                scaled += 1
                result, least = solve(model.text(), AS_INTEGERS), model.least_cost_on_grid()
                with self.subTest(shape=shape, seed=seed, text=model.text()):
                    self.assertTrue(result.complete or (least is None and result.unsatisfiable))
                    self.assertTrue(least is None or last(result, "cost") <= least)
            self.assertTrue(ROUNDS / 8 < scaled < ROUNDS, (shape, scaled))


class Objectives(unittest.TestCase):
    def test_decimals_are_exact_and_print_as_decimals(self):
        result = solve(weighted_picks([0.1, 0.7, 0.2]), AS_INTEGERS + " -s")
        self.assertEqual((result.solutions[-1]["cost"], result.stats["objectiveBound"], result.complete),
                         ("0.3", "0.3", True))

    def test_weights_that_a_close_scaling_cannot_tell_apart(self):
        for seed in range(10):
            rng = random.Random(seed)
            weights = [math.pi + 1e-11 * step for step in rng.sample(range(100), 8)]
            for goal, expected in [("minimize", sorted(weights)[:2]), ("maximize", sorted(weights)[-2:])]:
                result = solve(weighted_picks(weights, goal), AS_INTEGERS)
                picked = [weight for i, weight in enumerate(weights) if result.values(f"p{i}") == [1]]
                self.assertEqual((sorted(picked), result.complete), (expected, True))

    def test_no_bound_passes_the_optimum(self):
        weights = [math.sqrt(n) for n in (2, 3, 5, 7, 11, 13)]
        result = solve(weighted_picks(weights), AS_INTEGERS + " -v")
        bounds = [float(line.split()[-1]) for line in result.err.splitlines() if "] bound " in line]
        self.assertTrue(bounds and max(bounds) <= weights[0] + weights[1] + 1e-14, bounds)

    def test_a_checkpoint_resumes(self):
        model = weighted_picks([math.sqrt(n) for n in (13, 11, 7, 5, 3, 2)])
        with tempfile.TemporaryDirectory() as folder:
            kept = Path(folder, "kept")
            first = solve(model, f"-n 1 --checkpoint {kept}")
            again = solve(model, f"-a --resume {kept}")
        self.assertEqual((again.solutions[0], again.complete), (first.solutions[0], True))
        self.assertAlmostEqual(last(again, "cost"), math.sqrt(2) + math.sqrt(3), places=14)

    def test_an_open_integer_may_pass_32_bits(self):
        model = variables("int", "n") + variables("float", "fg") + """
            constraint int2float(n,f); constraint float_lin_eq([0.001,-1.0],[f,g],0.0);
            constraint float_le(g,86400000.0005); solve maximize g;"""
        result = solve(model)
        self.assertEqual((result.values("n"), result.complete), ([86400000000], True))
        self.assertIn("=====UNBOUNDED=====", solve(model.replace("maximize", "minimize")).out)


class AsUsersWriteThem(unittest.TestCase):
    HEAD = 'include "piecewise_linear.mzn";' "var 0..9: x; var 0..9: y; constraint x + y >= 7;\n"

    def test_costs(self):
        for cost, expected in [
                ("var float: cost = 1.25 * x + 0.7 * y * y", 7.5 + 0.7),
                ("var float: cost = max(0.75 * x, 0.5 * y) + abs(x - 2.5) / 3", 2.25 + 0.5 / 3),
                ("var float: cost = if x > 3 then 0.1 * x elseif y > 4 then 0.35 else 2.0 endif", 0.35),
                ("var float: cost = if x > y then 0.9 else 0.25 * y endif", 0.9),
                ("var float: cost = [0.5, 9.0, 0.3, 7.0, 2.5][x - 1] + y / 7", 0.3 + 3 / 7),
                ("var float: cost = sqrt(x * x + y * y)", 5),
                ("var float: cost = sqrt(x) + ln(y + 1)", math.log(8)),
                ("var float: cost = x / (y + 1) + 0.5 * y", 4 / 4 + 1.5),
                ("var float: cost = pow(1.05, x) + pow(1.1, y)", 1.05 ** 7 + 1),
                ("var float: cost = piecewise_linear(x + y, [0.0, 8.0, 18.0], [5.0, 1.4, 9.0])", 1.4),
                ("var float: cost; constraint (x > 3 -> cost = 0.1 * x) /\\ (x <= 3 -> cost = 0.45)", 0.4),
                ("var 0.0..9.0: cost; constraint forall(v in 0..9)(x = v -> cost = abs(v - 4.4))", 0.4),
                ("var float: cost; constraint (x > 3 -> cost = sqrt(2.0) * x)"
                 "/\\ (x <= 3 -> cost = ln(9.0) * y)",
                 4 * math.sqrt(2)),
                ("var float: cost; constraint cost >= sqrt(2.0) * x /\\ cost >= sqrt(3.0) * y",
                 4 * math.sqrt(2)),
                ("var 0.0..9.0: cost; constraint forall(v in 0..9)(x = v -> cost >= sqrt(abs(v - 4.4)))",
                 math.sqrt(0.4)),
                ("var {0.5, 1.25}: rate; var float: cost = rate * (x + y) - 9 * rate", -2.5),
                ("var float: cost; constraint cost >= 0.75 * x /\\ cost >= 0.5 * y", 2.25),
                ("var 0.0..99.0: a; var 0.0..99.0: b; constraint a >= 0.3 * (x - 2) /\\ b >= 0.45 * (y - 3);"
                 "var float: cost = a + 2 * b", 0.6)]:
            with self.subTest(cost):
                output = 'output ["cost = \\(cost);"];'
                result = minizinc(f"{self.HEAD}{cost}; solve minimize cost; {output}", AS_INTEGERS)
                self.assertTrue(result.complete)
                self.assertAlmostEqual(last(result, "cost"), expected, places=12)

    def test_roots_and_quotients_of_many_values(self):
        for limit, most in [("sqrt(x * 7) <= 2000.5", 571714), ("1000000 / (x + 1) >= 1.7", 588234),
                            ("(3 * x - 7) / (-0.5 * x - 1) >= -5.9999", 259998)]:
            result = minizinc(f"var 0..900000: x; constraint {limit}; solve maximize x;", AS_INTEGERS)
            self.assertEqual((result.values("x"), result.complete), ([most], True), limit)

    def test_functions_of_many_values(self):
        for term, function in [
                ("ln(x) - x / 70001", lambda x: math.log(x) - x / 70001),
                ("x * exp(-x / 41234.5)", lambda x: x * math.exp(-x / 41234.5)),
                ("pow(x, 0.3) - 0.0001 * x", lambda x: x ** 0.3 - 0.0001 * x),
                ("sin(x / 9000) + cos(x / 7001)", lambda x: math.sin(x / 9000) + math.cos(x / 7001)),
                ("atan(x / 20000) - sqrt(x) / 300", lambda x: math.atan(x / 20000) - math.sqrt(x) / 300),
                ("0.0001 * x - x / (130001 - x)", lambda x: 0.0001 * x - x / (130001 - x))]:
            best = max(range(1, 130_000), key=function)
            result = minizinc(f"var 1..129999: x; solve maximize {term};", AS_INTEGERS)
            self.assertEqual((result.values("x"), result.complete), ([best], True), term)

    def test_a_pole_is_searched_but_proves_nothing(self):
        model = variables("1..200000", "x") + variables("float", "fgh") + """
            constraint int2float(x,f); constraint float_lin_eq([1.5707963267948966e-5,-1.0],[f,g],1e-9);
            constraint float_tan(g,h); solve maximize h;"""
        result = solve(model, "-v")
        self.assertIn("scaled the floats", result.err)
        self.assertEqual(result.values("x"), [100000])

    def test_the_root_of_0_is_no_divisor(self):
        model = variables("0..3", "n") + variables("float", "fgh") + """
            constraint int2float(n,f); constraint float_sqrt(f,g); constraint float_div(0.5,g,h);
            solve maximize h;"""
        for flags in ["", "--search gecode"]:
            self.assertEqual(solve(model, flags).values("n"), [1], flags)

    def test_optional_floats(self):
        head = """array[1..4] of float: price = [1.25, 0.7, 3.1, sqrt(2.0)]; array[1..4] of var bool: b;
            constraint sum(b) >= 2 /\\ (b[2] -> b[3]); array[1..4] of var opt 0.5..9.0: paid;
            constraint forall(j in 1..4)(if b[j] then paid[j] = price[j] else absent(paid[j]) endif);
            var float: cost :: add_to_output; solve minimize cost;"""
        for constraint, expected in [
                ("cost = sum(paid)", 1.25 + math.sqrt(2)),
                ("cost = sum(j in 1..4)(paid[j] default 2.0)", 1.25 + 0.7 + 3.1 + math.sqrt(2)),
                ("cost = max(j in 1..4 where b[j])(price[j])", math.sqrt(2)),
                ("cost = sum(paid) /\\ forall(j in 1..4)(paid[j] >= 1.3)", 3.1 + math.sqrt(2))]:
            result = minizinc(f"{head} constraint {constraint};", AS_INTEGERS)
            self.assertTrue(result.complete, constraint)
            self.assertAlmostEqual(last(result, "cost"), expected, places=12, msg=constraint)

    def test_an_absent_float_is_enumerated_once(self):
        result = minizinc("var 1..3: n; var opt 0.0..9.0: fee;"
                          "constraint if n > 1 then fee = 0.75 * n else absent(fee) endif;",
                          AS_INTEGERS + " -a")
        self.assertEqual(sorted(each["fee"] for each in result.solutions), ["1.5", "2.25", "<>"])

    def test_times_in_decimals(self):
        lengths, weights = [1.25, 0.7, 3.1, 2.45], [3, 1, 4, 2]
        result = minizinc(f"""array[1..4] of float: d = {lengths}; array[1..4] of int: w = {weights};
            array[1..4] of var 0.1..20.0: s;
            var float: cost :: add_to_output = sum(j in 1..4)(w[j] * (s[j] + d[j]));
            constraint forall(i, j in 1..4 where i < j)(s[i] + d[i] <= s[j] \\/ s[j] + d[j] <= s[i]);
            solve minimize cost;""", AS_INTEGERS)
        costs = [dot([weights[j] for j in order], itertools.accumulate(lengths[j] for j in order))
                 for order in itertools.permutations(range(4))]
        self.assertTrue(result.complete)
        self.assertAlmostEqual(last(result, "cost"), min(costs) + 0.1 * sum(weights), places=12)

    def test_a_float_that_is_only_printed_may_be_anything(self):
        result = minizinc("""var 1..1000000: x; var 1..1000000: y; constraint x * 3 = y * 7;
            var float: odd :: add_to_output = sin(x / y) + sqrt(x * 1.1) * ln(y); solve minimize x + y;""",
                          AS_INTEGERS)
        self.assertAlmostEqual(last(result, "odd"), math.sin(7 / 3) + math.sqrt(7.7) * math.log(3), places=12)

    def test_a_cost_in_decimals_does_not_stop_an_explanation(self):
        result = minizinc("""include "disjunctive.mzn"; array[1..3] of var 0..99: s;
            constraint :: "one oven" disjunctive(s, [4, 5, 6]);
            constraint :: "all early" sum(s) <= 12;
            constraint :: "harmless" s[1] != s[2] + 30;
            solve minimize 0.75 * s[1] + 1.5 * s[3];""", "--explain")
        self.assertTrue(result.unsatisfiable)
        self.assertEqual([name in result.out for name in ("one oven", "all early", "harmless")],
                         [True, True, False], result.out)

    def test_decimals_compare_as_they_are_written(self):
        for relation, expected in [("<=", [0, 1, 2, 3]), ("<", [0, 1, 2]), ("=", [3]), (">", [4]),
                                   ("!=", [0, 1, 2, 4])]:
            result = minizinc(f"var 0..4: x; constraint 0.1 * x {relation} 0.3;", AS_INTEGERS + " -a")
            self.assertEqual(sorted(result.values("x")), expected, relation)

    def test_an_enumeration_prints_each_float_once(self):
        result = solve("var -2..2: x; var float: f; var float: g :: output_var;"
                       "constraint int2float(x,f); constraint float_abs(f,g); solve satisfy;",
                       AS_INTEGERS + " -a")
        self.assertEqual(sorted(each["g"] for each in result.solutions), ["0.0", "1.0", "2.0"])

    def test_an_enumeration_has_every_case(self):
        result = minizinc("var {0.5, 1.25, 2.0}: rate; var 1..2: n; constraint rate * n != 2.0;",
                          AS_INTEGERS + " -a")
        self.assertEqual(sorted((each["rate"], each["n"]) for each in result.solutions),
                         [("0.5", "1"), ("0.5", "2"), ("1.25", "1"), ("1.25", "2"), ("2.0", "2")])

    def test_continuous_floats_are_not_rounded(self):
        for row, order, goal, expected in [("le([-3.0,-1.0],[a,b],-1.0)", "b,a", "minimize", 0.25),
                                           ("eq([1.0,2.0],[a,b],1.0)", "a,b", "maximize", 1 / 3)]:
            model = f"constraint float_lin_{row}; constraint float_le({order}); solve {goal} a;"
            result = solve(variables("0.0..1.0", "ab") + model, "--step 1e-9")
            self.assertAlmostEqual(last(result, "a"), expected, places=7)
