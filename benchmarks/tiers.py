"""Iterations on `tiered-flow`, as the tiers of b and c grow in distance and in number.

The first table moves three tiers from 60 to 600 digits apart. The iteration bounds of `vy` and
`scaling-invariant` depend on the matrix alone. The run fails if an LLS strategy takes over 15% more
iterations there, or a simplex pivot.

Then, for each number of tiers, a table gives what each LLS strategy buys over the control at 60
digits. The run also fails unless all strategies prove the same optimum of every model.

In textbook mode, the second table gives instead the digits of duality gap gained by the long steps
on each straight piece of the last graph's central path.
"""

import sys
from dataclasses import dataclass
from itertools import pairwise

import click

from benchmarks.shared import options
from benchmarks.shared.comparison import (
    CONTROL,
    PATH_STRATEGIES,
    Contest,
    PathSolve,
    Trace,
    print_comparison,
    solve_by_each,
    total_steps,
)
from benchmarks.shared.solves import warm_up
from benchmarks.shared.table import Row, code, growth, print_table, seconds
from lpx.families.catalogue import generate
from lpx.solver.run import StepKind

NEAR, FAR = 60, 600
# The first is the number of tiers whose distance is varied.
TIERS = (3, 6, 12)
ARCS, TEXTBOOK_ARCS = 200, 10
# Ten times the digits may cost this share more iterations.
MOST_GROWTH = 0.15
# A short step gains a hundredth of a digit. One that gains this many is on a straight piece.
LONG_DIGITS = 5
HEADER = (
    *("Iterations", f"{NEAR} digits", f"{FAR} digits", "Growth"),
    *(f"{steps}, {digits}" for steps in ("LLS", "Zooms", "Pivots") for digits in (NEAR, FAR)),
    "Slowest",
)


@dataclass(frozen=True)
class Graphs:
    """The graphs to sum over, and how each is solved."""

    arcs: int
    seeds: int
    textbook: bool
    time_limit: float

    def solve(self, tiers: int, digits: int) -> list[Contest]:
        models = (
            generate("tiered-flow", size=self.arcs, digits=digits, tiers=tiers, seed=seed)
            for seed in range(self.seeds)
        )
        return [
            solve_by_each(model, textbook=self.textbook, time_limit=self.time_limit)
            for model in models
        ]


@dataclass(frozen=True)
class Distances:
    """One strategy's solves of all graphs, at the two distances between the tiers."""

    strategy: str
    near: list[PathSolve]
    far: list[PathSolve]

    @property
    def iterations(self) -> tuple[int, int]:
        return sum(s.iterations for s in self.near), sum(s.iterations for s in self.far)

    @property
    def is_flat(self) -> bool:
        near, far = self.iterations
        return far <= (1 + MOST_GROWTH) * near and not total_steps(self.near + self.far, "pivot")

    def row(self) -> Row:
        kinds: tuple[StepKind, ...] = ("lls", "zoom", "pivot")
        return (
            code(self.strategy),
            *self.iterations,
            growth(*self.iterations),
            *(total_steps(solves, kind) for kind in kinds for solves in (self.near, self.far)),
            seconds(max(solve.cpu_seconds for solve in self.near + self.far)),
        )


def is_agreed(contest: Contest) -> bool:
    optimum = contest[CONTROL].optimum
    return optimum is not None and all(solve.optimum == optimum for solve in contest.values())


def straight_pieces(trace: Trace) -> list[list[str]]:
    """Each run of long steps but the one that ends the path, as the digits that they gain."""
    runs: list[list[str]] = [[]]
    for before, step in pairwise(trace[:-1]):
        gain = (before["log10_gap"] or 0) - (step["log10_gap"] or before["log10_gap"] or 0)
        if gain >= LONG_DIGITS:
            runs[-1].append(f"{gain:.0f}{' (lls)' * (step['step'] == 'lls')}")
        elif runs[-1]:
            runs.append([])
    return [run for run in runs[:-1] if run]


def print_straight_pieces(contest: Contest) -> None:
    print_table(
        ("Strategy", "Piece", "Digits gained, step by step"),
        [
            (code(strategy), number, ", ".join(gains))
            for strategy, solve in contest.items()
            for number, gains in enumerate(straight_pieces(solve.trace), 1)
        ],
    )


@click.command(help=__doc__)
@click.option("--textbook", is_flag=True, help="In textbook mode.")
@click.option(
    "--arcs", type=options.POSITIVE, help=f"By default {ARCS}, or {TEXTBOOK_ARCS} in textbook mode."
)
@click.option("--seeds", type=options.POSITIVE, default=1, help="How many graphs to sum over.")
@click.option(
    "--tiers",
    "counts",
    type=options.POSITIVE,
    multiple=True,
    default=TIERS,
    help="A number of tiers; may be repeated.",
)
@options.time_limit(120)
def command(
    textbook: bool, arcs: int | None, seeds: int, counts: tuple[int, ...], time_limit: float
) -> None:
    graphs = Graphs(arcs or (TEXTBOOK_ARCS if textbook else ARCS), seeds, textbook, time_limit)
    warm_up(PATH_STRATEGIES)
    near, far = (graphs.solve(TIERS[0], digits) for digits in (NEAR, FAR))
    distances = [
        Distances(name, [each[name] for each in near], [each[name] for each in far])
        for name in PATH_STRATEGIES
    ]
    print_table(HEADER, map(Distances.row, distances))
    done = near + far
    if textbook:
        print_straight_pieces(far[-1])
    else:
        for tiers in counts:
            contests = near if tiers == TIERS[0] else graphs.solve(tiers, NEAR)
            print_comparison(f"{tiers} tiers", contests)
            done += contests
    are_flat = all(each.is_flat for each in distances if each.strategy != CONTROL)
    sys.exit(not (are_flat and all(map(is_agreed, done))))
