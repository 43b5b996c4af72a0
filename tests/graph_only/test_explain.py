"""--explain."""
import re
import tempfile
import unittest
from random import Random

from solver import ROOT, minizinc, pigeons, solve, variables
from systems import flatzinc, random_system, solutions


def comments(result):
    return [" ".join(line.split()[1:]) for line in result.out.splitlines() if line.startswith("% ")]


class ThroughMiniZinc(unittest.TestCase):
    def explain(self, model, flags="--keep-paths"):
        result = minizinc(model, "--explain " + flags)
        self.assertTrue(result.unsatisfiable)
        return comments(result)[1:]

    def test_the_example(self):
        model = (ROOT / "examples/minizinc/overconstrained.mzn").read_text()
        lines = self.explain(model, "")
        self.assertEqual(lines, [
            'mix + 90 <= shape "the dough rises for 90 minutes"',
            'shape + 45 <= bake "the loaves prove for 45 minutes"',
            'bake + 70 <= pack "baking and cooling take 70 minutes"',
            'pack + 15 <= deliver "packing takes 15 minutes"',
            'deliver <= mix + 200 "the van leaves within 200 minutes of mixing"',
            "The cycle is too tight by 20."])
        manual = " ".join((ROOT / "docs/explain.md").read_text().split())
        for line in self.explain(model):
            self.assertIn(line.replace("model.mzn", "overconstrained.mzn"), manual)

    def test_arrays_bounds_lines_and_generators(self):
        ozn = self.enterContext(tempfile.NamedTemporaryFile()).name
        self.assertEqual(self.explain("""array[1..2, 0..1] of var 2..20: s;
            array[5..6] of var 0..99: hidden;
            constraint forall(j in 1..2)(
              (s[j, 0] + 8 <= s[j, 1]) :: "job \\(j)");
            constraint s[1, 1] + 1 <= hidden[6];
            constraint hidden[6] + 4 <= s[2, 0];
            solve satisfy;
            output [show(s)];""", f"--keep-paths --ozn {ozn} --explain-names {ozn}"), [
            "s[1,0] >= 2 its domain (model.mzn:1)",
            's[1,0] + 8 <= s[1,1] "job 1" (model.mzn:4 from line 3, j=1)',
            "s[1,1] + 1 <= hidden[#2] (model.mzn:5)",
            "hidden[#2] + 4 <= s[2,0] (model.mzn:6)",
            's[2,0] + 8 <= s[2,1] "job 2" (model.mzn:4 from line 3, j=2)',
            "s[2,1] <= 20 its domain (model.mzn:1)",
            "The cycle is too tight by 3."])

    def test_names_that_do_not_fit_the_flatzinc_are_passed_over(self):
        names = self.enterContext(tempfile.NamedTemporaryFile("w", encoding="utf-8-sig", newline="\r\n"))
        names.write("% names\n" + "".join(f"array [int] of int: {each});\n" for each in [
            "short = array1d(0..0,X_INTRODUCED_0_", "other = array1d(0..1,X_INTRODUCED_9_",
            "'my list' = array1d(-1..0,X_INTRODUCED_0_"]))
        names.flush()
        model = """var 0..5: a; var 0..5: b;
            array [1..2] of var int: X_INTRODUCED_0_ :: output_array([1..2]) = [a, b];
            constraint int_lt(a, b); constraint int_lt(b, a); solve satisfy;"""
        self.assertIn("'my list'[-1] + 1 <= 'my list'[0]",
                      solve(model, f"--explain --explain-names {names.name}").out)
        self.assertIn("no such", solve(model, "--explain --explain-names 'no such'", code=1).err)

    def test_integrality(self):
        lines = self.explain("""var -99..99: a; var -99..99: b; var -99..99: c;
            constraint :: "gap" b = a + 2;
            constraint :: "other gap" c = b + 4;
            constraint :: "symmetry" a + c = 61;
            solve satisfy;""", "")
        self.assertCountEqual(lines[:-1],
                              ['b = a + 2 "gap"', 'c = b + 4 "other gap"', 'a + c = 61 "symmetry"'])
        self.assertIn("Only integrality fails", lines[-1])

    def test_a_cycle_through_max(self):
        lines = self.explain("var 0..99: a; var 0..99: b;\nconstraint max(a, b) + 1 <= a;\nsolve satisfy;")
        self.assertRegex(lines[0], r"^a <= <max \d+ at model.mzn:2> from max \(model.mzn:2\)$")
        self.assertEqual(lines[2:], ["The cycle is too tight by 1."])

    def test_a_conflict_that_needs_search(self):
        lines = self.explain("""array[1..3] of var 0..3: s;
            constraint forall(i, j in 1..3 where i < j)(s[i] + 2 <= s[j] \\/ s[j] + 2 <= s[i]);
            solve satisfy;""")
        self.assertEqual(lines[:4], ["(model.mzn:2)", r"(s[1] + 2 <= s[2]) \/ (s[2] + 2 <= s[1]) (i=1, j=2)",
                                     r"(s[1] + 2 <= s[3]) \/ (s[3] + 2 <= s[1]) (i=1, j=3)",
                                     r"(s[2] + 2 <= s[3]) \/ (s[3] + 2 <= s[2]) (i=2, j=3)"])
        self.assertIn("relax by 1: s[1] and 2 more <= 3 their domain (model.mzn:1)", lines)


