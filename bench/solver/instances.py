"""What is solved: a model with its data, and the folders that hold public instances."""
import csv
import json
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from random import Random
from typing import Any, Iterable, Iterator

HERE = Path(__file__).resolve().parent
SCHEDULING = ("jobshop", "jobshop_order", "openshop", "rcpsp_max")
WITH_CUMULATIVE = ("rcpsp_max",)
FIXED_ORDER = ("jobshop_order", "temporal")

Values = dict[str, Any]  # integers, lists of them, and lists of such lists


@dataclass(frozen=True)
class Instance:
    """One of our models has its `data`. Any other has none, and MiniZinc checks its solutions."""
    family: str
    name: str
    files: tuple[Path, ...]
    data: Values = field(default_factory=dict)
    answer: str = ""  # sat, unsat, the optimum, or a range LOW..HIGH that holds it

    @property
    def label(self) -> str:
        return f"{self.family}/{self.name}"


def own(family: str, name: str, data: Values, answer: str = "") -> Instance:
    model = HERE / "models" / f"{family}.mzn"
    if not model.exists():
        raise ValueError(f"there is no model for the family {family}")
    return Instance(family, name, (model,), data, answer)


def in_each_model(family: str, name: str, data: Values, answer: str = "") -> list[Instance]:
    models = ["jobshop", "jobshop_order"] if family == "jobshop" else [family]
    return [own(model, name, data, answer) for model in models]


def parse_dzn(text: str) -> Values:
    """Integers, Booleans, and arrays of them in one or two dimensions."""
    values = {}
    for name, value in re.findall(r"(\w+)\s*=\s*([^;]*);", re.sub(r"%.*", "", text)):
        try:
            values[name] = json.loads(value.replace("[|", "[[").replace("|]", "]]").replace("|", "],["))
        except ValueError:
            raise ValueError(f"cannot read the value of {name}: {value[:40]}") from None
    return values


def format_dzn(values: Values) -> str:
    def text(value: Any) -> str:
        return json.dumps(value).replace("[[", "[|").replace("]]", "|]").replace("], [", "\n  |")
    return "".join(f"{name} = {text(value)};\n" for name, value in values.items())


def in_finer_unit(instance: Instance, factor: int, seed: int) -> Instance:
    """Multiplies each duration and lag by `factor`, and takes a random part of one old unit off it, so that
    the times have no common divisor. Nothing grows, so each old schedule, multiplied, is still a schedule."""
    random = Random(f"{instance.name} {seed}")

    def finer(time: Any) -> Any:
        if isinstance(time, list):
            return [finer(item) for item in time]
        return time * factor - random.randrange(factor) if time else 0
    data = {**instance.data, "length": finer(instance.data["length"])}
    if "lag" in data:
        data["lag"] = [[first, second, finer(lag)] for first, second, lag in data["lag"]]
    return replace(instance, data=data, answer="")


def rows_of_set(folder: Path) -> Iterator[tuple[str, str, Path, str]]:
    """answers.csv has the columns family, instance and answer. The data is data/FAMILY/INSTANCE.dzn."""
    for row in csv.DictReader((folder / "answers.csv").read_text().splitlines()):
        if any(row.get(column) is None for column in ("family", "instance", "answer")):
            raise ValueError(f"each row of {folder / 'answers.csv'} needs family, instance and answer")
        family, name = row["family"], row["instance"]
        yield family, name, folder / "data" / family / f"{name}.dzn", row["answer"]


def from_set(folder: Path) -> Iterator[Instance]:
    for family, name, data, answer in rows_of_set(folder):
        yield from in_each_model(family, name, parse_dzn(data.read_text()), answer)


def from_jsplib(folder: Path, model: str) -> Iterator[Instance]:
    """instances.json gives each OR-Library file's name, path, and optimum or bounds."""
    for entry in json.loads((folder / "instances.json").read_text()):
        lines = re.sub(r"#.*", "", (folder / entry["path"]).read_text()).splitlines()
        (jobs, machines), *rows = [[int(word) for word in line.split()] for line in lines if line.strip()]
        bounds = entry.get("bounds")
        answer = entry.get("optimum") or (f"{bounds['lower']}..{bounds['upper']}" if bounds else "")
        data = {"jobs": jobs, "machines": machines,
                "machine": [row[::2] for row in rows], "length": [row[1::2] for row in rows]}
        yield own(model, entry["name"], data, str(answer))


def from_model_folders(root: Path, only: str, per_model: int) -> Iterator[Instance]:
    """Each folder with one .mzn file gives `per_model` of its data files, evenly spaced by name."""
    for folder in [root, *sorted(path for path in root.iterdir() if path.is_dir())]:
        models = list(folder.glob("*.mzn"))
        if len(models) != 1:
            continue
        found = [Instance(folder.resolve().name, str(data.relative_to(folder).with_suffix("")),
                          (models[0], data)) for data in sorted(folder.rglob("*.dzn"))]
        found = [instance for instance in found if re.search(only, instance.label)]
        count = min(per_model, len(found))
        yield from (found[(2 * i + 1) * len(found) // (2 * count)] for i in range(count))


def from_challenge(root: Path) -> Iterator[Instance]:
    """The smallest instance of each folder YEAR/PROBLEM. Of a problem's years, the last counts."""
    def by_size(files: Iterable[Path]) -> list[Path]:
        return sorted(files, key=lambda file: (file.stat().st_size, file))
    years = sorted(path for path in root.iterdir() if path.is_dir() and path.name.isdigit())
    problems = {folder.name: folder for year in years for folder in year.iterdir() if folder.is_dir()}
    for name, folder in sorted(problems.items()):
        models = by_size(folder.rglob("*.mzn"))
        data = by_size(file for file in folder.rglob("*")
                       if file.suffix in (".dzn", ".json") and file.name != "metadata.json")
        if models:
            # Beside data files the smaller models are includes. With none, each model is an instance.
            files = (models[-1], data[0]) if data else (models[0],)
            yield Instance(name, files[-1].stem, files)


def plain_models() -> list[Instance]:
    return [Instance("plain", model.stem, (model,)) for model in sorted((HERE / "plain").glob("*.mzn"))]
