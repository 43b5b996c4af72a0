"""The check of the direction of includes, on small trees."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from solver import ROOT

HEADERS = ["src/engine/graph.hpp", "propagators/network.hpp", "propagators/include/utvpi/gecode.hpp",
           "tests/oracle.hpp", "src/solver/encoder.hpp", "src/flatzinc/model.hpp", "src/flatzinc/solve.hpp",
           *(f"src/solver/{name}/a.hpp"
             for name in ["cdcl", "constraints", "structure", "presolve", "portfolio"]),
           *(f"src/flatzinc/{name}/a.hpp" for name in ["predicates", "reading", "backends", "output"])]


def check(includes):
    """Adds a file with one include to each folder of the pairs."""
    with tempfile.TemporaryDirectory() as root:
        files = dict.fromkeys(HEADERS, "")
        for i, (folder, header) in enumerate(includes):
            files[f"{folder}/file{i}.cpp"] = f"\n#include {header}\n"
        for name, text in files.items():
            Path(root, name).parent.mkdir(parents=True, exist_ok=True)
            Path(root, name).write_text(text)
        return subprocess.run([sys.executable, ROOT / "scripts/includes.py", root],
                              capture_output=True, text=True)


class Includes(unittest.TestCase):
    def test_those_towards_the_engine_pass(self):
        done = check([
            ("src/engine", "<vector>"), ("src/engine", '"engine/graph.hpp"'),
            ("propagators", "<gecode/int.hh>"), ("propagators", '"utvpi/gecode.hpp"'),
            ("src/solver/portfolio", '"engine/graph.hpp"'), ("src/solver", '"solver/portfolio/a.hpp"'),
            ("src/flatzinc/output", "<unistd.h>"),
            ("src/flatzinc/backends/gecode", '"propagators/network.hpp"'),
            ("src/flatzinc/backends", '"flatzinc/reading/a.hpp"')])
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_each_wrong_one_is_named(self):
        wrong = [
            ("src/engine", "<gecode/int.hh>"), ("src/engine", "<unistd.h>"),
            ("src/engine", "<utvpi/gecode.hpp>"), ("src/engine", '"solver/cdcl/a.hpp"'),
            ("src/engine", '"../solver/encoder.hpp"'), ("propagators", '"solver/cdcl/a.hpp"'),
            ("propagators", '"flatzinc/model.hpp"'), ("src/solver", "<gecode/int.hh>"),
            ("src/solver", '"propagators/network.hpp"'), ("src/solver", '"flatzinc/model.hpp"'),
            ("src/solver/cdcl", '"solver/constraints/a.hpp"'),
            ("src/solver/constraints", '"solver/structure/a.hpp"'),
            ("src/solver/structure", '"solver/presolve/a.hpp"'),
            ("src/solver/presolve", '"solver/portfolio/a.hpp"'),
            ("src/solver/portfolio", '"solver/encodings/encoder.hpp"'),
            ("src/flatzinc", '"flatzinc/predicates/a.hpp"'),
            ("src/flatzinc/predicates", '"flatzinc/reading/a.hpp"'),
            ("src/flatzinc/reading", '"flatzinc/backends/a.hpp"'),
            ("src/flatzinc/backends", '"flatzinc/output/a.hpp"'),
            ("src/flatzinc/output", '"flatzinc/backends/a.hpp"'),
            ("src/flatzinc/output", '"flatzinc/solve.hpp"'), ("src/flatzinc/output", '"tests/oracle.hpp"')]
        done = check(wrong)
        self.assertEqual(done.returncode, 1)
        for i, (folder, header) in enumerate(wrong):
            self.assertRegex(done.stderr, rf"{folder}/file{i}\.cpp:2: .* may not include {header[1:-1]}")

    def test_a_new_folder_must_be_given_a_place(self):
        done = check([("src/solver/cuts", "<vector>")])
        self.assertEqual(done.returncode, 1)
        self.assertIn("src/solver/cuts/file0.cpp: its folder has no place", done.stderr)
