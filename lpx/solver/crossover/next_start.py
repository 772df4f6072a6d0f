"""A basis for the next solve to start from, by crossover from a model's proven optimum."""

from dataclasses import replace
from math import inf
from typing import NoReturn

from lpx.core.basis import Basis
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.crossover.crossover import to_vertex
from lpx.solver.prepared import PreparedLP
from lpx.solver.run import Event, Run
from lpx.solver.simplex.budget import OutOfPivots
from lpx.solver.simplex.exact_basis import ExactBasis
from lpx.solver.transforms.standard_form import Standardised, slack_rows


class _NeedsCleanup(Exception):
    def __init__(self, basis: ExactBasis) -> None:
        self.basis = basis


def _give_up(basis: ExactBasis, run: Run) -> NoReturn:
    raise _NeedsCleanup(basis)


def next_start(model: Model, optimum: Solution, most_steps: float = inf) -> Basis:
    """The basis at which the pushes in doubles end. Raises `OutOfPivots` at one step too many.

    It is not cleaned up if it misses the optimum: exact pivots can take far longer than the solve.
    """

    def count(event: Event) -> None:
        if event.iteration > most_steps:
            raise OutOfPivots

    x, y, standardised = optimum.primal, optimum.dual, Standardised(model)
    assert x is not None and y is not None
    slacks = model.matrix.product(x).take(slack_rows(model))
    point = Solution("optimal", Vector.joined(x, slacks), y.negated() if model.maximize else y)
    try:
        point = to_vertex(PreparedLP(standardised.form), point, Run(count), _give_up)
    except _NeedsCleanup as missed:
        point = replace(point, basis=Basis.of(missed.basis.status, len(x) + len(slacks)))
    basis = standardised.postsolve(point).basis
    assert basis is not None
    return basis
