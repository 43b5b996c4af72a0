"""Runs the MiniZinc examples and the C++ ones."""
import itertools
import re
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from solver import BUILD, CONFIG, ROOT, run

SVG = "{http://www.w3.org/2000/svg}"
WORKSHOP = (ROOT / "examples/data/workshop.txt").read_text()
FOOTBRIDGE = (ROOT / "examples/data/footbridge.sch").read_text()
OPTIMA = [("jobshop", WORKSHOP, "makespan 97 (optimal)"), ("rcpsp_max", FOOTBRIDGE, "makespan 24 (optimal)")]


def solve_example(name, *flags):
    return run(["minizinc", "--solver", CONFIG, *flags, ROOT / f"examples/minizinc/{name}.mzn"])


class Replanning(unittest.TestCase):
    def test_a_breakdown_costs_two_promises(self):
        text = run([BUILD / "examples/replan"]).out
        self.assertEqual(re.findall(r"take (\d+) hours in all, which is the least", text), ["77", "112"])
        self.assertEqual(re.findall(r"The (\w+) will be late", text), ["hubs", "rollers"])


class MiniZincExamples(unittest.TestCase):
    def test_optima(self):
        for name, first_line in [("jobshop", "makespan = 32"), ("project", "finish = 24"),
                                 ("timetable", "total delay = 1590 s"), ("symmetric", "journey = 46 min"),
                                 ("factory", "cost of delays = 40")]:
            for flags in [[], ["--search", "gecode"]]:
                with self.subTest((name, flags)):
                    result = solve_example(name, *flags)
                    self.assertEqual((result.out.splitlines()[0], result.complete, result.err),
                                     (first_line, True, ""))

    def test_the_readme_shows_a_model_and_its_one_optimum(self):
        blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / "README.md").read_text(), re.M | re.S))
        self.assertEqual(blocks["minizinc"], (ROOT / "examples/minizinc/oven.mzn").read_text())
        result = solve_example("oven")
        self.assertEqual((result.out, result.err), (blocks["text"], ""))
        plans = sorted((max(bread + 45, pie + 50), bread, pie) for bread in range(60, 76)
                       for pie in range(40, 241) if bread + 45 <= pie or pie + 30 <= bread)
        self.assertLess(plans[0][0], plans[1][0])
        self.assertEqual(tuple(result.values(name)[0] for name in ("ready", "bread", "pie")), plans[0])


