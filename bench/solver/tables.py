"""Each suite's results as Markdown: a table, then its summary."""
import re
from statistics import fmean, geometric_mean
from typing import Iterable, Iterator, Sequence

from instances import SCHEDULING, WITH_CUMULATIVE
from results import Row, Run

NONE = "–"
SHORT_SECONDS = 0.1  # a shorter run says more about starting up than about the search
LONG_PROOFS = f"where both prove and either takes over {SHORT_SECONDS} s"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    def line(cells: Sequence[object]) -> str:
        return "| " + " | ".join(re.sub(r"([|<\\])", r"\\\1", str(cell)) for cell in cells) + " |"
    yield line(header)
    yield "|---|" + "--:|" * (len(header) - 1)
    yield from map(line, rows)
    yield ""


def outcome(run: Run) -> str:
    """A proof has its time. An objective without one is the best found."""
    result = run.status if run.objective is None else str(run.objective)
    return result + f" in {run.seconds:.3f} s" * run.proved + f" ({run.setting})" * bool(run.setting)


def times(ratio: float | None) -> str:
    if ratio is None:
        return NONE
    return f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.2f}×"


def mean(ratios: Iterable[float | None]) -> str:
    known = [ratio for ratio in ratios if ratio is not None]
    return f"{times(geometric_mean(known))} (geometric mean of {len(known)})" if known else "no rows"


def spread(ratios: Iterable[float | None]) -> str:
    known = [ratio for ratio in ratios if ratio is not None]
    return f"{mean(known)}, from {times(min(known))} to {times(max(known))}" if known else mean(known)


def listed(rows: Iterable[Row]) -> str:
    return ", ".join(row.label for row in rows) or "none"


def time_ratio(row: Row, over: str, under: str) -> float | None:
    if all(name in row.runs and row.runs[name].proved for name in (over, under)):
        return row.runs[over].seconds / row.runs[under].seconds
    return None


def long_ratios(rows: list[Row], over: str, under: str) -> Iterator[float | None]:
    return (time_ratio(row, over, under) for row in rows
            if max(row.runs[over].seconds, row.runs[under].seconds) > SHORT_SECONDS)


def pairs_table(rows: list[Row], over: str, under: str) -> Iterator[str]:
    return table(["Row", under, over, f"{over} / {under}"], (
        [row.label, outcome(row.runs[under]), outcome(row.runs[over]), times(time_ratio(row, over, under))]
        for row in rows))


def proved_only_by(rows: list[Row], name: str, other: str) -> str:
    return listed(row for row in rows if row.runs[name].proved and not row.runs[other].proved)


def on_every_row(rows: list[Row]) -> list[str]:
    return [name for name in rows[0].runs if name != "z3"]


def rows_proved(rows: list[Row]) -> str:
    counts = (f"{name} {sum(row.runs[name].proved for row in rows)}" for name in on_every_row(rows))
    return f"- Proved, of {len(rows)} rows: {', '.join(counts)}."


def instances_proved(rows: list[Row]) -> Iterator[str]:
    """A job shop has a row under each of two models. As an instance it counts once, if either is proved."""
    def count(among: Iterable[Row]) -> int:
        return len({re.sub("^jobshop_order/", "jobshop/", row.label) for row in among})
    if count(rows) < len(rows):
        counts = (f"{name} {count(row for row in rows if row.runs[name].proved)}"
                  for name in on_every_row(rows))
        yield f"- Proved under some model, of {count(rows)} instances: {', '.join(counts)}."


def free(rows: list[Row]) -> Iterator[str]:
    names = on_every_row(rows)
    peers = names[1:]
    yield from table(["Row", *names, *(f"{peer} / utvpi" for peer in peers)], (
        [row.label, *(outcome(row.runs[name]) for name in names),
         *(times(time_ratio(row, peer, "utvpi")) for peer in peers)] for row in rows))
    yield rows_proved(rows)
    yield from instances_proved(rows)
    for peer in peers:
        yield f"- Proved by {peer} and not by utvpi: {proved_only_by(rows, peer, 'utvpi')}."
        ratios = (time_ratio(row, peer, "utvpi") for row in rows)
        yield f"- {peer}'s time over ours where both prove: {spread(ratios)}."
        unproved = [row for row in rows if not row.runs["utvpi"].proved]
        better = [row for row in unproved if row.runs["utvpi"].cost < row.runs[peer].cost]
        worse = [row for row in unproved if row.runs["utvpi"].cost > row.runs[peer].cost]
        yield (f"- Objective against {peer}'s where utvpi has no proof: better on {len(better)}, "
               f"equal on {len(unproved) - len(better) - len(worse)}, worse on {listed(worse)}.")
    yield from against_z3([row for row in rows if "z3" in row.runs])


