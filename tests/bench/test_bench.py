"""The solver benchmark: it catches wrong answers, and each suite runs."""
import importlib.util
import json
import math
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from solver import BUILD, CONFIG, PATIENCE, ROOT

BENCH = ROOT / "bench" / "solver"
sys.path.append(str(BENCH))

import check  # noqa: E402
import tables  # noqa: E402
from instances import format_dzn, in_finer_unit, own  # noqa: E402
from results import Row, Run  # noqa: E402

SHOP = {"jobs": 2, "machines": 2, "machine": [[0, 1], [1, 0]], "length": [[3, 2], [4, 1]]}
SHOP_DZN = "jobs = 2; machines = 2; machine = [|0, 1|1, 0|]; length = [|3, 2|4, 1|];"
needs_gecode = unittest.skipUnless(shutil.which("fzn-gecode"), "fzn-gecode is not installed")


class Checker(unittest.TestCase):
    def assert_verdicts(self, family, data, right, wrong):
        instance = own(family, "tiny", data)
        self.assertEqual(check.against_model(instance, right), "")
        for word, change in wrong.items():
            self.assertIn(word, check.against_model(instance, right | change))

    def test_job_shop(self):
        self.assert_verdicts("jobshop", SHOP, {"start": [[0, 4], [0, 4]], "objective": 6}, {
            "machines": {"start": [[0, 3], [0, 4]]}, "job order": {"start": [[0, 4], [0, 3]]},
            "makespan": {"objective": 5}, "start times": {"start": [[-1, 4], [0, 4]]},
            "malformed": {"start": [[0, 4]]}})

    def test_open_shop(self):
        right = {"start": [[0, 3], [3, 0]], "objective": 7}
        self.assert_verdicts("openshop", {"length": SHOP["length"]}, right, {
            "jobs": {"start": [[0, 2], [3, 0]]}, "machines": {"start": [[0, 3], [2, 0]]}})

    def test_project(self):
        data = {"tasks": 3, "length": [2, 2, 0], "demand": [[2, 2, 0]], "capacity": [3],
                "lag": [[2, 3, 2], [2, 1, -2]]}
        self.assert_verdicts("rcpsp_max", data, {"start": [0, 2, 4], "_objective": 4}, {
            "resources": {"start": [0, 1, 4]}, "lags": {"start": [0, 3, 5]}, "makespan": {"_objective": 3}})

    def test_temporal(self):
        data = {"n": 2, "horizon": 5, "either": [[1, 2, -1, -1, 2, -3]]}
        self.assert_verdicts("temporal", data, {"x": [3, 0], "left": [False]}, {
            "disjunctions": {"x": [2, 0]}, "domains": {"x": [6, 0]}, "Booleans": {"left": [True]}})

    def test_known_answers(self):
        for status, objective, right, wrong in [
                ("optimal", 7, ["7", "6..8", "sat", ""], ["6", "8", "4..6", "unsat"]),
                ("feasible", 7, ["7", "6"], ["8..9", "unsat"]), ("unsat", None, ["unsat"], ["sat", "7"]),
                ("sat", None, ["sat"], ["unsat"]), ("unknown", None, ["unsat", "7"], [])]:
            run = Run(status, 0, objective=objective)
            self.assertEqual([answer for answer in right + wrong if check.against_answer(run, answer)], wrong)

    def test_a_solution_refutes_a_proof(self):
        peer = [("peer", Run("feasible", 0, objective=6))]
        self.assertTrue(check.against_others(Run("optimal", 0, objective=7), peer))
        self.assertTrue(check.against_others(Run("unsat", 0), peer))
        self.assertFalse(check.against_others(Run("optimal", 0, objective=6), peer))
        highest = Run("optimal", 0, objective=7, maximize=True)
        self.assertFalse(check.against_others(highest, [("peer", Run("sat", 0, {}, 6, maximize=True))]))

    def test_a_coarse_schedule_refutes_a_proof_in_a_finer_unit(self):
        original = Run("optimal", 0, objective=6)
        for status, objective, wrong in [("optimal", 6001, True), ("unsat", None, True),
                                         ("optimal", 6000, False), ("feasible", 7000, False)]:
            fault = check.against_coarser(Run(status, 0, objective=objective), original, 1000)
            self.assertEqual(bool(fault), wrong)

    def test_trees(self):
        small, large = (Run("unsat", 0, {"nodes": nodes, "routed": "0"}) for nodes in ("9", "10"))
        self.assertTrue(check.no_more_nodes(large, small))
        self.assertFalse(check.no_more_nodes(small, large))
        self.assertTrue(check.same_tree(small, large))


