"""Reservoirs, sequences and batch machines against brute force: in both searches, and in plain Gecode."""
import itertools
import json
import random
import re
import unittest

from compiler import WASM, compile_cleanly, compile_model, solve_model
from solver import ROOT, run, solve

LIBRARY = (ROOT / "mznlib/utvpi.mzn").read_text()
ABSENT = -99


def stays_within(times, changes, initial, lowest, highest):
    events = [(time, change) for time, change in zip(times, changes) if time != ABSENT]
    return all(lowest <= initial + sum(change for time, change in events if time <= now) <= highest
               for now, _ in events)


def tours(starts, durations, travel, leave, back, cost):
    """The successors and the cost of each order that fits the starts."""
    depot = len(starts)
    ends = [start + duration for start, duration in zip(starts, durations)] + [leave]
    for order in itertools.permutations(i for i, start in enumerate(starts) if start != ABSENT):
        legs = dict(itertools.pairwise([depot, *order, depot])) if order else {}
        if min(durations) >= 0 and leave <= back and all(
                ends[i] + travel[i][j] <= [*starts, back][j] for i, j in legs.items()):
            yield *(legs.get(i, i) + 1 for i in range(depot + 1)), sum(cost[i][j] for i, j in legs.items())


def batch_spans(starts, durations, sizes, families, capacity):
    batches = {time: [j for j, start in enumerate(starts) if start == time] for time in starts}
    spans = {time: max(durations[j] for j in jobs) for time, jobs in batches.items()}
    if all(a + spans[a] <= b for a, b in itertools.pairwise(sorted(batches))) and all(
            len({families[j] for j in jobs}) == 1 and sum(sizes[j] for j in jobs) <= capacity
            for jobs in batches.values()):
        yield tuple(spans[start] for start in starts)


def declare(name, values):
    numbers = [value for value in values if value != ABSENT]
    if not numbers:
        return f"opt int: {name} = <>;"
    return f"var {'opt ' * (ABSENT in values)}{min(numbers)}..{max(numbers)}: {name};"


def matrix(rows):
    return "[|" + "|".join(", ".join(map(str, row)) for row in rows) + "|]"


def some_times(dice, optional, length):
    first = dice.randint(-2, 2)
    return [*[ABSENT] * optional, *range(first, first + length)]


