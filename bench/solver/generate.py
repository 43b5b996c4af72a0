"""Seeded instances. The name of each ends in its seed."""
from random import Random

from instances import Instance, in_each_model, own


def job_shop(jobs: int, machines: int, seed: int) -> list[Instance]:
    random = Random(seed)
    data = {"jobs": jobs, "machines": machines,
            "machine": [random.sample(range(machines), machines) for _ in range(jobs)],
            "length": [[random.randint(1, 99) for _ in range(machines)] for _ in range(jobs)]}
    return in_each_model("jobshop", f"{jobs}x{machines}-{seed}", data)


def open_shop(size: int, seed: int) -> Instance:
    """Every job and machine has the same load, which makes the trivial bound hard to reach."""
    random = Random(seed)
    length = [[1000 // size] * size for _ in range(size)]
    for _ in range(size ** 3):
        (i, j), (k, m) = random.sample(range(size), 2), random.sample(range(size), 2)
        moved = random.randrange(min(length[i][k], length[j][m]))
        for job, machine, sign in (i, k, -1), (j, m, -1), (i, m, 1), (j, k, 1):
            length[job][machine] += sign * moved
    return own("openshop", f"{size}x{size}-{seed}", {"jobs": size, "machines": size, "length": length})


def project(activities: int, seed: int) -> Instance:
    """The lags alone have a solution, since each maximum lag leaves slack at the earliest starts."""
    random = Random(seed)
    tasks, resources = activities + 2, 5
    length = [0, *(random.randint(1, 10) for _ in range(activities)), 0]
    earliest = [0] * tasks
    lags = []
    for task in range(1, tasks - 1):
        lags += [(0, task, 0), (task, tasks - 1, length[task])]
        before = random.sample(range(1, task), min(task - 1, random.randint(0, 2)))
        for other in before:
            lag = random.randint(0, 2 * length[other])
            lags.append((other, task, lag))
            earliest[task] = max(earliest[task], earliest[other] + lag)
        lags += [(task, other, earliest[other] - earliest[task] - random.randint(5, 30))
                 for other in before if random.random() < 0.3]
    demand = [[random.randint(1, 5) if duration and random.random() < 0.6 else 0 for duration in length]
              for _ in range(resources)]
    return own("rcpsp_max", f"{activities}-{seed}", {
        "tasks": tasks, "resources": resources, "length": length, "demand": demand,
        "capacity": [random.randint(7, 11) for _ in range(resources)],
        "lag": [[first + 1, second + 1, lag] for first, second, lag in lags]})


def temporal(variables: int, rows: int, seed: int) -> Instance:
    random = Random(seed)

    def inequality() -> list[int]:
        terms = [random.choice([-1, 1]) * i for i in random.sample(range(1, variables + 1), 2)]
        return [*terms, random.randint(-100, 100)]
    either = [inequality() + inequality() for _ in range(rows)]
    return own("temporal", f"{variables}-{rows}-{seed}",
               {"n": variables, "horizon": 100_000, "either": either})


def default_set() -> list[Instance]:
    shops = [(6, 6, 1), (10, 5, 2), (8, 8, 3), (10, 10, 4), (12, 12, 5), (15, 10, 6), (15, 15, 7)]
    networks = [(20, 100, 1), (20, 160, 2), (35, 175, 3), (35, 210, 4), (35, 280, 5), (50, 300, 6)]
    return [*(instance for shop in shops for instance in job_shop(*shop)),
            *(open_shop(size, seed) for seed, size in enumerate([4, 5, 6, 7], 1)),
            *(project(size, seed) for seed, size in enumerate([20, 30, 30, 50, 50, 100], 1)),
            *(temporal(*network) for network in networks),
            own("ring", "100-1000000", {"n": 100, "horizon": 1_000_000}, "unsat"),
            own("parity", "100-100000", {"n": 100, "horizon": 100_000}, "unsat")]


def long_proofs(search: str) -> list[Instance]:
    """Instances that the given search takes some seconds to prove."""
    if search == "gecode":
        return [job_shop(8, 6, 6)[1], temporal(25, 175, 1), temporal(25, 200, 2)]
    return [job_shop(14, 14, 5)[0], job_shop(15, 15, 2)[0], temporal(45, 315, 2), temporal(45, 315, 4)]
