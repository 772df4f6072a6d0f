"""An exact point of a computational form, and where it lies among its bounds."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from lpx.core.arrays import Indices, Mask, Rationals
from lpx.core.vector import Vector
from lpx.solver.linalg.rational.vectors import shifted_bounds
from lpx.solver.transforms.computational_form import ComputationalForm


@dataclass(frozen=True, eq=False)
class Point:
    """An x with A x = b, logical columns included. It may violate bounds."""

    form: ComputationalForm
    x: Vector

    @classmethod
    def of(cls, form: ComputationalForm, structural_x: Vector) -> Self:
        blocks = [(slice(len(structural_x)), structural_x)]
        return cls(form, Vector.from_blocks(form.matrix.exact.columns, blocks))

    @cached_property
    def below(self) -> Vector:
        """lower − x."""
        return self._shifted(self.form.lower)

    @cached_property
    def above(self) -> Vector:
        """upper − x."""
        return self._shifted(self.form.upper)

    @cached_property
    def at_lower(self) -> Mask:
        return np.asarray(self.below.signs() == 0)

    @cached_property
    def at_upper(self) -> Mask:
        return np.asarray(self.above.signs() == 0)

    @cached_property
    def violation_signs(self) -> Indices:
        """+1 for a column above its upper bound, -1 for one below its lower, else 0."""
        return (self.above.signs() < 0).astype(np.int64) - (self.below.signs() > 0)

    @property
    def is_feasible(self) -> bool:
        return not self.violation_signs.any()

    def _shifted(self, bounds: Rationals) -> Vector:
        return shifted_bounds(bounds, self.x, Vector.of)
