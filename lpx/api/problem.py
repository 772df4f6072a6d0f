"""`lpx.Problem`: a model that is built, changed and solved again from its last basis."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
from gmpy2 import mpq

from lpx.api.draft import Axis, Bound, Draft
from lpx.api.inputs import (
    FloatReading,
    check_float_reading,
    exact_bound,
    exact_number,
    exact_numbers,
)
from lpx.api.result import Result
from lpx.api.solve import Path, read, solve
from lpx.api.start import Start
from lpx.core.arrays import INFINITY, ZERO, filled
from lpx.core.matrix import SparseMatrix
from lpx.core.model import Model
from lpx.solver.methods import DEFAULT_STRATEGY, SIMPLEX

# An int, Fraction, Decimal, float or string, or a rational of gmpy2, python-flint or SymPy.
Number = Any
Entries = Mapping[str, Number]


class Problem:
    """A linear program to build, change and solve again.

    It starts from a `Model`, from a model file, or empty. `maximize` overrules the model's sense.
    A float is read as it prints, so that 0.1 is 1/10, or with `floats="binary"` at its exact value.
    A missing bound is None or an infinity.

    A bad argument raises a `ValueError` that names it, and leaves the problem as it was.
    """

    def __init__(
        self,
        model: Model | Path | None = None,
        maximize: bool | None = None,
        floats: FloatReading = "decimal",
    ) -> None:
        check_float_reading(floats)
        _check_sense(maximize)
        if isinstance(model, str | os.PathLike):
            model = read(model)
        elif model is None:
            none, matrix = filled(0), SparseMatrix.unit_columns(0, np.arange(0))
            model = Model(matrix, none, none, none, none, none, [], [])
        elif not isinstance(model, Model):
            raise ValueError(f"model: expected a Model or a path, found {type(model).__name__}")
        self._floats: FloatReading = floats
        self._draft = Draft(model if maximize is None else replace(model, maximize=bool(maximize)))

    @property
    def model(self) -> Model:
        """The problem as it is now. Later changes leave this model as it is."""
        return self._draft.merged()

    @property
    def column_names(self) -> list[str]:
        return self._draft.columns.without_gaps().names.copy()

    @property
    def row_names(self) -> list[str]:
        return self._draft.rows.without_gaps().names.copy()

    def add_column(
        self,
        name: str,
        cost: Number = 0,
        lower: Number | None = 0,
        upper: Number | None = None,
        entries: Entries | None = None,
    ) -> None:
        """Add a variable. `entries` are its coefficients in rows that exist, by name."""
        draft = self._draft
        _check_new(draft.columns, name, "name")
        exact_cost = exact_number(cost, f"cost of column {name!r}", self._floats)
        bounds = self._bounds(draft.columns, name, lower, upper)
        by_row = self._entries(draft.rows, entries, f"entries of column {name!r}")
        draft.add(draft.columns, name, bounds, exact_cost, by_row)

    def add_row(
        self,
        name: str,
        entries: Entries | None = None,
        lower: Number | None = None,
        upper: Number | None = None,
    ) -> None:
        """Add the constraint lower ≤ Σ entries[column] · column ≤ upper."""
        draft = self._draft
        _check_new(draft.rows, name, "name")
        bounds = self._bounds(draft.rows, name, lower, upper)
        by_column = self._entries(draft.columns, entries, f"entries of row {name!r}")
        draft.add(draft.rows, name, bounds, ZERO, by_column)

    def remove_column(self, name: str) -> None:
        self._draft.columns.remove(_position(self._draft.columns, name, "name"))

    def remove_row(self, name: str) -> None:
        self._draft.rows.remove(_position(self._draft.rows, name, "name"))

    def rename_column(self, old: str, new: str) -> None:
        _rename(self._draft.columns, old, new)

    def rename_row(self, old: str, new: str) -> None:
        _rename(self._draft.rows, old, new)

    def set_column_bounds(self, name: str, lower: Number | None, upper: Number | None) -> None:
        """Replace both bounds. Bounds that cross make the problem infeasible."""
        self._set_bounds(self._draft.columns, name, lower, upper)

    def set_row_bounds(self, name: str, lower: Number | None, upper: Number | None) -> None:
        """Replace both limits. Equal limits make the row an equation."""
        self._set_bounds(self._draft.rows, name, lower, upper)

    def set_cost(self, name: str, cost: Number) -> None:
        """Change one column's cost, and keep the others."""
        j = _position(self._draft.columns, name, "name")
        self._draft.columns.cost[j] = exact_number(cost, f"cost of column {name!r}", self._floats)

    def set_objective(
        self, costs: Entries, maximize: bool | None = None, constant: Number = 0
    ) -> None:
        """Replace all costs and the constant. The sense stays, unless `maximize` is given."""
        draft = self._draft
        _check_sense(maximize)
        by_column = self._entries(draft.columns, costs, "costs")
        exact_constant = exact_number(constant, "constant", self._floats)
        sense = draft.maximize if maximize is None else bool(maximize)
        dense = [by_column.get(j, ZERO) for j in range(len(draft.columns.names))]
        draft.columns.cost, draft.constant, draft.maximize = dense, exact_constant, sense

    def set_coefficient(self, row: str, column: str, value: Number) -> None:
        """Change one entry of the matrix. Zero removes it."""
        draft = self._draft
        at = _position(draft.rows, row, "row"), _position(draft.columns, column, "column")
        label = f"value for row {row!r} and column {column!r}"
        draft.coefficients[at] = exact_number(value, label, self._floats)

    def solve(
        self,
        *,
        strategy: str | None = None,
        maximize: bool | None = None,
        vertex: bool = False,
        sensitivity: bool = False,
        repair: bool = False,
        textbook: bool = False,
        presolve: bool = True,
        time_limit: float | None = None,
        threads: int = 1,
        on_step: Callable[[dict[str, Any]], None] | None = None,
        start: Path | Result | None = None,
    ) -> Result:
        """Prove the optimum, or that there is none, as `lpx.solve` does.

        Without a `strategy`, a small problem, or one that was solved before, goes to the simplex
        method. The default strategy takes the others, and any on which pivots in doubles fail.
        A `start` takes the place of the last basis.
        """
        _check_sense(maximize)
        may_pivot = strategy == SIMPLEX or (strategy is None and not textbook)
        warm = self._draft.warm if may_pivot else None
        return solve(
            self.model,
            strategy=DEFAULT_STRATEGY if strategy is None else strategy,
            start=warm if start is None else Start.of(start, warm),
            maximize=maximize,
            vertex=vertex,
            sensitivity=sensitivity,
            repair=repair,
            textbook=textbook,
            presolve=presolve,
            time_limit=time_limit,
            threads=threads,
            on_step=on_step,
        )

    def write(self, path: Path, format: str | None = None) -> None:
        """Write an MPS or LP file, as `format` or else the suffix says, without rounding.

        A name that the format cannot hold is replaced, with a warning.
        """
        from lpx.io.writer import write_model

        for warning in write_model(self.model, path, format):
            warnings.warn(f"{os.fspath(path)}: {warning}", stacklevel=2)

    def __copy__(self) -> Problem:
        """An independent problem with the same basis. It shares only what no edit changes."""
        twin = Problem(floats=self._floats)
        twin._draft = copy(self._draft)
        return twin

    def __repr__(self) -> str:
        rows, columns = len(self._draft.rows.position), len(self._draft.columns.position)
        return f"<Problem: {rows} rows, {columns} columns>"

    def _set_bounds(self, axis: Axis, name: str, lower: Number, upper: Number) -> None:
        k = _position(axis, name, "name")
        axis.lower[k], axis.upper[k] = self._bounds(axis, name, lower, upper)

    def _bounds(self, axis: Axis, name: str, lower: Number, upper: Number) -> tuple[Bound, Bound]:
        owner = f"bound of {axis.kind} {name!r}"
        return (
            exact_bound(lower, -INFINITY, f"lower {owner}", self._floats),
            exact_bound(upper, INFINITY, f"upper {owner}", self._floats),
        )

    def _entries(self, axis: Axis, entries: Entries | None, label: str) -> dict[int, mpq]:
        """The exact values, by the positions of their names."""
        if entries is None:
            return {}
        if not hasattr(entries, "items"):
            found = type(entries).__name__
            raise ValueError(f"{label}: expected a mapping from {axis.kind} names, found {found}")
        given = dict(entries.items())
        names = list(given)
        positions = [_position(axis, name, label) for name in names]
        values = exact_numbers(
            list(given.values()), lambda k: f"{label}, at {names[k]!r}", self._floats
        )
        return dict(zip(positions, values.tolist(), strict=True))


def _position(axis: Axis, name: str, label: str) -> int:
    try:
        return axis.position[name]
    except (KeyError, TypeError):
        raise ValueError(f"{label}: there is no {axis.kind} named {name!r}") from None


def _check_new(axis: Axis, name: object, label: str) -> None:
    if not isinstance(name, str) or not name:
        raise ValueError(f"{label}: a {axis.kind}'s name must be text, and not empty: {name!r}")
    if name in axis.position:
        raise ValueError(f"{label}: there is already a {axis.kind} named {name!r}")


def _rename(axis: Axis, old: str, new: str) -> None:
    position = _position(axis, old, "old")
    if new != old:
        _check_new(axis, new, "new")
        axis.rename(position, new)


def _check_sense(maximize: object) -> None:
    if not (maximize is None or isinstance(maximize, bool | np.bool_)):
        raise ValueError(f"maximize must be True, False or None, not {maximize!r}")
