"""Small LPs in a loop: lpx beside pycddlib's exact solver, on the same LPs in the same run.

The LPs have free variables and integer data below 200. Every time includes passing the data in, as
lists, and reading the optimum as a Fraction. Times are CPU time per LP, in the quickest of several
rounds. The run fails if the optima differ, or if a ratio is above its target.
"""

import random
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import click

import lpx
from benchmarks.shared import options
from benchmarks.shared.table import Number, Row, print_as_measured, ratio
from benchmarks.shared.timing import cpu_timed

ROUNDS = 5
LPS = 100
# Variables, rows, and the most that linprog may take, as a multiple of pycddlib's time.
SIZES = ((5, 20, 5.0), (8, 60, 2.0), (10, 200, 1.0))
COLD_HEADER = ("Variables × rows", "`linprog`", "pycddlib", "Ratio", "Target")
WARM_HEADER = ("Loop", "`Problem`", "From scratch", "Ratio", "pycddlib", "Ratio")

Optima = list[Fraction | None]


@dataclass(frozen=True)
class LP:
    """Minimise cost·x subject to rows·x ≤ rhs."""

    cost: list[int]
    rows: list[list[int]]
    rhs: list[int]


def random_lp(chance: random.Random, variables: int, count: int) -> LP:
    """The origin is feasible, and the first rows keep the region bounded."""
    rows = [random_vector(chance, variables) for _ in range(count)]
    for j in range(variables):
        rows[j] = [-int(k == j) for k in range(variables)]
    rows[variables] = [1] * variables
    return LP(random_vector(chance, variables), rows, [chance.randint(1, 199) for _ in rows])


def random_vector(chance: random.Random, size: int) -> list[int]:
    return [chance.randint(-199, 199) for _ in range(size)]


def by_linprog(lps: Sequence[LP]) -> Optima:
    return [lpx.linprog(lp.cost, lp.rows, lp.rhs, bounds=(None, None)).fun for lp in lps]


def by_cddlib(lps: Sequence[LP]) -> Optima:
    import cdd
    import cdd.gmp

    optima: Optima = []
    for lp in lps:
        table = [[b, *(-a for a in row)] for row, b in zip(lp.rows, lp.rhs, strict=True)]
        program = cdd.gmp.linprog_from_array([*table, [0, *lp.cost]], cdd.LPObjType.MIN)
        cdd.gmp.linprog_solve(program)
        optima.append(program.obj_value if program.status == cdd.LPStatusType.OPTIMAL else None)
    return optima


def by_problem(lps: Sequence[LP]) -> Optima:
    """Each LP must have the rows of the one before it, and may have more."""
    problem, names = lpx.Problem(), [f"x{j}" for j in range(len(lps[0].cost))]
    for name in names:
        problem.add_column(name, lower=None)
    optima: Optima = []
    cost, count = None, 0
    for lp in lps:
        if lp.cost != cost:
            problem.set_objective(dict(zip(names, lp.cost, strict=True)))
        for i in range(count, len(lp.rows)):
            problem.add_row(f"r{i}", dict(zip(names, lp.rows[i], strict=True)), upper=lp.rhs[i])
        cost, count = lp.cost, len(lp.rows)
        optima.append(problem.solve().objective)
    return optima


def seconds_per_lp(lps: Sequence[LP], *solvers: Callable[[Sequence[LP]], Optima]) -> list[float]:
    """The solvers take turns, so that noise falls on all alike."""
    rounds = [[cpu_timed(solver, lps) for solver in solvers] for _ in range(ROUNDS)]
    if any(optima != rounds[0][0][0] for timed in rounds for optima, _ in timed):
        raise click.ClickException("the solvers' optima differ")
    return [min(timed[k][1] for timed in rounds) / len(lps) for k in range(len(solvers))]


@dataclass(frozen=True)
class Measurement:
    """lpx's seconds, and those of each peer, of which it may take `most` times as many."""

    title: str
    seconds: float
    peers: list[float]
    most: float | None = None

    @property
    def is_met(self) -> bool:
        return self.seconds <= (self.most or 1) * min(self.peers)

    def row(self) -> Row:
        beside = [cell for peer in self.peers for cell in (_ms(peer), ratio(self.seconds, peer))]
        return self.title, _ms(self.seconds), *beside, *([Number(self.most)] if self.most else [])


def _ms(seconds: float) -> Number:
    return Number(1000 * seconds, 2, " ms")


def cold_loops(chance: random.Random) -> Iterator[Measurement]:
    for variables, count, most in SIZES:
        lps = [random_lp(chance, variables, count) for _ in range(LPS)]
        own, *peers = seconds_per_lp(lps, by_linprog, by_cddlib)
        yield Measurement(f"{variables} × {count}", own, peers, most)


def warm_loops(chance: random.Random) -> Iterator[Measurement]:
    fixed, growing = random_lp(chance, 10, 100), random_lp(chance, 10, 170)
    loops = {
        "10 × 100, a new objective": [
            LP(random_vector(chance, 10), fixed.rows, fixed.rhs) for _ in range(LPS)
        ],
        "10 × 20 to 170, one more cut": [
            LP(growing.cost, growing.rows[:count], growing.rhs[:count]) for count in range(20, 171)
        ],
    }
    for title, lps in loops.items():
        own, *peers = seconds_per_lp(lps, by_problem, by_linprog, by_cddlib)
        yield Measurement(title, own, peers)


@click.command(help=__doc__)
@options.seed
def command(seed: int) -> None:
    try:
        import cdd.gmp  # noqa: F401
    except ImportError:
        raise click.ClickException("this benchmark needs pycddlib, built with GMP") from None
    chance = random.Random(seed)
    done = print_as_measured(COLD_HEADER, cold_loops(chance), Measurement.row)
    done += print_as_measured(WARM_HEADER, warm_loops(chance), Measurement.row)
    sys.exit(not all(measurement.is_met for measurement in done))
