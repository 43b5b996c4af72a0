"""FlatZinc that was compiled for Gecode 6.3 or 6.4. tests/predicates checks each predicate's meaning."""
import unittest

from solver import solve, variables


class NewerGecode(unittest.TestCase):
    def assert_solutions(self, model, expected):
        for search in ["gecode", "learning"]:
            result = solve(model + "solve satisfy;", "-a --search " + search)
            found = sorted(tuple(map(int, solution.values())) for solution in result.solutions)
            self.assertEqual((found, result.complete), (expected, True), search)

    def test_an_element_counts_from_its_offset(self):
        self.assert_solutions(variables("-9..9", "iv") + "constraint gecode_int_element(i,-1,[4,5,6],v);",
                              [(-1, 4), (0, 5), (1, 6)])
        self.assert_solutions(
            variables("-9..9", "i") + "constraint gecode_bool_element(i,3,[false,true],true);", [(4,)])

    def test_a_matrix_is_stored_row_by_row(self):
        self.assert_solutions(
            variables("-9..9", "ij") + "constraint gecode_int_element2d(i,j,[0,0,7,7,0,0],0..1,5..7,7);",
            [(0, 7), (1, 5)])
        for sets, fault in [("0..1,5..6", "rows times columns"), ("{0,2},5..7", "not a range")]:
            model = f"constraint gecode_int_element2d(0,5,[0,0,7,7,0,0],{sets},7); solve satisfy;"
            self.assertIn(fault, solve(model, code=1).err)

    def test_an_automaton_takes_a_range_of_symbols(self):
        self.assert_solutions(
            variables("-9..9", "ab") + "constraint gecode_regular_set([a,b],2,-1,0,[0,2,1,2],1,{1});",
            [(0, -1)])

    def test_cumulatives_with_four_and_with_six_arguments(self):
        model = variables("0..1", "ms") + "constraint gecode_cumulatives([0,s],[1,1],[1,1],2);"
        self.assert_solutions(model + "constraint gecode_cumulatives([0,s],[1,1],[1,1],[0,m],[1,0],true);",
                              [(0, 1)])
        self.assert_solutions(model + "constraint gecode_cumulatives([0,s],[1,1],[3,-1],[0,m],[3,-1],false);",
                              [(1, 0), (1, 1)])

    def test_globals_under_the_names_of_the_standard_library(self):
        self.assert_solutions(
            variables("1..3", "abc") + """constraint fzn_all_different_int([a,b,c]);
            constraint fzn_increasing_int([a,b]); constraint fzn_count_eq([a,b],3,1);""",
            [(1, 3, 2), (2, 3, 1)])

    def test_blackbox_is_refused_by_name(self):
        for call in ["gecode_blackbox([x],[],[x],[])", "gecode_blackbox_bounds([x],[],[1])",
                     "fzn_blackbox([x],[],[x],[])"]:
            model = variables("1..3", "x") + f'constraint {call} :: blackbox_exec("f"); solve satisfy;'
            self.assertRegex(solve(model, code=1).err, "line 2: blackbox propagators .* are not supported")
