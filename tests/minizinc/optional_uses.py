"""Constraints on optional variables, each with its meaning in Python. None stands for an absent value.

x, y and z are optional, p and q are Booleans, and k lies in 0..3.
"""
import itertools


def present(*values):
    return [value for value in values if value is not None]


def apart(starts, durations):
    tasks = [(s, d) for s, d in zip(starts, durations) if s is not None and d > 0]
    return all(s + d <= t or t + e <= s for (s, d), (t, e) in itertools.combinations(tasks, 2))


def fits(starts, durations, demands, capacity):
    tasks = [task for task in zip(starts, durations, demands) if task[0] is not None]
    return all(sum(r for s, d, r in tasks if s <= time < s + d) <= capacity for time, _, _ in tasks)


def spans(start, duration, starts, durations):
    tasks = [(s, s + d) for s, d in zip(starts, durations) if s is not None]
    if not tasks:
        return start is None and duration == 0
    return start == min(s for s, _ in tasks) and start + duration == max(end for _, end in tasks)


def inverse(f, g):
    def pairs(array):
        return {(i, j) for i, j in enumerate(array, 1) if j is not None}
    return pairs(f) == {(j, i) for i, j in pairs(g)}


def circuit(*successors):
    step = {i: j for i, j in enumerate(successors, 1) if j is not None}
    tour = [min(step, default=None)]
    for _ in step:
        tour.append(step.get(tour[-1]))
    return len(step) != 1 and tour[0] == tour[-1] and set(tour[1:]) == set(step)


def default(value, otherwise):
    return otherwise if value is None else value


# These say nothing of the values. Each fixes a presence, merges it with another Boolean, or leaves it open.
PRESENCES = {
    "occurs(x)": lambda x: x is not None,
    "occurs(x) /\\ occurs(y)": lambda x, y: None not in (x, y),
    "occurs(z)": lambda z: z is not None,
    "not absent(y)": lambda y: y is not None,
    "not (x = <>)": lambda x: x is not None,
    "absent(y)": lambda y: y is None,
    "occurs(x) = occurs(y)": lambda x, y: (x is None) == (y is None),
    "q <-> occurs(x)": lambda q, x: q == (x is not None),
    "(occurs(y) <-> q) /\\ q": lambda q, y: q and y is not None,
    "occurs(x) \\/ occurs(y)": lambda x, y: (x, y) != (None, None),
    "occurs(x) + occurs(y) = 2": lambda x, y: None not in (x, y),
}

ON_ANY_TYPE = {
    "x = y": lambda x, y: x == y,
    "x ~= y": lambda x, y: None in (x, y) or x == y,
    "occurs(x) /\\ occurs(y) -> deopt(x) != deopt(y)": lambda x, y: None in (x, y) or x != y,
    "z = [x, y][1 + p]": lambda x, y, z, p: z == [x, y][p],
    "z = if p then x else y endif": lambda x, y, z, p: z == (x if p else y),
}

ON_NUMBERS = ON_ANY_TYPE | {
    "x <= y": lambda x, y: None in (x, y) or x <= y,
    "x + y = k": lambda x, y, k: sum(present(x, y)) == k,
    "z = x ~* y": lambda x, y, z: z == (None if None in (x, y) else x * y),
    "sum([x, y, z]) = k": lambda x, y, z, k: sum(present(x, y, z)) == k,
    "min([x, y]) = k": lambda x, y, k: min(present(x, y), default=None) == k,
    "max([x, y]) = k": lambda x, y, k: max(present(x, y), default=None) == k,
    "z = min_weak([x, y])": lambda x, y, z: z == min(present(x, y), default=None),
    "z = max_weak([x, y])": lambda x, y, z: z == max(present(x, y), default=None),
}

ON_INTEGERS = ON_NUMBERS | {
    "x != y": lambda x, y: x != y,
    "p <-> x < y": lambda x, y, p: p == (None in (x, y) or x < y),
    "z = [x, y][k]": lambda x, y, z, k: k in (1, 2) and z == [x, y][k - 1],
    "x = k": lambda x, k: x == k,
    "x * y = k": lambda x, y, k: default(x, 1) * default(y, 1) == k,
    "(x default 3) + (y default 0) = k": lambda x, y, k: default(x, 3) + default(y, 0) == k,
    "z = [2, 1][x]": lambda x, z: x in (None, 1, 2) and z == {1: 2, 2: 1}.get(x),
    "k in array2set([x, y])": lambda x, y, k: k in (x, y),
    "let { var opt 0..1: w = x } in w != y": lambda x, y: x in (None, 0, 1) and x != y,
    "disjunctive([x, y, z], [1, 2, 1])": lambda x, y, z: apart([x, y, z], [1, 2, 1]),
    "disjunctive([x, y, z], [k, 2, 0])": lambda x, y, z, k: apart([x, y, z], [k, 2, 0]),
    "disjunctive_strict([x, y], [2, 1])": lambda x, y: apart([x, y], [2, 1]),
    "p <-> disjunctive([x, y], [2, 1])": lambda x, y, p: p == apart([x, y], [2, 1]),
    "cumulative([x, y, z], [2, 1, 2], [1, 2, 1], k)":
        lambda x, y, z, k: fits([x, y, z], [2, 1, 2], [1, 2, 1], k),
    "p <-> cumulative([x, y], [2, 1], [1, 2], 2)": lambda x, y, p: p == fits([x, y], [2, 1], [1, 2], 2),
    "span(z, k, [x, y], [1, 2])": lambda x, y, z, k: spans(z, k, [x, y], [1, 2]),
    "alternative(z, k, [x, y], [1, 2])": lambda x, y, z, k: None in (x, y) and spans(z, k, [x, y], [1, 2]),
    "all_different([x, y, z])": lambda x, y, z: len(set(present(x, y, z))) == len(present(x, y, z)),
    "global_cardinality([x, y, z], [0, 2], [1 - p, k])":
        lambda x, y, z, p, k: [[x, y, z].count(0), [x, y, z].count(2)] == [1 - p, k],
    "strictly_increasing([x, y, z])": lambda x, y, z: sorted(set(present(x, y, z))) == present(x, y, z),
    "value_precede(1, 2, [x, y, z])": lambda x, y, z: [v for v in (x, y, z) if v in (1, 2)][:1] != [2],
    "table([x, y], [| 1, 2 | 2, <> |])": lambda x, y: x in (None, 2) or (x == 1 and y in (None, 2)),
    "inverse([x, y], [z, <>])": lambda x, y, z: inverse([x, y], [z, None]),
    "inverse([x], [y, z])": lambda x, y, z: inverse([x], [y, z]),
    "circuit([x, y, z])": lambda x, y, z: circuit(x, y, z),
}

ON_BOOLEANS = ON_ANY_TYPE | {
    "x /\\ y": lambda x, y: all(present(x, y)),
    "x \\/ y": lambda x, y: any(present(x, y)),
    "z = not x": lambda x, z: z == (None if x is None else not x),
    "forall(v in [x, y, z])(v)": lambda x, y, z: all(present(x, y, z)),
    "exists(v in [x, y, z])(v)": lambda x, y, z: any(present(x, y, z)),
    "sum([x, y, z]) = k": lambda x, y, z, k: sum(present(x, y, z)) == k,
    "p = (x default true)": lambda x, p: p == default(x, True),
}
