"""Runs a program and times it."""
import subprocess
import threading
import time
from pathlib import Path
from typing import NamedTuple, Sequence

GRACE_SECONDS = 2  # fzn-gecode does not look at its limit while it propagates


class Finished(NamedTuple):
    code: int
    out: str
    err: str
    wall: float
    killed: bool

    @property
    def complaint(self) -> str:
        return f"exit status {self.code}: {' '.join((self.err or self.out).split())[-300:]}"


def execute(command: Sequence[str | Path], seconds: float, text: str = "") -> Finished:
    """Kills a program that is well past `seconds`. A timer does so: a wait with a timeout would poll."""
    patience = 1.1 * seconds + GRACE_SECONDS
    began = time.perf_counter()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          text=True, errors="replace") as process:
        timer = threading.Timer(patience, process.kill)
        timer.start()
        try:
            out, err = process.communicate(text)
            wall = time.perf_counter() - began
        finally:
            timer.cancel()
            process.kill()
    return Finished(process.returncode, out, err, wall, process.returncode < 0 and wall >= patience)
