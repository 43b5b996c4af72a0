"""Solvers, as MiniZinc's configuration files describe them."""
import json
import re
import shutil
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from instances import HERE
from process import execute
from store import contents_digest, digest

GECODE = HERE / "gecode" / "gecode.msc"
OURS = HERE.parents[1] / "build" / "utvpi.msc"
MINIZINC_SECONDS = 600


def field_of(config: Path, name: str) -> str:
    # MiniZinc accepts configurations that are not strict JSON.
    found = re.search(rf'"{name}"\s*:\s*(".*?")', config.read_text())
    return str(json.loads(found[1])) if found else ""


@dataclass(frozen=True)
class Solver:
    config: Path
    flags: tuple[str, ...] = ()
    library_of: Path | None = None  # another solver's configuration, to run on that solver's FlatZinc

    def executable(self) -> Path:
        name = field_of(self.config, "executable")
        found = shutil.which(self.config.resolve().parent / name) or shutil.which(name)
        if not found:
            raise ValueError(f"the executable of {self.config} is not found")
        return Path(found)


@cache
def library_digest(config: Path) -> str:
    """A library given as -GNAME comes with MiniZinc, so MiniZinc's version stands for it."""
    name = field_of(config, "mznlib")
    folder = config.resolve().parent / name
    version = execute(["minizinc", "--version"], MINIZINC_SECONDS).out
    return digest(version, contents_digest(folder) if name and folder.is_dir() else name)


def installed_config(name: str) -> Path | None:
    for solver in json.loads(execute(["minizinc", "--solvers-json"], MINIZINC_SECONDS).out):
        if solver["id"].endswith(f".{name}") and solver["extraInfo"].get("configFile"):
            return Path(solver["extraInfo"]["configFile"])
    return None
