"""Setups and calendars against brute force, with our library and with MiniZinc's own."""
import itertools
import json
import random
import re
import unittest

from compiler import WASM, compile_model, show, solve_model
from solver import ROOT, solve

LIBRARY = (ROOT / "mznlib/utvpi.mzn").read_text()


def solutions(model, names, standard):
    """With the standard library, the model has nothing of ours but the text of the one file."""
    if standard:
        compiled = compile_model(LIBRARY + model, "-G std --output-mode json")
    else:
        compiled = compile_model('include "utvpi.mzn";' + model, "--output-mode json")
    assert (compiled.code, compiled.err) == (0, ""), compiled.err + model
    texts = show(compiled, solve(compiled.flatzinc, "-a").out).texts
    return {tuple(json.loads(text)[name] for name in names) for text in texts}


def runs_in_some_order(starts, durations, kinds, setup):
    present = [i for i, start in enumerate(starts) if start is not None]
    return min(durations) >= 0 and any(
        all(starts[i] + durations[i] + setup[kinds[i]][kinds[j]] <= starts[j]
            for i, j in itertools.pairwise(order))
        for order in itertools.permutations(present))


def is_closed(time, breaks):
    return any(start <= time < end for start, end in breaks)


def fits_between(start, duration, breaks):
    return duration >= 0 and (start is None or all(start + duration <= a or start >= b for a, b in breaks))


def pauses(start, work, end, breaks):
    if work < 0 or start is None:
        return work >= 0
    time = start
    while work > 0:
        work -= not is_closed(time, breaks)
        time += 1
    return not is_closed(start, breaks) and end == time


def domain(values):
    numbers = [value for value in values if value is not None]
    return f"var {'opt ' * (None in values)}{min(numbers)}..{max(numbers)}"


