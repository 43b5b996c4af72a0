"""Flattens an instance for a solver, runs the solver's executable on it, and checks its solution."""
import json
import re
import tempfile
from functools import cached_property
from pathlib import Path

import check
from configs import GECODE, MINIZINC_SECONDS, Solver, library_digest
from instances import Instance, format_dzn, parse_dzn
from process import Finished, execute
from results import Run
from store import Store, contents_digest, digest, write_whole

CHECK_SECONDS = 10
TOO_SLOW = "flattening takes too long"
UNCHECKED = "Gecode gives no verdict"
AS_DATA = ["--output-mode", "dzn", "--output-objective"]
SEPARATOR = "----------\n"
OBJECTIVE = re.compile(r"^_objective = (.*);$", re.M)


def run_from(done: Finished) -> Run:
    stats = dict(re.findall(r"^%%%mzn-stat: (\w+)=(.*)$", done.out, re.M))
    run = Run("killed" if done.killed else "unknown", done.wall, stats)
    if (done.code and not done.killed) or "=====ERROR=====" in done.out:
        run.status, run.fault = "error", done.complaint
    elif SEPARATOR in done.out:
        run.status = "optimal" if "==========" in done.out else "feasible"
    elif "=====UNSATISFIABLE=====" in done.out:
        run.status = "unsat"
    read, first = (re.search(rf"\[ *([\d.]+) s\] {event}", done.err) for event in ("read ", "solution "))
    if read and first:
        run.first_solution = float(first[1]) - float(read[1])
    return run


def printing_hidden_arrays(model: str) -> str:
    """MiniZinc prints no array that has a definition, even one that makes new variables with `let`. A check
    would have to search for their values, so these items give each such array a name that is printed."""
    declared = r"^array\s*\[[^;:]*\]\s*of\s+var\s+([^;:]*):\s*(\w+)\s*=[^;]*\blet\s*\{[^}]*\bvar\b"
    return "".join(
        f"array[1..length({name})] of var {'bool' if kind.strip() == 'bool' else 'int'}: printed_{name};\n"
        f"constraint printed_{name} = array1d({name});\n"
        for kind, name in re.findall(declared, re.sub(r"%.*", "", model), re.M)
        if not re.search(r"\b(set|opt|float)\b", kind))


def with_local_includes(files: tuple[Path, ...]) -> list[Path]:
    found = list(files)
    for file in found:
        if file.suffix == ".mzn":
            names = re.findall(r'\binclude\s*"(.*?)"', file.read_text(errors="replace"))
            paths = ((file.parent / name).resolve() for name in names)
            found.extend(path for path in paths if path.is_file() and path not in found)
    return found


class Flattened:
    """An instance as one solver's FlatZinc, which is made when a run first needs it."""

    def __init__(self, instance: Instance, config: Path, store: Store, seconds: float = MINIZINC_SECONDS):
        self.instance, self.config, self.seconds = instance, config, seconds
        sources = [contents_digest(file) for file in with_local_includes(instance.files)]
        self.key = digest(library_digest(config), sources, instance.data, seconds)
        self.folder = store.folder(self.key)
        self.fzn, self.ozn = self.folder / "model.fzn", self.folder / "model.ozn"
        self.added = self.folder / ("data.dzn" if instance.data else "printing.mzn")
        self.verdicts: dict[str, tuple[float | None, str]] = {}

    @cached_property
    def failure(self) -> str:
        """Why there is no FlatZinc, or nothing."""
        record = self.folder / "failure.txt"
        if not record.exists():
            write_whole(record, self.flatten())
        return record.read_text()

    @property
    def seconds_taken(self) -> float:
        return 0 if self.failure else float((self.folder / "seconds.txt").read_text())

    def flatten(self) -> str:
        instance = self.instance
        self.added.write_text(format_dzn(instance.data) if instance.data else "" if instance.family == "plain"
                              else printing_hidden_arrays(instance.files[0].read_text(errors="replace")))
        done = execute(["minizinc", "-c", "--solver", self.config.resolve(), *AS_DATA, "--fzn", self.fzn,
                        "--ozn", self.ozn, *instance.files, self.added], self.seconds)
        write_whole(self.folder / "seconds.txt", str(done.wall))
        if done.killed or done.wall > self.seconds:
            return TOO_SLOW
        return f"flattening failed with {done.complaint}" if done.code else ""

    @cached_property
    def maximize(self) -> bool:
        return bool(re.search(rb"\bmaximize\s+\S+;\s*$", self.fzn.read_bytes()[-500:]))

    def solve(self, solver: Solver, seconds: float) -> Run:
        if self.failure:
            return Run("error", 0, fault=self.failure)
        limit = str(max(1, round(1000 * seconds)))
        done = execute([solver.executable(), *solver.flags, "-s", "-t", limit, self.fzn], seconds)
        run = run_from(done)
        run.maximize = self.maximize
        if run.solved:
            printed = re.sub(r"^%.*\n", "", done.out.split(SEPARATOR)[-2], flags=re.M)
            if printed not in self.verdicts:
                self.verdicts[printed] = self.judge(printed)
            run.objective, verdict = self.verdicts[printed]
            run.unchecked, run.fault = (verdict, "") if verdict.startswith(UNCHECKED) else ("", verdict)
            if run.objective is None:
                run.status = "sat"
        return run

    def judge(self, printed: str) -> tuple[float | None, str]:
        """The objective of a solution as the solver printed it, and its fault."""
        done = execute(["minizinc", "--ozn-file", self.ozn], MINIZINC_SECONDS, printed + SEPARATOR)
        if done.code or SEPARATOR not in done.out:
            return None, f"MiniZinc cannot read the solution, {done.complaint}"
        solution = done.out.split(SEPARATOR)[0]
        stated = OBJECTIVE.search(solution)
        objective = json.loads(stated[1]) if stated else None
        if self.instance.data:
            return objective, check.against_model(self.instance, parse_dzn(solution))
        return objective, self.replay(OBJECTIVE.sub("", solution), objective)

    def replay(self, solution: str, objective: float | None) -> str:
        """Gives the solution back to the model as data. Gecode fills in whatever was not printed."""
        with tempfile.NamedTemporaryFile("w", suffix=".dzn") as data:
            data.write(solution)
            data.flush()
            done = execute(["minizinc", "--solver", GECODE, *AS_DATA, "--allow-multiple-assignments",
                            "--time-limit", str(1000 * CHECK_SECONDS), *self.instance.files, self.added,
                            data.name], CHECK_SECONDS)
        if "=====UNSATISFIABLE=====" in done.out:
            return "the solution breaks the model"
        if SEPARATOR not in done.out:
            return f"{UNCHECKED}, {done.complaint}"
        if objective is not None:
            actual = json.loads(OBJECTIVE.findall(done.out)[-1])
            if actual < objective if self.maximize else actual > objective:
                complete = "==========" in done.out
                return f"the solution's objective is {actual}, not {objective}" if complete else UNCHECKED
        return ""
