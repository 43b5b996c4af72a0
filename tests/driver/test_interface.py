"""The flags, statistics and predicates that the manual promises."""
import json
import tempfile
import unittest
from pathlib import Path

from solver import CONFIG, EXECUTABLE, minizinc, pigeons, run, solve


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
        calls = Path(__file__).with_name("interface.mzn").read_text()
        result = minizinc(calls + "var 1..1: one;", "-Werror")
        self.assertEqual(result.values("one"), [1])
