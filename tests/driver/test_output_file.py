"""-o, and the files that it must leave alone."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from solver import EXECUTABLE, PATIENCE, run, variables

MODEL = variables("1..3", "x") + "solve minimize x;\n"
ANSWER = "x = 1;\n----------\n==========\n"


class OutputFile(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "model").write_text(MODEL)

    def command(self, words, code=0):
        return run([EXECUTABLE, *words.split()], code=code, cwd=self.folder)

    def contents(self):
        return {path.name: path.read_text() for path in self.folder.iterdir() if path.is_file()}

    def spellings(self, name):
        (self.folder / f"{name}_soft").symlink_to(name)
        (self.folder / f"{name}_folder").symlink_to(".")
        names = [name, f"./{name}", self.folder / name, f"{name}_soft", f"{name}_folder/{name}"]
        if not (self.folder / name).exists():
            return names
        os.link(self.folder / name, self.folder / f"{name}_hard")
        return [*names, f"{name}_hard"]

    def test_no_file_that_is_read_or_kept_is_overwritten(self):
        self.command("--checkpoint kept model")
        cases = [(f"{flag} {name} model", "the model") for name in self.spellings("model")
                 for flag in ["-o", "--checkpoint"]]
        cases += [(f"-o {name} {flag} {file} model", f"the file of {flag}") for file in ["kept", "new"]
                  for name in self.spellings(file) for flag in ["--checkpoint", "--resume"]]
        before = self.contents()
        for words, role in cases:
            with self.subTest(words):
                self.assertIn("would overwrite " + role, self.command(words, code=1).err)
                self.assertEqual(self.contents(), before)

    def test_standard_input_is_not_overwritten(self):
        for flags in ["-o model", "--checkpoint model", "--processes 2 -o model"]:
            with open(self.folder / "model") as model:
                done = subprocess.run([EXECUTABLE, *flags.split(), "-"], stdin=model, cwd=self.folder,
                                      capture_output=True, text=True, timeout=PATIENCE)
            self.assertEqual((done.returncode, self.contents()), (1, {"model": MODEL}))
            self.assertIn("would overwrite the model", done.stderr)

    def test_an_old_output_goes_only_for_a_new_one(self):
        old = "an older and longer answer\n" * 10
        (self.folder / "out").write_text(old)
        (self.folder / "bad").write_text("var 1..: x;")
        for words in ["missing", "bad", "--resume missing model", "--checkpoint bad model"]:
            self.command("-o out " + words, code=1)
            self.assertEqual(self.contents()["out"], old)
        self.command("-o out model")
        self.assertEqual(self.contents()["out"], ANSWER)

    def test_devices_and_pipes_are_written(self):
        self.assertEqual(self.command("-o /dev/stdout model").out, ANSWER)
        self.assertEqual(self.command("-o /dev/null model").out, "")
        self.assertIn("is empty", self.command("-o /dev/null /dev/null", code=1).err)