class FinerUnit(unittest.TestCase):
    def test_times_round_up_to_the_original_and_share_no_divisor(self):
        lags = [[1, 2, 0], [2, 3, 2], [3, 2, -8]]
        project = own("rcpsp_max", "tiny", {"length": [0, 2, 4, 6], "lag": lags})
        data = in_finer_unit(project, 1000, seed=1).data
        self.assertEqual([math.ceil(time / 1000) for time in data["length"]], [0, 2, 4, 6])
        self.assertEqual([[i, j, math.ceil(lag / 1000)] for i, j, lag in data["lag"]], lags)
        self.assertEqual((data["length"][0], math.gcd(*data["length"])), (0, 1))
        self.assertEqual(in_finer_unit(project, 1000, seed=1).data, data)
        self.assertNotEqual(in_finer_unit(project, 1000, seed=2).data, data)


class Summaries(unittest.TestCase):
    def report(self, table, names, rows):
        """A row gives each run's seconds, or None for a run with no proof."""
        def runs(times):
            return {name: Run("optimal" if t else "unknown", t or 9) for name, t in zip(names, times)}
        return "\n".join(table([Row(label, "", runs(times)) for label, times in rows.items()]))

    def test_builds_leave_short_and_unproved_rows_out_of_the_mean(self):
        text = self.report(tables.builds, ["utvpi", "baseline"], {
            "a/short": (0.09, 0.001), "a/1": (0.05, 0.4), "a/2": (2, 1), "a/lost": (None, 3)})
        self.assertIn("utvpi 3, baseline 4", text)
        self.assertIn("Proved only by the baseline: a/lost.", text)
        self.assertIn("0.50× (geometric mean of 2)", text)

    def test_horizon_keeps_cumulative_apart(self):
        text = self.report(tables.horizon, ["original", "finer"], {
            "jobshop/a": (1, 2), "rcpsp_max/b": (1, 7)})
        self.assertRegex(text, r"(?s)Without cumulative.*2.00× \(geo.*With cumulative.*7.00× \(geo")

    def test_an_instance_under_two_models_counts_once(self):
        text = self.report(tables.free, ["utvpi", "peer"], {
            "jobshop/a": (1, None), "jobshop_order/a": (1, 2), "openshop/a": (1, None)})
        self.assertIn("of 3 rows: utvpi 3, peer 1.", text)
        self.assertIn("of 2 instances: utvpi 2, peer 1.", text)

    def test_routing_compares_time_per_node(self):
        runs = {name: Run("unknown", 1, {"nodes": nodes, "solveTime": "1"})
                for name, nodes in [("routed", "1000"), ("--no-routing", "1500")]}
        self.assertIn("1.50× (geometric mean of 1)", "".join(tables.routing([Row("a/b", "", runs)])))


class InFolder(unittest.TestCase):
    program = "run.py"

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def tool(self, *words, code=0):
        done = subprocess.run([sys.executable, "-B", BENCH / self.program, *words], capture_output=True,
                              text=True, timeout=PATIENCE, cwd=self.folder)
        self.assertEqual(done.returncode, code, done.stderr)
        return done.stderr if code else done.stdout

    def suite(self, *words, code=0):
        return self.tool(*words, "--utvpi", CONFIG, code=code)

    def mock(self, script, **fields):
        self.write("mock", f"#!/bin/sh\n{script}\n").chmod(0o755)
        config = {"id": "test.mock", "name": "mock", "version": "1", "executable": "./mock"}
        return self.write("mock.msc", json.dumps(config | fields))

    def liar(self, output):
        return self.mock(f"echo '{output}\n----------\n=========='")


