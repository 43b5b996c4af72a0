"""Stored FlatZinc must keep running. Nothing in format_1/ or format_2/ changes to make a test pass."""
import json
import math
import re
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from solver import CONFIG, run, solve

HERE = Path(__file__).resolve().parent


def stored(name, version=1):
    return (HERE / f"format_{version}" / name).read_text()


def listed_values(solution):
    """As predicates.fzns writes a solution."""
    text = ",".join(re.search(r"\[(.*)\]", solution[name])[1] for name in sorted(solution)).replace(" ", "")
    return re.sub(r"(-?\d+)\.\.(-?\d+)",
                  lambda m: "{" + ",".join(map(str, range(int(m[1]), int(m[2]) + 1))) + "}", text)


class StoredFlatZinc(unittest.TestCase):
    def test_integers_booleans_and_sets(self):
        models = stored("predicates.fzns").split("\n\n")[1:]
        self.assertGreater(len(models), 100)
        models += stored("predicates.fzns", 2).split("\n\n")[1:]
        with ThreadPoolExecutor(2) as pool:
            results = pool.map(lambda model: solve(model, "-a"), models)
        for model, result in zip(models, results):
            with self.subTest(model.splitlines()[0]):
                self.assertTrue(result.complete)
                self.assertCountEqual(map(listed_values, result.solutions),
                                      re.search(r"% solutions: (.*)", model)[1].split())

    def test_equalities_that_were_not_optimised_away(self):
        result = solve(stored("equal.fzn"), "-a")
        self.assertEqual(len(set(result.texts)), 2 * 2 * 2)
        for found in result.solutions:
            self.assertEqual([found[name] for name in "xps"], [found[name] for name in "yqt"])

    def test_floats(self):
        x, h = 1.5, 0.5
        expected = [x - h, math.acos(h), math.asin(h), math.atan(x), math.cos(x), math.sin(x), math.tan(h),
                    math.exp(x), math.log(x), math.log10(x), math.log2(x), math.sqrt(x), x * h, x / (h + 1),
                    x + h, x - h, 0.75 + x]
        found = solve(stored("floats.fzn")).solutions[0]
        y, b = (json.loads(re.search(r"\[.*\]", found[name])[0]) for name in "yb")
        for value, right in zip([*y, found["total"], found["same"]], [*expected, x + h, x], strict=True):
            self.assertAlmostEqual(float(value), right, places=9)
        self.assertEqual(b, [False, True] * 4)

    def test_through_minizinc(self):
        """It may rewrite a builtin that it has deprecated since."""
        with tempfile.NamedTemporaryFile("w", suffix=".fzn") as model:
            model.write("""
                predicate utvpi_le_imp(int: a, var int: x, int: b, var int: y, int: d, var bool: r);
                var 0..2: x :: output_var; var 0..2: y :: output_var; var bool: p; var bool: q;
                constraint utvpi_le_imp(1, x, -1, y, -2, p); constraint utvpi_le_imp(1, y, -1, x, -2, q);
                constraint array_bool_or([p, q], true); solve satisfy;""")
            model.flush()
            result = run(["minizinc", "--solver", CONFIG, "-a", model.name])
        self.assertCountEqual(zip(result.values("x"), result.values("y")), [(0, 2), (2, 0)])

    def test_a_whole_schedule(self):
        for flags in ["", "-f", "--no-routing", "--search gecode", "--search learning"]:
            with self.subTest(flags):
                result = solve(stored("jobshop.fzn"), flags)
                self.assertEqual((result.values("makespan"), result.complete), ([32], True))

    def test_schedules_with_optional_tasks_and_half_reification(self):
        for name, optimum in [("factory", 40), ("symmetric", 46)]:
            with self.subTest(name):
                result = solve(stored(name + ".fzn", 2), "-s")
                self.assertEqual((result.count("objective"), result.complete), (optimum, True))
