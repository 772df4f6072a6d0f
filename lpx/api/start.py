"""A start for the simplex method: the basis in a file, or that of an earlier result."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from lpx.api.result import Result, statuses_by_name
from lpx.core.model import Model
from lpx.io.text.source import SIZE_LIMIT, load
from lpx.solver.run import Run
from lpx.solver.warm_start import WarmStart

if TYPE_CHECKING:
    from lpx.io.basis.fitting import Fitted


@dataclass(frozen=True)
class Start:
    """A way to find a basis once the model is known, and any `WarmStart` that is to get it."""

    find: Callable[[Model], Fitted]
    warm: WarmStart | None = None

    @classmethod
    def of(cls, origin: object, warm: WarmStart | None = None) -> Start:
        """From the argument `start` of `lpx.solve`."""
        if isinstance(origin, Result):
            find = partial(_from_result, origin)
        elif isinstance(origin, str | os.PathLike):
            find = partial(_from_file, os.fspath(origin))
        else:
            raise ValueError(f"start: expected a path or a Result, found {type(origin).__name__}")
        return cls(find, warm)

    def offer(self, model: Model, run: Run) -> WarmStart | None:
        basis, warnings = self.find(model)
        for warning in warnings:
            run.warn(warning)
        if basis is None:
            return self.warm
        warm = self.warm or WarmStart(is_kept=False)
        warm.offer(basis)
        return warm


def _from_file(path: str, model: Model) -> Fitted:
    from lpx.io.basis.reader import read_basis

    return read_basis(load(path, SIZE_LIMIT), path, model)


def _from_result(earlier: Result, model: Model) -> Fitted:
    from lpx.io.basis.fitting import fit_statuses
    from lpx.solver.crossover.next_start import next_start

    if earlier.status != "optimal":
        return None, [f"the start is not used: a result with status {earlier.status} has no basis"]
    assert earlier.model is not None and earlier.proof is not None
    basis = earlier.proof.basis or next_start(earlier.model, earlier.proof)
    return fit_statuses(statuses_by_name(earlier.model, basis), model)