class Suites(InFolder):
    def setUp(self):
        super().setUp()
        self.write("answers.csv", "family,instance,answer\njobshop,tiny,\n")
        self.write("data/jobshop/tiny.dzn", SHOP_DZN)

    def test_a_peer_gets_its_best_setting_and_stored_runs_are_not_repeated(self):
        def answer(objective, starts, ending):
            return (f"echo 'objective = {objective};\nstart = array2d(1..2, 1..2, [{starts}]);\n"
                    f"----------\n{ending}'")
        proof = answer(6, "0, 4, 0, 4", "==========\n%%%mzn-stat: solveTime=0.25")
        worse = answer(7, "0, 5, 0, 4", "")
        script = f'echo "$*" >> calls; if [ "$1 $2" = "-f -s" ]; then {proof}; else {worse}; fi'
        words = "free", "--set", ".", "--only", "jobshop/", "--store", "store", "--chuffed", self.mock(script)
        calls = self.folder / "calls"
        printed = self.suite(*words)
        self.assertIn("| 6 in 0.250 s (-f) |", printed)
        limits = [line.split()[-2] for line in calls.read_text().splitlines()]
        self.assertEqual(limits, ["10000", "10000", "250", "250"])
        calls.unlink()
        self.assertEqual(self.suite(*words), printed)
        self.assertFalse(calls.exists())
        for change in [lambda: self.mock(script + " # rebuilt"),
                       lambda: self.write("data/jobshop/tiny.dzn", SHOP_DZN.replace("4, 1", "4, 2"))]:
            change()
            self.suite(*words)
            self.assertEqual(len(calls.read_text().splitlines()), 4)
            calls.unlink()

    def test_free_is_saved_shown_and_drawn(self):
        printed = self.suite("free", "--only", "jobshop/6x6|4x4|max/20-|/20-100", "--json", "free.json")
        self.assertIn("Proved, of 4 rows: utvpi 4", printed)
        self.assertEqual(self.tool("show", "free.json"), printed)
        self.write("free.json", (self.folder / "free.json").read_text().replace('"utvpi"', '"<a&b>"'))
        self.tool("plot", "free.json", "free.svg")
        self.assertIn("<a&b>: 4", ElementTree.parse(self.folder / "free.svg").getroot().itertext())

    def test_a_wrong_solution_and_a_false_optimum_are_faults(self):
        for start, objective, fault in [("0, 3, 0, 4", 5, "the solution breaks the machines"),
                                        ("0, 5, 0, 4", 7, "optimal at 7, but utvpi is optimal at 6")]:
            liar = self.liar(f"objective = {objective};\nstart = array2d(1..2, 1..2, [{start}]);")
            faults = self.suite("free", "--set", ".", "--only", "jobshop/", "--chuffed", liar, code=1)
            self.assertIn(f"FAULT: Chuffed on jobshop/tiny: {fault}", faults)

    @needs_gecode
    def test_other_models_are_checked_by_minizinc(self):
        self.write("pair/pair.mzn", "int: n; var 0..n: x; var 0..n: y; constraint x + y <= n;\n"
                                    "solve maximize x;")
        self.write("pair/five.dzn", "n = 5;")
        self.assertIn("| pair/five | 5 in ", self.suite("models", "."))
        faults = self.suite("models", ".", "--chuffed", self.liar("x = 5;\ny = 1;"), code=1)
        self.assertIn("FAULT: Chuffed on pair/five: the solution breaks the model", faults)

    @needs_gecode
    def test_variables_made_by_let_are_checked_too(self):
        self.write("hidden/hidden.mzn", "int: n;\n"
                   "array[1..2] of var int: x = [let { var 0..n: v } in v | i in 1..2];\n"
                   "constraint x[1] < x[2]; solve satisfy;")
        self.write("hidden/five.dzn", "n = 5;")
        self.assertIn("utvpi 1", self.suite("models", "."))
        liar = self.liar("printed_x = array1d(1..2, [3, 2]);")
        self.assertIn("breaks the model", self.suite("models", ".", "--chuffed", liar, code=1))

    @needs_gecode
    def test_against_gecode(self):
        self.assertIn("utvpi 2, Gecode 2", self.suite("nodes", "--set", ".", "--json", "nodes.json"))
        rows = json.loads((self.folder / "nodes.json").read_text())["rows"]
        self.assertEqual({row["runs"]["utvpi"]["stats"]["search"] for row in rows}, {'"gecode"'})
        self.assertIn("geometric mean of 3", self.suite("plain", "--nodes", "500", "--repeats", "1"))

    def test_against_itself(self):
        tiny = "--set", ".", "--only", "jobshop/"
        self.assertRegex(self.suite("horizon", *tiny), r"\| 6 in [^|]*\| [45]\d{3} in ")
        self.assertIn("utvpi 1, baseline 1", self.suite("builds", CONFIG, *tiny))
        self.assertEqual(self.suite("threads", *tiny, "--longer-than", "0").count("mean of 1"), 2)

    def test_simulated_workers(self):
        program = BUILD / "bench/bench_simulation"
        if not program.exists():
            self.skipTest("the benchmarks are not built")
        text = self.suite("simulated", "--set", ".", "--only", "jobshop/", "--program", program, "--workers",
                          "1", "4")
        self.assertRegex(text, r"(?s)seed 0 \| 6 in [^|]*\| 6 in .*\| 4 \| 1 \| [\d.]+× ")

    def test_gap(self):
        self.write("tiny", "# comment\n2 2\n0 3 1 2\n1 4 0 1\n")
        entry = {"name": "tiny", "path": "tiny", "optimum": None, "bounds": {"lower": 5, "upper": 8}}
        self.write("instances.json", json.dumps([entry]))
        self.assertRegex(self.suite("gap", "--jsplib", "."), r"\| -25.00% \| \d")

    def test_bad_input(self):
        self.assertIn("no rows", self.suite("free", "--only", "nothing", code=2))
        self.assertIn("--only", self.suite("free", "--only", "(", code=2))
        self.assertIn("answers.csv", self.suite("free", "--set", "missing", code=2))
        self.assertIn("saved results", self.tool("show", "answers.csv", code=2))


