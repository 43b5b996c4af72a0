"""Keeps runs and FlatZinc in a folder, each under a digest of all that it depends on."""
import hashlib
import json
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Callable

from results import Run


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:24]


@cache
def contents_digest(path: Path) -> str:
    """Of a file, or of a folder's files. Where it lies and when it was written make no difference."""
    if path.is_dir():
        return digest(*((child.name, contents_digest(child)) for child in sorted(path.iterdir())))
    return hashlib.sha256(path.read_bytes()).hexdigest()


@dataclass(frozen=True)
class Store:
    root: Path

    def folder(self, key: str) -> Path:
        path = self.root / "flatzinc" / key
        path.mkdir(parents=True, exist_ok=True)
        return path

    def run(self, key: str, take: Callable[[], Run]) -> Run:
        """The saved run, or else a new one. A faulty run is not saved, as its cause may lie elsewhere."""
        path = self.root / "runs" / f"{key}.json"
        if path.exists():
            try:
                return Run(**json.loads(path.read_text()))
            except (TypeError, ValueError) as error:
                raise ValueError(f"{path} does not hold a saved run: {error!r}") from None
        run = take()
        if not run.fault:
            write_whole(path, json.dumps(asdict(run), indent=1) + "\n")
        return run


def write_whole(path: Path, text: str) -> None:
    """An interruption leaves no half of a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".partial")
    partial.write_text(text)
    partial.replace(path)
