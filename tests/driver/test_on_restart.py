"""The functions of MiniZinc's experimental/on_restart.mzn."""
import itertools
import re
import unittest
from random import Random

from solver import listed, minizinc, pigeons, run, solve, variables

STATUS = "var 1..5: status :: output_var;\nconstraint gecode_on_restart_status(status);\n"
START, UNKNOWN, UNSAT, SAT = 1, 2, 3, 4
CLIMB = "solve :: int_search([x],input_order,indomain_min) maximize x;"
VERSION = tuple(map(int, re.search(r"version (\d+)\.(\d+)", run(["minizinc", "--version"]).out).groups()))


def counter(name, most):
    """It is 1 in the first run, 2 in the second, and so on."""
    return (variables(f"0..{most}", [name]) + f"var 0..{most}: last_{name};\n"
            f"constraint gecode_on_restart_last_val_int({name},last_{name});\n"
            f"constraint int_plus(last_{name},1,{name});\n")


def implies(name, condition, consequence):
    """Both are calls that lack the closing parenthesis and the Boolean."""
    return f"var bool: {name};\nconstraint {condition},{name});\nconstraint {consequence},{name});\n"


class OnRestart(unittest.TestCase):
    def test_status_tells_how_the_last_run_ended(self):
        # Run 2 fails at once. Run 4 has to put 9 pigeons into 8 holes, and is cut off.
        hard = pigeons(9, 9).split("solve")[0] + "".join(
            implies(f"b{i}", "int_eq_reif(run,4", f"int_le_imp(p{i},8") for i in range(9))
        model = (variables("1..3", "x") + STATUS + counter("run", 99) + hard +
                 implies("second", "int_eq_reif(run,2", "int_le_imp(x,1") +
                 CLIMB.replace("solve", "solve :: restart_constant(10)"))
        for flags in ["", "-p 2"]:
            result = solve(model, "-a " + flags)
            self.assertEqual(list(zip(result.values("run"), result.values("status"))),
                             [(1, START), (3, UNSAT), (5, UNKNOWN)])
            self.assertEqual((result.complete, result.err), (True, ""))
        result = solve(variables("1..3", "x") + STATUS + CLIMB, "-a")
        self.assertEqual(result.values("status"), [START, SAT, SAT])

    def test_a_long_search_starts_only_once_with_any_number_of_threads(self):
        result = solve(variables("1..20000", "x") + STATUS + pigeons(9, 9).split("solve")[0] + CLIMB,
                       "-a -p 4")
        self.assertEqual(result.values("status"), [START] + [SAT] * 19999)

    def test_sol_and_last_val_of_each_type(self):
        for function, (kind, domain, tie, expected) in itertools.product(["sol", "last_val"], [
                ("int", "0..9", "int_times(x,x,now)", ["0", "1", "4"]),
                ("bool", "bool", "int_eq_reif(x,1,now)", ["false", "true", "false"]),
                ("float", "0.5..9.0", "int2float(x,now)", ["0.5", "1.0", "2.0"]),
                ("set", "set of 1..9", "array_set_element(x,[{1,3},{5},{}],now)", ["{}", "{1, 3}", "5..5"])]):
            model = (variables("1..3", "x") + variables(domain, ["before"]) +
                     f"var {domain}: now :: var_is_introduced :: is_defined_var;\nconstraint {tie};\n"
                     f"constraint gecode_on_restart_{function}_{kind}(now,before);\n" + CLIMB)
            with self.subTest(function=function, kind=kind):
                result = solve(model, "-a")
                self.assertEqual(([each["before"] for each in result.solutions], result.complete),
                                 (expected, True))

    def test_last_val_remembers_a_failed_run_and_sol_does_not(self):
        model = (variables("1..2", "x") + counter("run", 99) + variables("0..99", ["solved"]) +
                 "constraint gecode_on_restart_sol_int(run,solved);\n" +
                 implies("early", "int_le_reif(run,6", "int_le_imp(x,1") + CLIMB)
        result = solve(model, "-a")
        self.assertEqual((result.values("run"), result.values("solved")), ([1, 7], [0, 1]))

    def test_uniform_values_cover_their_range_and_follow_the_seed(self):
        model = (variables("1..200", "x") + variables("-9..9", "i") + variables("-9.0..9.0", "f") +
                 "constraint gecode_on_restart_uniform_int(-1,2,i);\n"
                 "constraint gecode_on_restart_uniform_float(0.5,1.5,f);\n" + CLIMB)
        first, again, other = (solve(model, f"-a -r {seed}") for seed in [1, 1, 2])
        self.assertEqual(set(first.values("i")), {-1, 0, 1, 2})
        floats = {float(solution["f"]) for solution in first.solutions}
        self.assertTrue(len(floats) == 200 and 0.5 <= min(floats) < 0.6 and 1.4 < max(floats) <= 1.5)
        self.assertEqual(first.out, again.out)
        self.assertNotEqual(first.values("i"), other.values("i"))
        self.assertIn("lower bound is above", solve(model.replace("(-1,2", "(3,2"), code=1).err)

    def test_complete_ends_the_search_where_the_model_says(self):
        marked = (variables("1..9", "x") + "var bool: done :: var_is_introduced;\n"
                  "var bool: low :: var_is_introduced;\nconstraint int_le_imp(x,3,low);\n"
                  "constraint bool_clause([done,low],[]);\nconstraint gecode_on_restart_complete(done);\n")
        for model, flags in itertools.product([marked, marked + STATUS], ["", "-f"]):
            result = solve(model + CLIMB, "-a " + flags)
            self.assertEqual((result.values("x"), result.complete), ([1, 2, 3, 4], True))
        result = solve(marked.replace("x,3", "x,9") + "solve satisfy;", "-a")
        self.assertEqual((sorted(result.values("x")), result.complete), (list(range(1, 10)), True))

    def test_giving_up_is_no_proof_that_there_is_no_solution(self):
        model = (variables("1..9", "x") + counter("run", 99) + "constraint int_le(50,run);\n"
                 "constraint gecode_on_restart_complete(true);\n")
        self.assertTrue(solve(model + CLIMB).unknown)

    def test_exhausted_neighbourhoods_prove_nothing(self):
        # After the first run x keeps its value, so no later run has a solution.
        stuck = (variables("1..9", "x") + STATUS + "var 1..9: old;\n"
                 "constraint gecode_on_restart_sol_int(x,old);\n" +
                 implies("later", "int_ne_reif(status,1", "int_eq_imp(x,old") + CLIMB)
        result = solve(stuck, "-s --fail 5000")
        self.assertEqual((result.values("x"), result.complete, result.count("objectiveBound")),
                         ([1], False, 9))
        never = variables("1..9", "x") + STATUS + "constraint int_eq(status,5);\n" + CLIMB
        self.assertTrue(solve(never, "--fail 5000").unknown)

    def test_unsatisfiable_whatever_the_values(self):
        self.assertTrue(solve(STATUS + pigeons(5, 4, ":: restart_constant(1)")).unsatisfiable)

    def test_random_lns_reaches_and_proves_the_optimum(self):
        for seed in range(12):
            random = Random(seed)
            names = [f"x{i}" for i in range(5)]
            weights, gains = ([random.randint(1, 9) for _ in names] for _ in range(2))
            room = random.randint(10, 30)
            best = max(sum(g * v for g, v in zip(gains, values))
                       for values in itertools.product(range(3), repeat=5)
                       if sum(w * v for w, v in zip(weights, values)) <= room)
            model = variables("0..2", names) + variables("0..99", ["gain"]) + STATUS
            for name in names:
                model += (f"var 0..2: old_{name} :: var_is_introduced;\n"
                          f"var 0..1: die_{name} :: var_is_introduced;\n"
                          f"constraint gecode_on_restart_sol_int({name},old_{name});\n"
                          f"constraint gecode_on_restart_uniform_int(0,1,die_{name});\n" +
                          implies(f"keep_{name}", f"int_eq_reif(die_{name},1",
                                  f"int_eq_imp({name},old_{name}"))
            model += (f"constraint int_lin_le({weights},{listed(names)},{room});\n"
                      f"constraint int_lin_eq({gains + [-1]},{listed(names + ['gain'])},0);\n"
                      f"solve :: int_search({listed(names)},input_order,indomain_min) maximize gain;")
            result = solve(model, ["", "-f", "-p 2", "--restart luby --restart-scale 1 --nogoods"][seed % 4])
            self.assertEqual((result.values("gain"), result.complete), ([best], True), seed)

    def test_the_learning_search_refuses_them(self):
        result = solve(STATUS + "solve satisfy;", "--search learning", code=1)
        self.assertIn("on_restart's status", result.err)

    @unittest.skipIf(VERSION < (2, 8), "this MiniZinc has no on_restart")
    def test_from_minizinc(self):
        result = minizinc("""include "experimental/on_restart.mzn";
            var 1..9: x; var 0..9: step; var bool: odd; var 0.0..9.0: half; var set of 1..9: seen;
            constraint odd = (x mod 2 = 1) /\\ half = x / 2 /\\ seen = 1..x;
            predicate next() =
              if status() = START then x = 1 /\\ step = 1
              else x = sol(x) + 1 /\\ step = last_val(step) + uniform_on_restart(2, 2) /\\
                   odd != sol(odd) /\\ odd != last_val(odd) /\\
                   half > sol(half) /\\ half > last_val(half) /\\ uniform_on_restart(0.0, 1.0) < half /\\
                   sol(seen) subset seen /\\ card(last_val(seen)) = x - 1
              endif /\\ (x = 4 -> complete());
            solve :: on_restart("next") maximize x;""", "-a")
        self.assertEqual((result.values("step"), result.complete), ([1, 3, 5, 7], True))
