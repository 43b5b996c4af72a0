"""--checkpoint and --resume."""
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from solver import EXECUTABLE, PATIENCE, ROOT, endless_proof, minizinc, solve, variables

CLIMB = (variables("0..9", "xy") + "constraint int_ne(x,y);\nconstraint int_lin_le([1,1],[x,y],7);\n"
         "solve :: int_search([x,y],input_order,indomain_min,complete) maximize x;\n")
FORMAT_1 = ROOT / "tests/compatibility/checkpoint_1"


class Checkpoints(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.file = self.folder / "kept"
        self.keep, self.resume = f"--checkpoint {self.file} ", f"--resume {self.file} "

    def test_each_search_goes_on_from_the_solution(self):
        solve(CLIMB, self.keep + "-n 3 --search gecode")
        for flags in ["", "-f", "--search gecode", "--search learning -p 2"]:
            result = solve(CLIMB, self.resume + "-a " + flags)
            self.assertEqual((result.values("x")[0], result.values("x")[-1], result.complete), (2, 7, True))
        self.assertEqual(list(self.folder.iterdir()), [self.file])

    def test_a_file_keeps_its_mode(self):
        for mode in [0o600, 0o664, 0o400]:
            solve(CLIMB, self.keep + "-n 1", umask=0o022)
            self.assertEqual(self.file.stat().st_mode & 0o777, 0o644)
            self.file.chmod(mode)
            solve(CLIMB, self.keep, umask=0o022)
            self.assertIn("bound 7\n", self.file.read_text())
            self.assertEqual(self.file.stat().st_mode & 0o777, mode)
            self.file.unlink()

    def test_a_link_stays_and_its_target_is_written(self):
        (self.folder / "store").mkdir()
        self.file.symlink_to("next")
        (self.folder / "next").symlink_to("store/target")
        for flags in ["-n 1", ""]:
            solve(CLIMB, self.keep + flags)
            self.assertEqual(self.file.readlink(), Path("next"))
        self.assertIn("bound 7\n", (self.folder / "store/target").read_text())
        for target in ["loop", "none/../loop"]:
            (self.folder / "loop").symlink_to(target)
            self.assertIn("symbolic links", solve(CLIMB, f"--checkpoint {self.folder}/loop", code=1).err)
            (self.folder / "loop").unlink()

    def test_a_proof_is_kept_and_nothing_worse_replaces_it(self):
        solve(CLIMB, self.keep + self.resume)
        proved = self.file.read_text()
        self.assertIn("bound 7\n", proved)
        self.assertEqual(solve(CLIMB, self.keep + "-n 1").values("x"), [0])
        self.assertEqual(self.file.read_text(), proved)
        result = solve(CLIMB, self.resume + "-s")
        self.assertEqual((result.values("x"), result.complete, result.count("nodes")), ([7], True, 0))

    def test_a_run_that_stops_at_once_does_not_make_its_start_an_optimum(self):
        for model, best in [(CLIMB, 7), (CLIMB.replace("indomain_min",
                                                       "indomain_max").replace("maximize", "minimize"), 0)]:
            first = solve(model, self.keep + "-n 1 --search gecode").values("x")
            self.assertEqual(solve(model, self.keep + self.resume + "-n 1").values("x"), first)
            self.assertEqual(solve(model, self.resume).values("x"), [best])
            self.file.unlink()

    def test_wide_numbers(self):
        model = (variables("5000000000..5000000000", "t") + variables("int", "x") +
                 "constraint int_lin_le([1,-1],[t,x],-3);\nsolve minimize x;\n")
        for flags in [self.keep, self.keep + self.resume]:
            self.assertEqual(solve(model, flags).solutions, [{"t": "5000000000", "x": "5000000003"}])

    def test_it_is_written_during_the_run(self):
        model = self.folder / "model.fzn"
        model.write_text(endless_proof())
        with subprocess.Popen([EXECUTABLE, *self.keep.split(), model], stdout=subprocess.DEVNULL) as process:
            deadline = time.monotonic() + PATIENCE
            while time.monotonic() < deadline and not (self.file.exists()
                                                       and "solution" in self.file.read_text()):
                time.sleep(0.05)
            process.send_signal(signal.SIGKILL)
        result = solve(endless_proof(), self.resume + "--fail 50")
        self.assertEqual((result.values("holes"), result.complete), ([30], False))

    def test_satisfaction_sets_and_floats(self):
        model = ("var set of 1..5: s :: output_var;\nvar bool: b :: output_var;\n"
                 "constraint set_eq(s,{1,2,4});\nsolve satisfy;")
        self.assertEqual(solve(model, self.keep).solutions, solve(model, self.resume).solutions)
        self.assertEqual(len(solve(model, self.resume + "-a").solutions), 2)
        self.file.unlink()
        model = ("var 0..3: x;\nvar 0.0..3.0: f;\nvar 0.0..1.0: g :: output_var;\n"
                 "constraint int2float(x,f);\nconstraint float_lin_eq([0.25,-1.0],[f,g],0.0);\n"
                 "solve :: int_search([x],input_order,indomain_min,complete) maximize g;")
        solve(model, self.keep + "-n 2")
        self.assertEqual([each["g"] for each in solve(model, self.resume + "-a").solutions],
                         ["0.25", "0.5", "0.75"])

    def assert_refused(self, content, message, model=CLIMB):
        self.file.write_bytes(content)
        for flags in [self.keep, self.resume, self.keep + self.resume]:
            result = solve(model, flags, code=1)
            self.assertRegex(result.err, f"^Error: the file '{self.file}' .*({message})")
            self.assertEqual((result.out, self.file.read_bytes()), ("", content))

    def test_a_file_of_another_model_or_a_damaged_one_is_left_alone(self):
        solve(CLIMB, self.keep)
        good = self.file.read_bytes()
        self.assert_refused(good, "from another model", CLIMB.replace("7", "8"))
        self.assert_refused(good.replace(b"checkpoint 1", b"checkpoint 2"), "has the format version 2")
        for content in [b"", b"\0\1", CLIMB.encode()]:
            self.assert_refused(content, "is not a checkpoint")
        for content in [good.replace(b"bound 7", b"bound 6"), good[:-2], good + b"x",
                        good[:good.index(b"check ")]]:
            self.assert_refused(content, "is damaged")

    def test_comments_and_line_ends_do_not_make_it_another_model(self):
        solve(CLIMB, self.keep)
        resaved = "\ufeff% compiled again\n\n" + CLIMB.replace("\n", " \r\n")
        self.assertEqual(solve(resaved, self.resume).values("x"), [7])

    def test_through_minizinc(self):
        model = "var 0..9: x; var 0..9: y; constraint x * y = 12; solve maximize x;"
        minizinc(model, self.keep)
        self.assertIn("objective 6, bound 6, gap 0.0%, by the checkpoint",
                      minizinc(model, self.resume + "--verbose-solving").err)

    def test_paths_that_cannot_serve(self):
        for flags, message in [(self.resume, "No such file"),
                               (f"--checkpoint {self.folder}", "not a regular file"),
                               (f"--checkpoint {self.folder}/no/file", "cannot write the checkpoint")]:
            self.assertIn(message, solve(CLIMB, flags, code=1).err)

    def test_version_1_is_read_whatever_its_line_ends(self):
        kept = (FORMAT_1 / "model.checkpoint").read_bytes()
        for content in [kept, kept.replace(b"\n", b"\r\n"), b"\xef\xbb\xbf" + kept.rstrip()]:
            self.file.write_bytes(content)
            result = solve((FORMAT_1 / "model.fzn").read_text(), self.resume + "-n 1")
            self.assertEqual(result.solutions, [{"x": "-2", "s": "{1, 2, 4}", "b": "false"}])
