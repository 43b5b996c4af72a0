"""Draws the rows that each solver has proved against time, as SVG."""
import math
from html import escape
from itertools import cycle
from typing import Iterator

from results import LEAST_SECONDS, Results
from tables import on_every_row

WIDTH, HEIGHT = 640, 360
LEFT, RIGHT, TOP, BOTTOM = 50, 530, 44, 310
LINE_HEIGHT = 15
STROKES = [("#0072b2", "none"), ("#c44e00", "7 3"), ("#007a59", "2 3")]


def label(x: float, y: float, text: str, anchor: str = "middle", colour: str = "#222") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}">{escape(text)}</text>'


def elements(results: Results) -> Iterator[str]:
    total = len(results.rows)
    proofs = {name: sorted(row.runs[name].seconds for row in results.rows if row.runs[name].proved)
              for name in on_every_row(results.rows)}
    longest = max([results.seconds, 10 * LEAST_SECONDS, *(time for own in proofs.values() for time in own)])

    def x(seconds: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(seconds / LEAST_SECONDS, longest / LEAST_SECONDS)

    def y(count: int) -> float:
        return BOTTOM - (BOTTOM - TOP) * count / total
    title = f"Rows proved, of {total}"
    yield f'<title>{title}, against time</title><rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>'
    yield label(LEFT, TOP - 18, title, "start")
    yield label((LEFT + RIGHT) / 2, BOTTOM + 38, "Solver time per row, seconds (log scale)")
    for power in range(round(math.log10(LEAST_SECONDS)), math.floor(math.log10(longest)) + 1):
        yield f'<path d="M{x(10 ** power):.1f} {TOP}V{BOTTOM}" stroke="#ddd"/>'
        yield label(x(10 ** power), BOTTOM + 18, f"{10 ** power:g}")
    for count in range(0, total + 1, 1 if total <= 10 else 5 * math.ceil(total / 50)):
        yield f'<path d="M{LEFT} {y(count):.1f}H{RIGHT}" stroke="#ddd"/>'
        yield label(LEFT - 8, y(count) + 4, str(count), "end")
    height = 0.0
    highest_first = sorted(zip(proofs.items(), cycle(STROKES)), key=lambda curve: -len(curve[0][1]))
    for (name, own), (colour, dashes) in highest_first:
        steps = "".join(f"H{x(time):.1f}V{y(count):.1f}" for count, time in enumerate(own, 1))
        yield (f'<path d="M{LEFT} {BOTTOM}{steps}H{RIGHT}" fill="none" stroke="{colour}" stroke-width="2" '
               f'stroke-dasharray="{dashes}"/>')
        height = max(y(len(own)) + 4, height + LINE_HEIGHT)
        yield label(RIGHT + 8, height, f"{name}: {len(own)}", "start", colour)


def svg(results: Results) -> str:
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" '
                      f'viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="13">',
                      *elements(results), "</svg>\n"])
