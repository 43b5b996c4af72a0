"""Runs the real fzn-utvpi and minizinc. CMake passes the build folder in UTVPI_BUILD."""
import functools
import itertools
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("UTVPI_BUILD", ROOT / "build")).resolve()
EXECUTABLE = str(BUILD / "fzn-utvpi")
CONFIG = BUILD / "utvpi.msc"
SANITIZED = bool(os.environ.get("UTVPI_SANITIZE"))
PATIENCE = 120  # seconds until a run counts as hung


def choose_compiler():
    """Puts the scripts' compiler first on the PATH, and returns the machine's own.

    With UTVPI_MINIZINC=system the machine's own stays, and the test is skipped if that is the same one.
    """
    own, chosen = shutil.which("minizinc"), ROOT / "build/minizinc/bin/minizinc"
    differ = own and chosen.exists() and not chosen.samefile(own)
    if os.environ.get("UTVPI_MINIZINC") != "system":
        os.environ["PATH"] = f"{chosen.parent}{os.pathsep}{os.environ['PATH']}"
    elif not differ:
        sys.exit(77)
    return own


SYSTEM_MINIZINC = choose_compiler()


@functools.cache
def minizinc_version():
    return tuple(map(int, re.search(r"version (\d+)\.(\d+)", run(["minizinc", "--version"]).out).groups()))


class Result:
    def __init__(self, code, out, err):
        self.code, self.out, self.err = code, out, err
        text = re.sub(r"^%.*\n", "", out, flags=re.M)
        self.texts = [part.strip() for part in text.split("----------\n")[:-1]]
        self.solutions = [dict(re.findall(r"^(\w+) = (.*);$", part, re.M)) for part in self.texts]
        self.complete = "==========\n" in out
        self.unsatisfiable = "=====UNSATISFIABLE=====" in out
        self.unknown = "=====UNKNOWN=====" in out
        self.stats = dict(re.findall(r"^%%%mzn-stat: (\w+)=(.*)$", out, re.M))

    def values(self, name):
        return [int(solution[name]) for solution in self.solutions]

    def count(self, statistic):
        return int(self.stats[statistic])


def run(command, text="", code=0, timeout=PATIENCE, **options):
    """Fails unless the exit status is `code`."""
    done = subprocess.run([str(word) for word in command], input=text, capture_output=True, text=True,
                          timeout=timeout, **options)
    assert done.returncode == code, f"{command} gave {done.returncode}:\n{done.stderr}\n{text[:3000]}"
    return Result(done.returncode, done.stdout, done.stderr)


def solve(model, flags="", **options):
    return run([EXECUTABLE, *shlex.split(flags), "-"], model, **options)


def search(model, flags="", **options):
    """As `solve`, with the Gecode search whatever the model."""
    return solve(model, "--search gecode " + flags, **options)


def minizinc(model, flags="", **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.mzn")
        path.write_text(model)
        return run(["minizinc", "--solver", CONFIG, *shlex.split(flags), path], **options)


def with_enough_time(attempt, is_far_enough, first=100):
    """Doubles a time limit until a run has come far enough, so that no test depends on the machine's speed.

    `attempt` takes the limit in milliseconds. Returns its first result that `is_far_enough`.
    """
    limit = first
    while not is_far_enough(result := attempt(limit)):
        limit *= 2
        assert limit < 1000 * PATIENCE, f"no time limit is enough: {vars(result)}"
    return result


def variables(domain, names):
    return "".join(f"var {domain}: {name} :: output_var;\n" for name in names)


def listed(items):
    return "[" + ",".join(map(str, items)) + "]"


def pigeons(count, holes, annotation=""):
    """All different, in a form that needs a search of every placement."""
    names = [f"p{i}" for i in range(count)]
    pairs = "".join(f"constraint int_ne({a},{b});\n" for a, b in itertools.combinations(names, 2))
    order = f"int_search({listed(names)},input_order,indomain_min,complete)"
    return variables(f"1..{holes}", names) + pairs + f"solve :: {order} {annotation} satisfy;\n"


def endless_proof():
    """Finds holes = 30 at once, and then takes for ever to refute 29."""
    names = [f"p{i}" for i in range(30)]
    model = pigeons(30, 30).split("solve")[0]
    fits = "".join(f"constraint int_le({name},holes);\n" for name in names)
    order = f"int_search({listed(names + ['holes'])},input_order,indomain_min,complete)"
    return variables("1..30", ["holes"]) + model + fits + f"solve :: {order} minimize holes;\n"
