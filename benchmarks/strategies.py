"""What each LLS strategy buys over the control, `affine`: one table for each set of public models.

Reading is not counted. The run fails if an answer is not the reference, or a time limit is reached.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import click

import lpx
from benchmarks.shared import options
from benchmarks.shared.comparison import PATH_STRATEGIES, Contest, print_comparison, solve_by_each
from benchmarks.shared.instances import Instance, load_sets
from benchmarks.shared.solves import warm_up
from benchmarks.shared.table import Cell, Row, code, print_as_measured, seconds


@dataclass(frozen=True)
class Measurement:
    instance: Instance
    solves: Contest

    def is_right(self, strategy: str) -> bool:
        solve = self.solves[strategy]
        return self.instance.accepts(solve.status, solve.optimum)

    def row(self) -> Row:
        cells: list[Cell] = [code(self.instance.name)]
        for strategy, solve in self.solves.items():
            failure = "WRONG" if solve.is_proven else solve.status.upper()
            ending = code(solve.finished_by) if self.is_right(strategy) else failure
            cells += [ending, solve.iterations, seconds(solve.cpu_seconds, 2)]
        return cells


def measure(instance: Instance, time_limit: float) -> Measurement:
    return Measurement(instance, solve_by_each(lpx.read(instance.path), time_limit=time_limit))


@click.command(help=__doc__)
@options.instances
@click.argument("sets", nargs=-1, required=True)
@options.names
@options.time_limit(30)
def command(folder: Path, sets: tuple[str, ...], names: tuple[str, ...], time_limit: float) -> None:
    by_set = load_sets(folder, sets, names)
    warm_up(PATH_STRATEGIES)
    header = ["Model", *(t for s in PATH_STRATEGIES for t in (code(s), "Iterations", "Time"))]
    runs = (measure(each, time_limit) for instances in by_set.values() for each in instances)
    done = print_as_measured(header, runs, Measurement.row)
    for name in by_set:
        print_comparison(code(name), [m.solves for m in done if m.instance.set == name])
    sys.exit(not all(m.is_right(strategy) for m in done for strategy in PATH_STRATEGIES))
