"""Rounded constants and functions on integers and floats that have no bounds."""
import itertools
import math
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from float_models import INTEGERS, FloatModel, TooClose
from solver import EXECUTABLE, PATIENCE, Result, minizinc, solve, variables

ROUNDS = int(os.environ.get("UTVPI_TEST_ROUNDS", 60))
AS_INTEGERS = "--search learning"  # it is an error if Gecode has to search the floats
ROOT_2, ROOT_3, ROOT_5 = map(math.sqrt, (2, 3, 5))

# All the points that no other one dominates.
COVER = "var int: x; var int: y; constraint x >= 0 /\\ y >= 0 /\\ 3 * x + 5 * y >= 1001;"
COVERING = [(x, max(0, math.ceil((1001 - 3 * x) / 5))) for x in range(335)]

CONVERTED = (variables("int", "xy") + variables("float", ["f", "g", "a", "b", "cost"]) +
             "constraint int2float(x,f); constraint int2float(y,g); constraint float_plus(a,b,cost);")

# The optimum, at x = 10^10, lies beyond the range that is assumed. Within it, y = 10^5 is best.
FAR = CONVERTED + f"""var int: z; var bool: p; var bool: q;
    constraint int_lin_eq([1,-100000],[x,z],0); constraint int_le(0,z); constraint int_le(0,y);
    constraint int_le_reif(100000,z,p); constraint int_le_reif(100000,y,q); constraint bool_clause([p,q],[]);
    constraint float_times({ROOT_2},f,a); constraint float_times({ROOT_3 * 1e6},g,b); solve minimize cost;"""


def last(result, name="cost"):
    return float(result.solutions[-1][name])


def bounds_in(result):
    return [float(line.split()[-1]) for line in result.err.splitlines() if "] bound " in line]


class Optima(unittest.TestCase):
    def assert_optimum(self, result, expected):
        self.assertTrue(result.complete, result.err)
        self.assertAlmostEqual(last(result) / expected, 1, places=12)

    def test_the_cost_of_a_solution_bounds_the_integers(self):
        for cost, function in [
                ("cost = sqrt(2.0) * x + sqrt(5.0) * y", lambda x, y: ROOT_2 * x + ROOT_5 * y),
                ("cost = max(sqrt(2.0) * x, sqrt(5.0) * y)", lambda x, y: max(ROOT_2 * x, ROOT_5 * y)),
                ("cost >= sqrt(2.0) * x /\\ cost >= sqrt(5.0) * y", lambda x, y: max(ROOT_2 * x, ROOT_5 * y)),
                ("cost = exp(x / 100) + exp(y / 70)", lambda x, y: math.exp(x / 100) + math.exp(y / 70))]:
            for goal in ["minimize cost", "maximize -cost"]:
                with self.subTest(cost=cost, goal=goal):
                    result = minizinc(f"{COVER} var float: cost :: add_to_output; constraint {cost};"
                                      f"solve {goal};", AS_INTEGERS)
                    self.assert_optimum(result, min(itertools.starmap(function, COVERING)))

    def test_bounds_pass_back_through_functions_and_on_to_other_integers(self):
        for calls, expected in [
                (["int_lin_le([-3,-5],[x,y],-1001)", "float_le(0.5,g)", "float_sqrt(f,a)", "float_ln(g,b)"],
                 math.log(201)),
                (["int_le(1,x)", "int_eq(x,y)", f"float_times({ROOT_2},f,a)", "float_div(1000.0,g,b)"],
                 ROOT_2 * 27 + 1000 / 27),
                (["int_lin_le([-1,1],[x,y],-9)", "float_abs(f,a)", "float_times(g,g,h)",
                  f"float_times({ROOT_2 / 10},h,b)"], 5 + ROOT_2 * 1.6)]:
            with self.subTest(calls):
                model = "var float: h;" * ("float_times(g,g,h)" in calls) + CONVERTED
                model += "".join(f"constraint {call};" for call in calls) + "solve minimize cost;"
                self.assert_optimum(solve(model, AS_INTEGERS), expected)

    def test_an_integer_objective(self):
        result = solve(CONVERTED + """var int: total :: output_var; constraint int_plus(x,y,total);
            constraint float_sqrt(f,a); constraint float_ln(g,b); constraint float_le(20.0,cost);
            solve minimize total;""", AS_INTEGERS)
        least = min(y + math.ceil((20 - math.log(y)) ** 2) for y in range(1, 400))
        self.assertEqual((result.values("total"), result.complete), ([least], True))

    def test_a_float_with_a_threshold_in_every_case(self):
        result = minizinc("""var 0..9: x; var float: cost; solve minimize cost;
            constraint forall(v in 0..9)(x = v -> cost >= sqrt(abs(v - 4.4)));""", AS_INTEGERS)
        self.assert_optimum(result, math.sqrt(0.4))

    def test_no_claim_rests_on_the_assumed_range(self):
        for flags in ["", "-p 2"]:
            result = solve(FAR, f"{AS_INTEGERS} -v {flags}")
            self.assert_optimum(result, ROOT_2 * 1e10)
            self.assertLessEqual(max(bounds_in(result)), ROOT_2 * 1e10 * (1 + 1e-14))

    def test_a_checkpoint_resumes(self):
        with tempfile.TemporaryDirectory() as folder:
            kept = Path(folder, "kept")
            self.assertFalse(solve(FAR, f"-n 1 --checkpoint {kept}").complete)
            self.assert_optimum(solve(FAR, f"{AS_INTEGERS} --resume {kept}"), ROOT_2 * 1e10)


