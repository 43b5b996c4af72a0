"""Flags, through fzn-utvpi and through minizinc."""
import json
import re
import tempfile
import unittest
from pathlib import Path

from solver import CONFIG, EXECUTABLE, ROOT, minizinc, pigeons, run, search, solve, variables

THREE = variables("1..3", "x") + "solve :: int_search([x],input_order,indomain_min,complete) "
QUEENS = """include "alldifferent.mzn";
array[1..6] of var 1..6: q;
constraint alldifferent(q) /\\ alldifferent(i in 1..6)(q[i] + i) /\\ alldifferent(i in 1..6)(q[i] - i);
solve :: int_search(q, first_fail, indomain_min) satisfy;
"""


def flags_in_help():
    return set(re.findall(r"^  (--?[a-z-]+)", run([EXECUTABLE, "--help"]).out, re.M))


class CommandLine(unittest.TestCase):
    def test_version(self):
        self.assertIn(json.loads(CONFIG.read_text())["version"], run([EXECUTABLE, "--version"]).out)

    def test_bad_values_name_the_flag(self):
        for flags in [
                "-t abc", "-t -1", "-t 1.5", "-n -2", "-n 1x", "-p -1", "-p 5000", "-r x", "--search best",
                "--decay 2", "--decay nan", "-c-d -1", "--restart fast", "--restart-base 0.5", "-a=maybe",
                "--restart-scale 0", "--step -1", "--mode gist", "--node 99999999999999999999", "--nope",
                "--parameters cores", "--parameters cores=0.5", "--parameters nope=1",
                "--parameters first_turn=0"
        ]:
            with self.subTest(flags):
                result = solve(THREE + "satisfy;", flags, code=2)
                self.assertIn(re.split("[ =]", flags)[0], result.err)
                self.assertEqual(result.out, "")

    def test_each_parameter_takes_its_listed_default(self):
        listed = re.findall(r"^(\w+=\w+) ", run([EXECUTABLE, "--help"]).out, re.MULTILINE)
        self.assertIn("local_search=true", listed)
        self.assertEqual(solve(THREE + "satisfy;", "-a --parameters " + ",".join(listed)).out,
                         solve(THREE + "satisfy;", "-a").out)

    def test_missing_and_surplus_words(self):
        self.assertIn("no input file", run([EXECUTABLE], code=2).err)
        self.assertIn("-t needs a value", run([EXECUTABLE, "a.fzn", "-t"], code=2).err)
        self.assertIn("more than one", run([EXECUTABLE, "a.fzn", "b.fzn"], code=2).err)
        self.assertIn("absent.fzn", run([EXECUTABLE, "absent.fzn"], code=1).err)

    def test_number_of_solutions(self):
        for flags, values, complete in [("", [1], False), ("-a", [1, 2, 3], True), ("-n 2", [1, 2], False),
                                        ("-n 0", [1, 2, 3], True), ("-n 9", [1, 2, 3], True),
                                        ("-a -n 2", [1, 2], False), ("-i", [1], False),
                                        ("-a false", [1], False), ("--n=2", [1, 2], False),
                                        ("-n -1", [1], False)]:
            with self.subTest(flags):
                result = solve(THREE + "satisfy;", flags)
                self.assertEqual((result.values("x"), result.complete), (values, complete))

    def test_intermediate_solutions(self):
        for flags, values, complete in [("", [3], True), ("-i", [1, 2, 3], True), ("-a", [1, 2, 3], True),
                                        ("-n 2", [1, 2], False)]:
            with self.subTest(flags):
                result = search(THREE + "maximize x;", flags)
                self.assertEqual((result.values("x"), result.complete), (values, complete))

    def test_statistics(self):
        result = search(THREE + "maximize x;", "-s")
        self.assertEqual(
            [result.stats[name] for name in ["search", "objective", "objectiveBound", "solutions"]],
            ['"gecode"', "3", "3", "3"])
        self.assertTrue(result.out.endswith("%%%mzn-stat-end\n"))
        self.assertEqual(search(THREE + "satisfy;").stats, {})
        self.assertIn("nodes", search(THREE + "satisfy;", "-mode stat").stats)

    def test_routing_can_be_switched_off(self):
        model = variables("0..9", "xy") + "constraint int_lin_le([1,-1],[x,y],-3);\nsolve minimize y;"
        for flags, routed in [("-s", 1), ("-s --no-routing", 0)]:
            result = search(model, flags)
            self.assertEqual((result.values("y"), result.count("routed")), ([3], routed))

    def test_progress_goes_to_standard_error(self):
        quiet, verbose = (search(THREE + "maximize x;", flags) for flags in ["", "-v"])
        self.assertEqual((quiet.err, quiet.out), ("", verbose.out))
        self.assertIn("objective 2", verbose.err)

    def test_node_and_failure_limits(self):
        for flag, statistic in [("-node", "nodes"), ("-fail", "failures")]:
            for more in ["", "-restart luby -restart-scale 3"]:
                result = solve(pigeons(12, 11), f"-s {flag} 500 {more}")
                self.assertTrue(result.unknown)
                self.assertEqual(result.count(statistic), 501)  # as in fzn-gecode
            self.assertTrue(solve(pigeons(12, 11), f"-p 2 {flag} 500").unknown)

    def test_seed(self):
        model = variables("1..1000000", "x") + "solve :: int_search([x],input_order,indomain_random) satisfy;"
        first, again, other = (solve(model, f"-r {seed}").values("x") for seed in [5, 5, 2 ** 63 + 9])
        self.assertEqual(first, again)
        self.assertNotEqual(first, other)

    def test_output_file(self):
        with tempfile.TemporaryDirectory() as folder:
            self.assertEqual(solve(THREE + "satisfy;", f"-o {folder}/out").out, "")
            self.assertEqual(Path(folder, "out").read_text(), "x = 1;\n----------\n")
            self.assertIn("cannot write", solve(THREE + "satisfy;", f"-o {folder}/no/out", code=1).err)

    def test_output_format(self):
        result = solve("""var bool: b :: output_var = true; var 2.0..2.0: f :: output_var;
            var set of {1,3}: s :: output_var; var set of 1..2: r; var set of 1..2: e; var -4..-4: i;
            array [1..2] of var set of int: t :: output_array([0..1]) = [r,e];
            array [1..2] of var int: m :: output_array([1..1,-1..0]) = [i,7];
            array [1..0] of var int: none :: output_array([1..0]) = [];
            constraint set_card(s,2); constraint set_card(r,2); constraint set_card(e,0); solve satisfy;""")
        self.assertEqual(result.solutions, [{
            "b": "true", "f": "2.0", "s": "{1, 3}", "t": "array1d(0..1, [1..2, {}])",
            "m": "array2d(1..1, -1..0, [-4, 7])", "none": "array1d(1..0, [])"}])


