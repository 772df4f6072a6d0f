"""A model under change: edits cost little, and are merged into a new `Model` when one is needed.

A removed row or column leaves a gap until then, so that the others keep their positions.

Python takes Ctrl-C only at a call or in a loop. So each edit, and each merge, first does its work
and then stores the results without a call in between, and an interrupt leaves no change half made.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq

from lpx.api.inputs import triples_of
from lpx.core.arrays import ZERO, Indices, Rationals, other_indices
from lpx.core.basis import BASIC, NEAREST_ZERO, Basis, Statuses
from lpx.core.matrix import SparseMatrix
from lpx.core.model import Model
from lpx.solver.warm_start import WarmStart

Bound: TypeAlias = mpq | float


@dataclass(eq=False)
class Axis:
    """The rows or the columns: names, bounds and costs, which are zero for rows."""

    kind: str
    names: list[str]
    lower: list[Bound]
    upper: list[Bound]
    cost: list[mpq]
    gaps: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.position = dict(zip(self.names, range(len(self.names)), strict=True))

    def remove(self, position: int) -> None:
        del self.position[self.names[position]]
        self.gaps += [position]

    def rename(self, position: int, name: str) -> None:
        del self.position[self.names[position]]
        self.names[position], self.position[name] = name, position

    def kept(self) -> Indices:
        return other_indices(len(self.names), np.array(self.gaps, dtype=np.int64))

    def without_gaps(self) -> Axis:
        if not self.gaps:
            return self
        kept = self.kept().tolist()
        parts: list[list[Any]] = [self.names, self.lower, self.upper, self.cost]
        return Axis(self.kind, *([part[k] for k in kept] for part in parts))


class Draft:
    """A model, the edits since it was made, and the basis of its last solve."""

    def __init__(self, model: Model, basis: Basis | None = None) -> None:
        bounds = model.lower.tolist(), model.upper.tolist()
        self.columns = Axis("column", list(model.column_names), *bounds, model.cost.tolist())
        limits = model.row_lower.tolist(), model.row_upper.tolist()
        self.rows = Axis("row", list(model.row_names), *limits, [ZERO] * model.matrix.rows)
        self.maximize, self.constant = model.maximize, model.constant
        # New values by row and column. A zero removes the entry.
        self.coefficients: dict[tuple[int, int], mpq] = {}
        self.warm = WarmStart(basis)
        self._last = model

    def __reduce__(self) -> tuple[type[Draft], tuple[Model, Basis | None]]:
        """A copy takes the basis, and leaves its factors behind."""
        return Draft, (self.merged(), self.warm.basis)

    def add(
        self, axis: Axis, name: str, bounds: tuple[Bound, Bound], cost: mpq, entries: dict[int, mpq]
    ) -> None:
        """Add a row or a column, with its entries by their positions on the other axis."""
        k, is_row = len(axis.names), axis is self.rows
        self.coefficients |= {(k, at) if is_row else (at, k): entries[at] for at in entries}
        axis.names += [name]
        axis.lower += [bounds[0]]
        axis.upper += [bounds[1]]
        axis.cost += [cost]
        axis.position[name] = k

    def merged(self) -> Model:
        """The model as it is now. `warm` then holds a basis of its rows and columns."""
        matrix, shape = self._last.matrix, (len(self.rows.names), len(self.columns.names))
        if self.coefficients or shape != (matrix.rows, matrix.columns):
            self._grow(shape)
        if self.rows.gaps or self.columns.gaps:
            self._close_gaps()
        columns, rows = self.columns, self.rows
        self._last = replace(
            self._last,
            cost=_array(columns.cost),
            lower=_array(columns.lower),
            upper=_array(columns.upper),
            row_lower=_array(rows.lower),
            row_upper=_array(rows.upper),
            column_names=columns.names.copy(),
            row_names=rows.names.copy(),
            maximize=self.maximize,
            constant=self.constant,
        )
        return self._last

    def _grow(self, shape: tuple[int, int]) -> None:
        """Put the new coefficients into the matrix. A new row is basic, and a new column is not."""
        old = self._last.matrix
        row, column, value = triples_of(self.coefficients)
        kept: Indices | slice = slice(None)
        if ((row < old.rows) & (column < old.columns)).any():
            places = old.index * shape[1] + old.column_of, row * shape[1] + column
            kept = np.flatnonzero(np.isin(*places, assume_unique=True, invert=True))
        matrix = SparseMatrix.from_entries(
            shape,
            np.concatenate([old.index[kept], row]),
            np.concatenate([old.column_of[kept], column]),
            np.concatenate([old.value[kept], value]),
        )
        if (basis := self.warm.basis) is not None:
            basis = Basis(
                _padded(basis.columns, shape[1], NEAREST_ZERO), _padded(basis.rows, shape[0], BASIC)
            )
        last = replace(self._last, matrix=matrix)
        self._last, self.coefficients, self.warm.basis = last, {}, basis

    def _close_gaps(self) -> None:
        """The basis may be left with too few or too many members, which the next solve mends."""
        last, rows, columns = self._last, self.rows.kept(), self.columns.kept()
        integer = np.flatnonzero(np.isin(columns, last.integer)).tolist() if last.integer else ()
        matrix = last.matrix.take_columns(columns).take_rows(rows)
        if (basis := self.warm.basis) is not None:
            basis = Basis(basis.columns[columns], basis.rows[rows])
        last = replace(last, matrix=matrix, integer=tuple(integer))
        axes = self.rows.without_gaps(), self.columns.without_gaps()
        self._last, (self.rows, self.columns), self.warm.basis = last, axes, basis


def _array(values: list[Any]) -> Rationals:
    return np.fromiter(values, dtype=object, count=len(values))


def _padded(statuses: Statuses, size: int, status: int) -> Statuses:
    return np.concatenate([statuses, np.full(size - len(statuses), status, dtype=np.int8)])
