"""Takes the runs of one instance, or finds them saved, and checks them against each other."""
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping

import check
from configs import MINIZINC_SECONDS, Solver
from flatzinc import Flattened
from instances import Instance
from results import Row, Run
from smt import Z3
from store import Store, contents_digest, digest


@dataclass(frozen=True)
class BestOf:
    """A peer that is credited with its best setting on each row."""
    settings: Mapping[str, Solver | Z3]


Contender = Solver | Z3 | BestOf


@dataclass(frozen=True)
class Method:
    store: Store
    seconds: float
    repeats: int = 1
    jobs: int = 1  # instances that run at once
    flatten_seconds: float = MINIZINC_SECONDS


class Runner:
    def __init__(self, instance: Instance, method: Method) -> None:
        self.instance, self.method = instance, method
        self.flattenings: dict[Path, Flattened] = {}

    def flattened(self, config: Path) -> Flattened:
        if config not in self.flattenings:
            method = self.method
            self.flattenings[config] = Flattened(self.instance, config, method.store, method.flatten_seconds)
        return self.flattenings[config]

    def single(self, solver: Solver | Z3, seconds: float, repeat: int) -> Run:
        store, conditions = self.method.store, (solver.flags, float(seconds), repeat, self.method.jobs)
        if isinstance(solver, Z3):
            z3, program = solver, contents_digest(Path(shutil.which("z3") or "z3"))
            key = digest(program, z3.preamble, self.instance.data, conditions)
            return store.run(key, lambda: z3.solve(self.instance, seconds))
        flatzinc_solver, flattened = solver, self.flattened(solver.library_of or solver.config)
        key = digest(contents_digest(solver.executable()), flattened.key, conditions)
        return store.run(key, lambda: flattened.solve(flatzinc_solver, seconds))

    def each_setting(self, contender: Contender, repeat: int) -> list[Run]:
        """Once a setting has a proof, the others get only that long, since no slower run can be the best."""
        runs: list[Run] = []
        settings = contender.settings if isinstance(contender, BestOf) else {"": contender}
        for name, solver in settings.items():
            seconds = min([self.method.seconds, *(run.seconds for run in runs if run.proved)])
            runs.append(self.single(solver, seconds, repeat))
            runs[-1].setting = name
        return runs

    def measure(self, contenders: Mapping[str, Contender]) -> dict[str, Run]:
        """The contenders take turns. Of each one's runs, a faulty one is kept, or else the median in time."""
        turns = [(name, self.each_setting(contender, repeat))
                 for repeat in range(self.method.repeats) for name, contender in contenders.items()]
        runs = [(name, run) for name, settings in turns for run in settings]
        for _, run in runs:
            run.fault = (run.fault or check.against_answer(run, self.instance.answer)
                         or check.against_others(run, runs))
        kept = {}
        for name in contenders:
            repeats = sorted((min(settings, key=rank) for owner, settings in turns if owner == name),
                             key=lambda run: run.seconds)
            faulty = (run for owner, run in runs if owner == name and run.fault)
            kept[name] = next(faulty, repeats[len(repeats) // 2])
        return kept

    def row(self, runs: dict[str, Run], note: str = "") -> Row:
        """Checks runs against each other that were measured apart."""
        for run in runs.values():
            run.fault = run.fault or check.against_others(run, runs.items())
        return Row(self.instance.label + note, self.instance.answer, runs)


def rank(run: Run) -> tuple[bool, float, float]:
    """Less is better: a proof, then the objective, then the time."""
    return not run.proved, run.cost, run.seconds
