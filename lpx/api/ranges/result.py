"""`RangesResult`: the proven ranges by name, and their JSON record."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, TypeVar

from gmpy2 import mpq

from lpx.api.exact_values import objective_record, to_fraction
from lpx.api.ranges.curves import Curve
from lpx.api.result import model_record
from lpx.core.model import Model

T = TypeVar("T")


@dataclass(frozen=True)
class ColumnRange:
    """A column's value at the optimum that was found, and its ends. An infinite end is None."""

    name: str
    value: mpq
    low: mpq | None
    high: mpq | None
    # The breakpoints of the "low" and the "high" end, once they are traced.
    curves: dict[str, Curve] = field(default_factory=dict)

    def breakpoints(self, convert: Callable[[mpq], T]) -> dict[str, list[tuple[T, T | None]]]:
        return {
            side: [(convert(gap), _unless_none(convert, end)) for gap, end in curve]
            for side, curve in self.curves.items()
        }


@dataclass(frozen=True, eq=False, repr=False)
class RangesResult:
    """How far each column can move near the optimum. Fields are as in `lpx range --json`.

    With the status `limit`, it holds what was proven until then.
    """

    status: Literal["optimal", "infeasible", "unbounded", "limit"] = "limit"
    # None only if a limit was reached while the file was read.
    model: Model | None = None
    # The columns that were asked for, in order.
    column_names: Sequence[str] = ()
    has_curves: bool = False
    # The numbers before their conversion to `Fraction`s.
    optimum: mpq | None = None
    absolute_gap: mpq | None = None
    proven: Sequence[ColumnRange] = ()
    # The LPs that were solved and checked, the model itself among them.
    solves: int = 0
    seconds: float = 0.0
    warnings: list[str] = field(default_factory=list)
    # Which limit was reached.
    limit: str | None = None

    @property
    def relaxed(self) -> bool:
        """Whether the model has integer variables, so that these are its relaxation's ranges."""
        return self.model is not None and bool(self.model.integer)

    @property
    def objective(self) -> Fraction | None:
        """The optimum in the model's own sense, constant included."""
        return _unless_none(to_fraction, self.optimum)

    @property
    def gap(self) -> Fraction | None:
        """The gap in the objective's units. None for a percentage, if there is no optimum."""
        return _unless_none(to_fraction, self.absolute_gap)

    @cached_property
    def ranges(self) -> dict[str, tuple[Fraction | None, Fraction | None]] | None:
        """By column: its least and its greatest value, or None where it has none."""
        return self._by_name(
            lambda c: (_unless_none(to_fraction, c.low), _unless_none(to_fraction, c.high))
        )

    @cached_property
    def primal(self) -> dict[str, Fraction] | None:
        """By column: its value at one optimal point."""
        return self._by_name(lambda column: to_fraction(column.value))

    @cached_property
    def curves(self) -> dict[str, dict[str, list[tuple[Fraction, Fraction | None]]]] | None:
        """With `curve`, by column: the breakpoints (gap, value) of its "low" and "high" end.

        With the status `limit`, a column in `ranges` may still be missing here.
        """
        return self._traced(lambda c: c.breakpoints(to_fraction)) if self.has_curves else None

    def record(self) -> dict[str, Any]:
        """The object that `lpx range --json` prints, but for `format` and `file`."""
        record: dict[str, Any] = {
            "status": self.status,
            "sense": None,
            **objective_record(self.optimum),
            "gap": _unless_none(str, self.absolute_gap),
            "ranges": self._by_name(lambda c: [_unless_none(str, e) for e in (c.low, c.high)]),
            "primal": self._by_name(lambda column: str(column.value)),
        }
        if self.has_curves:
            record["curves"] = self._traced(_curves_record)
        record |= {
            **model_record(self.model),
            "solves": self.solves,
            "seconds": round(self.seconds, 6),
            "warnings": self.warnings,
        }
        return record if self.limit is None else record | {"limit": self.limit}

    def __repr__(self) -> str:
        found = "" if self.optimum is None else f", gap={self.gap!r}, {len(self.proven)} ranges"
        return f"RangesResult(status={self.status!r}{found}{', relaxed=True' * self.relaxed})"

    def _by_name(self, part: Callable[[ColumnRange], T]) -> dict[str, T] | None:
        """None if the model has no optimum."""
        if self.status in ("infeasible", "unbounded"):
            return None
        return {column.name: part(column) for column in self.proven}

    def _traced(
        self, part: Callable[[ColumnRange], dict[str, T]]
    ) -> dict[str, dict[str, T]] | None:
        """As `_by_name`, without the columns whose curves are not traced."""
        found = self._by_name(part)
        return found and {name: curves for name, curves in found.items() if curves}


def _curves_record(column: ColumnRange) -> dict[str, list[list[str | None]]]:
    return {side: [[*pair] for pair in curve] for side, curve in column.breakpoints(str).items()}


def _unless_none(convert: Callable[[mpq], T], value: mpq | None) -> T | None:
    return None if value is None else convert(value)
