"""The cost of `lpx.ranges`, beside two cold solves for each column.

The columns are spread evenly over each model of SET, by default `recon3d` of `applied`. A cold
solve is the default strategy's, of the model as read: the median of ten before the ranges and ten
after them, since a machine's speed drifts. Times are CPU seconds, without reading. A few ends are
confirmed by cold solves. The run fails if one is wrong, or if the ranges at the default gap of 0
take more than a tenth of the cold solves' time.
"""

import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

import click

import lpx
from benchmarks.shared import options
from benchmarks.shared.instances import load_instances
from benchmarks.shared.solves import timed_solve, warm_up
from benchmarks.shared.table import Row, code, print_as_measured, seconds, share
from benchmarks.shared.timing import cpu_timed
from lpx.solver.methods import DEFAULT_STRATEGY
from tests.support.ranges import ends_by_cold_solves

MOST_SHARE = 0.1
COLD_REPEATS = 10
CONFIRMED_COLUMNS = 3
HEADER = ("Model", "Gap", "Columns", "Checked solves", "Ranges", "Two cold solves each", "Share")


@dataclass(frozen=True)
class Measurement:
    name: str
    gap: str
    columns: int
    solves: int
    cpu_seconds: float
    cold_seconds: float

    def row(self) -> Row:
        times = self.cpu_seconds, self.cold_seconds
        counts = self.columns, self.solves
        return code(self.name), self.gap, *counts, *map(seconds, times), share(*times, decimals=1)


def measure(name: str, model: lpx.Model, gap: str, count: int) -> Measurement:
    columns = spread(model.column_names, count)
    before = cold_times(model)
    result, cpu_seconds = cpu_timed(lpx.ranges, model, columns, gap=gap)
    cold = statistics.median(before + cold_times(model))
    if result.ranges is None:
        raise click.ClickException(f"{name} is {result.status}, and has no ranges")
    for column in spread(columns, CONFIRMED_COLUMNS):
        if result.ranges[column] != ends_by_cold_solves(model, column, result):
            raise click.ClickException(f"the range of {column} in {name} is not the cold solves'")
    return Measurement(name, gap, len(columns), result.solves, cpu_seconds, 2 * len(columns) * cold)


def cold_times(model: lpx.Model) -> list[float]:
    return [timed_solve(model).cpu_seconds for _ in range(COLD_REPEATS)]


def spread(names: list[str], count: int) -> list[str]:
    return names[:: max(len(names) // count, 1)][:count]


@click.command(help=__doc__)
@options.instances
@click.argument("set_name", metavar="[SET]", required=False)
@options.names
@click.option("--columns", type=options.POSITIVE, default=200, help="How many of each model.")
@click.option("--gap", "gaps", multiple=True, default=("0", "5%"), help="May be repeated.")
def command(
    folder: Path, set_name: str | None, names: tuple[str, ...], columns: int, gaps: tuple[str, ...]
) -> None:
    names = names if names or set_name else ("recon3d",)
    instances = load_instances(folder, [set_name or "applied"], names)
    warm_up([DEFAULT_STRATEGY], vertex=True)
    runs = (measure(i.name, lpx.read(i.path), gap, columns) for i in instances for gap in gaps)
    done = print_as_measured(HEADER, runs, Measurement.row)
    sys.exit(any(m.cpu_seconds > MOST_SHARE * m.cold_seconds for m in done if m.gap == "0"))
