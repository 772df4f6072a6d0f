"""Put the values, prices and ranges of an optimal basis into words and two tables."""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from lpx.api.sensitivity import Sensitivity
from lpx.cli.numbers import approximate
from lpx.cli.terminal import Description, Table
from lpx.core.basis import LOWER, STATUS_NAMES, Basis
from lpx.io.numbers import decimal_text
from lpx.solver.simplex.ranging import Interval

# Five numbers of this many characters fit 80 columns, beside a status and a name of eight.
_WIDTH = 10
# A rounded number has at most so many digits, which are enough to compare by eye.
_DIGITS = 7
# A number below this in numerator and denominator may fit a cell exactly.
_SHORT = 10**_WIDTH

_COLUMN_HEADERS = ("column", "status", "value", "reduced cost", "cost", "from", "to")
_ROW_HEADERS = ("row", "status", "activity", "shadow price", "limit", "from", "to")


class _Cell(NamedTuple):
    """A number's decimal, and its fraction if the decimal is rounded: None if that is too long."""

    decimal: str
    fraction: str | None = ""


# A name, its status and its numbers.
_Line = tuple[str, int, list[_Cell]]


def describe_sensitivity(found: Sensitivity, basis: Basis) -> Description:
    """Fractions stand under the rounded numbers if they all fit there."""
    model = found.model
    columns = [
        (name, basis.columns[j], [*map(_cell, (value, price, model.cost[j])), *_ends(ends)])
        for j, (name, (value, price, ends)) in enumerate(found.exact_columns.items())
    ]
    rows = []
    for i, (name, (activity, price, ends)) in enumerate(found.exact_rows.items()):
        limit = (model.row_lower if basis.rows[i] == LOWER else model.row_upper)[i]
        ranged = [_Cell("")] * 3 if ends is None else [_cell(limit), *_ends(ends)]
        rows.append((name, basis.rows[i], [_cell(activity), _cell(price), *ranged]))
    is_exact = all(cell.fraction is not None for *_, cells in columns + rows for cell in cells)
    fields = [("ranges", "the basis stays optimal while one cost or limit is in its range")]
    fields += _degeneracy(found)
    if not is_exact:
        fields.append(("values", "rounded; --json and --solution FILE have them exactly"))
    return Description(
        fields, [_table(_COLUMN_HEADERS, columns, is_exact), _table(_ROW_HEADERS, rows, is_exact)]
    )


def _degeneracy(found: Sensitivity) -> list[tuple[str, str]]:
    remarks = []
    if found.primal_degenerate:
        remarks.append("a basic value is on a bound: other shadow prices may hold too")
    if found.dual_degenerate:
        remarks.append("a nonbasic price is zero: other points may be optimal too")
    if not remarks:
        return []
    verdict = "degenerate, so the ranges belong to this basis alone"
    return [("vertex", verdict), *(("", remark) for remark in remarks)]


def _table(headers: Sequence[str], lines: list[_Line], with_fractions: bool) -> Table:
    rows = []
    for name, status, cells in lines:
        rows.append([name, STATUS_NAMES[status], *(cell.decimal for cell in cells)])
        if with_fractions and any(cell.fraction for cell in cells):
            rows.append(["", "", *(cell.fraction or "" for cell in cells)])
    return Table(headers, rows, "<<>>>>>")


def _ends(ends: Interval) -> list[_Cell]:
    low, high = ends
    return [
        _Cell("-inf") if low is None else _cell(low),
        _Cell("inf") if high is None else _cell(high),
    ]


def _cell(value: mpq) -> _Cell:
    fraction = None
    if max(abs(value.numerator), value.denominator) < _SHORT:
        if (exact := decimal_text(value)) is not None and len(exact) <= _WIDTH:
            return _Cell(exact)
        fraction = str(value) if len(str(value)) <= _WIDTH else None
    for digits in range(_DIGITS, 1, -1):
        if len(decimal := approximate(value, digits)) <= _WIDTH:
            break
    return _Cell(decimal, fraction)
