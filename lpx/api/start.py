"""A start for the simplex method: the basis in a file, or that of an earlier result."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from lpx.api.result import Result, statuses_by_name
from lpx.core.basis import Basis
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.io.basis.fitting import Fitted, fit_statuses
from lpx.io.text.source import SIZE_LIMIT, load
from lpx.solver.run import Run
from lpx.solver.simplex.warm import WarmStart
from lpx.solver.transforms.standard_form import Standardised, slack_rows


@dataclass(frozen=True)
class Start:
    """A way to find a basis once the model is known, and the `WarmStart` that is to get it."""

    find: Callable[[Model], Fitted]
    warm: WarmStart = field(default_factory=partial(WarmStart, is_kept=False))

    @classmethod
    def of(cls, origin: object, warm: WarmStart | None = None) -> "Start":
        """From the argument `start` of `lpx.solve`."""
        if isinstance(origin, Result):
            find = partial(_from_result, origin)
        elif isinstance(origin, str | os.PathLike):
            find = partial(_from_file, os.fspath(origin))
        else:
            raise ValueError(f"start: expected a path or a Result, found {type(origin).__name__}")
        return cls(find) if warm is None else cls(find, warm)

    def offer(self, model: Model, run: Run) -> WarmStart:
        basis, warnings = self.find(model)
        for warning in warnings:
            run.warn(warning)
        if basis is not None:
            self.warm.offer(basis)
        return self.warm


def _from_file(path: str, model: Model) -> Fitted:
    from lpx.io.basis.reader import read_basis

    return read_basis(load(path, SIZE_LIMIT), path, model)


def _from_result(earlier: Result, model: Model) -> Fitted:
    if earlier.status != "optimal":
        return None, [f"the start is not used: a result with status {earlier.status} has no basis"]
    assert earlier.model is not None and earlier.proof is not None
    basis = earlier.proof.basis or _by_crossover(earlier.model, earlier.proof)
    return fit_statuses(statuses_by_name(earlier.model, basis), model)


def _by_crossover(model: Model, optimum: Solution) -> Basis:
    """An optimal basis for a result that was solved without `vertex`."""
    from lpx.solver.crossover.crossover import to_vertex
    from lpx.solver.prepared import PreparedLP

    x, y, standardised = optimum.primal, optimum.dual, Standardised(model)
    assert x is not None and y is not None
    slacks = model.matrix.product(x).take(slack_rows(model))
    point = replace(
        optimum, primal=Vector.joined(x, slacks), dual=y.negated() if model.maximize else y
    )
    basis = standardised.postsolve(to_vertex(PreparedLP(standardised.form), point, Run())).basis
    assert basis is not None
    return basis