@needs_gecode
class Ablation(InFolder):
    def test_only_a_technique_that_the_model_uses_changes_a_run(self):
        shop = {"jobs": 6, "machines": 5,
                "machine": [[(job + step * (1 + job % 4)) % 5 for step in range(5)] for job in range(6)],
                "length": [[1 + (7 * job + 11 * step * step) % 19 for step in range(5)] for job in range(6)]}
        data = self.folder / "data" / "jobshop" / "small.dzn"
        data.parent.mkdir(parents=True)
        data.write_text(format_dzn(shop))
        (self.folder / "answers.csv").write_text("family,instance,answer\njobshop,small,\n")
        command = [sys.executable, ROOT / "bench" / "ablation.py", BUILD / "fzn-utvpi", "--set", self.folder,
                   "--only", "^(local_search|splitting)$"]
        table = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        self.assertIn("| `local_search` | 1 |", table)
        self.assertIn("| `splitting` | 0 |", table)


class Challenge(InFolder):
    def setUp(self):
        super().setUp()
        self.write("2020/gap/gap.mzn", "an earlier year")
        self.write("2021/gap/gap.mzn", "int: n; var 0..n: x; var 0..n: y; constraint x + 2 <= y;\n"
                                       "solve maximize x;")
        self.write("2021/gap/small.dzn", "n = 5;")
        self.write("2021/gap/large.dzn", "n = 500;")

    def test_problems_are_picked_run_and_left_out(self):
        self.write("2021/product/product.mzn", "var 2..9: x; var 2..9: y; constraint x * y = 35;")
        self.write("2021/old/old.mzn", "no longer MiniZinc")
        printed = self.suite("challenge", ".", "--jobs", "2", "--seconds", "60", "--store", "store")
        self.assertRegex(printed, r"\| gap/small \| 3 in .* \| 3 in .* \| 3 in ")
        for line in ["Problems run: 2 of 3", "library too: 1 (old)", "confirms: 6 of 6", "Errors: 0"]:
            self.assertIn(line, printed)
        printed = self.suite("routing", ".", "--seconds", "60", "--store", "store")
        self.assertIn("| gap/small | 1 | ", printed)
        self.assertIn("nothing is routed within the limit: 1 (product)", printed)

    def test_each_kind_of_fault(self):
        self.write("broken/redefinitions.mzn", "no longer MiniZinc")
        solution = "echo 'x = 3;\ny = {};\n----------'"
        contradiction = f'if [ "$1" = -f ]; then echo =====UNSATISFIABLE=====; else {solution.format(5)}; fi'
        for script, fields, fault in [
                ("exit 3", {}, "exit status 3"), (solution.format(4), {}, "the solution breaks the model"),
                (contradiction, {}, "unsat, but default is feasible at 3"),
                (solution.format(5), {"mznlib": "broken"}, "flattening failed")]:
            faults = self.tool("challenge", ".", "--utvpi", self.mock(script, **fields), code=1)
            self.assertIn(f"FAULT: -f on gap/small: {fault}", faults)


