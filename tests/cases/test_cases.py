"""Runs each file in inputs/ and holds the run to the file's `% expect:` line.

That line is one of: SAT, UNSAT, solutions N (all of them, none repeated), objective N (proved), error WORD,
mentions TEXT (on either stream), stops (with no solution and no error). A `% flags:` line gives options.
A `% minizinc:` line gives the least version that compiles the model rightly.
"""
import re
import subprocess
import unittest
from pathlib import Path

from solver import CONFIG, EXECUTABLE, PATIENCE, Result, minizinc_version

INPUTS = sorted(Path(__file__).with_name("inputs").glob("*.[fm]zn"))


class Cases(unittest.TestCase):
    def check(self, path):
        source = path.read_text()
        header = dict(re.findall(r"^% (expect|flags|minizinc): (.*)$", source, re.M))
        if minizinc_version() < tuple(map(int, header.get("minizinc", "0").split("."))):
            self.skipTest(f"needs MiniZinc {header['minizinc']}")
        program = [EXECUTABLE] if path.suffix == ".fzn" else ["minizinc", "--solver", CONFIG]
        done = subprocess.run([*program, *header.get("flags", "").split(), path], capture_output=True,
                              text=True, timeout=PATIENCE)
        result = Result(done.returncode, done.stdout, done.stderr)
        kind, _, value = header["expect"].partition(" ")
        self.assertIn(result.code, {"error": [1], "mentions": [0, 1]}.get(kind, [0]), result.err)
        if kind in ("error", "mentions"):
            self.assertIn(value.lower(), (result.err + (result.out if kind == "mentions" else "")).lower())
        elif kind == "solutions":
            self.assertTrue(result.complete)
            self.assertEqual([len(result.texts), len(set(result.texts))], [int(value)] * 2)
        elif kind == "objective":
            self.assertTrue(result.complete)
            objective = re.search(r"(?:minimize|maximize) (\S+);", source)[1]
            self.assertEqual(result.solutions[-1].get(objective, objective), value)
        else:
            self.assertTrue({
                "SAT": result.texts,
                "UNSAT": result.unsatisfiable,
                "stops": not result.texts
            }[kind])

    def test_inputs(self):
        self.assertTrue(INPUTS)
        for path in INPUTS:
            with self.subTest(path.name):
                self.check(path)
