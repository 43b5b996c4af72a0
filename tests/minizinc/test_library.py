"""What the library makes of a model, and the parts of it that have no standard decomposition."""
import itertools
import math
import re
import unittest

from compiler import VERSION, WASM, compile_cleanly, compile_model, solve_model
from solver import ROOT

POSITIVE = "imp" if VERSION > (2, 6) else "reif"  # the suffix of a constraint in a disjunction
XYZ = "var -9..9: x; var -9..9: y; var -9..9: z; var bool: r;"


def constraints(model):
    return re.findall(r"^constraint (\w+\(.*?\))", compile_cleanly(model).flatzinc, re.M)


def count(model):
    result = solve_model('include "gecode.mzn";' + model, "-a")
    assert result.complete or result.unsatisfiable
    return len(result.texts)


class Routing(unittest.TestCase):
    def test_shapes(self):
        routed = {
            "x + 2 <= y": "utvpi_le(1,x,-1,y,-2)",
            "3 * x - 3 * z <= 4": "utvpi_le(1,x,-1,z,1)",
            "3 * y + 3 * z <= -4": "utvpi_le(1,y,1,z,-2)",
            "int_lin_le([0, -2, 2, 5], [x, y, z, 1], 12)": "utvpi_le(-1,y,1,z,3)",
            "r <-> x + y <= 7": "utvpi_le_reif(1,x,1,y,7,r)",
            "r -> x + z <= 1": f"utvpi_le_{POSITIVE}(1,x,1,z,1,r)",
        }
        for source, expected in routed.items():
            with self.subTest(source):
                found = constraints(f"{XYZ} constraint {source};")
                self.assertIn(re.sub(r",r\)", "", expected), " ".join(found))

    def test_other_inequalities_pass_through(self):
        found = constraints(XYZ + "constraint 2 * x <= y + 1 /\\ x + y + z <= 3 /\\ (r <-> x + y - z <= 0);")
        self.assertCountEqual([call.split("(")[0] for call in found],
                              ["gecode_int_lin_le", "gecode_int_lin_le", "gecode_int_lin_le_reif"])

    def test_a_conjunction_stays_whole(self):
        found = constraints("""array[1..2, 1..10] of var 0..99: s;
            constraint exists(i in 1..2)(forall(k in 1..10)(s[i, k] + k <= s[3 - i, k]));""")
        names = [call.split("(")[0] for call in found]
        conjunctions = names.count("utvpi_all_if" if POSITIVE == "imp" else "gecode_array_bool_and")
        self.assertEqual([conjunctions, names.count(f"utvpi_le_{POSITIVE}")], [2, 20])

    def test_only_a_compiler_that_gets_it_right_is_asked_to_half_reify(self):
        parts = ["x < y", "x = y", "x != z", "x < 3", "x + y + z <= 3", "x + 2 * y = z", "x in {1, 5}",
                 "(x > 0) xor (y > 0)", "x > 1 /\\ y > 1", "table([x, y], [| 1, 2 | 3, 4 |])",
                 "utvpi_precedences([x, y], [1, 2], [y, z])"]
        includes = 'include "table.mzn"; include "utvpi.mzn";'
        for part in parts:
            with self.subTest(part):
                found = constraints(f"{includes} {XYZ} constraint r \\/ ({part});")
                self.assertEqual(any("_imp(" in call for call in found), POSITIVE == "imp", found)

    def test_every_defined_variable_is_declared(self):
        model = XYZ + "constraint r -> x < y /\\ y < z; constraint x > 3 -> y > 4 /\\ z > x;"
        flatzinc = compile_cleanly(model).flatzinc
        defined = set(re.findall(r"defines_var\((\w+)\)", flatzinc))
        self.assertTrue(defined)
        self.assertLessEqual(defined, set(re.findall(r"^var [^:]+: (\w+)", flatzinc, re.M)))

    def test_resources_stay_whole_on_any_horizon(self):
        found = constraints("""include "globals.mzn";
            array[1..3] of var 0..2000000000: s; array[1..3] of var opt 1..2000000000: o;
            array[1..3] of var 0..5: d; array[1..3] of var 1..3: r; var 3..5: b;
            constraint cumulative(s, d, r, b) /\\ cumulative(o, d, r, b) /\\ disjunctive(s, d)
                    /\\ disjunctive(o, d) /\\ disjunctive_strict(s, d) /\\ disjunctive_strict(o, d);""")
        names = [call.split("(")[0] for call in found]
        self.assertEqual([names.count("utvpi_cumulative"), names.count("utvpi_disjunctive")], [2, 4])
        self.assertLess(len(names), 40)

    def test_all_different_with_exceptions_stays_whole_on_any_domain(self):
        found = constraints("""include "globals.mzn"; array[1..4] of var 0..100000: x;
            constraint alldifferent_except_0(x) /\\ alldifferent_except(x, {7})
                    /\\ alldifferent_except(x, {3, 90000});""")
        self.assertEqual(sum(call.startswith("utvpi_all_different_except") for call in found), 3)
        self.assertLess(len(found), 40)

    def test_the_array_global_is_one_constraint(self):
        found = constraints(
            f'include "utvpi.mzn"; {XYZ} constraint utvpi_precedences([x, y], [1, 2], [y, z]);')
        self.assertEqual([call.split("(")[0] for call in found], ["utvpi_le_all"])

    def test_the_array_global_checks_its_arguments(self):
        for call, cause in [("utvpi([2], [x], [1], [y], [0])", "-1..1"),
                            ("utvpi_precedences([x], [1, 2], [y])", "same length")]:
            compiled = compile_model(f'include "utvpi.mzn"; {XYZ} constraint {call};')
            self.assertEqual(compiled.code, 1)
            self.assertIn(cause, compiled.err)

    def test_the_example_in_the_manual(self):
        example = re.search(r"```minizinc\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S)[1]
        self.assertEqual(solve_model(example, "-a").texts, ["s = [0, 4, 7];"])

    def test_every_file_loads_without_a_warning(self):
        includes = "".join(f'include "{path.name}";' for path in sorted((ROOT / "mznlib").glob("*.mzn"))
                           if VERSION > (2, 6) or path.name != "redefinitions-2.7.1.mzn")
        compiled = compile_model(f'include "globals.mzn"; {includes} var 1..1: x;',
                                 "--warn-non-authoritative-names" if WASM else "")
        self.assertEqual((compiled.code, compiled.err), (0, ""))


class Semantics(unittest.TestCase):
    def test_sets_are_ordered_as_sorted_lists(self):
        result = solve_model(
            "var set of 1..3: s; constraint {1, 2} < s /\\ s <= {2}; output [show(sum(fix(s)))];", "-a")
        self.assertCountEqual(result.texts, ["6", "4", "2"])

    def test_a_long_conjunction_with_a_boolean_that_is_fixed_later(self):
        def holds(x, p):
            return p and sum(x) > 3 and x[0] < 1 and x[7] > 0 and all(a < b for a, b in zip(x, x[4:]))

        rows = [(x, c, d, p) for x in itertools.product([0, 1], repeat=8)
                for c, d, p in itertools.product([False, True], repeat=3)]
        parts = "p /\\ sum(x) > 3 /\\ x[1] < 1 /\\ x[8] > 0"
        parts += "".join(f" /\\ x[{i}] < x[{i + 4}]" for i in range(1, 5))
        needs, gives = f"c -> {parts}", f"{parts} -> d"
        rules = {needs: lambda x, c, d, p: not c or holds(x, p),
                 gives: lambda x, c, d, p: d or not holds(x, p),
                 "p": lambda x, c, d, p: p, "not p": lambda x, c, d, p: not p, "c": lambda x, c, d, p: c}
        model = "array[1..8] of var 0..1: x; var bool: c; var bool: d; var bool: p;"
        for used in [[needs, "p"], [needs, "not p"], [needs, "c"], [needs, gives, "p"]]:
            with self.subTest(used):
                expected = sum(all(rules[rule](*row) for rule in used) for row in rows)
                self.assertEqual(count(model + "".join(f"constraint {rule};" for rule in used)), expected)

    def test_a_reified_cumulative_ignores_a_task_of_length_zero(self):
        self.assertEqual(count("""include "cumulative.mzn"; var bool: r; var 0..1: d; constraint r xor d = 1;
            var {5, 90000}: s; constraint r <-> cumulative([0, s, 9], [10, d, 1], [2, 2, 1], 3);"""), 3)


class GecodeExtras(unittest.TestCase):
    def test_sliding_windows(self):
        expected = sum(
            all(1 <= sum(x[i:i + 3]) <= 2 for i in range(3)) for x in itertools.product([0, 1], repeat=5))
        self.assertEqual(count("array[1..5] of var 3..4: x; constraint among_seq(x, {4}, 3, 1, 2);"),
                         expected)
        self.assertEqual(count("array[1..5] of var bool: x; constraint among_seq(x, true, 3, 1, 2);"),
                         expected)

    def test_circuit_costs(self):
        result = solve_model("""include "gecode.mzn"; array[1..3] of var 1..3: x; var 0..99: c; var 0..99: e;
            array[1..3] of var 0..99: steps; array[int] of int: m = [0, 1, 10, 20, 0, 2, 3, 30, 0];
            constraint circuit_cost(m, x, c) /\\ circuit_cost_array(m, x, steps, e);""", "-a")
        self.assertCountEqual(zip(result.values("c"), result.values("e")), [(6, 6), (60, 60)])

    def test_optional_tasks(self):
        tasks = "array[1..2] of var 0..2: s; var bool: p;"
        self.assertEqual(count(tasks + "constraint gecode_schedule_unary_optional(s, [2, 2], [true, p]);"),
                         11)
        self.assertEqual(
            count(tasks + "constraint gecode_schedule_cumulative_optional(s, [2, 2], [2, 1], [true, p], 2);"),
            11)

    def test_search_annotations(self):
        self.assertEqual(
            count("array[1..2] of var 1..2: x; solve :: int_search(x, afc_size_max, indomain_min)"
                  ":: int_default_search(action_max, indomain_max) satisfy;"), 4)


class Floats(unittest.TestCase):
    def test_functions_that_gecode_lacks(self):
        expected = {
            f"{name}(x)": getattr(math, name)(1.5)
            for name in ["sinh", "cosh", "tanh", "asinh", "acosh"]
        }
        expected |= {"atanh(x - 1.0)": math.atanh(0.5), "pow(-x, 3.0)": -3.375, "pow(x, -2.0)": 1 / 2.25,
                     "pow(x, 0.5)": 1.5 ** 0.5, "pow(x, x)": 1.5 ** 1.5, "pow(x - 1.5, 2.5)": 0,
                     "max([x, 0.5, x - 2.0])": 1.5, "min([x, 0.5, x - 2.0])": -0.5,
                     "[0.25, 0.75][i]": 0.75, "[0.25, x][i]": 1.5}
        # The product hides the values from the compiler.
        model = "var 0..2: i; var 1..2: j; var 0.0..2.0: x; constraint i * j = 4 /\\ 4.0 * x = 3.0 * i;"
        model += "".join(f"var -9.0..9.0: y{k}; constraint y{k} = {text};" for k, text in enumerate(expected))
        solution = solve_model(model).solutions[0]
        for k, (expression, value) in enumerate(expected.items()):
            with self.subTest(expression):
                self.assertAlmostEqual(float(solution[f"y{k}"]), value, places=6)

    @unittest.skipUnless(VERSION > (2, 6), "rounding a float variable came with MiniZinc 2.7.1")
    def test_rounding(self):
        result = solve_model("""var -10..10: i; var float: x = 0.25 * i;
            var int: down :: add_to_output = floor(x); var int: up :: add_to_output = ceil(x);
            var int: near :: add_to_output = round(x); var int: j :: add_to_output = i;""", "-a")
        self.assertCountEqual(
            zip(*map(result.values, ["j", "down", "up", "near"])),
            [(i, i // 4, -(-i // 4), int(math.copysign((abs(i) + 2) // 4, i))) for i in range(-10, 11)])

    def test_values_inside_a_domain_can_be_excluded(self):
        model = "var -2..6: i; var -1.0..3.0: f; constraint 2.0 * f = i;"
        model += "constraint f != 2.0; constraint f != 0.5; constraint f != 0.0;"
        self.assertCountEqual(solve_model(model, "-a").values("i"), [-2, -1, 2, 3, 5, 6])

    def test_disequalities(self):
        self.assertEqual(count("""var 0..3: i; var 0..3: j; var bool: r; var float: f = i; var float: g = j;
            constraint f + 2.0 * g != 3.0 /\\ (r <-> f != g) /\\ (r -> f - g != 1.0);"""), 11)
