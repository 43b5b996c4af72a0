"""Berth allocation. The rule serves ships as they come, each with its cheapest berth, time and cranes."""
import math
from dataclasses import dataclass
from random import Random

from .instance import Instance

LENGTH, CRANES, MOST_CRANES, HAUL_RATE, CRANE_RATE = 100, 11, 6, 2, 2


@dataclass
class Ship:
    eta: int
    etd: int
    loa: int
    deep_from: int
    yard: int
    min_cranes: int
    max_cranes: int
    hours: list[int]
    port_rate: int
    demurrage: int


@dataclass(order=True)
class Berth:
    cost: int
    moor: int
    sail: int
    pos: int
    end: int
    cranes: int


def arrival(random: Random, last_hour: int) -> Ship:
    size = random.choices([0, 1, 2], [6, 3, 1])[0]  # feeder, medium or deep-sea
    loa = random.randint(*[(10, 20), (21, 30), (31, 40)][size])
    work = random.randint(*[(6, 18), (20, 50), (50, 70)][size])
    # Cranes get in each other's way.
    hours = [math.ceil(work / cranes ** 0.85) for cranes in range(1, MOST_CRANES + 1)]
    eta, deep_from, fewest = random.randint(0, last_hour), 15 * size, [1, 2, 4][size]
    return Ship(eta, eta + hours[fewest - 1] + random.randint(0, 4), loa, deep_from,
                random.randint(deep_from, LENGTH - loa), fewest, 2 * size + 2, hours,
                10 * (size + 1), 30 * (size + 1))


def cheapest(ship: Ship, berths: list[Berth]) -> Berth:
    berths = [b for b in berths if b.sail > ship.eta]
    offers = []
    for moor in {ship.eta, *(b.sail for b in berths)}:
        for cranes in range(ship.min_cranes, ship.max_cranes + 1):
            sail = moor + ship.hours[cranes - 1]
            met = [b for b in berths if b.moor < sail and moor < b.sail]
            busy = max(sum(b.cranes for b in met if b.moor <= t < b.sail) for t in range(moor, sail))
            if busy + cranes > CRANES:
                continue
            cost = (ship.port_rate * (sail - ship.eta) + ship.demurrage * max(0, sail - ship.etd)
                    + CRANE_RATE * cranes * (sail - moor))
            offers += [Berth(cost + HAUL_RATE * abs(pos - ship.yard), moor, sail, pos, pos + ship.loa, cranes)
                       for pos in {ship.yard, *(b.end for b in met), *(b.pos - ship.loa for b in met)}
                       if ship.deep_from <= pos <= LENGTH - ship.loa
                       and all(b.end <= pos or pos + ship.loa <= b.pos for b in met)]
    return min(offers)


def make(random: Random, count: int) -> Instance:
    ships = [arrival(random, 4 * count) for _ in range(count)]
    berths: dict[int, Berth] = {}
    for s in sorted(range(count), key=lambda s: ships[s].eta):
        berths[s] = cheapest(ships[s], list(berths.values()))
    data: dict[str, object] = {name: [getattr(ship, name) for ship in ships] for name in vars(ships[0])}
    data |= {"S": count, "quay_length": LENGTH, "total_cranes": CRANES, "haul_rate": HAUL_RATE,
             "crane_rate": CRANE_RATE, "H": max(b.sail for b in berths.values()) + 48}
    solution = {name: [getattr(berths[s], name) for s in range(count)] for name in ("pos", "moor", "cranes")}
    return Instance(data, solution, sum(b.cost for b in berths.values()))
