"""What a family's module returns, and its text as MiniZinc data."""
from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass
class Instance:
    data: Mapping[str, object]
    solution: Mapping[str, object]  # by a one-pass rule; it shows that the instance is feasible
    objective: int


@dataclass
class Shaped:
    """An array with index sets of its own, given as (first, last), and its items row by row."""
    ranges: Sequence[tuple[int, int]]
    items: Sequence[object]


def text(value: object) -> str:
    if value is None:
        return "<>"
    if isinstance(value, Shaped):
        ranges = "".join(f"{first}..{last}, " for first, last in value.ranges)
        return f"array{len(value.ranges)}d({ranges}{text(value.items)})"
    if isinstance(value, set):
        return "{" + ", ".join(map(text, sorted(value))) + "}"
    if isinstance(value, list):
        if value and isinstance(value[0], list):
            return "[|" + "\n |".join(", ".join(map(text, row)) for row in value) + "|]"
        return "[" + ", ".join(map(text, value)) + "]"
    return str(value).lower()


def dzn(values: Mapping[str, object]) -> str:
    return "".join(f"{name} = {text(value)};\n" for name, value in values.items())
