"""Exam timetabling. The rule gives each exam its cheapest free slot, those with most clashes first."""
from collections import Counter
from itertools import combinations, count
from random import Random

from .instance import Instance

BIG, LATE_PENALTY = 70, 300
DAY = [180, 120, 180]  # the minutes of each sitting
CLOSENESS = {1: 8, 2: 4, 3: 2, 4: 1}


def enrol(random: Random, programmes: list[range], exams: int) -> list[set[int]]:
    """Each student's exams: those of a programme, and perhaps an elective from a programme nearby."""
    students = []
    for programme in programmes:
        electives = [(programme.start + random.randint(-25, 25)) % exams for _ in range(4)]
        for _ in range(random.randint(15, 80)):
            students.append({*programme, *random.sample(electives, random.choice([0, 0, 1, 1, 2]))})
    return students


def make(random: Random, exams: int) -> Instance:
    programmes = [range(first, min(first + 5, exams)) for first in range(0, exams, 5)]
    students = enrol(random, programmes, exams)
    candidates = Counter(exam for student in students for exam in student)
    common = Counter(pair for student in students for pair in combinations(sorted(student), 2))
    clashes: list[dict[int, int]] = [{} for _ in range(exams)]
    for (a, b), both in common.items():
        clashes[a][b] = clashes[b][a] = both
    minutes = [random.choice([90, 120, 120, 180]) for _ in range(exams)]
    sittings = 15 if exams < 100 else 24
    seats = [max(candidates.values())]
    while sum(seats) * sittings < 1.2 * candidates.total():
        seats.append(random.choice([60, 90, 120, 200]))
    hire = [0] * len(seats) + [150]
    seats.append(150)
    deadline = 2 * sittings // 3

    placed: dict[int, tuple[int, int]] = {}
    taken: Counter[tuple[int, int]] = Counter()
    objective = 0
    for exam in sorted(range(exams), key=lambda e: (-len(clashes[e]), -candidates[e])):
        others = [(placed[other][0], both) for other, both in clashes[exam].items() if other in placed]
        offers: list[tuple[int, int, int, int]] = []
        # The session is extended for an exam that fits nowhere.
        for s in count():
            if s >= sittings and offers:
                break
            if DAY[s % len(DAY)] < minutes[exam] or any(s == t for t, _ in others):
                continue
            cost = sum(both * CLOSENESS.get(abs(s - t), 0) for t, both in others)
            cost += LATE_PENALTY * (candidates[exam] >= BIG and s >= deadline)
            offers += [(cost + hire[h] * (taken[s, h] == 0), size - taken[s, h], s, h)
                       for h, size in enumerate(seats) if taken[s, h] + candidates[exam] <= size]
        cost, _, s, h = min(offers)
        placed[exam] = s, h
        taken[s, h] += candidates[exam]
        sittings = max(sittings, s + 1)
        objective += cost

    data = {"n_exams": exams, "n_sittings": sittings, "n_halls": len(seats), "n_pairs": len(common),
            "candidates": [candidates[e] for e in range(exams)], "minutes": minutes, "seats": seats,
            "sitting_minutes": [DAY[s % len(DAY)] for s in range(sittings)], "hire": hire,
            "programmes": [{e + 1 for e in programme} for programme in programmes],
            "common": [[a + 1, b + 1, both] for (a, b), both in sorted(common.items())],
            "big": BIG, "marking_deadline": deadline, "late_penalty": LATE_PENALTY}
    solution = {"sitting": [placed[e][0] + 1 for e in range(exams)],
                "hall": [placed[e][1] + 1 for e in range(exams)]}
    return Instance(data, solution, objective)
