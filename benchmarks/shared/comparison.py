"""What each LLS strategy buys over the control, on one group of models, as one table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import lpx
from benchmarks.shared.solves import FINISHERS, Solve, timed_solve
from benchmarks.shared.table import Cell, code, growth, print_table, seconds, share
from lpx.solver.run import StepKind

# It has no LLS direction, and tries its partition where the others try their step.
CONTROL = "affine"
PATH_STRATEGIES = (CONTROL, "vy", "scaling-invariant", "subspace")

Trace = list[dict[str, Any]]


@dataclass(frozen=True)
class PathSolve(Solve):
    """A solve with its trace."""

    trace: Trace

    @property
    def steps_of_many_layers(self) -> int:
        """The LLS steps of more than two layers, which the partition (B, N) alone cannot give."""
        return sum(len(step.get("layers") or ()) > 2 for step in self.trace)


# One model's solves, by strategy.
Contest = dict[str, PathSolve]


def solve_by_each(model: lpx.Model, **options: Any) -> Contest:
    """The strategies take turns on a model, so that a change in load falls on all alike."""
    solves = {}
    for strategy in PATH_STRATEGIES:
        trace: Trace = []
        solve = timed_solve(model, strategy=strategy, on_step=trace.append, **options)
        solves[strategy] = PathSolve(**vars(solve), trace=trace)
    return solves


def total_steps(solves: Sequence[Solve], kind: StepKind) -> int:
    return sum(solve.steps[kind] for solve in solves)


def print_comparison(title: str, contests: Sequence[Contest]) -> None:
    """Print a column for each strategy.

    All rows but the first cover only the models that every strategy proved, since a run that was
    stopped has too few iterations.
    """
    common = [each for each in contests if all(solve.is_proven for solve in each.values())]
    control = [each[CONTROL] for each in common]
    columns = [
        {
            f"Models proven, of {len(contests)}": sum(each[name].is_proven for each in contests),
            "... by all four, and counted below": len(common),
            **_figures([each[name] for each in common], control),
        }
        for name in PATH_STRATEGIES
    ]
    print_table(
        (title, *map(code, PATH_STRATEGIES)),
        [(figure, *(column[figure] for column in columns)) for figure in columns[0]],
    )


def _figures(solves: list[PathSolve], control: list[PathSolve]) -> dict[str, Cell]:
    finishers = Counter(solve.finished_by for solve in solves)
    iterations = [solve.iterations for solve in solves]
    times = [solve.cpu_seconds for solve in solves]
    in_lls = sum(solve.cpu_seconds * solve.stages.get("lls", 0) for solve in solves)
    return {
        "Iterations": sum(iterations),
        "... more than the control's": growth(sum(s.iterations for s in control), sum(iterations)),
        "... most on one model": max(iterations, default=0),
        "LLS steps": total_steps(solves, "lls"),
        "... of more than two layers": sum(solve.steps_of_many_layers for solve in solves),
        "Zooms": total_steps(solves, "zoom"),
        "Pivots": total_steps(solves, "pivot"),
        **{f"Finished by {code(finisher)}": finishers[finisher] for finisher in FINISHERS},
        "CPU time": seconds(sum(times)),
        "... longer than the control's": growth(sum(s.cpu_seconds for s in control), sum(times), 0),
        "... spent on layers, LLS directions and partitions": share(in_lls, sum(times)),
        "... slowest model": seconds(max(times, default=0)),
    }
