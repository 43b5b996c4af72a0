"""The solver benchmark: it catches wrong answers, and each suite runs."""
import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from solver import CONFIG, PATIENCE, ROOT

BENCH = ROOT / "bench" / "solver"
sys.path.append(str(BENCH))

import check  # noqa: E402
from instances import own  # noqa: E402
from results import Run  # noqa: E402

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
        self.assertFalse(check.against_others(Run("optimal", 0, objective=6000, scale=1000), peer))
        highest = Run("optimal", 0, objective=7, maximize=True)
        self.assertFalse(check.against_others(highest, [("peer", Run("sat", 0, {}, 6, maximize=True))]))

    def test_trees(self):
        small, large = (Run("unsat", 0, {"nodes": nodes, "routed": "0"}) for nodes in ("9", "10"))
        self.assertTrue(check.no_more_nodes(large, small))
        self.assertFalse(check.no_more_nodes(small, large))
        self.assertTrue(check.same_tree(small, large))


class Suites(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.write("answers.csv", "family,instance,answer\njobshop,tiny,\n")
        self.write("data/jobshop/tiny.dzn", SHOP_DZN)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def tool(self, *words, code=0):
        done = subprocess.run([sys.executable, "-B", BENCH / "run.py", *words], capture_output=True,
                              text=True, timeout=PATIENCE, cwd=self.folder)
        self.assertEqual(done.returncode, code, done.stderr)
        return done.stderr if code else done.stdout

    def suite(self, *words, code=0):
        return self.tool(*words, "--utvpi", CONFIG, code=code)

    def liar(self, output):
        self.write("liar", f"#!/bin/sh\necho '{output}\n----------\n=========='\n").chmod(0o755)
        config = {"id": "test.liar", "name": "liar", "version": "1", "executable": "./liar"}
        return self.write("liar.msc", json.dumps(config))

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
        self.assertIn("utvpi 2, Gecode 2", self.suite("nodes", "--set", "."))
        self.assertIn("geometric mean of 3", self.suite("plain", "--nodes", "500", "--repeats", "1"))

    def test_against_itself(self):
        tiny = "--set", ".", "--only", "jobshop/"
        self.assertIn("| 6000 in ", self.suite("horizon", *tiny))
        self.assertEqual(self.suite("threads", *tiny, "--longer-than", "0").count("mean of 1"), 2)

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