def against_z3(rows: list[Row]) -> Iterator[str]:
    if not rows:
        return
    cells, ratios = [], []
    for row in rows:
        ours, z3 = row.runs["utvpi"], row.runs["z3"]
        ratios.append(z3.wall / ours.wall if z3.proved and ours.proved else None)
        walls = (f"{run.wall:.3f}" if run.proved else run.status for run in (ours, z3))
        cells.append([row.label, *walls, z3.setting, times(ratios[-1])])
    yield ""
    yield from table(["Row", "utvpi, wall s", "z3, wall s", "Its better setting", "z3 / utvpi"], cells)
    yield f"- z3 proves {sum(row.runs['z3'].proved for row in rows)} of {len(rows)}."
    yield f"- z3's wall time over ours where both prove: {spread(ratios)}."


def builds(rows: list[Row]) -> Iterator[str]:
    yield from pairs_table(rows, "utvpi", "baseline")
    yield rows_proved(rows)
    yield f"- Proved only by the baseline: {proved_only_by(rows, 'baseline', 'utvpi')}."
    yield f"- Proved only by utvpi: {proved_only_by(rows, 'utvpi', 'baseline')}."
    yield f"- Time over the baseline's, {LONG_PROOFS}: {spread(long_ratios(rows, 'utvpi', 'baseline'))}."


def node_rate(run: Run) -> float | None:
    """A run that was killed has none, and nor has a proof at the root."""
    if run.nodes is None or (run.proved and run.nodes <= 1):
        return None
    return max(run.nodes, 1) / max(float(run.stats["solveTime"]), 1e-6)


def nodes(rows: list[Row]) -> Iterator[str]:
    cells, ratios = [], {}
    for row in rows:
        runs = row.runs["utvpi"], row.runs["Gecode"]
        ours, theirs = rates = [node_rate(run) for run in runs]
        if ours and theirs:
            ratios[row.label] = ours / theirs
        counts = " / ".join(f"{run.nodes:,}" for run in runs) if all(run.proved for run in runs) else NONE
        cells.append([row.label, *map(outcome, runs), *(f"{rate:,.0f}" if rate else NONE for rate in rates),
                      times(ratios.get(row.label)), counts])
    yield from table(["Row", "utvpi", "Gecode", "utvpi, nodes/s", "Gecode, nodes/s", "Rate ratio",
                      "Nodes to finish"], cells)
    yield rows_proved(rows)
    for title, families in ("jobshop and jobshop_order", SCHEDULING[:2]), ("all scheduling rows", SCHEDULING):
        yield f"- Node rate on {title}: {mean(ratios.get(r.label) for r in rows if r.family in families)}."
    if ratios:
        least = min(ratios, key=ratios.__getitem__)
        yield f"- Least: {times(ratios[least])} on {least}."
    without = listed(row for row in rows if row.label not in ratios)
    yield f"- No ratio, as a run was killed or needed no search: {without}."


def horizon(rows: list[Row]) -> Iterator[str]:
    yield from pairs_table(rows, "finer", "original")
    for title, cumulative in ("Without cumulative", False), ("With cumulative", True):
        part = [row for row in rows if (row.family in WITH_CUMULATIVE) == cumulative]
        if part:
            yield f"- {title}:"
            yield "  " + rows_proved(part)
            yield f"  - Proved only in the original: {proved_only_by(part, 'original', 'finer')}."
            ratios = (time_ratio(row, "finer", "original") for row in part)
            yield f"  - Time over the original's, where both prove: {spread(ratios)}."


def threads(rows: list[Row]) -> Iterator[str]:
    long = [row for row in rows if "2 threads" in row.runs]
    ratios = {row.label: time_ratio(row, "1 thread", "2 threads") for row in long}
    yield from table(["Row, search", "1 thread", "2 threads", "Speed-up"], (
        [row.label, outcome(row.runs["1 thread"]), outcome(row.runs["2 threads"]), times(ratios[row.label])]
        for row in long))
    for search in "gecode", "learning":
        speed_up = mean(ratio for label, ratio in ratios.items() if label.endswith(f", {search}"))
        yield f"- Speed-up of the {search} search: {speed_up}."
    yield f"- Proved with one thread only: {proved_only_by(long, '1 thread', '2 threads')}."
    yield f"- Rows left out, as one thread proves them too soon or not at all: {len(rows) - len(long)}."
    # The solver's own clock would leave out the launcher's time.
    pairs = [(row.runs["2 processes"], row.runs["2 threads"]) for row in long if "2 processes" in row.runs]
    if pairs:
        walls = (ours.wall / theirs.wall for ours, theirs in pairs if ours.proved and theirs.proved)
        yield f"- Wall time of two processes over that of two threads: {spread(walls)}."