class Gantt(unittest.TestCase):
    def draw(self, text, code=0):
        return run([BUILD / "examples/gantt"], text, code=code)

    def test_the_factory_keeps_its_nights_and_is_drawn(self):
        printed = solve_example("factory").out
        bars = [(row, int(start), int(end)) for row, start, end in
                re.findall(r"^(\w+)\t\w+\t(\d+)\t(\d+)$", printed, re.M)]
        self.assertEqual({row for row, start, end in bars if end > start // 24 * 24 + 16}, {"Assembly"})
        chart = ElementTree.fromstring(self.draw(printed).out)
        self.assertEqual(len(chart.findall(f"{SVG}rect/{SVG}title")), 18)
        self.assertEqual(len(chart.findall(f"{SVG}path[@fill]")), 2)
        shown = ElementTree.parse(ROOT / "docs/factory.svg")
        self.assertEqual(chart.find(f"{SVG}text").text, shown.find(f"{SVG}text").text)

    def test_names_stay_text_and_the_last_solution_is_drawn(self):
        chart = ElementTree.fromstring(self.draw(
            "old\n----------\n<b>&é\r\n</text><a>\t]]>'\t0\t4\r\n% note\n----------\n==========\n").out)
        self.assertEqual(chart.find(f"{SVG}text").text, "<b>&é")
        self.assertEqual(chart.find(f"{SVG}rect/{SVG}title").text, "</text><a> ]]>': 0 to 4")

    def test_bad_input(self):
        self.assertIn("no solution", self.draw("=====UNSATISFIABLE=====\n", code=1).err)
        for line in ["a\tb\t3", "a\tb\t3\t2", "a\tb\t-1\t2", "a\tb\t1\t2x", "a\tb\t1\t99999999999"]:
            self.assertIn(line, self.draw(f"title\n{line}\n----------\n", code=1).err)


class Schedulers(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def schedule(self, program, content, *flags, name="input", code=0):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return run([BUILD / "examples" / program, path, *flags], code=code)

    def test_job_shop_schedule_is_valid(self):
        result = self.schedule("jobshop", WORKSHOP)
        self.assertIn("makespan", result.err)
        times = {}
        for machine, line in enumerate(result.out.splitlines()[1:]):
            bars = [tuple(map(int, bar)) for bar in re.findall(r"J(\d+) (\d+)-(\d+)", line)]
            self.assertTrue(all(a[2] <= b[1] for a, b in itertools.pairwise(bars)))
            times.update({(job, machine): (start, end) for job, start, end in bars})
        for job, line in enumerate(WORKSHOP.splitlines()[2:], 1):
            numbers = list(map(int, line.split()))
            steps = [times[job, machine] for machine in numbers[::2]]
            self.assertEqual([end - start for start, end in steps], numbers[1::2])
            self.assertTrue(all(a[1] <= b[0] for a, b in itertools.pairwise(steps)))

    def test_files_as_people_save_them(self):
        for program, text, verdict in OPTIMA:
            for content in [
                    text,
                    text.replace("\n", "\r\n"),
                    text.replace("\n", "\r"),
                    text.rstrip(),
                    re.sub("[ \t]+", "\t ", text),
                    text.replace("\n", " \n\n"),
                    text.encode("utf-8-sig"),
                    text.encode("utf-16"), " +++++\n instance été\n" + text + " +++++\n"
            ]:
                self.assertEqual(self.schedule(program, content).out.splitlines()[0], verdict, content)

    def test_malformed_files(self):
        for program, content, message in [
                ("jobshop", "", "line 1: the file ends before the numbers"),
                ("jobshop", "2 2\n0 1 1 1\n", "line 2: the file ends before job 2"),
                ("jobshop", "1 2\n0 1 1\n", "line 2: the line ends before the duration of step 2"),
                ("jobshop", "1 2\n\n0 1 2 1\n", "line 3: the machine of step 2 of job 1 must be from 0 to 1"),
                ("jobshop", "1 1\n0 1.5\n", "must be an integer, not '1.5'"),
                ("jobshop", "1 1\n0 -1\n", "not -1"),
                ("jobshop", "1 1\n0 1\n0 1\n", "line 3: there is more"),
                ("jobshop", "2 1\n0 999999999\n0 999999999\n", "add up"),
                ("rcpsp_max", FOOTBRIDGE.replace("[-4]", "[x]"), "line 6: a lag of task 3"),
                ("rcpsp_max", FOOTBRIDGE.replace("5\t1\n", "5\n"), "the line ends before a capacity")]:
            self.assertIn(message, self.schedule(program, content, code=1).err)

    def test_infeasible_project(self):
        for change in [("[-4]", "[-2]"), ("5\t1\n", "3\t1\n")]:
            self.assertEqual(
                self.schedule("rcpsp_max", FOOTBRIDGE.replace(*change)).out, "no schedule exists\n")

    def test_chart_keeps_a_file_name_as_text(self):
        for (program, text, verdict), bars in zip(OPTIMA, [35, 9]):
            self.schedule(program, text, "--svg", self.folder / "chart.svg", name="<b>&é\x01\udcff")
            chart = ElementTree.parse(self.folder / "chart.svg")
            self.assertEqual(chart.find(f"{SVG}text").text, f"<b>&é\ufffd\ufffd: {verdict}")
            self.assertEqual(len(chart.findall(f"{SVG}rect/{SVG}title")), bars)

    def test_bad_arguments(self):
        self.assertIn("positive number", self.schedule("jobshop", WORKSHOP, "--seconds", "soon", code=2).err)
        result = self.schedule("jobshop", WORKSHOP, "--svg", self.folder / "no/chart.svg", code=1)
        self.assertIn("cannot write", result.err)
        self.assertIn("optimal", result.out)
