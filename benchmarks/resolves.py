"""The cost of solving a `Problem` again after one bound has changed, beside a cold solve.

Each change halves the distance of a random column from its bound, by a new bound that cuts off the
last optimum, and is undone afterwards. A cold solve is `lpx.solve` of the changed model, and a new
`Problem` may choose the simplex method for itself. Times are CPU time, the median over the changes.
The run fails if the answers differ, or if the median ratio to a cold solve is above a fifth.
"""

import random
import statistics
import sys
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import click

import lpx
from benchmarks.shared import options
from benchmarks.shared.instances import load_instances
from benchmarks.shared.solves import warm_up
from benchmarks.shared.table import Number, Row, code, print_as_measured, print_figures, ratio
from benchmarks.shared.timing import cpu_timed
from lpx.solver.methods import DEFAULT_STRATEGY, SIMPLEX

MOST_RATIO = 0.2
HEADER = ("Model", "Pivots", "Again", "Cold", "Ratio", "New `Problem`", "Ratio")


@dataclass(frozen=True)
class Measurement:
    name: str
    pivots: float
    again: float
    cold: float
    new: float

    def row(self) -> Row:
        again, cold, new = (Number(1000 * s, 1, " ms") for s in (self.again, self.cold, self.new))
        ratios = ratio(self.again, self.cold), ratio(self.again, self.new)
        return code(self.name), Number(self.pivots), again, cold, ratios[0], new, ratios[1]


def measure(name: str, model: lpx.Model, changes: int, chance: random.Random) -> Measurement:
    problem, samples = lpx.Problem(model), []
    for _ in range(changes):
        x = problem.solve().primal
        if x is None:
            raise click.ClickException(f"{name} has no optimum")
        bounds = zip(model.column_names, model.lower, model.upper, strict=True)
        inside = [each for each in bounds if -float("inf") < each[1] < x.get(each[0], 0) - 1e-6]
        column, lower, upper = chance.choice(inside)
        middle = (Fraction(lower) + x.get(column, 0)) / 2
        problem.set_column_bounds(column, lower, f"{float(middle):.6g}")
        timed = [
            cpu_timed(problem.solve),
            cpu_timed(lpx.solve, problem.model),
            cpu_timed(lpx.Problem(problem.model).solve),
        ]
        if len({(result.status, result.objective) for result, _ in timed}) > 1:
            raise click.ClickException(f"the answers for {name} differ")
        samples.append((timed[0][0].iterations, *(seconds for _, seconds in timed)))
        problem.set_column_bounds(column, lower, upper)
    return Measurement(name, *map(statistics.median, zip(*samples, strict=True)))


@click.command(help=__doc__)
@options.instances
@options.sets("netlib")
@options.names
@options.seed
@click.option("--changes", type=options.POSITIVE, default=3, help="How many for each model.")
def command(
    folder: Path, sets: tuple[str, ...], names: tuple[str, ...], seed: int, changes: int
) -> None:
    warm_up([DEFAULT_STRATEGY, SIMPLEX], vertex=True)
    chance, instances = random.Random(seed), load_instances(folder, sets, names)
    runs = (measure(i.name, lpx.read(i.path), changes, chance) for i in instances)
    done = print_as_measured(HEADER, runs, Measurement.row)
    to_cold = statistics.median(m.again / m.cold for m in done)
    to_new = statistics.median(m.again / m.new for m in done)
    print_figures(
        {
            "Median ratio to a cold solve": Number(to_cold, 2),
            "Median ratio to a new `Problem`": Number(to_new, 2),
        }
    )
    sys.exit(to_cold > MOST_RATIO)
