"""An LP with x ≥ 0 in the coordinates of a basis, rounded to doubles with a wide exponent."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lpx.core.arrays import Floats, Indices, Mask
from lpx.solver.basis_path.projection import Pattern
from lpx.solver.basis_path.wide import Wide
from lpx.solver.linalg.groups import group_maxima


@dataclass(frozen=True, eq=False)
class Coordinates:
    """Minimise cost·x + constant subject to E x = rhs and x ≥ 0.

    Row i of E has a 1 in column `basic[i]`, and the basic columns have no cost. If the pattern
    `is_reduced`, E is the tableau [I B⁻¹N]. Otherwise it is a row echelon form, whose basic columns
    are triangular. Only true zeros are zero, and no error matters once the rows are scaled.
    """

    pattern: Pattern
    entries: Wide
    rhs: Wide
    cost: Wide
    constant: Wide

    def scaled(self, log2_x: Floats, log2_s: Floats) -> Coordinates:
        """The LP with x and s in these units, whose products must be equal. The constant stays."""
        pattern, log2_rows = self.pattern, log2_x[self.pattern.basic]
        return Coordinates(
            pattern,
            self.entries.shifted(log2_x[pattern.column] - log2_rows[pattern.row]),
            self.rhs.shifted(-log2_rows),
            self.cost.shifted(-log2_s),
            self.constant,
        )

    def with_data(self, rhs: Wide, cost: Wide) -> Coordinates:
        return Coordinates(self.pattern, self.entries, rhs, cost, self.constant)

    @cached_property
    def values(self) -> Floats:
        """The entries as doubles."""
        return self.entries.doubles()

    @property
    def log2_imbalance(self) -> float:
        """Of a tableau: log₂ of the largest ratio of two entries in one fundamental circuit."""
        log2, column, count = self.entries.log2, self.pattern.column, self.pattern.columns
        above, below = (np.maximum(group_maxima(v, column, count), 0) for v in (log2, -log2))
        return float((above + below).max(initial=0))

    def times(self, x: Floats) -> Floats:
        pattern = self.pattern
        terms = self.values * x[pattern.column]
        return np.bincount(pattern.row, terms, len(pattern.basic)).astype(float)

    def is_triangular(self, layer: Indices | Mask) -> bool:
        """Whether no row has an entry in an earlier layer than that of its basic column."""
        pattern = self.pattern
        return bool((layer[pattern.column] >= layer[pattern.basic][pattern.row]).all())

    def admits(self, in_n: Mask) -> bool:
        """Whether these rows show that the equations can be met with x_N = 0 and s_B = 0."""
        if self.rhs.sign[in_n[self.pattern.basic]].any() or self.cost.sign[~in_n].any():
            return False
        return self.is_triangular(in_n)
