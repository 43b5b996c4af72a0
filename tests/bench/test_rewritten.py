"""The scheduling families, each written in several ways, and the benchmarks that run them."""
import json
import random
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from solver import CONFIG, EXECUTABLE, PATIENCE, ROOT, minizinc

sys.path.append(str(ROOT / "bench" / "solver"))

from instances import format_dzn  # noqa: E402
from rewritten import MODELS, has_side_constraint, models_of  # noqa: E402


def tiny_data(seed):
    dice = random.Random(seed)

    def numbers(count, low=1, high=9):
        return [dice.randint(low, high) for _ in range(count)]

    def grid(rows, columns, *limits):
        return [numbers(columns, *limits) for _ in range(rows)]
    shop = format_dzn({"jobs": 4, "machines": 3, "length": grid(4, 3),
                       "machine": [dice.sample([1, 2, 3], 3) for _ in range(4)]})
    flow = format_dzn({"jobs": 5, "stages": 3, "length": grid(5, 3)})
    project = "tasks = 7; successors = [2..4, {5}, {6}, {7}, {7}, {7}, {}];"
    idle = [0, 0, 0]
    demands = [demand for _ in range(4) for demand in idle + numbers(15, 0, 4) + idle]
    return {
        "shop": shop, "blocking": shop, "no_wait": flow,
        "hybrid_flow": flow + "machines = [2, 1, 2];",
        "tardiness": flow + f"due = {numbers(5, 10, 30)};",
        "setups": flow + f"setup = array3d(1..3, 1..5, 1..5, {numbers(75, 0)});",
        "flexible": "machines = 3; options = [1..2, 3..4, 5..5, 6..7, 8..9, 10..12];" + format_dzn({
            "job": [1, 1, 2, 2, 3, 3], "time": numbers(12),
            "machine": [m for count in (2, 2, 1, 2, 2, 3) for m in dice.sample([1, 2, 3], count)]}),
        "rcpsp": project + format_dzn({"resources": 2, "length": [0, *numbers(5), 0], "capacity": [5, 6],
                                       "demand": [[0, *numbers(5, 0, 5), 0] for _ in range(2)]}),
        "multimode": project + f"demand = array3d(1..4, 1..7, 1..3, {demands});" + format_dzn({
            "capacity": [5, 6, 12, 12], "length": [idle, *grid(5, 3), idle]}),
        "factory": format_dzn({
            "machines": 2, "operators": 2, "order": [1, 1, 2, 2, 3, 3], "colour": [1, 2, 1],
            "minutes": [[0, 200], *grid(4, 2, 100, 300), [150, 0]], "due": [300, 400, 1600],
            "weight": numbers(3), "changeover": [[0, 20], [35, 0]]}),
    }


def run(*command):
    done = subprocess.run([sys.executable, *command], capture_output=True, text=True, timeout=5 * PATIENCE)
    assert done.returncode == 0, done.stderr
    return done.stdout


class Rewritten(unittest.TestCase):
    @unittest.skipUnless(shutil.which("fzn-gecode"), "fzn-gecode is not installed")
    def test_each_way_has_the_optimum_of_the_first_and_a_side_constraint_none_better(self):
        families = tiny_data(1)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for family, text in families.items():
                (folder / "data" / family).mkdir(parents=True)
                (folder / "data" / family / "tiny.dzn").write_text(text)
            (folder / "answers.csv").write_text(
                "family,instance,answer\n" + "".join(f"{family},tiny,0..10000000\n" for family in families))
            printed = run(ROOT / "bench/solver/run.py", "rewritten", "--set", folder, "--utvpi", CONFIG,
                          "--seconds", str(PATIENCE), "--json", folder / "results.json")
            rows = json.loads((folder / "results.json").read_text())["rows"]
        runs = {row["label"].split("/")[0]: row["runs"]["utvpi"] for row in rows}
        self.assertCountEqual(runs, [model.stem for model in MODELS.glob("*.mzn")])
        self.assertIn("Faults: 0. Solutions that could not be checked: 0.", printed)
        self.assertIn("| shop_pairs | 1 of 1 | -100.0% |", printed)
        for family in families:
            sides = sorted(map(has_side_constraint, models_of(family)))
            self.assertEqual([*sides[:2], sides[-1]], [False, False, True])
            for model in models_of(family):
                with self.subTest(model.stem):
                    self.assertEqual(runs[model.stem]["status"], "optimal")
                    compare = self.assertGreaterEqual if has_side_constraint(model) else self.assertEqual
                    compare(runs[model.stem]["objective"], runs[family]["objective"])

    def test_a_schedule_is_seen_in_each_way_and_searched_under_audit(self):
        for family, data in tiny_data(2).items():
            for model in models_of(family):
                with self.subTest(model.stem):
                    result = minizinc(model.read_text() + data,
                                      f"-I {MODELS} -f -s --audit --verbose-solving")
                    self.assertIn("found a schedule in the model", result.err)
                    self.assertTrue(result.complete)

    def test_side_constraints_on_a_shop_with_setups_get_a_first_schedule_at_once(self):
        dice = random.Random(1)
        jobs, stages = 30, 8
        model = (MODELS / "setups.mzn").read_text() + format_dzn({
            "jobs": jobs, "stages": stages,
            "length": [[dice.randint(1, 99) for _ in range(stages)] for _ in range(jobs)]})
        setups = [dice.randint(1, 49) for _ in range(stages * jobs * jobs)]
        model += f"setup = array3d(1..stages, 1..jobs, 1..jobs, {setups});"
        groups = "constraint forall(j in 3..jobs where j mod 3 = 0)"
        for side, finder in [
                (groups + "(start[j - 2, 1] < start[j - 1, 1] -> start[j, 1] < start[j - 1, 1]);",
                 "annealing"),
                (groups + "(abs(start[j, 1] - start[j - 1, 1]) <= 300);", "annealing"),
                ("constraint all_different([start[j, 1] div 300 | j in 1..8]);", "repair")]:
            with self.subTest(side):
                result = minizinc(model + side, "-f -n 3 --fail 5000 --verbose-solving")
                self.assertRegex(result.err, f"solution [123], .* by .*{finder}")

    def test_large_resources(self):
        printed = run(ROOT / "bench/resources.py", EXECUTABLE, "--tasks", "30")
        self.assertRegex(printed, r"\| cumulative \| 30 \| \d.*\n\| disjunctive \| 30 \| \d")