class OtherOutcomes(unittest.TestCase):
    def test_what_improves_for_ever_has_no_optimum(self):
        for model in [f"{COVER} solve maximize sqrt(2.0) * x + sqrt(5.0) * y;",
                      "var 0..9: x; var float: cost; solve minimize cost;"
                      "constraint forall(v in 0..8)(x = v -> cost >= sqrt(abs(v - 4.4)));"]:
            result = minizinc(model, "-v")
            self.assertIn("scaled the floats", result.err)
            self.assertEqual((len(result.solutions), result.complete), (1, False), model)

    def test_a_periodic_function_gets_a_short_range(self):
        result = solve(CONVERTED + """constraint float_sin(f,a); constraint float_abs(g,b);
            solve minimize cost;""", "-v -n 1")
        self.assertIn("assuming a range of 1024 ", result.err)
        self.assertAlmostEqual(last(result), math.sin(last(result, "x")) + abs(last(result, "y")), places=12)

    def test_no_solution_in_the_assumed_range_is_no_proof(self):
        model = FAR.replace("bool_clause([p,q],[])", "bool_eq(p,true)")
        result = solve(model, AS_INTEGERS)
        self.assertEqual((result.values("x"), result.values("y"), result.complete), ([10 ** 10], [0], True))

    def test_a_conflict_among_the_integers_holds_for_all(self):
        result = minizinc("""var int: x; var int: y; constraint 2 * x < 3 * y /\\ 3 * y < 2 * x;
            solve minimize sqrt(2.0) * x + sqrt(5.0) * y;""", AS_INTEGERS)
        self.assertTrue(result.unsatisfiable)

    def test_an_enumeration_that_only_the_floats_bound(self):
        result = solve(CONVERTED + """constraint float_sqrt(f,a); constraint float_sqrt(g,b);
            constraint float_le(cost,3.1); solve satisfy;""", AS_INTEGERS + " -a")
        expected = [(x, y) for x in range(10) for y in range(10) if math.sqrt(x) + math.sqrt(y) <= 3.1]
        self.assertEqual(sorted(zip(result.values("x"), result.values("y"))), expected)
        self.assertTrue(result.complete)


