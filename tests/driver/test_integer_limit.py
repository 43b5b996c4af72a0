"""An answer that may depend on the 32 bits given to a `var int` says so, and others do not."""
import unittest

from solver import minizinc, solve, variables

XY = variables("int", "xy")


class IntegerLimit(unittest.TestCase):
    def results(self, model):
        return [solve(XY + model, flags) for flags in ["", "-f", "--search gecode"]]

    def test_solutions_only_beyond_the_limit(self):
        for model in ["constraint int_le(2000000000,x); constraint int_lin_le([1,-1],[x,y],-2000000000);",
                      "constraint int_le(3,x); constraint int_lin_eq([1000000000,-1],[x,y],0);",
                      "constraint int_eq(x,100000); constraint int_times(x,x,y);"]:
            for result in self.results(model + "solve satisfy;"):
                self.assertTrue(result.unsatisfiable)
                self.assertIn("range", result.err)

    def test_a_cycle_fails_for_all_integers(self):
        for result in self.results("constraint int_lt(x,y); constraint int_le(y,x); solve satisfy;"):
            self.assertEqual((result.unsatisfiable, result.err), (True, ""))

    def test_unbounded_objective_is_not_optimal(self):
        for goal in ["maximize x", "minimize y"]:
            for result in self.results(f"constraint int_lin_le([1,-1],[x,y],-5); solve {goal};"):
                self.assertEqual((len(result.solutions), result.complete), (1, False))
                self.assertIn("unbounded", result.err)

    def test_optimum_held_back_by_another_variable(self):
        model = "var 0..1000000: z; constraint int_lin_le([1000000,-1],[z,x],0); solve maximize z;"
        for result in self.results(model):
            self.assertIn("better solution", result.err)

    def test_true_optima_get_no_note(self):
        for model, optimum in [("constraint int_le(4,x); constraint int_lt(x,y); solve minimize y;", 5),
                               ("constraint int_le(y,2000000000); solve maximize y;", 2000000000),
                               ("var 1..9: z; constraint int_times(z,z,y); solve maximize y;", 81)]:
            for result in self.results(model):
                self.assertEqual((result.values("y"), result.complete, result.err), ([optimum], True, ""))

    def test_through_minizinc(self):
        head = 'include "utvpi.mzn"; array[1..3] of var int: x; '
        for model, warns in [("constraint x[1] < x[2] /\\ x[2] + 5 <= x[1];", False),
                             ("constraint utvpi_precedences(x, [1, 1, 1], [x[2], x[3], x[1]]);", False),
                             ("constraint utvpi_precedences(x[1..2], [2000000000, 2000000000], x[2..3]) "
                              "/\\ x[1] >= 0;", True)]:
            result = minizinc(head + model)
            self.assertEqual((result.unsatisfiable, "range" in result.err), (True, warns), model)

    def test_unbounded_float_objective(self):
        result = solve(variables("float", "f") + "solve maximize f;")
        self.assertFalse(result.complete)
        self.assertIn("unbounded", result.err)
