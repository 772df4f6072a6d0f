"""Proofs from HiGHS's optimal basis, beside cold solves.

HiGHS's simplex method solves each model of SETS (by default `netlib`) and writes its basis file.
lpx then reads and solves the model twice in this process: cold, and with that file as `--start`.
Times are CPU seconds. The run fails if an answer is wrong or missing.
"""

import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
import highspy

from benchmarks.shared import options
from benchmarks.shared.instances import Instance, load_sets
from benchmarks.shared.solves import Solve, timed_solve, warm_up
from benchmarks.shared.table import (
    Row,
    code,
    out_of,
    print_as_measured,
    print_table,
    ratio,
    seconds,
)
from benchmarks.shared.timing import cpu_timed
from lpx.solver.methods import DEFAULT_STRATEGY, SIMPLEX

COSTS = ("HiGHS", "Cold", "With `--start`", "Ratio", "Pivots")


@dataclass(frozen=True)
class Measurement:
    name: str
    highs_seconds: float
    cold: Solve
    warm: Solve
    is_right: bool

    def row(self) -> Row:
        others = self.warm.iterations - self.warm.steps["pivot"]
        return code(self.name), *costs([self], decimals=2), others, "" if self.is_right else "wrong"


def write_highs_basis(model: Path, basis: Path) -> None:
    constructor: Any = highspy.Highs  # It has no types.
    solver = constructor()
    solver.silent()
    solver.setOptionValue("solver", "simplex")
    solver.readModel(str(model))
    solver.run()
    if not solver.getBasis().valid:
        raise click.ClickException(f"HiGHS found no basis for {model.stem}")
    solver.writeBasis(str(basis))


def measure(instance: Instance, time_limit: float) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        model, basis = instance.unpack(Path(folder)), Path(folder) / "highs.bas"
        _, highs_seconds = cpu_timed(write_highs_basis, model, basis)
        cold = timed_solve(model, time_limit=time_limit)
        warm = timed_solve(model, start=basis, time_limit=time_limit)
    is_right = instance.accepts(warm.status, warm.optimum)
    return Measurement(instance.name, highs_seconds, cold, warm, is_right)


def costs(done: list[Measurement], decimals: int) -> Row:
    highs = sum(m.highs_seconds for m in done)
    cold, warm = sum(m.cold.cpu_seconds for m in done), sum(m.warm.cpu_seconds for m in done)
    return (
        *(seconds(each, decimals) for each in (highs, cold, warm)),
        ratio(warm, cold),
        sum(m.warm.steps["pivot"] for m in done),
    )


def summary(name: str, done: list[Measurement]) -> Row:
    return (
        code(name),
        out_of(sum(m.is_right for m in done), len(done)),
        sum(m.warm.iterations == 0 for m in done),
        *costs(done, decimals=1),
    )


@click.command(help=__doc__)
@options.instances
@click.argument("sets", nargs=-1)
@options.names
@options.time_limit(300)
def command(folder: Path, sets: tuple[str, ...], names: tuple[str, ...], time_limit: float) -> None:
    chosen = load_sets(folder, sets or ["netlib"], names)
    warm_up([DEFAULT_STRATEGY, SIMPLEX])
    by_set = {
        name: print_as_measured(
            (code(name), *COSTS, "Other steps", "Answer"),
            (measure(instance, time_limit) for instance in instances),
            Measurement.row,
        )
        for name, instances in chosen.items()
    }
    print_table(
        ("Set", "Proven", "Without a step", *COSTS),
        [summary(name, done) for name, done in by_set.items()],
    )
    sys.exit(not all(m.is_right for done in by_set.values() for m in done))
