"""`Sensitivity`: the values, prices and ranges of an optimal basis, by name."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from lpx.api.exact_values import to_fraction
from lpx.api.fields import Fields
from lpx.core.model import Model

if TYPE_CHECKING:
    from lpx.solver.simplex.ranging import Interval, Ranging

# The low and the high end. None stands for an infinite one.
Range = tuple[Fraction | None, Fraction | None]


@dataclass(frozen=True)
class ColumnSensitivity(Fields):
    """`cost_range` holds the costs of this column for which the basis stays optimal."""

    _FIELDS = ("value", "reduced_cost", "cost_range")

    value: Fraction
    reduced_cost: Fraction
    cost_range: Range


@dataclass(frozen=True)
class RowSensitivity(Fields):
    """`range` holds the values of the limit that this row is at, for which the basis stays optimal.

    Both limits of an equation move together. A basic row has no range.
    """

    _FIELDS = ("activity", "dual", "range")

    activity: Fraction
    dual: Fraction
    range: Range | None


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(Fields):
    """The field `sensitivity` of `lpx solve --json`, with `Fraction`s.

    If the vertex is degenerate in either way, the ranges are those of this basis alone.
    """

    _FIELDS = ("columns", "rows", "primal_degenerate", "dual_degenerate")

    model: Model
    ranging: Ranging

    @cached_property
    def columns(self) -> Mapping[str, ColumnSensitivity]:
        return {
            name: ColumnSensitivity(to_fraction(value), to_fraction(price), _fractions(ends))
            for name, (value, price, ends) in self.exact_columns.items()
        }

    @cached_property
    def rows(self) -> Mapping[str, RowSensitivity]:
        return {
            name: RowSensitivity(to_fraction(value), to_fraction(price), ends and _fractions(ends))
            for name, (value, price, ends) in self.exact_rows.items()
        }

    @property
    def primal_degenerate(self) -> bool:
        """Whether a basic column or row is on a bound, so that other shadow prices may hold."""
        return self.ranging.is_primal_degenerate

    @property
    def dual_degenerate(self) -> bool:
        """Whether a nonbasic column or row has a price of zero, so that other optima may exist."""
        return self.ranging.is_dual_degenerate

    @cached_property
    def exact_columns(self) -> dict[str, tuple[mpq, mpq, Interval]]:
        """The fields of `columns` in their order, before conversion to `Fraction`s."""
        found, own = self.ranging, slice(self.model.matrix.columns)
        fields = found.values.take(own).reduced(), found.duals.take(own).reduced()
        each = zip(*fields, found.cost_ranges, strict=True)
        return dict(zip(self.model.column_names, each, strict=True))

    @cached_property
    def exact_rows(self) -> dict[str, tuple[mpq, mpq, Interval | None]]:
        """The same for `rows`."""
        found, own = self.ranging, slice(self.model.matrix.columns, None)
        fields = found.values.take(own).reduced(), found.duals.take(own).reduced()
        each = zip(*fields, found.limit_ranges, strict=True)
        return dict(zip(self.model.row_names, each, strict=True))

    def record(self, spell: Callable[[mpq], Any] = str) -> dict[str, Any]:
        """The JSON object, with each number as `spell` gives it."""

        def entry(fields: tuple[str, ...], value: mpq, price: mpq, ends: Interval | None) -> Any:
            pair = ends and [None if end is None else spell(end) for end in ends]
            return dict(zip(fields, (spell(value), spell(price), pair), strict=True))

        return {
            "columns": {
                name: entry(ColumnSensitivity._FIELDS, *each)
                for name, each in self.exact_columns.items()
            },
            "rows": {
                name: entry(RowSensitivity._FIELDS, *each) for name, each in self.exact_rows.items()
            },
            "primal_degenerate": self.primal_degenerate,
            "dual_degenerate": self.dual_degenerate,
        }

    def __repr__(self) -> str:
        matrix = self.model.matrix
        mark = ", degenerate" * (self.primal_degenerate or self.dual_degenerate)
        return f"<Sensitivity: {matrix.rows} rows, {matrix.columns} columns{mark}>"


def _fractions(ends: Interval) -> Range:
    low, high = (None if end is None else to_fraction(end) for end in ends)
    return low, high