class Plant(unittest.TestCase):
    def check(self, given, results, constraint, meaning):
        """`meaning` takes values of the `given` variables, and lists the values that `results` may have."""
        names = [*given, *results]
        model = "".join(declare(*each) for each in (given | results).items())
        model += f"constraint {constraint}; array[1..{len(names)}] of var int: seen; output [show(seen)];"
        model += "".join(f"constraint seen[{i}] = ({name} default {ABSENT});"
                         for i, name in enumerate(names, 1))
        expected = [[*case, *rest] for case in itertools.product(*given.values()) for rest in meaning(*case)]
        self.assertTrue(expected, model)

        ours = compile_cleanly('include "utvpi.mzn";' + model).flatzinc
        runs = {search: solve(ours, f"-a --search {search}") for search in ["learning", "gecode"]}
        if not WASM:
            standard = compile_cleanly(LIBRARY + model, "-G std").flatzinc
            runs["plain"] = run(["fzn-gecode", "-a", "-"], standard)
        for name, result in runs.items():
            with self.subTest(model=model, solver=name):
                found = [json.loads(re.search(r"\[.*\]", each["seen"])[0]) for each in result.solutions]
                self.assertEqual(sorted(found), sorted(expected))

    def test_reservoirs(self):
        for seed in range(3):
            dice = random.Random(seed)
            changes = dice.sample([dice.randint(3, 4), dice.randint(1, 2), -3, -dice.randint(1, 2)], 4)
            levels = 1, 0, dice.randint(3, 4)
            times = {name: some_times(dice, seed > 0 and name != "a", 4) for name in "abcd"}
            if seed == 0:
                levels = 2, min(1, 2 + sum(changes)), max(3, 2 + sum(changes))
            call = f"utvpi_reservoir([a, b, c, d, e], {[*changes, seed]}, {str(levels)[1:-1]})"
            times["e"] = [ABSENT] if seed else [0]
            if seed == 2:
                self.check(times, {"r": range(2)}, f"r = 1 <-> {call}",
                           lambda *case: [[int(stays_within(case, changes, *levels))]])
            else:
                self.check(times, {}, call, lambda *case: [[]] * stays_within(case, changes, *levels))

    def test_sequences(self):
        for seed, optional in enumerate(["", "abc", "a"]):
            dice = random.Random(seed)
            travel, cost = ([[dice.randint(*span) for _ in range(4)] for _ in range(4)]
                            for span in [(0, 2), (-3, 9)])
            given = {name: some_times(dice, name in optional, 5) for name in "abc"}
            given |= {"c": [ABSENT]} if seed == 2 else {}
            given |= {"d": range(-1, 2), "back": range(5, 7)}
            self.check(given, {name: range(6) for name in "wxyz"} | {"total": range(-20, 40)},
                       f"utvpi_sequence([a, b, c], [1, d, 0], [w, x, y, z], {matrix(travel)}, -1, back, "
                       f"{matrix(cost)}, total)",
                       lambda a, b, c, d, back: tours([a, b, c], [1, d, 0], travel, -1, back, cost))

    def test_batch_machines(self):
        for seed in range(2):
            dice = random.Random(seed)
            data = [[dice.randint(*span) for _ in range(4)] for span in [(1, 3), (0, 3), (1, 1 + seed % 2)]]
            self.check({name: some_times(dice, False, 6) for name in "abcd"},
                       {name: range(5) for name in "wxyz"},
                       f"utvpi_batch_machine([a, b, c, d], {str(data)[1:-1]}, 4, [w, x, y, z])",
                       lambda *starts: batch_spans(starts, *data, 4))

    def test_no_items_or_one(self):
        self.check({"a": range(6)}, {"next": range(3), "total": range(3), "span": range(3)},
                   """utvpi_reservoir([], [], 0, 0, 0) /\\ utvpi_reservoir([a], [-1], 1, 0, 1) /\\
                   utvpi_sequence([], [], [next], [| 7 |], 1, a, [| 7 |], total) /\\
                   utvpi_sequence([a], [1], [2, 1], [| 0, 2 | 0, 0 |], 0, 7, [| 0, 2 | 3, 0 |], 5) /\\
                   utvpi_batch_machine([], [], [], [], 0, []) /\\
                   utvpi_batch_machine([a], [2], [1], [1], 1, [span])""",
                   lambda a: [[1, 0, 2]] * (1 <= a <= 4))

    def test_enums_and_other_index_sets(self):
        result = solve_model("""include "utvpi.mzn"; enum Job = {A, B}; enum Glaze = {Red, Blue};
            array[Job] of var 0..3: s; array[Job] of var 0..3: span; array[Job] of int: d = [1, 2];
            array[Job] of Glaze: glaze = [Red, Blue]; array[1..3] of var 1..3: next;
            array[1..3, 1..3] of int: road = [| 0, 1, 0 | 9, 0, 0 | 0, 0, 0 |];
            constraint utvpi_batch_machine(s, d, d, glaze, 3, span);
            constraint utvpi_sequence(s, d, next, road, 0, 4, road, 1);
            constraint utvpi_reservoir(array1d(0..1, s), array1d(0..1, [1, -1]), 0, 0, 1);
            output [show(s)];""", "-a")
        self.assertEqual(result.texts, ["[0, 2]"])

    def test_the_example_in_the_manual(self):
        example = re.findall(r"```minizinc\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S)[1]
        # The last job waits for flour until 5 and ends at 7. The shortest tour is 10 long, with 3 of service.
        result = solve_model(example + "output [show([home, distance])];")
        self.assertEqual((result.texts, result.complete), (["[20, 10]"], True))

    @unittest.skipIf(WASM, "each start of the compiler is slow, and the other compilers cover these")
    def test_bad_arguments(self):
        square = "[| 0, 1 | 1, 0 |]"
        for call, cause in [
                ("reservoir([x], [1, 2], 0, 0, 1)", "time and change must have the same length"),
                ("reservoir([x], [1], 2, 0, 1)", "the initial level 2 must lie in 0..1"),
                ("reservoir([open], [1], 0, 0, 1)", "the times must have bounds"),
                (f"sequence([x], [], [2, 1], {square}, 0, 9, {square}, 2)", "must have the same length"),
                (f"sequence([x], [1], [1], {square}, 0, 9, {square}, 2)", "next must have the indices 1..2"),
                (f"sequence([x], [1], [2, 1], {square}, 0, 9, [| 0 |], 2)", "the rows and columns of"),
                (f"sequence([x], [1], [2, 1], [| 0, -1 | 1, 0 |], 0, 9, {square}, 2)", "time -1 is negative"),
                ("batch_machine([x], [1], [1], [], 1, [x])", "the arrays must have the same length"),
                ("batch_machine([x], [0], [1], [1], 1, [x])", "the duration 0 is not positive"),
                ("batch_machine([x], [1], [-1], [1], 1, [x])", "the size -1 is negative"),
                ("batch_machine([x], [1], [1], [1], -1, [x])", "the capacity -1 is negative")]:
            with self.subTest(call):
                compiled = compile_model(
                    f'include "utvpi.mzn"; var 0..9: x; var int: open; constraint utvpi_{call};')
                self.assertEqual(compiled.code, 1)
                self.assertIn(cause, compiled.err)