class Creep(unittest.TestCase):
    """Intervals refute a wrong value of k / k for one k at a time."""

    QUOTIENT = variables("int", "k") + variables("float", ["f", "q", "cost"]) + """
        constraint int2float(k,f); constraint int_ne(k,0); constraint float_div(f,f,q);"""

    def test_from_conflict_to_conflict(self):
        for goal, flags in [("satisfy", ""), ("satisfy", "-a"), ("minimize cost", ""),
                            ("maximize cost", "-p 2")]:
            with self.subTest(goal=goal, flags=flags):
                result = solve(f"""{self.QUOTIENT} constraint float_times({ROOT_2},f,cost);
                    constraint float_le(q,0.5); solve {goal};""", "-v " + flags)
                self.assertIn("bounds creep", result.err)
                self.assertIn("there may be a solution outside it", result.err)
                self.assertTrue(result.unknown)

    def test_within_one_propagation(self):
        model = variables("int", "ij") + variables("float", "g") + self.QUOTIENT + """
            constraint int2float(j,g); constraint float_div(q,g,cost); solve minimize cost;"""
        result = solve(with_hidden_bounds(model), "-v")
        self.assertIn("bounds creep", result.err)
        self.assertAlmostEqual(last(result), 1 / max(INTEGERS["j"]), places=12)

    def test_gecode_does_not_take_over_the_scaled_model(self):
        model = FloatModel(423, irrational=True)
        text = with_hidden_bounds(model.text(f"maximize {model.objective}"))
        result = solve_or_refuse(text, AS_INTEGERS + " -v --node 2000")
        self.assertIn("bounds creep through a function of floats", result.err)


def with_hidden_bounds(text):
    """The same model on `var int`s. A disjunction keeps each in its range, so no bound is implied."""
    head, goal = text.rsplit("solve", 1)
    for name, values in INTEGERS.items():
        domain = f"{values[0]}..{values[-1]}"
        head = f"var bool: in_{name}; var bool: is_{name};" + head.replace(f"var {domain}: {name} ",
                                                                           f"var int: {name} ")
        head += (f"constraint set_in_reif({name},{domain},in_{name});"
                 f"constraint int_eq_reif({name},{values[0]},is_{name});"
                 f"constraint bool_clause([in_{name},is_{name}],[]);")
    return f"{head}solve{goal}"


def solve_or_refuse(model, flags):
    """Keeps what was claimed before the floats turned out to need Gecode."""
    done = subprocess.run([EXECUTABLE, *flags.split(), "-"], input=model, capture_output=True, text=True,
                          timeout=PATIENCE)
    is_refused = done.returncode == 1 and "Error: the learning search cannot explain the float" in done.stderr
    assert done.returncode == 0 or is_refused, done.stderr
    return Result(done.returncode, done.stdout, done.stderr)


class RandomModels(unittest.TestCase):
    def test_every_claim_agrees_with_brute_force(self):
        proved = 0
        for seed, (goal, best) in itertools.product(range(ROUNDS), [("minimize", min), ("maximize", max)]):
            model = FloatModel(seed, irrational=True)
            try:
                costs = [values[model.objective] for values in model.solutions().values()]
            except TooClose:
                continue
            text = with_hidden_bounds(model.text(f"{goal} {model.objective}"))
            # Gecode's intervals can creep through these within one node, so it may not take over the floats.
            flags = AS_INTEGERS if re.search("float_(div|sin|cos|tan)", text) else ""
            with self.subTest(seed=seed, text=text):
                result = solve_or_refuse(text, "-v --node 2000 " + flags)
                self.assertFalse(result.unsatisfiable and costs)
                self.assertFalse(result.solutions and not costs)
                if result.complete:
                    self.assertTrue(math.isclose(last(result, model.objective), best(costs), abs_tol=1e-9))
                    proved += "assuming a range" in result.err
                for bound in bounds_in(result) if costs else []:
                    self.assertTrue(math.isclose(best(bound, best(costs)), bound, abs_tol=1e-9), bound)
        self.assertGreater(proved, ROUNDS / 30)
