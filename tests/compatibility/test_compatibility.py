"""What version 0.1 offered must keep working. Nothing here or in format_1/ changes to make a test pass."""
import json
import math
import re
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from solver import CONFIG, EXECUTABLE, minizinc, minizinc_version, pigeons, run, solve

HERE = Path(__file__).resolve().parent


def stored(name):
    return (HERE / "format_1" / name).read_text()


def listed_values(solution):
    """As predicates.fzns writes a solution."""
    text = ",".join(re.search(r"\[(.*)\]", solution[name])[1] for name in sorted(solution)).replace(" ", "")
    return re.sub(r"(-?\d+)\.\.(-?\d+)",
                  lambda m: "{" + ",".join(map(str, range(int(m[1]), int(m[2]) + 1))) + "}", text)


class StoredFlatZinc(unittest.TestCase):
    def test_integers_booleans_and_sets(self):
        models = stored("predicates.fzns").split("\n\n")[1:]
        self.assertGreater(len(models), 100)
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


class Interface(unittest.TestCase):
    STANDARD_FLAGS = ["-a", "-f", "-i", "-n 0", "-p 2", "-r 7", "-s", "-t 100000", "-v"]
    EXTRA_FLAGS = {
        "--search": ["auto", "gecode", "learning"], "--no-routing": [""], "--explain": [""], "--audit": [""],
        "--c-d": [4], "--a-d": [1], "--decay": [0.9], "--node": [100000], "--fail": [100000],
        "--time": [100000], "--interrupt": ["true", "false"], "--step": [0.5], "--restart-base": [1.2],
        "--restart": ["none", "constant", "linear", "luby", "geometric"], "--restart-scale": [50],
        "--nogoods": [""], "--nogoods-limit": [16], "--mode": ["solution", "stat"],
    }
    PRECEDENCE = "var 0..9: x :: output_var; var 0..9: y; constraint utvpi_le(1, x, -1, y, -3);"
    GOAL = "solve maximize x;"
    MACHINE = PRECEDENCE + "constraint utvpi_disjunctive([x, y], [4, 2], [true, true], true);" + GOAL

    def test_flags(self):
        extra = [f"{flag} {value}" for flag, values in self.EXTRA_FLAGS.items() for value in values]
        for flags in [*self.STANDARD_FLAGS, *extra, *(flags[1:] for flags in extra)]:
            with self.subTest(flags):
                result = solve(self.MACHINE, flags)
                self.assertEqual((result.values("x")[-1], result.complete), (5, True))

    def test_flags_of_the_program_alone(self):
        self.assertIn("Usage", run([EXECUTABLE, "--help"]).out)
        self.assertRegex(run([EXECUTABLE, "--version"]).out, r"\d+\.\d+")
        with tempfile.NamedTemporaryFile("r") as output:
            solve(self.MACHINE, f"-o {output.name}")
            self.assertIn("x = 5;", output.read())

    def test_minizinc_passes_the_flags_on(self):
        settings = json.loads(CONFIG.read_text())
        self.assertEqual(settings["id"], "org.utvpi.utvpi")
        declared = {*settings["stdFlags"], *(flag[0] for flag in settings["extraFlags"])}
        self.assertLessEqual({flags.split()[0] for flags in self.STANDARD_FLAGS}, declared)
        flags = [f"{flag} {values[0]}" for flag, values in self.EXTRA_FLAGS.items()]
        result = minizinc("var 0..9: x; var 0..9: y; constraint x + 3 <= y; solve maximize x;",
                          " ".join(flags))
        self.assertEqual(result.values("x"), [6])

    def test_statistics(self):
        always = ("search initTime solveTime solutions objective objectiveBound nodes failures variables "
                  "constraints routed peakMem ")
        tree = always + "restarts propagations peakDepth "
        gecode = tree + ("propagators utvpiActivations utvpiBoundUpdates utvpiCycles utvpiTightenings "
                         "utvpiRefutedByBounds utvpiRefutedByPaths ")
        learning = tree + "nogoods utvpiEdges machines tabuMoves"
        for search, model, flags, names in [
                ("graph", self.PRECEDENCE + self.GOAL, "", always),
                ("gecode", self.MACHINE, "--search gecode", gecode),
                ("gecode", pigeons(5, 4), "--restart luby --restart-scale 1 --nogoods", "restarts nogoods"),
                ("learning", self.MACHINE, "--search learning", learning)]:
            with self.subTest(search):
                statistics = solve(model, "-s " + flags).stats
                self.assertEqual(statistics["search"], f'"{search}"')
                self.assertEqual(set(names.split()) - set(statistics), set())

    def test_predicates_and_annotations(self):
        calls = (HERE / "library_0_1.mzn").read_text()
        if minizinc_version() < (2, 7):
            # It miscompiles models as soon as it sees a half-reified form, so there they are FlatZinc only.
            calls = calls.replace("_imp(", "_reif(")
        result = minizinc(calls + "var 1..1: one;", "-Werror")
        self.assertEqual(result.values("one"), [1])