def gap(rows: list[Row]) -> Iterator[str]:
    cells, gaps = [], {}
    for row in rows:
        run, best = row.runs["utvpi"], row.answer.split("..")[-1]
        if best:
            gaps[row.label] = run.cost / int(best) - 1
        cells.append([row.label, best or NONE, outcome(run), f"{gaps[row.label]:.2%}" if best else NONE,
                      NONE if run.first_solution is None else f"{run.first_solution:.3f}"])
    yield from table(["Row", "Best known", "utvpi", "Gap", "First schedule after reading, s"], cells)
    yield rows_proved(rows)
    if gaps:
        yield f"- Gap: {fmean(gaps.values()):.2%} (mean of {len(gaps)}), at most {max(gaps.values()):.2%}."


def plain(rows: list[Row]) -> Iterator[str]:
    pairs = [(row.label, row.runs["utvpi"], row.runs["Gecode"]) for row in rows]
    ratios = [ours.seconds / gecode.seconds if gecode.seconds else None for _, ours, gecode in pairs]
    yield from table(["Row", "Nodes", "utvpi, s", "Gecode, s", "utvpi / Gecode"], (
        [label, f"{ours.nodes or 0:,}", f"{ours.seconds:.3f}", f"{gecode.seconds:.3f}", times(ratio)]
        for (label, ours, gecode), ratio in zip(pairs, ratios)))
    most = max(filter(None, ratios), default=None)
    yield f"- Our time over Gecode's: {mean(ratios)}, at most {times(most)}."


def reasons_left_out(rows: list[Row]) -> Iterator[str]:
    for reason in sorted({row.left_out for row in rows} - {""}):
        part = [row for row in rows if row.left_out == reason]
        yield f"- Left out, as {reason}: {len(part)} ({', '.join(row.family for row in part)})."


def challenge(rows: list[Row]) -> Iterator[str]:
    taken = [row for row in rows if row.runs]
    names = on_every_row(taken) if taken else []
    yield from table(["Row", *names], ([row.label, *map(outcome, row.runs.values())] for row in taken))
    yield f"- Problems run: {len(taken)} of {len(rows)}."
    yield from reasons_left_out(rows)
    for name in names:
        runs = [row.runs[name] for row in taken]
        learning = sum(run.stats.get("search") == '"learning"' for run in runs)
        yield (f"- {name}: {sum(run.solved for run in runs)} solutions, "
               f"{sum(run.proved for run in runs)} proofs, {learning} runs of the learning search.")
    runs = [run for row in taken for run in row.runs.values()]
    confirmed = sum(run.solved and not run.fault and not run.unchecked for run in runs)
    yield f"- Solutions that Gecode confirms: {confirmed} of {sum(run.solved for run in runs)}."
    yield f"- Errors: {sum(run.status == 'error' for run in runs)}."
    yield f"- Runs killed well past the limit: {sum(run.status == 'killed' for run in runs)}."
    wrong = sum(bool(run.fault) and run.status != "error" for run in runs)
    yield f"- Invalid solutions and contradictions: {wrong}."


def routing(rows: list[Row]) -> Iterator[str]:
    cells, ratios = [], {}
    for row in (row for row in rows if row.runs):
        runs = row.runs["routed"], row.runs["--no-routing"]
        ours, theirs = rates = [node_rate(run) for run in runs]
        if ours and theirs and all(float(run.stats["solveTime"]) > SHORT_SECONDS for run in runs):
            ratios[row.label] = theirs / ours
        costs = (f"{1e6 / rate:,.1f}" if rate else NONE for rate in rates)
        cells.append([row.label, runs[0].stats.get("routed", NONE), *costs, times(ratios.get(row.label))])
    yield from table(["Row", "Routed", "Routed, µs per node", "--no-routing, µs per node", "Ratio"], cells)
    yield from reasons_left_out(rows)
    yield (f"- Time per node over that of --no-routing, where both search for over {SHORT_SECONDS} s: "
           f"{spread(ratios.values())}.")
    if ratios:
        yield f"- Most: {max(ratios, key=ratios.__getitem__)}."
