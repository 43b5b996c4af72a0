"""Numbers beyond Gecode's 32 bits."""
import unittest

from solver import search, solve, variables

MOST = 2 ** 62 - 1
EPOCH = 1790000000000
BY_ORDER = ":: int_search([x],input_order,indomain_max) "


class WideIntegers(unittest.TestCase):
    def test_the_limit_is_exact(self):
        for goal, value in [("maximize", MOST), ("minimize", -MOST)]:
            result = solve(variables(f"{-MOST}..{MOST}", "x") + f"solve {goal} x;", "-s")
            self.assertEqual([*result.values("x"), result.count("objective"), result.count("objectiveBound")],
                             [value] * 3)
        for text in [f"var 0..{MOST + 1}: x;", f"var int: x; constraint int_le(x,{-MOST - 1});"]:
            self.assertIn(f"range -{MOST}..{MOST}", solve(text + "solve satisfy;", code=1).err)

    def test_sums_past_the_limit_are_refused(self):
        sums = [f"int_lin_le([{MOST},{MOST},{MOST}],[x,x,x],0)",
                f"int_lin_le([1{f',{MOST}' * 9}],[x{f',{MOST}' * 9}],0)"]
        for constraint in sums:
            result = solve(variables("-1..1", "x") + f"constraint {constraint}; solve satisfy;", code=1)
            self.assertRegex(result.err, "line 2: a linear inequality: .* add up to more than")

    def test_constants_that_fold_away_run_in_gecode(self):
        for constraint, values in [
                ("int_le(x,5000000000)", [3, 2, 1, 0]),
                ("int_lin_eq([5000000000],[x],10000000000)", [2]),
                ("int_lin_le([3000000000,-1],[x,t],0)", [3, 2, 1, 0]),
                ("int_min(x,5000000000,2)", [2]),
                ("int_mod(5000000001,x,0)", [3, 1]),
                ("int_div(t,1000000000000,x)", [1]),
                ("set_in(x,2..5000000000)", [3, 2]),
                ("all_different_int([x,t,2])", [3, 1, 0]),
                ("array_int_element(x,[7,5000000000,7],7)", [3, 1]),
                ("cumulatives([x,0],[2,2],[3000000000,3000000000],5000000000)", [3, 2])]:
            with self.subTest(constraint):
                result = search(variables("0..3", "x") + variables(f"{EPOCH}..{EPOCH}", "t") +
                                f"constraint {constraint}; solve {BY_ORDER} satisfy;", "-a")
                self.assertEqual((result.values("x"), result.complete, result.err), (values, True, ""))
                self.assertEqual(set(result.values("t")), {EPOCH})

    def test_an_annotation_is_followed_also_if_the_model_stays_wide(self):
        memory = "cumulatives([x,y],[2,2],[3000000000,3000000000],5000000000)"
        for domain, constraint, search_name in [("0..9000000000", "int_le(y,x)", "gecode"),
                                                ("0..9000000000", "int_lin_ne([1,-1],[y,x],0)", "learning"),
                                                ("0..9", memory, "learning")]:
            result = solve(variables("0..3", "x") + variables(domain, "y") +
                           f"constraint {constraint}; solve {BY_ORDER} minimize x;", "-s -a")
            self.assertEqual((result.values("x"), result.complete, result.err), ([3, 2, 1, 0], True, ""))
            self.assertEqual(result.stats["search"], f'"{search_name}"')

    def test_loose_bounds_are_tightened(self):
        result = search(variables("0..100000", "xy") + variables("0..10000000000", "p") + """
            constraint int_times(x,y,p); constraint int_lin_eq([1,1],[p,x],12); solve maximize p;""")
        self.assertEqual((result.values("p"), result.complete), ([11], True))
        result = search(variables("5000000000..6000000000", "x") + "constraint int_le(x,7); solve satisfy;")
        self.assertEqual((result.unsatisfiable, result.err), (True, ""))

    def test_a_fixed_wide_objective(self):
        result = search(variables("0..9000000000", "x") +
                        "constraint int_eq(x,5000000000); solve minimize x;", "-s")
        self.assertEqual((result.values("x"), result.count("objective"), result.complete),
                         ([5000000000], 5000000000, True))

    def test_a_model_that_only_gecode_can_run_is_refused_by_name(self):
        model = variables("0..9000000000", "wx") + variables("0.0..1.0", "f")
        model += "constraint int_le(w,x);\nconstraint float_times(f,f,0.5);"
        result = solve(model + "solve satisfy;", code=1)
        self.assertRegex(result.err,
                         "'w', in an inequality on line 4, can reach 9000000000.*float variable f")
        result = search(variables("0..9000000000", "x") + "solve satisfy;", code=1)
        self.assertIn("'x' can reach 9000000000", result.err)

    def test_an_unbounded_variable_beside_a_wide_number(self):
        head = variables("int", "xy") + f"constraint int_le({EPOCH},y);\n"
        result = solve(head + "solve minimize y;")
        self.assertEqual((result.values("y"), result.complete, result.err), ([EPOCH], True, ""))
        for more in ["", "constraint int_lt(y,x);"]:
            self.assertEqual(solve(head + more + "solve maximize x;").out, "=====UNBOUNDED=====\n")
        result = solve(f"var int: x; var 0..{EPOCH}: y :: output_var = x; solve maximize y;")
        self.assertEqual((result.values("y"), result.complete), ([EPOCH], True))

    def test_an_unbounded_variable_keeps_32_bits_where_gecode_must_run(self):
        result = search(variables("int", "x") + "constraint int_le(x,5000000000); solve maximize x;")
        self.assertEqual((result.values("x"), result.complete), ([2147483646], False))
        self.assertIn("range -2147483646..2147483646", result.err)

    def test_a_half_infinite_set_has_no_end(self):
        result = solve(variables(f"{EPOCH}..{EPOCH}", "x") +
                       "constraint set_in(x,1..infinity); solve satisfy;")
        self.assertEqual(result.values("x"), [EPOCH])
