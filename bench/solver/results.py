"""What a suite measures, and its form in JSON."""
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

LEAST_SECONDS = 0.001  # Chuffed reports whole milliseconds, so no solver is credited with less
WIDEST_GAP = 100  # in percent; no solution counts as this


@dataclass
class Run:
    status: str  # optimal, feasible, sat, unsat, unknown, killed or error
    wall: float
    stats: dict[str, str] = field(default_factory=dict)
    objective: float | None = None
    maximize: bool = False
    first_solution: float | None = None  # seconds after reading
    fault: str = ""
    unchecked: str = ""  # why the solution could be neither confirmed nor refuted
    setting: str = ""  # of a peer that was run in several

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "sat", "unsat")

    @property
    def solved(self) -> bool:
        return self.status in ("optimal", "feasible", "sat")

    @property
    def cost(self) -> float:
        """The objective, signed so that less is better."""
        if self.objective is None:
            return float("inf")
        return -self.objective if self.maximize else self.objective

    @property
    def seconds(self) -> float:
        """The solver's own account of its time, if it gives one."""
        if "solveTime" not in self.stats:
            return self.wall
        return max(float(self.stats.get("initTime", 0)) + float(self.stats["solveTime"]), LEAST_SECONDS)

    @property
    def nodes(self) -> int | None:
        return int(self.stats["nodes"]) if "nodes" in self.stats else None


@dataclass
class Row:
    label: str
    answer: str
    runs: dict[str, Run]
    left_out: str = ""  # why it has no runs

    @property
    def family(self) -> str:
        return self.label.split("/")[0]

    def gap(self, name: str) -> float | None:
        """How far that run ends above the best known objective, in percent."""
        best = self.answer.split("..")[-1]
        if not best.isdigit():
            return None
        return min(WIDEST_GAP, 100 * (self.runs[name].cost - int(best)) / max(1, int(best)))


@dataclass
class Results:
    suite: str
    seconds: float
    rows: list[Row]

    def faults(self) -> list[str]:
        return [f"{name} on {row.label}: {run.fault}"
                for row in self.rows for name, run in row.runs.items() if run.fault]

    def unchecked(self) -> list[str]:
        return [f"{name} on {row.label}: {run.unchecked}"
                for row in self.rows for name, run in row.runs.items() if run.unchecked]

    def save(self, path: Path) -> None:
        path.write_text(json.dumps(asdict(self), indent=1) + "\n")

    @staticmethod
    def load(path: Path) -> "Results":
        try:
            saved = json.loads(path.read_text())
            rows = [Row(**row | {"runs": {name: Run(**run) for name, run in row["runs"].items()}})
                    for row in saved["rows"]]
            return Results(saved["suite"], saved["seconds"], rows)
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise ValueError(f"{path} does not hold saved results: {error!r}") from None
