"""Runs the MiniZinc compiler with our library, a step at a time.

It is the one that solver.py chooses, unless UTVPI_MINIZINC_WASM names the folder of the npm package.
"""
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from solver import CONFIG, PATIENCE, ROOT, Result, minizinc_version, solve

WASM = os.environ.get("UTVPI_MINIZINC_WASM")
VERSION = (2, 10) if WASM else minizinc_version()
WASM_HOST = Path(__file__).resolve().with_name("minizinc_wasm.cjs")


class Compiled(NamedTuple):
    code: int
    err: str
    flatzinc: str
    output_model: str


def wasm_configuration(folder):
    """WebAssembly sees only a copy of the folder that it starts in, which it calls /minizinc."""
    shutil.copytree(ROOT / "mznlib", folder / "mznlib")
    settings = json.loads(CONFIG.read_text()) | {"mznlib": "/minizinc/mznlib"}
    (folder / "utvpi.msc").write_text(json.dumps(settings))
    return "./utvpi.msc"


def run_compiler(arguments, folder, wasm, stdin=subprocess.DEVNULL):
    command = ["node", WASM_HOST, wasm] if wasm else ["minizinc"]
    return subprocess.run([*command, *arguments], cwd=folder, stdin=stdin, capture_output=True, text=True,
                          timeout=PATIENCE)


def compile_model(model, flags="", wasm=WASM):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.mzn").write_text(model)
        configuration = wasm_configuration(folder) if wasm else CONFIG
        done = run_compiler(["--solver", configuration, "-c", *flags.split(), "model.mzn"], folder, wasm)
        if done.returncode != 0:
            return Compiled(done.returncode, done.stderr, "", "")
        return Compiled(0, done.stderr, *((folder / name).read_text() for name in ["model.fzn", "model.ozn"]))


def compile_cleanly(model, flags=""):
    compiled = compile_model(model, flags)
    assert (compiled.code, compiled.err) == (0, ""), f"{compiled.err}\n{model[:3000]}"
    return compiled


def show(compiled, solver_output):
    """What the user sees of the solver's output."""
    with tempfile.TemporaryDirectory() as folder:
        # An output model may call int_ne, which MiniZinc has only when one run does all the steps.
        Path(folder, "shown.ozn").write_text(compiled.output_model + "test int_ne(int: x, int: y) = x != y;")
        Path(folder, "solutions").write_text(solver_output)
        # A file, since Node.js cannot wait for a pipe here.
        with open(Path(folder, "solutions")) as solutions:
            done = run_compiler(["--ozn-file", "shown.ozn"], folder, WASM, solutions)
    assert done.returncode == 0, done.stderr
    return Result(0, done.stdout, done.stderr)


def solve_model(model, solver_flags=""):
    compiled = compile_cleanly(model)
    return show(compiled, solve(compiled.flatzinc, solver_flags).out)