class OnFlatZinc(unittest.TestCase):
    def test_conflicts_are_sufficient_and_irreducible(self):
        conflicts = 0
        for seed in range(150):
            domains, constraints = random_system(Random(seed), 6)
            result = solve(flatzinc(domains, constraints), "--explain")
            with self.subTest(seed=seed):
                self.assertEqual(result.unsatisfiable, not solutions(domains, constraints))
                self.assertEqual(bool(comments(result)), result.unsatisfiable)
                if not result.unsatisfiable:
                    continue
                conflicts += 1
                named = [constraints[int(i)] for i in set(re.findall(r'"c(\d+)"', result.out))]
                for x, side, bound in re.findall(r"x(\d) ([<>])= (-?\d+) +its domain", result.out):
                    sign = 1 if side == "<" else -1
                    named.append(("le", sign, int(x), 0, 0, sign * int(bound)))
                self.assertFalse(self.can_hold(domains, named))
                for index in range(len(named)):
                    self.assertTrue(self.can_hold(domains, named[:index] + named[index + 1:]))
        self.assertGreater(conflicts, 50)

    @staticmethod
    def can_hold(domains, constraints):
        """With no domains but those of the fixed variables, by plain Gecode."""
        wide = [(low, high) if low == high else (-99, 99) for low, high in domains]
        return not solve(flatzinc(wide, constraints), "--no-routing --search gecode").unsatisfiable

    def explain(self, model):
        result = solve(model + "solve satisfy;", "--explain")
        self.assertTrue(result.unsatisfiable)
        return comments(result)

    def test_rows_and_fixed_variables(self):
        lines = self.explain(variables("0..9", "xy") + variables("4..4", "k") +
                             "constraint utvpi_le_all([1,1,1],[k,x,y],[-1,-1,-1],[x,y,k],[0,-1,-1]);\n")
        self.assertEqual(lines[1:], ["x >= 4 row 1 (FlatZinc line 4) given k = 4",
                                     "x + 1 <= y row 2 (FlatZinc line 4)",
                                     "y <= 3 row 3 (FlatZinc line 4) given k = 4",
                                     "The cycle is too tight by 2."])

    def test_the_range_of_an_unbounded_variable_is_no_reason(self):
        pairs = ["a,b", "b,c", "c,d"]
        steps = "".join(f"constraint int_lin_le([1,-1],[{pair}],-2000000000);\n" for pair in pairs)
        result = solve(variables("int", "abcd") + steps + "solve satisfy;", "--explain")
        self.assertGreaterEqual(result.values("d")[0] - result.values("a")[0], 6000000000)

    def test_constants_of_62_bits(self):
        most = 2 ** 62 - 1
        steps = "".join(f"constraint int_lin_le([1,-1],[{x},{y}],{-most});\n"
                        for x, y in zip("abcde", "bcdea"))
        lines = self.explain(variables("int", "abcde") + steps)
        self.assertEqual(lines[1], f"a + {most} <= b (FlatZinc line 6)")
        self.assertEqual(lines[6:], [f"The cycle is too tight by {5 * most}."])
        lines = self.explain(variables(f"0..{most}", "ab") + f"constraint int_lin_eq([1,1],[a,b],{most});\n" +
                             "constraint int_eq(a,b); constraint int_le(1,a);\n")
        self.assertCountEqual(lines[1:3], [f"a + b = {most} (FlatZinc line 3)", "b = a (FlatZinc line 4)"])
        self.assertIn("Only integrality fails", lines[3])
        lines = self.explain(variables("1790000000000..1790000000009", "ab") +
                             "constraint int_lin_le([1,-1],[a,b],-10);\n")
        self.assertEqual((lines[1], lines[4]),
                         ("a >= 1790000000000 its domain", "The cycle is too tight by 1."))

    def test_degenerate_conflicts(self):
        self.assertIn("declaration of x", self.explain("var 3..2: x;\n")[0])
        lines = self.explain(variables("0..9", "x") + "constraint int_lt(x,x);\n")
        self.assertIn("cannot hold", lines[0])
        self.assertEqual(lines[1], "(FlatZinc line 2)")

    def test_odd_annotations_stay_inside_their_comment(self):
        lines = self.explain(variables("0..9", "xy") + """
            constraint int_lt(x,y) :: mzn_constraint_name("one\\n----------") :: mzn_path(";|||;|");
            constraint int_lt(y,x) :: mzn_constraint_name(3) :: mzn_path;""")
        self.assertEqual(lines[1:3], ['x + 1 <= y "one ----------"', "y + 1 <= x (FlatZinc line 5)"])

    def test_says_nothing_when_there_is_no_proof(self):
        self.assertEqual(comments(solve(pigeons(3, 3), "--explain")), [])
        self.assertEqual(comments(solve(pigeons(14, 13), "--explain --node 5")), [])
