"""The problem while it is being reduced. Rows and columns keep their original numbers."""

import numpy as np

from lpx.core.arrays import ZERO, Floats, Indices, Mask, Rationals, filled
from lpx.core.clock import checkpoint
from lpx.core.matrix import SparseMatrix
from lpx.core.model import StandardForm
from lpx.core.vector import Positions, Vector
from lpx.solver.presolve.arrays import Entries, Numbers, mask_of, where
from lpx.solver.presolve.postsolve import Point, PostsolveStep, SavedColumns


class Infeasible(Exception):
    """The given multipliers of the given rows are a Farkas proof for the problem as it stands."""

    def __init__(self, rows: Indices, multipliers: Rationals) -> None:
        self.rows = rows
        self.multipliers = multipliers


class Workspace:
    def __init__(self, form: StandardForm) -> None:
        matrix = form.matrix
        self.rows, self.columns = matrix.rows, matrix.columns
        self.rhs, self.cost = Numbers.of(form.rhs), Numbers.of(form.cost)
        self.lower, self.upper = Numbers.of(form.lower), Numbers.of(form.upper)
        self.row_kept = np.ones(self.rows, dtype=bool)
        self.column_kept = np.ones(self.columns, dtype=bool)
        # The columns in which a row operation has cancelled nearly all the digits of an entry.
        self.has_cancellation = np.zeros(self.columns, dtype=bool)
        self.offset = ZERO
        # An improving ray of the original form. With one, only feasibility remains to be decided.
        self.ray: Vector | None = None
        self.postsolve_stack: list[PostsolveStep] = []
        # `entries` views the start of this store, so that a change costs only what it moves.
        self._store = Entries.of(matrix.index.copy(), matrix.column_of.copy(), matrix.value.copy())
        self.entries = self._store.first(matrix.nonzeros)
        self.row_length = np.bincount(matrix.index, minlength=self.rows)
        self.column_length = np.diff(matrix.start)

    def take_out(self, at: Indices) -> Entries:
        """Remove and return the entries at these ascending positions. The last ones fill in."""
        taken = self.entries[at]
        count = len(self.entries) - len(at)
        holes = at.searchsorted(count)
        self._store[at[:holes]] = self.entries[count + where(~mask_of(len(at), at[holes:] - count))]
        self.entries = self._store.first(count)
        np.subtract.at(self.row_length, taken.row, 1)
        np.subtract.at(self.column_length, taken.column, 1)
        return taken

    def put_in(self, entries: Entries) -> None:
        """Add entries at vacant positions of the matrix."""
        count = len(self.entries) + len(entries)
        if count > len(self._store):
            self._store = self.entries.joined(entries)
        self._store[len(self.entries) : count] = entries
        self.entries = self._store.first(count)
        np.add.at(self.row_length, entries.row, 1)
        np.add.at(self.column_length, entries.column, 1)

    @property
    def size(self) -> int:
        kept = np.count_nonzero(self.row_kept) + np.count_nonzero(self.column_kept)
        return int(kept) + len(self.entries)

    def in_rows(self, rows: Indices) -> Mask:
        """Which entries lie in the given rows."""
        return mask_of(self.rows, rows).take(self.entries.row)

    def in_columns(self, columns: Indices) -> Mask:
        return mask_of(self.columns, columns).take(self.entries.column)

    def bounds(self, columns: Indices, upper: Mask) -> Rationals:
        """Each column's upper bound where `upper` says so, and else its lower bound."""
        return np.where(upper, self.upper.exact[columns], self.lower.exact[columns])

    def approx_bounds(self, columns: Indices, upper: Mask) -> Floats:
        return np.where(upper, self.upper.approx[columns], self.lower.approx[columns])

    def feasible_values(self, columns: Indices) -> Rationals:
        """A value that each column may take: one of its bounds, or zero if it is free."""
        values = self.bounds(columns, np.isinf(self.lower.approx[columns]))
        values[np.isinf(self.lower.approx[columns]) & np.isinf(self.upper.approx[columns])] = ZERO
        return values

    def save_columns(self, columns: Indices) -> SavedColumns:
        """The columns must be in rising order, so that a postsolve step can search them."""
        entries = self.entries[self.in_columns(columns)]
        return SavedColumns(columns, self.cost.exact[columns], entries)

    def remove_columns(self, columns: Indices) -> Entries:
        self.column_kept[columns] = False
        return self.take_out(where(self.in_columns(columns)))

    def record_ray(self, columns: Indices, rates: Rationals) -> None:
        """Postsolve and store an improving ray of the present LP, and set all costs to zero."""
        self.ray = self.postsolve_primal(columns, Vector(rates), is_ray=True)
        self.cost = Numbers(filled(self.columns), np.zeros(self.columns))

    def postsolve_primal(self, columns: Positions, values: Vector, is_ray: bool) -> Vector:
        """The original LP's point or ray, from its values in the columns of the present one."""
        x = Point(self.columns, columns, values, is_ray)
        for step in reversed(self.postsolve_stack):
            checkpoint()
            step.postsolve_primal(x)
        return x.vector

    def postsolve_dual(self, rows: Positions, values: Vector, is_ray: bool) -> Vector:
        """The original LP's dual values or Farkas proof, likewise."""
        y = Point(self.rows, rows, values, is_ray)
        for step in reversed(self.postsolve_stack):
            checkpoint()
            step.postsolve_dual(y)
        return y.vector

    def remaining_form(self) -> StandardForm:
        """What is left, numbered afresh in the same order."""
        rows, columns = where(self.row_kept), where(self.column_kept)
        row = (np.cumsum(self.row_kept) - 1)[self.entries.row]
        order = np.argsort(self.entries.column * self.rows + row, kind="stable")
        start = np.concatenate([[0], np.cumsum(self.column_length[columns])])
        return StandardForm(
            SparseMatrix(len(rows), start, row[order], self.entries.exact[order]),
            self.rhs.exact[rows],
            self.cost.exact[columns],
            self.lower.exact[columns],
            self.upper.exact[columns],
        )
