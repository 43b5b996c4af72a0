"""Pickup and delivery. The rule inserts each parcel, by deadline, where it adds the least distance."""
import math
from dataclasses import dataclass
from itertools import pairwise
from random import Random

from .instance import Instance

PAYLOAD, VAN_FEE, DAY_END = 20, 100, 720


@dataclass
class Call:
    place: tuple[int, int]
    demand: int = 0
    handling: int = 0
    earliest: int = 0
    latest: int = DAY_END
    node: int = 0


DEPOT = Call((30, 30))


def drive(a: Call, b: Call) -> int:
    return math.ceil(math.dist(a.place, b.place))


def length(route: list[Call]) -> int:
    return sum(drive(a, b) for a, b in pairwise([DEPOT, *route, DEPOT]))


def timetable(route: list[Call]) -> list[tuple[int, int]] | None:
    """The time and the load on arrival at each call and back at the depot, if the route is feasible."""
    time, load, rows = 0, 0, []
    for a, b in pairwise([DEPOT, *route, DEPOT]):
        time, load = max(b.earliest, time + a.handling + drive(a, b)), load + a.demand
        if time > b.latest or load > PAYLOAD:
            return None
        rows.append((time, load))
    return rows


def parcel(random: Random) -> tuple[Call, Call]:
    size, ready = random.randint(1, 9), random.randint(45, 400)
    source, target = ((random.randint(0, 60), random.randint(0, 60)) for _ in range(2))
    pickup = Call(source, size, random.randint(3, 8), ready, ready + random.choice([30, 60, 120]))
    drop = Call(target, -size, random.randint(3, 8), ready)
    drop.latest = ready + pickup.handling + drive(pickup, drop) + random.choice([45, 90, 180])
    return pickup, drop


def insert(routes: list[list[Call]], pickup: Call, drop: Call) -> None:
    best, chosen, changed = VAN_FEE + length([pickup, drop]), len(routes), [pickup, drop]
    for van, route in enumerate(routes):
        before = length(route)
        for i in range(len(route) + 1):
            if not timetable([*route[:i], pickup]):
                continue
            for j in range(i, len(route) + 1):
                trial = [*route[:i], pickup, *route[i:j], drop, *route[j:]]
                if timetable(trial) and length(trial) - before < best:
                    best, chosen, changed = length(trial) - before, van, trial
    routes[chosen:chosen + 1] = [changed]


def make(random: Random, parcels: int) -> Instance:
    pairs = [parcel(random) for _ in range(parcels)]
    routes: list[list[Call]] = []
    for pickup, drop in sorted(pairs, key=lambda pair: pair[0].latest):
        insert(routes, pickup, drop)
    objective = sum(VAN_FEE + length(route) for route in routes)
    routes += [[] for _ in range(1 + len(routes) // 5)]

    vans = len(routes)
    outs, homes = ([Call(DEPOT.place) for _ in routes] for _ in range(2))
    calls = [pair[0] for pair in pairs] + [pair[1] for pair in pairs] + outs + homes
    for node, call in enumerate(calls):
        call.node = node
    after, van, load, served = ([0] * len(calls) for _ in range(4))
    for v, route in enumerate(routes):
        tour = pairwise([outs[v], *route, homes[v], outs[(v + 1) % vans]])
        for (a, b), (time, aboard) in zip(tour, [(0, 0), *(timetable(route) or [])], strict=True):
            after[a.node], van[a.node], load[a.node], served[a.node] = b.node + 1, v + 1, aboard, time
    data = {"parcels": parcels, "vans": vans, "payload": PAYLOAD, "van_fee": VAN_FEE, "day_end": DAY_END,
            "demand": [c.demand for c in calls], "handling": [c.handling for c in calls],
            "earliest": [c.earliest for c in calls], "latest": [c.latest for c in calls],
            "drive": [[drive(a, b) for b in calls] for a in calls]}
    return Instance(data, {"next": after, "van": van, "load": load, "served": served}, objective)