class ThroughMiniZinc(unittest.TestCase):
    config = json.loads(CONFIG.read_text())

    def test_every_flag_is_declared(self):
        declared = {*self.config["stdFlags"], *(flag[0] for flag in self.config["extraFlags"])}
        self.assertEqual(flags_in_help() - {"-o", "--help", "--version"}, declared)

    def test_every_flag_is_documented(self):
        manual = (ROOT / "docs/minizinc.md").read_text()
        self.assertEqual([flag for flag in flags_in_help() if not re.search(f"`{flag}[ `]", manual)], [])

    def test_extra_flags_are_accepted(self):
        flags = [name if kind == "bool" else f"{name} '{default}'"
                 for name, _, kind, default in self.config["extraFlags"]]
        result = minizinc(QUEENS, "-a " + " ".join(flags))
        self.assertEqual((len(result.texts), result.complete), (4, True))

    def test_declared_defaults_change_nothing(self):
        flags = self.config["extraFlags"]
        valued = " ".join(f"{name} '{default}'" for name, _, kind, default in flags if kind != "bool")
        switches = " ".join(f"{name} {default}" for name, _, kind, default in flags if kind == "bool")
        guided = pigeons(9, 8)
        counted = ("search", "nodes", "failures", "restarts", "nogoods", "propagations")
        for model, mode in [(guided, ""), (guided, "-f"), (guided, "-f --no-routing"),
                            (guided.split("solve")[0] + "solve satisfy;", "--no-routing")]:
            with self.subTest(mode):
                plain, sent = (solve(model, f"{defaults} -s --node 20000 {mode}")
                               for defaults in ("", f"{valued} {switches}"))
                self.assertEqual(*([each.stats.get(name) for name in counted] for each in (plain, sent)))
        self.assertEqual(*(minizinc(QUEENS, f"-s -f {defaults}").count("nodes") for defaults in ("", valued)))
        self.assertTrue(solve(pigeons(30, 29), f"-t 50 {valued}").unknown)

    def test_extra_flags_arrive(self):
        self.assertTrue(minizinc(QUEENS, "--node 2").unknown)
        self.assertGreater(
            minizinc(QUEENS, "-s --restart constant --restart-scale 1 --nogoods").count("restarts"), 0)

    def test_standard_flags(self):
        result = minizinc(QUEENS, "-n 3 -f -p 2 -r 7 -s -t 100000")
        self.assertEqual((len(set(result.texts)), result.complete), (3, False))
        self.assertIn("search", result.stats)
