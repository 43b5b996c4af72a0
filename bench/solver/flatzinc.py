"""Flattens an instance for a solver, runs the solver's executable on it, and checks its solution."""
import json
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

import check
from instances import HERE, Instance, format_dzn, parse_dzn
from process import Finished, execute
from results import Run

GECODE = HERE / "gecode" / "gecode.msc"
MINIZINC_SECONDS = 600
CHECK_SECONDS = 60
AS_DATA = ["--output-mode", "dzn", "--output-objective"]
SEPARATOR = "----------\n"
OBJECTIVE = re.compile(r"^_objective = (.*);$", re.M)


@dataclass(frozen=True)
class Solver:
    config: Path
    flags: tuple[str, ...] = ()
    library_of: Path | None = None  # another solver's configuration, to run on that solver's FlatZinc

    def executable(self) -> str:
        # MiniZinc accepts configurations that are not strict JSON.
        named = re.search(r'"executable"\s*:\s*(".*?")', self.config.read_text())
        name: str = json.loads(named[1]) if named else ""
        found = shutil.which(self.config.resolve().parent / name) or shutil.which(name)
        if not found:
            raise ValueError(f"the executable of {self.config} is not found")
        return str(found)


def installed_config(name: str) -> Path | None:
    for solver in json.loads(execute(["minizinc", "--solvers-json"], MINIZINC_SECONDS).out):
        if solver["id"].endswith(f".{name}") and solver["extraInfo"].get("configFile"):
            return Path(solver["extraInfo"]["configFile"])
    return None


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


class Flattened:
    """An instance as one solver's FlatZinc, kept in a new `folder`."""

    def __init__(self, instance: Instance, config: Path, folder: Path) -> None:
        self.instance, self.folder, self.files = instance, folder, list(instance.files)
        self.fzn, self.ozn = folder / "model.fzn", folder / "model.ozn"
        self.verdicts: dict[str, tuple[int | None, str]] = {}
        folder.mkdir()
        if instance.data:
            self.files.append(folder / "data.dzn")
            self.files[-1].write_text(format_dzn(instance.data))
        elif instance.family != "plain":
            self.files.append(folder / "printing.mzn")
            self.files[-1].write_text(printing_hidden_arrays(self.files[0].read_text(errors="replace")))
        done = execute(["minizinc", "-c", "--solver", config.resolve(), *AS_DATA,
                        "--fzn", self.fzn, "--ozn", self.ozn, *self.files], MINIZINC_SECONDS)
        self.failure = f"flattening failed with {done.complaint}" if done.code else ""
        self.maximize = not done.code and bool(re.search(r"\bmaximize \S+;\s*$", self.fzn.read_text()[-500:]))

    def solve(self, solver: Solver, seconds: float) -> Run:
        if self.failure:
            return Run("error", 0, fault=self.failure)
        limit = str(max(1, round(1000 * seconds)))
        done = execute([solver.executable(), *solver.flags, "-s", "-t", limit, self.fzn], seconds)
        run = run_from(done)
        run.maximize, run.scale = self.maximize, self.instance.scale
        if run.solved:
            printed = re.sub(r"^%.*\n", "", done.out.split(SEPARATOR)[-2], flags=re.M)
            if printed not in self.verdicts:
                self.verdicts[printed] = self.judge(printed)
            run.objective, run.fault = self.verdicts[printed]
            if run.objective is None:
                run.status = "sat"
        return run

    def judge(self, printed: str) -> tuple[int | None, str]:
        """The objective of a solution as the solver printed it, and its fault."""
        done = execute(["minizinc", "--ozn-file", self.ozn], MINIZINC_SECONDS, printed + SEPARATOR)
        if done.code or SEPARATOR not in done.out:
            return None, f"MiniZinc cannot read the solution, {done.complaint}"
        solution = done.out.split(SEPARATOR)[0]
        stated = OBJECTIVE.search(solution)
        objective = int(stated[1]) if stated else None
        if self.instance.data:
            return objective, check.against_model(self.instance, parse_dzn(solution))
        return objective, self.replay(OBJECTIVE.sub("", solution), objective)

    def replay(self, solution: str, objective: int | None) -> str:
        """Gives the solution back to the model as data. Gecode fills in whatever was not printed."""
        data = self.folder / "solution.dzn"
        data.write_text(solution)
        done = execute(["minizinc", "--solver", GECODE, *AS_DATA, "--time-limit", str(1000 * CHECK_SECONDS),
                        *self.files, data], MINIZINC_SECONDS)
        if "=====UNSATISFIABLE=====" in done.out:
            return "the solution breaks the model"
        if SEPARATOR not in done.out:
            return f"the solution could not be checked, {done.complaint}"
        if objective is not None:
            actual = int(OBJECTIVE.findall(done.out)[-1])
            if actual < objective if self.maximize else actual > objective:
                return f"the solution's objective is {actual}, not {objective}"
        return ""
