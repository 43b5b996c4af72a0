"""Lot sizing. Week by week, the rule makes what would run out, in lots that cover an economic period."""
import math
from collections import Counter
from itertools import product
from random import Random

from .instance import Instance, Shaped

WEEKS, OVERTIME, OVERTIME_COST = 13, 40, 12


def make(random: Random, count: int) -> Instance:
    products, lines, weeks = range(count), range(2 + count // 15), range(WEEKS)
    usual = [random.randint(4, 20) for _ in products]
    demand = [[random.randint(0, 2 * usual[p]) * (random.random() < 0.8) for _ in weeks] for p in products]
    pace = [[0 for _ in lines] for _ in products]
    for p in products:
        pace[p][random.choice(lines)] = random.randint(2, 3)
        pace[p][p % len(lines)] = random.randint(1, 2)
    setup_hours, setup_cost, holding, backlog, least = (
        [random.randint(*span) for _ in products] for span in [(4, 12), (80, 400), (1, 4), (20, 50), (5, 15)])
    opening = [random.randint(0, 3 * usual[p]) for p in products]
    need = sum(sum(demand[p]) * pace[p][p % len(lines)] / WEEKS + setup_hours[p] / 3 for p in products)
    # A line loses half of some weeks to maintenance.
    hours = [[int(1.15 * need / len(lines)) // random.choice([1] * 9 + [2]) for _ in weeks] for _ in lines]

    made: Counter[tuple[int, int, int]] = Counter()
    net = [[opening[p]] for p in products]
    left = [row[:] for row in hours]
    for t in weeks:
        for p in sorted(products, key=lambda p: -backlog[p]):
            short, lot = demand[p][t] - net[p][t], 0
            cover = max(1, round(math.sqrt(2 * setup_cost[p] / (holding[p] * usual[p]))))
            offers = []
            for line in (line for line in lines if pace[p][line] and short > 0):
                regular, most = ((left[line][t] + extra - setup_hours[p]) // pace[p][line]
                                 for extra in (0, OVERTIME))
                # Overtime is only for what is due now.
                size = min(most, max(least[p], short, min(regular, short + sum(demand[p][t + 1:t + cover]))))
                if size >= least[p]:
                    offers.append((size, -pace[p][line], line))
            if offers:
                lot, _, line = max(offers)
                made[p, line, t] = lot
                left[line][t] -= setup_hours[p] + lot * pace[p][line]
            net[p].append(lot - short)

    stock, owed = ([[max(0, sign * level) for level in row] for row in net] for sign in (1, -1))
    overtime = [[max(0, -spare) for spare in row] for row in left]
    objective = (sum(setup_cost[p] for p, _, _ in made) + OVERTIME_COST * sum(sum(row) for row in overtime)
                 + sum(holding[p] * sum(stock[p][1:]) + backlog[p] * sum(owed[p]) for p in products))
    data = {"P": count, "L": len(lines), "T": WEEKS, "d": demand, "a": pace, "st": setup_hours,
            "sc": setup_cost, "hc": holding, "bc": backlog, "minlot": least, "I0": opening, "C": hours,
            "Omax": OVERTIME, "oc": OVERTIME_COST, "W": max(sum(week) for week in zip(*stock))}
    cube, square = [(1, count), (1, len(lines)), (1, WEEKS)], [(1, count), (0, WEEKS)]
    sizes = [made[key] for key in product(products, lines, weeks)]
    solution = {"x": Shaped(cube, sizes), "y": Shaped(cube, [size > 0 for size in sizes]), "O": overtime,
                "I": Shaped(square, [level for row in stock for level in row]),
                "B": Shaped(square, [level for row in owed for level in row])}
    return Instance(data, solution, objective)