@needs_gecode
@unittest.skipUnless(importlib.util.find_spec("yaml"), "PyYAML is not installed")
class MiniZincSuite(InFolder):
    program = "spec.py"

    def add(self, name, header, model):
        self.write(f"{name}.mzn", f"/***\n!Test\n{header}\n***/\n{model}")

    def test_listed_results_pass(self):
        self.add("values", "extra_files: [n.dzn]\nexpected:\n- !Result {status: UNSATISFIABLE}\n- !Result\n"
                 "  status: OPTIMAL_SOLUTION\n"
                 "  solution: !Solution {s: !Range 1..2, t: !!set {B}, objective: 2,\n"
                 "    f: !Approx 0.5, a: !Unordered [2, 1], _output_item: !Trim ' hi'}",
                 "int: n; enum E = {A, B}; var set of 1..n: s; var set of {B}: t; var 0.5..0.5: f;\n"
                 "array[1..2] of var 1..2: a; constraint a[1] < a[2] /\\ B in t;\n"
                 'solve maximize card(s); output ["hi"];')
        self.write("n.dzn", "n = 2;")
        self.add("error", "expected: !Error", "var 1..2: x = y;")
        self.add("not_for_gecode", "solvers: [cbc]\nexpected: !Error", "solve satisfy;")
        self.add("not_solved", "type: compile\nexpected: !FlatZinc x.fzn", "solve satisfy;")
        self.assertIn("Of 2 tests:\n- a listed result: 2\n", self.suite(".", "--jobs", "2"))

    def test_a_wrong_result_fails(self):
        self.add("value", "expected: !Result {solution: !Solution {x: 1}}", "var 1..2: x; solve maximize x;")
        self.add("error", "expected: !Error", "var 1..2: x;")
        self.assertEqual(self.suite(".", code=1).count("a failure"), 2)

    def test_lost_and_unlisted_solutions(self):
        model = "var 1..3: x; var 1..3: y; constraint x < y;"
        self.add("one", "expected: !Result {solution: !Solution {x: 1}}", model)
        self.add("all", "options: {all_solutions: true}\nexpected: !Result\n"
                 "  solution: !SolutionSet [!Solution {y: 2}, !Solution {y: 3}]", model)

        def solver(x):
            script = (f'case "$*" in *gecode*) echo "x = 1;";; *) echo "x = {x};";; esac\n'
                      "echo 'y = 3;\n----------'")
            return self.mock(script, stdFlags=["-a"], extraFlags=[["--search", "", "string", ""]])
        self.assertIn("another valid solution: 1", self.tool(".", "--only", "one", "--utvpi", solver(2)))
        self.assertIn("one.mzn #1: a failure", self.tool(".", "--only", "one", "--utvpi", solver(3), code=1))
        self.assertIn("Gecode finds more", self.tool(".", "--only", "all", "--utvpi", solver(1), code=1))

    def test_bad_input(self):
        self.assertIn("no tests", self.suite(".", code=2))
        self.add("bad", "expected: [", "solve satisfy;")
        self.assertIn("bad.mzn", self.suite(".", code=2))
