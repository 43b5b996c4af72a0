"""Gives a temporal instance to z3."""
import re
from dataclasses import dataclass

import check
from instances import Instance, Values
from process import execute
from results import Run


@dataclass(frozen=True)
class Z3:
    preamble: str
    flags: tuple[str, ...] = ()

    def solve(self, instance: Instance, seconds: float) -> Run:
        limit = f"-t:{max(1, round(1000 * seconds))}"
        done = execute(["z3", "-in", limit, *self.flags], seconds, self.preamble + script(instance.data))
        status = "killed" if done.killed else done.out.partition("\n")[0]
        if status not in ("sat", "unsat", "unknown", "killed"):
            return Run("error", done.wall, fault=done.complaint)
        run = Run(status, done.wall)
        if run.solved:
            values = re.findall(r"\(x\d+ (?:\((-) )?(\d+)", done.out)
            run.fault = check.against_model(instance, {"x": [int(sign + digits) for sign, digits in values]})
        return run


SETTINGS = {"UTVPI": Z3("", ("auto_config=false", "smt.arith.solver=4")),
            "QF_LIA": Z3("(set-logic QF_LIA)\n")}


def script(data: Values) -> str:
    def signed(value: int, prefix: str = "") -> str:
        return f"{prefix}{value}" if value >= 0 else f"(- {prefix}{-value})"

    def inequality(i: int, j: int, bound: int) -> str:
        return f"(<= (+ {signed(i, 'x')} {signed(j, 'x')}) {signed(bound)})"
    names, horizon = [f"x{i + 1}" for i in range(data["n"])], data["horizon"]
    return "\n".join([
        *(f"(declare-const {x} Int) (assert (<= (- {horizon}) {x})) (assert (<= {x} {horizon}))"
          for x in names),
        *(f"(assert (or {inequality(*row[:3])} {inequality(*row[3:])}))" for row in data["either"]),
        f"(check-sat) (get-value ({' '.join(names)}))\n"])
