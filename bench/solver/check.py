"""Finds wrong answers. Each check returns the fault, or nothing."""
from dataclasses import replace
from itertools import combinations
from typing import Callable, Iterable, Iterator

from instances import Instance, Values
from results import Run

Conditions = Iterator[tuple[str, bool]]


def apart(tasks: Iterable[tuple[int, int]]) -> bool:
    return all(s + p <= t or t + q <= s for (s, p), (t, q) in combinations(tasks, 2))


def shop(data: Values, solution: Values) -> Conditions:
    jobs = [list(zip(*job, strict=True)) for job in zip(solution["start"], data["length"], strict=True)]
    yield "start times", all(start >= 0 for job in jobs for start, _ in job)
    yield "makespan", all(start + length <= solution["objective"] for job in jobs for start, length in job)
    if "machine" not in data:
        yield "jobs", all(apart(task for task in job if task[1]) for job in jobs)
        yield "machines", all(apart(task for task in machine if task[1]) for machine in zip(*jobs))
        return
    yield "job order", all(s + p <= t for job in jobs for (s, p), (t, _) in zip(job, job[1:]))
    machines: dict[int, list[tuple[int, int]]] = {}
    for job, route in zip(jobs, data["machine"]):
        for task, machine in zip(job, route):
            machines.setdefault(machine, []).append(task)
    yield "machines", all(apart(tasks) for tasks in machines.values())


def project(data: Values, solution: Values) -> Conditions:
    start = solution["start"]
    yield "start times", len(start) == data["tasks"] and start[0] == 0 == min(start)
    yield "lags", all(start[i - 1] + lag <= start[j - 1] for i, j, lag in data["lag"])
    for demand, capacity in zip(data["demand"], data["capacity"]):
        tasks = list(zip(start, data["length"], demand))
        yield "resources", all(sum(use for s, p, use in tasks if s <= t < s + p) <= capacity for t in start)
    yield "makespan", solution["_objective"] == start[-1]


def temporal(data: Values, solution: Values) -> Conditions:
    x = solution["x"]

    def holds(i: int, j: int, bound: int) -> bool:
        return bool(sum(x[k - 1] if k > 0 else -x[-k - 1] for k in (i, j)) <= bound)
    yield "domains", len(x) == data["n"] and all(abs(value) <= data["horizon"] for value in x)
    yield "disjunctions", all(holds(*row[:3]) or holds(*row[3:]) for row in data["either"])
    if "left" in solution:
        yield "Booleans", solution["left"] == [holds(*row[:3]) for row in data["either"]]


def cycle(data: Values, solution: Values) -> Conditions:
    yield "cycle, which has no solution", False


CONDITIONS: dict[str, Callable[[Values, Values], Conditions]] = {
    "jobshop": shop, "jobshop_order": shop, "openshop": shop, "rcpsp_max": project, "temporal": temporal,
    "ring": cycle, "parity": cycle}


def against_model(instance: Instance, solution: Values) -> str:
    try:
        conditions = CONDITIONS[instance.family](instance.data, solution)
        return next((f"the solution breaks the {name}" for name, holds in conditions if not holds), "")
    except (KeyError, IndexError, TypeError, ValueError) as error:
        return f"the solution is malformed: {error!r}"


def claim(run: Run) -> str:
    return run.status if run.objective is None else f"{run.status} at {run.objective}"


def against_answer(run: Run, answer: str) -> str:
    if not answer or not (run.solved or run.proved):
        return ""
    wrong = (answer == "unsat") == run.solved
    if run.objective is not None and answer not in ("sat", "unsat"):
        ends = answer.split("..")
        wrong = run.cost < int(ends[0]) or (run.proved and run.cost > int(ends[-1]))
    return f"{claim(run)}, but the answer is {answer}" if wrong else ""


def against_others(run: Run, others: Iterable[tuple[str, Run]]) -> str:
    """A proof is false if another run has a checked solution that it rules out."""
    for name, other in others:
        ruled_out = run.status == "unsat" or (run.status == "optimal" and other.cost < run.cost)
        if ruled_out and other.solved and not other.fault:
            return f"{claim(run)}, but {name} is {claim(other)}"
    return ""


def against_coarser(run: Run, original: Run, factor: int) -> str:
    """Each schedule of the original, multiplied by `factor`, is one of the instance in a finer unit."""
    if original.objective is None:
        return ""
    multiplied = replace(original, status="feasible", objective=factor * original.objective)
    return against_others(run, [("the original's schedule", multiplied)])


def no_more_nodes(ours: Run, gecode: Run) -> str:
    """Under a fixed order, stronger propagation can only cut the tree."""
    if ours.proved and gecode.proved and (ours.nodes or 0) > (gecode.nodes or 0):
        return f"{ours.nodes} nodes under a fixed order, but Gecode needs {gecode.nodes}"
    return ""


def same_tree(ours: Run, gecode: Run) -> str:
    if ours.stats.get("routed") != "0":
        return f"routed={ours.stats.get('routed')} in a model with nothing to route"
    trees = [(run.nodes, run.stats.get("failures"), run.objective) for run in (ours, gecode)]
    if trees[0] != trees[1]:
        return f"nodes, failures and objective are {trees[0]}, but Gecode's are {trees[1]}"
    return ""