class Scheduling(unittest.TestCase):
    def check(self, variables, call, meaning, reified=False):
        model = "".join(f"{domain(values)}: {name};" for name, values in variables.items())
        model += f"var bool: r; constraint r <-> {call};" if reified else f"constraint {call};"
        cases = itertools.product(*variables.values())
        expected = {(*case, meaning(*case)) for case in cases} if reified else {
            case for case in cases if meaning(*case)}
        self.assertTrue(expected)
        for standard in [False] if WASM else [False, True]:
            with self.subTest(model=model, standard=standard):
                self.assertEqual(solutions(model, [*variables, *"r" * reified], standard), expected)

    def test_setups(self):
        dice = random.Random(1)
        for optional, longest, least in itertools.product([False, True], [1, 5], [-1, 1]):
            setup = [[dice.randint(0, longest) for _ in range(3)] for _ in range(3)]
            # With long setups, the way through the middle kind is the shorter.
            setup[0][1], setup[1][2], setup[0][2] = 0, 0, longest
            kinds = dice.sample(range(3), 3)
            times = [*[None] * optional, *range(6)]
            cells = f"array2d(0..2, 0..2, {sum(setup, [])})"
            self.check({"a": times, "b": times, "c": range(1, 7), "d": range(least, 3)},
                       f"utvpi_machine_with_setups([a, b, c], [1, d, 1], {kinds}, {cells})",
                       lambda a, b, c, d: runs_in_some_order([a, b, c], [1, d, 1], kinds, setup),
                       reified=longest == least == 1)
            if least == 1 and longest > 1:
                self.check({"a": times, "b": times, "c": range(1, 7)},
                           f"utvpi_machine_with_setups([a, b, c], [1, 1, 1], {kinds}, {cells})",
                           lambda *starts: runs_in_some_order(starts, [1, 1, 1], kinds, setup), reified=True)

    def test_a_machine_may_be_idle_or_have_few_tasks(self):
        times = [None, *range(4)]
        self.check({"a": times, "b": times}, "utvpi_machine_with_setups([a, b], [0, 0], [1, 1], [| 2 |])",
                   lambda a, b: None in (a, b) or abs(a - b) >= 2)
        self.check({"a": times}, "utvpi_machine_with_setups([a], [2], [1], [| 2 |]) /\\ "
                   "utvpi_machine_with_setups([], [], [], [| 2 |])", lambda a: True)

    def test_calendars(self):
        for breaks, optional, lengths, reified in [
                ([(2, 4), (5, 6), (6, 8)], False, range(-1, 6), False), ([], False, range(3), False),
                ([(-1, 1), (3, 6)], False, [2], False), ([(0, 2), (4, 5)], True, range(-1, 4), False),
                ([(1, 3), (4, 7)], False, range(-1, 4), True), ([(2, 4)], True, range(1, 3), True)]:
            times = [*[None] * optional, *range(-2, 9)]
            calendar = f"{[start for start, _ in breaks]}, {[end for _, end in breaks]}"
            self.check({"s": times, "d": lengths}, f"utvpi_between_breaks(s, d, {calendar})",
                       lambda s, d: fits_between(s, d, breaks), reified)
            self.check({"s": times, "w": lengths, "e": range(-2, 12)},
                       f"utvpi_paused_by_breaks(s, w, e, {calendar})",
                       lambda s, w, e: pauses(s, w, e, breaks), reified)

    def test_setups_and_calendars_reach_the_solver_as_stated(self):
        for optional in ["", "opt"]:
            compiled = compile_model(f"""include "utvpi.mzn";
                array[1..3] of var {optional} 0..50: s; var 0..60: e;
                constraint utvpi_machine_with_setups(s, [1, 2, 3], [1, 2, 1], [| 0, 9 | 1, 0 |]);
                constraint utvpi_between_breaks(s[1], 1, [4], [6]);
                constraint utvpi_paused_by_breaks(s[2], 2, e, [4], [6]);""")
            # MiniZinc adds constraints of its own for the value of an absent start.
            names = re.findall(r"constraint (utvpi_\w+)", compiled.flatzinc)
            self.assertEqual(sorted(name for name in names if name != "utvpi_zero_unless"),
                             ["utvpi_calendar", "utvpi_pausing_calendar", "utvpi_setups"])

    def test_open_integers_beside_setups_and_calendars(self):
        for start in ["var int", "var 0..40"]:
            model = f"""include "utvpi.mzn"; array[1..2] of {start}: s; var int: e;
                constraint s[1] >= 0 /\\ s[2] >= 0 /\\ s[2] + 3 <= e;
                constraint utvpi_machine_with_setups(s, [4, 3], [1, 2], [| 0, 2 | 7, 0 |]);
                constraint utvpi_between_breaks(s[1], 4, [3], [5]);
                constraint utvpi_paused_by_breaks(s[1], 20, e, [3, 10], [5, 16]);
                solve minimize e + s[2]; output [show(e + s[2])];"""
            for flags in ["", "--search gecode"]:
                with self.subTest(start=start, flags=flags):
                    # The second task starts at 0. Its setup ends in a break, so the first runs from 16 to 36.
                    result = solve_model(model, flags)
                    self.assertEqual((result.texts, result.complete), (["36"], True))

    def test_the_array_globals_work_without_our_library(self):
        pair = {"x": range(4), "y": range(4)}
        self.check(pair, "utvpi_precedences([x], [2], [y])", lambda x, y: x + 2 <= y)
        self.check(pair, "(x = 3 \\/ utvpi([1], [x], [1], [y], [2]))", lambda x, y: x == 3 or x + y <= 2)

    def test_the_example_in_the_guide(self):
        example = re.search(r"```minizinc\n(.*?)```", (ROOT / "docs/scheduling.md").read_text(), re.S)[1]
        breaks, lengths = [(8, 24), (32, 48)], [3, 4, 2]
        best = min(end + max(starts) for starts in itertools.product([*range(8), *range(24, 32)], repeat=3)
                   if runs_in_some_order(starts, lengths, [0, 1, 0], [[0, 1], [5, 0]])
                   and all(fits_between(*task, breaks) for task in zip(starts, lengths))
                   for end in range(60) if pauses(starts[1] + 4, 6, end, breaks))
        result = solve_model(example + "output [show(end + max(start))];")
        self.assertEqual((result.texts, result.complete), ([str(best)], True))

    def test_bad_arguments(self):
        for call, cause in [
                ("utvpi_machine_with_setups([x, x], [1], [1, 1], [| 0 |])", "must have the same length"),
                ("utvpi_machine_with_setups([x, x], [1, 1], [1, 2], [| 0 |])", "no row for the kind 2"),
                ("utvpi_machine_with_setups([x], [1], [1], [| 0, 1 |])", "rows and columns of setup"),
                ("utvpi_machine_with_setups([x], [1], [1], [| -3 |])", "setup time -3 is negative"),
                ("utvpi_between_breaks(x, 1, [1], [])", "utvpi_between_breaks: break_start and break_end"),
                ("utvpi_between_breaks(x, 1, [4], [4])", "from 4 to 4 must end after it starts"),
                ("utvpi_paused_by_breaks(x, 1, x, [1, 2], [3, 5])", "the break at 2 starts before")]:
            with self.subTest(call):
                compiled = compile_model(f'include "utvpi.mzn"; var 0..9: x; constraint {call};')
                self.assertEqual(compiled.code, 1)
                self.assertIn(cause, compiled.err)
