"""Least squares on the scaled rows E: the point of E p = b that is nearest to a given one.

The basis keeps E well conditioned, so normal equations in doubles are enough. A tableau [I W] that
is dense uses the smaller of I + W Wᵀ and I + WᵀW. Other rows use the sparse Cholesky factorisation.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from lpx.core.arrays import Floats, Indices, Mask, other_indices
from lpx.solver.linalg.kkt.double_cholesky import DoubleCholesky
from lpx.solver.linalg.kkt.structure import Structure
from lpx.solver.linalg.number_types import DOUBLES

# A multiplication in a dense product costs this share of one in assembling sparse normal equations.
_DENSE_COST = 0.03
# The ordering and symbolic analysis of a sparse matrix cost this many of those per row and column,
# and this many in any case.
_ANALYSIS_COST = 300
_LEAST_ANALYSIS_COST = 5e5


class Projection(Protocol):
    def nearest(self, v: Floats, b: Floats) -> tuple[Floats, Floats]:
        """The p = v + Eᵀy that satisfies E p = b, and that y."""


@dataclass(frozen=True, eq=False)
class Pattern:
    """Where E has its entries. `is_reduced` says that its basic columns form an identity matrix."""

    columns: int
    basic: Indices
    row: Indices
    column: Indices
    is_reduced: bool

    def projection(self, values: Floats) -> Projection:
        return (_DenseProjection if self._is_dense else _SparseProjection)(self, values)

    def block(self, columns: Mask, entries: Indices) -> Pattern:
        """The pattern of some columns and their basic rows, given the entries that lie in both."""
        rows = columns[self.basic]
        new_row, new_column = np.cumsum(rows) - 1, np.cumsum(columns) - 1
        return Pattern(
            int(np.count_nonzero(columns)),
            new_column[self.basic[rows]],
            new_row[self.row[entries]],
            new_column[self.column[entries]],
            self.is_reduced,
        )

    @cached_property
    def nonbasic(self) -> Indices:
        return other_indices(self.columns, self.basic)

    @cached_property
    def dense_positions(self) -> Indices:
        """Where each entry lies in W, stored by rows. Those of I lie one past the end."""
        width, size = len(self.nonbasic), len(self.nonbasic) * len(self.basic)
        position = np.full(self.columns, size)
        position[self.nonbasic] = np.arange(width)
        return np.asarray(np.minimum(self.row * width + position[self.column], size))

    @cached_property
    def by_column(self) -> Indices:
        return np.argsort(self.column, kind="stable")

    @cached_property
    def structure(self) -> Structure:
        start = np.append(0, np.cumsum(np.bincount(self.column, minlength=self.columns)))
        return Structure(len(self.basic), start, self.row[self.by_column])

    @cached_property
    def _is_dense(self) -> bool:
        if not self.is_reduced:
            return False
        short, long = sorted((len(self.basic), len(self.nonbasic)))
        lengths = np.bincount(self.column).astype(float)
        sparse = lengths @ lengths + _ANALYSIS_COST * self.columns + _LEAST_ANALYSIS_COST
        return bool(short * long + _DENSE_COST * short**2 * (long + 3 * short) < sparse)


class _DenseProjection:
    def __init__(self, pattern: Pattern, values: Floats) -> None:
        self._basic, self._nonbasic = pattern.basic, pattern.nonbasic
        rows, columns = len(self._basic), len(self._nonbasic)
        flat = np.zeros(rows * columns + 1)
        flat[pattern.dense_positions] = values
        self._w = flat[:-1].reshape(rows, columns)
        self._is_wide = rows <= columns
        self._short = self._w if self._is_wide else self._w.T
        self._inverse = np.linalg.inv(np.eye(len(self._short)) + self._short @ self._short.T)

    def nearest(self, v: Floats, b: Floats) -> tuple[Floats, Floats]:
        w, p, rest = self._w, v.copy(), b - v[self._basic]
        if self._is_wide:
            y = self._solve(rest - w @ v[self._nonbasic])
            p[self._nonbasic] += y @ w
        else:
            p[self._nonbasic] = self._solve(v[self._nonbasic] + rest @ w)
            y = rest - w @ p[self._nonbasic]
        p[self._basic] += y
        return p, y

    def _solve(self, rhs: Floats) -> Floats:
        """(I + M Mᵀ)⁻¹ rhs for the shorter M of W and Wᵀ, with a step of iterative refinement."""
        z = self._inverse @ rhs
        refined: Floats = z + self._inverse @ (rhs - z - self._short @ (z @ self._short))
        return refined


class _SparseProjection:
    def __init__(self, pattern: Pattern, values: Floats) -> None:
        self._factor = DoubleCholesky(pattern.structure, values[pattern.by_column])
        self._factor.factorise(np.ones(pattern.columns), np.zeros(len(pattern.basic)))

    def nearest(self, v: Floats, b: Floats) -> tuple[Floats, Floats]:
        """The second solve is a step of iterative refinement."""
        p, y = self._factor.solve(-v, b, DOUBLES)
        p, more = self._factor.solve(-p, b, DOUBLES)
        return p, y + more
