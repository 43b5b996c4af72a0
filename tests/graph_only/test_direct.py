"""Models that are answered from the graph, with no search."""
import unittest
from random import Random

from solver import minizinc, solve, variables
from systems import far_origins, flatzinc, random_system, shifted, solutions

PAIR = variables("0..9", "xy") + "constraint int_lin_le([1,-1],[x,y],-3);\n"


def is_direct(result):
    return result.stats["search"] == '"graph"'


class Direct(unittest.TestCase):
    def test_agrees_with_enumeration(self):
        solved = 0
        for seed in range(240):
            domains, constraints = random_system(Random(seed), 4)
            goal, best = [("satisfy", None), ("minimize x0", min), ("maximize x0", max)][seed % 3]
            result = solve(flatzinc(domains, constraints, goal), "-s")
            expected = solutions(domains, constraints)
            with self.subTest(seed=seed):
                self.assertTrue(is_direct(result))
                self.assertEqual((result.count("nodes"), result.count("failures")), (0, 0))
                self.assertEqual(result.unsatisfiable, not expected)
                if not expected:
                    continue
                solved += 1
                self.assertIn(tuple(result.values(f"x{i}")[0] for i in range(len(domains))), expected)
                self.assertEqual(result.complete, best is not None)
                if best:
                    optimum = best(point[0] for point in expected)
                    self.assertEqual(result.values("x0"), [optimum])
                    self.assertEqual(result.count("objective"), optimum)
                    self.assertEqual(result.count("objectiveBound"), optimum)
        self.assertGreater(solved, 80)

    def test_agrees_with_enumeration_on_62_bits(self):
        solved = 0
        for seed in range(60):
            random = Random(seed)
            domains, constraints = random_system(random, 4)
            domains, constraints = shifted(domains, constraints, far_origins(random, domains))
            goal, best = [("minimize x0", min), ("maximize x0", max)][seed % 2]
            result = solve(flatzinc(domains, constraints, goal), "-s")
            expected = solutions(domains, constraints)
            with self.subTest(seed=seed):
                self.assertEqual(result.unsatisfiable, not expected)
                if expected:
                    solved += 1
                    optimum = best(point[0] for point in expected)
                    self.assertTrue(is_direct(result) and result.complete)
                    self.assertEqual([*result.values("x0"), result.count("objective"),
                                      result.count("objectiveBound")], [optimum] * 3)
        self.assertGreater(solved, 20)

    def test_paths_beyond_64_bits(self):
        most = 2 ** 62 - 1
        steps = "".join(f"constraint int_lin_le([1,-1],[{x},{y}],{most});\n" for x, y in zip("abcd", "bcde"))
        result = solve(variables(f"{-most}..{most}", "abcde") + steps +
                       "constraint int_lin_le([1,1],[a,e],5); constraint int_le(a,e); solve maximize a;",
                       "-s")
        self.assertEqual((result.values("a"), result.complete, is_direct(result)), ([2], True, True))

    def test_leaves_a_search_to_those_who_ask_for_one(self):
        annotated = ":: int_search([y],input_order,indomain_max,complete) satisfy"
        for goal, flags in [("satisfy", "-a"), ("satisfy", "-n 2"), ("satisfy", "--no-routing"),
                            ("satisfy", "--search gecode"), (annotated, ""),
                            (":: warm_start([x],[4]) satisfy", "")]:
            with self.subTest(goal=goal, flags=flags):
                self.assertFalse(is_direct(solve(PAIR + f"solve {goal};", "-s " + flags)))
        self.assertTrue(is_direct(solve(PAIR + f"solve {annotated};", "-s -f")))

    def test_leaves_alone_what_the_graph_does_not_say(self):
        for declaration, constraint in [("var {0,2,9}: z;", "int_le(y,z)"), ("", "int_ne(x,y)"),
                                        ("var 0..9: z;", "int_max(x,y,z)"), ("", "int_lin_le([1,2],[x,y],9)"),
                                        ("var bool: b;", "int_le_reif(x,y,b)"),
                                        ("var 0.0..1.0: f;", "float_times(f,f,0.5)")]:
            with self.subTest(constraint=constraint):
                result = solve(declaration + PAIR + f"constraint {constraint};\nsolve satisfy;", "-s")
                self.assertFalse(is_direct(result))
                self.assertEqual(len(result.solutions), 1)

    def test_an_objective_at_the_integer_limit_is_not_called_optimal(self):
        result = solve(variables("int", "xy") + "constraint int_lt(x,y);\nsolve minimize y;")
        self.assertEqual(result.out, "=====UNBOUNDED=====\n")

    def test_constant_objective_and_empty_model(self):
        self.assertTrue(solve(PAIR + "solve minimize 3;").complete)
        self.assertEqual(solve("solve satisfy;").texts, [""])

    def test_a_long_chain_through_minizinc(self):
        result = minizinc("""
            array[1..2000] of var 0..1000000000: t;
            var 0..1000000000: last;
            constraint forall(i in 2..2000)(t[i - 1] + 100000 <= t[i]) /\\ t[2000] + t[1] <= 300000001;
            constraint t[2000] + 1 <= last;
            solve minimize last;""", "-s")
        self.assertTrue(is_direct(result) and result.complete)
        self.assertEqual(result.values("last"), [199900001])
