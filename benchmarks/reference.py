"""Exact answers to public models, against the known ones.

Each model is solved by an `lpx solve` process of its own, and fails if its status or objective is
not the reference, or if its peak memory is above --memory. Times are wall times. The summary has a
row for each set and strategy. By default a model has 60 s and 1,024 MiB; in `theory` and `applied`
30 s and 2,048 MiB, and in `frontier` 300 s and 4,096 MiB. Where only an approximate optimum is
known, six digits must agree, and where none is, any proven status passes.
"""

import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import click

from benchmarks.shared import options
from benchmarks.shared.instances import ALLOWANCES, Allowance, Instance, load_sets
from benchmarks.shared.processes import Record, lpx_solve, objective_of
from benchmarks.shared.table import (
    Cell,
    Row,
    code,
    mebibytes,
    out_of,
    print_as_measured,
    print_table,
    seconds,
)
from lpx.solver.methods import DEFAULT_STRATEGY, STRATEGIES

HEADER = ("Model", "Verdict", "Status", "Finished by", "Iterations", "Time", "Memory")
# The values of `finished_by`. Their home imports NumPy, whose memory each child would count.
FINISHERS = ("presolve", "step", "rounding", "zoom", "pivots")
USUAL_ALLOWANCE = Allowance(60)


@dataclass(frozen=True)
class Measurement:
    instance: Instance
    record: Record
    peak_mebibytes: float
    passed: bool

    @property
    def seconds(self) -> float:
        return float(self.record.get("seconds") or 0)

    @property
    def iterations(self) -> int:
        return int(self.record.get("iterations") or 0)

    @property
    def ending(self) -> str:
        """What finished the solve, or else the status that says why nothing did."""
        return str(self.record.get("finished_by") or self.record["status"])

    @property
    def oracle_solves(self) -> int:
        """The approximate solves of Tardos's framework."""
        return int((self.record.get("steps") or {}).get("oracle", 0))

    def row(self) -> Row:
        passing = "right"
        if self.instance.status == "unknown":
            passing = "no reference" if self.instance.objective is None else "agrees"
        return (
            code(self.instance.name),
            passing if self.passed else "FAILED",
            self.record["status"],
            code(self.record.get("finished_by")),
            self.iterations,
            seconds(self.seconds, 2),
            mebibytes(self.peak_mebibytes),
        )


def measure(instance: Instance, strategy: str, allowance: Allowance) -> Measurement:
    limit = str(allowance.seconds)
    finished = lpx_solve([instance.path], "--strategy", strategy, "--time-limit", limit)
    [record], peak = finished.records(), finished.peak_mebibytes
    is_right = instance.accepts(record["status"], objective_of(record))
    return Measurement(instance, record, peak, is_right and peak <= allowance.mebibytes)


def summary(done: list[Measurement], endings: list[str], with_solves: bool) -> dict[str, Cell]:
    slowest, counts = max(done, key=lambda m: m.seconds), Counter(m.ending for m in done)
    solves = [m.oracle_solves for m in done]
    return {
        "Right": out_of(sum(m.passed for m in done), len(done)),
        **{code(ending): counts[ending] for ending in endings},
        "Iterations": sum(m.iterations for m in done),
        **({"Solves": sum(solves), "With one solve": solves.count(1)} if with_solves else {}),
        "Time": seconds(sum(m.seconds for m in done)),
        "Slowest": seconds(slowest.seconds),
        "Slowest model": code(slowest.instance.name),
        "Memory": mebibytes(max(m.peak_mebibytes for m in done)),
    }


def print_summaries(groups: dict[tuple[str, str], list[Measurement]]) -> None:
    """A row for each set and strategy, and with several sets one for them all."""
    seen = [m for done in groups.values() for m in done]
    endings = list(dict.fromkeys([*FINISHERS, *(m.ending for m in seen)]))
    with_solves = any(m.oracle_solves for m in seen)
    rows = {(code(name), strategy): done for (name, strategy), done in groups.items()}
    if len({name for name, _ in groups}) > 1:
        for (_, strategy), done in groups.items():
            rows.setdefault(("All", strategy), []).extend(done)
    summaries = {key: summary(done, endings, with_solves) for key, done in rows.items()}
    print_table(
        ("Set", "Strategy", *next(iter(summaries.values()))),
        [(name, code(strategy), *cells.values()) for (name, strategy), cells in summaries.items()],
    )


@click.command(help=__doc__)
@options.instances
@click.argument("sets", nargs=-1, required=True)
@options.names
@click.option(
    "--strategy",
    "strategies",
    type=click.Choice(STRATEGIES),
    multiple=True,
    default=[DEFAULT_STRATEGY],
    help="May be repeated.",
)
@options.time_limit(None)
@click.option(
    "--memory",
    type=click.FloatRange(min=0, min_open=True),
    help="The most that a model may take, in MiB.",
)
def command(
    folder: Path,
    sets: tuple[str, ...],
    names: tuple[str, ...],
    strategies: tuple[str, ...],
    time_limit: float | None,
    memory: float | None,
) -> None:
    groups = {}
    for name, instances in load_sets(folder, sets, names).items():
        usual = ALLOWANCES.get(name, USUAL_ALLOWANCE)
        allowance = Allowance(time_limit or usual.seconds, memory or usual.mebibytes)
        for strategy in strategies:
            print(f"{code(name)}, by {code(strategy)}:\n", flush=True)
            runs = (measure(instance, strategy, allowance) for instance in instances)
            groups[name, strategy] = print_as_measured(HEADER, runs, Measurement.row)
    print_summaries(groups)
    sys.exit(not all(m.passed for done in groups.values() for m in done))
