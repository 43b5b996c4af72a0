"""Single-track dispatching. The rule gives each train its earliest path, in order of priority."""
from collections import Counter
from dataclasses import dataclass, field
from random import Random

from .instance import Instance, Shaped

BLOCKS, HEADWAY = 8, 2


@dataclass
class Train:
    eastbound: bool
    planned: int
    priority: int
    run: list[int]
    dwell: list[int]  # station s lies before block s; the two ends have none
    enter: dict[int, int] = field(default_factory=dict)


class Line:
    def __init__(self, tracks: list[int]) -> None:
        self.tracks = tracks
        self.blocked: set[tuple[int, int]] = set()  # block and minute
        self.standing: Counter[tuple[int, int]] = Counter()  # station and minute

    def book(self, train: Train, time: int) -> int | None:
        """Books a path that leaves at `time` or later and returns its arrival, unless a station is full."""
        blocked: list[tuple[int, int]] = []
        standing: list[tuple[int, int]] = []
        for block in range(BLOCKS)[::1 if train.eastbound else -1]:
            station = block if train.eastbound else block + 1
            enter, held = time + train.dwell[station], train.run[block] + HEADWAY
            while any((block, enter + t) in self.blocked for t in range(held)):
                enter += 1
            if 0 < station < BLOCKS:
                standing += [(station, t) for t in range(time, enter + 1)]
            blocked += [(block, enter + t) for t in range(held)]
            train.enter[block], time = enter, enter + train.run[block]
        if any(self.standing[key] >= self.tracks[key[0]] for key in standing):
            return None
        self.blocked.update(blocked)
        self.standing.update(standing)
        return time


def make(random: Random, count: int) -> Instance:
    distance = [random.randint(5, 11) for _ in range(BLOCKS)]
    line = Line([random.choice([2, 2, 3]) for _ in range(BLOCKS + 1)])
    trains = []
    for t in range(count):
        # An express, a local or a freight train.
        priority, pace, stop = random.choice([(5, 8, 0), (3, 10, 2), (3, 10, 2), (1, 14, 0)])
        trains.append(Train(random.random() < 0.5, 18 * t + random.randint(0, 25), priority,
                            [each * pace // 10 for each in distance], [0, *[stop] * (BLOCKS - 1), 0]))
    objective, delay = 0, 0
    for train in sorted(trains, key=lambda train: (-train.priority, train.planned)):
        time = train.planned
        while (arrival := line.book(train, time)) is None:
            time += 1
        objective += train.priority * (arrival - train.planned)
        delay = max(delay, arrival - train.planned - sum(train.run) - sum(train.dwell))
    data = {"trains": count, "blocks": BLOCKS, "headway": HEADWAY, "max_delay": max(120, delay),
            **{name: [getattr(train, name) for train in trains]
               for name in ("eastbound", "planned", "priority", "run")},
            "dwell": Shaped([(1, count), (2, BLOCKS)], [d for train in trains for d in train.dwell[1:-1]]),
            "tracks": Shaped([(2, BLOCKS)], line.tracks[1:-1])}
    return Instance(data, {"enter": [[train.enter[b] for b in range(BLOCKS)] for train in trains]}, objective)
