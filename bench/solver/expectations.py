"""The tests of MiniZinc's suite. A model opens with a comment, in YAML, that lists the results to accept."""
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

import yaml

FLOAT_TOLERANCE = 1e-6
HEADER = re.compile(r"/\*\*\*\n(.*?)\n\*\*\*/", re.S)


@dataclass(frozen=True)
class Tagged:
    tag: str
    value: Any


@dataclass(frozen=True)
class Test:
    label: str
    arguments: list[str | Path]
    all_solutions: bool
    expected: list[dict[str, Any] | None]  # a result's status and solution, or None for an error

    def lists_more_than(self, count: int) -> bool:
        sets = (result.get("solution") for result in self.expected if result)
        return any(isinstance(listed, Tagged) and len(listed.value) > count for listed in sets)


class Loader(yaml.SafeLoader):
    """Makes plain values only, and keeps the tags that change how a value is compared."""


def construct(loader: Any, tag: str, node: Any) -> Any:
    value = (loader.construct_mapping(node, deep=True) if isinstance(node, yaml.MappingNode)
             else loader.construct_sequence(node, deep=True) if isinstance(node, yaml.SequenceNode)
             else loader.construct_scalar(node))
    if tag == "Range":
        low, high = map(int, value.split(".."))
        return set(range(low, high + 1))
    if tag == "set":
        return set(value)
    if tag in ("Result", "Solution"):
        return value or {}
    return Tagged(tag, value) if tag in ("Error", "SolutionSet", "Unordered", "Approx", "Trim") else value


yaml.add_multi_constructor("!", construct, Loader)


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def test_from(fields: dict[str, Any], label: str, model: Path, root: Path) -> Test:
    options = dict(fields.get("options") or {})
    all_solutions = bool(options.pop("all_solutions", False))
    if "param-file" in options:
        options["param-file"] = root.parent / options["param-file"]
    arguments: list[str | Path] = [model, *(model.parent / name for name in fields.get("extra_files", []))]
    for name, value in options.items():
        arguments += [name if name.startswith("-") else f"--{name}", *([] if value is True else [str(value)])]
    expected = [None if isinstance(result, Tagged) else result for result in as_list(fields["expected"])]
    return Test(label, arguments, all_solutions, expected)


def read_tests(root: Path) -> Iterator[Test]:
    for model in sorted(root.rglob("*.mzn")):
        header = HEADER.match(model.read_text(encoding="utf-8", errors="replace"))
        try:
            for number, fields in enumerate(yaml.load_all(header[1], Loader) if header else [], 1):
                if fields.get("type", "solve") == "solve" and "gecode" in fields.get("solvers", ["gecode"]):
                    yield test_from(fields, f"{model.relative_to(root)} #{number}", model, root.resolve())
        except (yaml.YAMLError, AttributeError, KeyError, TypeError) as error:
            raise ValueError(f"cannot read the tests in {model}: {error!r}") from None


def from_json(value: Any) -> Any:
    """A value of MiniZinc's JSON output, in the form that the tests write it."""
    if isinstance(value, list):
        return [from_json(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "set" in value:
        parts = (range(part[0], part[1] + 1) if isinstance(part, list) else [from_json(part)]
                 for part in value["set"])
        return {member for part in parts for member in part}
    return value["e"] if value.keys() == {"e"} else {name: from_json(part) for name, part in value.items()}


def matches(expected: Any, found: Any) -> bool:
    """A solution may have more variables than a test lists."""
    match expected, found:
        case dict(), dict():
            return all(name in found and matches(value, found[name]) for name, value in expected.items())
        case list(), list():
            return len(expected) == len(found) and all(map(matches, expected, found))
        case Tagged("SolutionSet", listed), list():
            return bool(found) and all(any(matches(one, solution) for one in listed) for solution in found)
        case Tagged("Unordered", listed), list():
            return sorted(map(repr, listed)) == sorted(map(repr, found))
        case Tagged("Approx", number), int() | float():
            return bool(abs(float(number) - found) <= FLOAT_TOLERANCE)
        case Tagged("Trim", text), str():
            return bool(text.strip() == found.strip())
    return bool(expected == found)
