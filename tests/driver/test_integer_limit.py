"""A `var int` has no limit: an answer holds for all integers, or it is not claimed."""
import itertools
import os
import random
import tempfile
import unittest
from pathlib import Path

from solver import listed, minizinc, pigeons, solve, variables

XY = variables("int", "xy")
MOST = 2 ** 62 - 1
UNBOUNDED = "=====UNBOUNDED=====\n"
HELD_BACK = variables("0..1000000", "z") + "constraint int_lin_le([1000000,-1],[z,x],0); solve maximize z;"
SEARCHES = ["auto", "gecode", "learning"]
ROUNDS = int(os.environ.get("UTVPI_TEST_ROUNDS", 60))


def constraints(*calls):
    return "".join(f"constraint {call};\n" for call in calls)


class IntegerLimit(unittest.TestCase):
    def results(self, model, flags=("", "-f", "--search learning", "-p 2")):
        return [solve(XY + model, each) for each in flags]

    def test_solutions_only_beyond_32_bits(self):
        for calls, least in [(["int_le(2000000000,x)", "int_lin_le([1,-1],[x,y],-2000000000)"], 4 * 10**9),
                             (["int_le(3,x)", "int_lin_eq([1000000000,-1],[x,y],0)"], 3 * 10**9),
                             (["int_eq(x,100000)", "int_times(x,x,y)"], 10**10),
                             (["int_le(2000000000,x)", "int_times(x,x,y)"], 4 * 10**18)]:
            for result in self.results(constraints(*calls) + "solve satisfy;"):
                self.assertGreaterEqual(result.values("y")[0], least)
            for result in self.results(constraints(*calls) + "solve minimize y;"):
                self.assertEqual((result.values("y"), result.complete), ([least], True))

    def test_optimum_held_back_by_another_variable(self):
        for result in self.results(HELD_BACK):
            self.assertEqual((result.values("z"), result.complete), ([1000000], True))
            self.assertRegex(result.err, "'x' is unbounded .* a wider one is searched")

    def test_no_bound_rests_on_the_range(self):
        for result in self.results(HELD_BACK, [f"-s -a -v --search {kind}" for kind in SEARCHES]):
            lines = (result.out + result.err).replace("objectiveBound=", "] bound ").splitlines()
            self.assertEqual({line.split()[-1] for line in lines if "] bound " in line}, {"1000000"})

    def test_nothing_is_claimed_at_our_own_limit(self):
        beyond = constraints(f"int_le({MOST // 2},x)", "int_lin_eq([4,-1],[x,y],0)") + "solve satisfy;"
        held_back = (variables("0..9", "z") + constraints(f"int_lin_le([{MOST // 4},-1],[z,x],0)") +
                     "solve maximize z;")
        for result in self.results(beyond):
            self.assertEqual(result.out, "=====UNKNOWN=====\n")
            self.assertIn(f"-{MOST}..{MOST}; there may be a solution outside it", result.err)
        for result in self.results(held_back):
            self.assertEqual((result.values("z"), result.complete), ([4], False))
            self.assertIn("a better solution", result.err)

    def test_nothing_is_claimed_at_gecodes_limit(self):
        model = XY + constraints("int_le(3,x)", "int_lin_eq([1000000000,-1],[x,y],0)")
        continuous = variables("0.0..1.0", "fg") + constraints("float_times(f,g,0.5)")
        for result in [solve(model + "solve satisfy;", "--search gecode"),
                       solve(model + continuous + "solve satisfy;")]:
            self.assertEqual(result.out, "=====UNKNOWN=====\n")
            self.assertIn("range -2147483646..2147483646", result.err)

    def test_refutations_for_all_integers(self):
        for model in [constraints("int_lt(x,y)", "int_le(y,x)"),
                      constraints("int_lin_le([2,-3],[x,y],-1)", "int_lin_le([-2,3],[x,y],-1)"),
                      constraints("int_times(x,x,y)", "int_lt(y,0)"),
                      constraints("int_le(0,x)", "int_max(x,3,y)", "int_lt(y,x)"),
                      variables("int", "z") + constraints("int_times(x,y,z)") +
                      pigeons(5, 4).split("solve")[0]]:
            for result in self.results(model + "solve satisfy;"):
                self.assertEqual((result.unsatisfiable, result.err), (True, ""), model)

    def test_unbounded_objectives(self):
        more = variables("int", "z") + variables("bool", "b")
        for calls, goal in [(["int_lin_le([1,-1],[x,y],-5)"], "maximize x"),
                            (["int_lin_le([1,-1],[x,y],-5)"], "minimize y"),
                            (["int_lin_eq([86400,-1],[x,y],7)", "int_lin_eq([1000,-1],[y,z],0)"],
                             "maximize x"),
                            (["int_le_reif(x,5,b)", "int_le_reif(y,0,b)", "int_max(x,y,z)"], "maximize z"),
                            (["int_abs(x,y)", "int_le(x,0)"], "maximize y"),
                            (["int_mod(x,7,3)", "int_div(x,2,y)"], "maximize y"),
                            (["all_different_int([x,y,z])"], "minimize z"),
                            (["cumulatives([x,y],[2,3],[1,1],1)"], "maximize x")]:
            for result in self.results(more + constraints(*calls) + f"solve {goal};"):
                self.assertEqual((result.out, result.err), (UNBOUNDED, ""), calls)
        self.assertIn(UNBOUNDED, minizinc("var int: x; constraint x > 5; solve maximize x;").out)

    def test_an_optimum_past_32_bits_is_not_unbounded(self):
        model = constraints("int_lin_le([1001,-1000],[x,y],2000000000)", "int_lin_le([1,-1],[y,x],5000000)")
        for result in self.results(model + "solve maximize x;"):
            self.assertEqual((result.values("x"), result.complete), ([7 * 10**9], True))

    def test_true_optima_are_searched_once(self):
        for model, optimum in [
                (constraints("int_le(4,x)", "int_lt(x,y)") + "solve minimize y;", 5),
                (constraints("int_le(y,2000000000)") + "solve maximize y;", 2000000000),
                ("var 1..9: z;" + constraints("int_times(z,z,y)") + "solve maximize y;", 81),
                (constraints("int_times(x,x,y)", "int_ne(x,0)", "int_ne(y,1)") + "solve minimize y;", 4),
                (variables("0.0..20.0", "fg") +
                 constraints("int2float(y,f)", "float_lt(f,g)", "int_eq(x,0)") + "solve maximize y;", 19)]:
            for result in self.results(model, ["-v", "-v -f", "-v --search gecode"]):
                self.assertEqual((result.values("y"), result.complete), ([optimum], True))
                self.assertNotRegex(result.err, "Warning|now range")

    def test_an_enumeration_goes_on_past_32_bits(self):
        model = variables("0..3", "z") + constraints("int_lin_eq([1000000000,-1],[z,x],0)", "int_eq(x,y)")
        for result in self.results(model + "solve satisfy;", ["-a", "-a -f"]):
            self.assertEqual((sorted(result.values("z")), result.complete), ([0, 1, 2, 3], True))

    def test_a_checkpoint_holds_a_solution_past_32_bits(self):
        model = XY + constraints("int_le(3,x)", "int_lin_eq([1000000000,-1],[x,y],0)") + "solve minimize y;"
        with tempfile.TemporaryDirectory() as folder:
            flags = "--checkpoint {0} --resume {0}".format(Path(folder, "kept"))
            for result in [solve(model, flags), solve(model, flags)]:
                self.assertEqual((result.values("y"), result.complete), ([3 * 10**9], True))

    def test_an_explanation_holds_past_32_bits(self):
        model = XY + constraints("int_le(3,x)", "int_lin_eq([1000000000,-1],[x,y],0)") + "solve minimize y;"
        result = solve(model, "--explain-objective")
        self.assertIn("No objective better than 3000000000: these constraints rule it out", result.out)

    def test_through_minizinc(self):
        head = 'include "utvpi.mzn"; include "disjunctive.mzn"; array[1..3] of var int: x; '
        for model, solvable in [
                ("constraint x[1] < x[2] /\\ x[2] + 5 <= x[1];", False),
                ("constraint utvpi_precedences(x, [1, 1, 1], [x[2], x[3], x[1]]);", False),
                ("constraint disjunctive(x, [2, 2, 2]) /\\ max(x) <= x[1];"
                 "constraint forall(i in 2..3)(x[1] <= x[i] + 3);", False),
                ("constraint utvpi_precedences(x[1..2], [2000000000, 2000000000], x[2..3]);"
                 "constraint x[1] >= 0;", True)]:
            result = minizinc(head + model)
            self.assertEqual((result.unsatisfiable, len(result.solutions), "range" in result.err),
                             (not solvable, solvable, solvable))

    def test_unbounded_float_objective(self):
        result = solve(variables("float", "f") + "solve maximize f;")
        self.assertEqual(result.out, UNBOUNDED)
        result = solve(variables("float", "f") + "solve maximize f;", "--search gecode")
        self.assertFalse(result.complete)
        self.assertIn("unbounded", result.err)

    def test_random_models_in_finer_units(self):
        """Three small integers are seen only through copies in units that pass 32 bits."""
        answers = set()
        for seed in range(ROUNDS):
            rng = random.Random(seed)
            unit = rng.choice([10**9, 2 * 10**9])
            rows = [([rng.randint(-2, 2) for _ in "abc"], rng.randint(-3, 3)) for _ in range(3)]
            weights = [rng.randint(-2, 2) for _ in "abc"]
            model = variables("-4..4", "abck") + variables("int", ["A", "B", "C", "K", "cost"]) + constraints(
                *[f"int_lin_eq([{unit},-1],[{name},{name.upper()}],0)" for name in "abck"], "int_eq(k,1)",
                *[f"int_lin_le({listed(row + [-limit])},[A,B,C,K],0)" for row, limit in rows],
                f"int_lin_eq({listed(weights + [-1])},[A,B,C,cost],0)") + "solve minimize cost;"
            costs = [unit * sum(map(int.__mul__, weights, point))
                     for point in itertools.product(range(-4, 5), repeat=3)
                     if all(sum(map(int.__mul__, row, point)) <= limit for row, limit in rows)]
            result = solve(model)
            answers.add(result.unsatisfiable)
            self.assertEqual((result.values("cost"), result.complete, result.unsatisfiable),
                             ([min(costs)] if costs else [], bool(costs), not costs), model)
        self.assertEqual(answers, {True, False})
