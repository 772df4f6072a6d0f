"""Write a model as MPS: in the fixed columns where names and numbers fit them, else free."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lpx.core.arrays import INFINITY, Mask, filled, is_finite
from lpx.core.model import Model
from lpx.io.constant_column import MARK, with_constant_as_column
from lpx.io.errors import printable, quoted
from lpx.io.names import PORTABLE_NAME, Namespace, as_word, shortened, with_legal_names
from lpx.io.number_formatter import INFINITE_ROW_LIMIT, NumberFormatter
from lpx.io.text.document import counted_warning

# HiGHS takes a column of one of these names for a section, even on an indented line.
_RESERVED = {
    "NAME",
    "OBJSENSE",
    "QSECTION",
    "QCMATRIX",
    "CSECTION",
    "'MARKER'",
    '"MARKER"',
    "MARKER",
}
_MAXIMISATION = (
    "MPS has no way to maximise that all solvers read: CBC and Clp minimise unless given -max, "
    "and GLPK refuses OBJSENSE; they all read the sense of an LP file"
)


def mps_lines(model: Model, warnings: list[str]) -> Iterator[str]:
    """Generate the file's lines. `warnings` is complete once the generator is exhausted."""
    if model.constant:
        yield f"* {MARK}"
    model = with_constant_as_column(_without_crossed_rows(model, warnings))
    model = with_legal_names(model, _legal_name, warnings)
    # The set names must differ from all row and column names: some readers take a line that
    # starts with a known name to have no set name.
    taken = Namespace([*model.row_names, *model.column_names, model.objective_name])
    formatter = NumberFormatter()
    yield f"NAME          {_title(model, warnings)}"
    if model.maximize:
        warnings.append(_MAXIMISATION)
        yield from ("OBJSENSE", "    MAX")
    yield from _rows(model)
    yield from _columns(model, formatter)
    yield from _right_sides(model, formatter, taken.claim("RHS"))
    yield from _ranges(model, formatter, taken.claim("RNG"))
    yield from _bounds(model, formatter, taken.claim("BND"))
    yield "ENDATA"
    warnings += formatter.warnings()


def _title(model: Model, warnings: list[str]) -> str:
    """Some readers fail on a blank name, and CBC on a long one."""
    title = printable(model.name).strip() or "model"
    if (short := shortened(title, PORTABLE_NAME)) != title:
        warnings.append(f"the model's name is shortened to {quoted(short)}")
    return short


def _legal_name(name: str) -> str:
    name = as_word(name)
    return f"_{name}" if name[:1] in "$*" or name.upper() in _RESERVED else name


def _without_crossed_rows(model: Model, warnings: list[str]) -> Model:
    """The model with each row whose lower limit exceeds its upper split in two.

    RANGES cannot state such a row.
    """
    crossed = np.flatnonzero(model.row_lower > model.row_upper)
    if not len(crossed):
        return model
    names, space = [model.row_names[row] for row in crossed], Namespace(model.row_names)
    message = "a row whose limits cross is written as two rows"
    warnings.append(counted_warning(message, len(crossed), f"for {quoted(names[0])}"))
    by_row, upper = model.matrix.transposed, model.row_upper.copy()
    upper[crossed] = filled(1, INFINITY)
    return replace(
        model,
        matrix=by_row.beside(by_row.take_columns(crossed)).transposed,
        row_lower=np.concatenate([model.row_lower, filled(len(crossed), -INFINITY)]),
        row_upper=np.concatenate([upper, model.row_upper[crossed]]),
        row_names=model.row_names + [space.claim(f"{name}_upper") for name in names],
    )


def _record(kind: str, first: str, second: str, number: str = "") -> str:
    return f" {kind:<2} {first:<8}  {second:<8}  {number:>12}".rstrip(" ")


def _states_lower(model: Model) -> Mask:
    """The rows whose right-hand side is the lower limit.

    Of two limits it is the smaller in size, which a reader's rounding of the other would spoil.
    """
    return is_finite(model.row_lower) & (np.abs(model.row_lower) <= np.abs(model.row_upper))


def _rows(model: Model) -> Iterator[str]:
    yield from ("ROWS", f" N  {model.objective_name}")
    inequality = np.where(_states_lower(model), "G", "L")
    kinds = np.where(model.row_lower == model.row_upper, "E", inequality)
    for kind, name in zip(kinds.tolist(), model.row_names, strict=True):
        yield f" {kind}  {name}"


def _columns(model: Model, formatter: NumberFormatter) -> Iterator[str]:
    yield "COLUMNS"
    matrix, integer = model.matrix, set(model.integer)
    costs, entries = formatter.coefficients(model.cost), formatter.coefficients(matrix.value)
    start, rows = matrix.start.tolist(), [model.row_names[row] for row in matrix.index.tolist()]
    for j, name in enumerate(model.column_names):
        if j in integer and j - 1 not in integer:
            yield _marker("INTORG")
        if costs[j] != "0" or start[j] == start[j + 1]:
            yield _record("", name, model.objective_name, costs[j])
        for k in range(start[j], start[j + 1]):
            yield _record("", name, rows[k], entries[k])
        if j in integer and j + 1 not in integer:
            yield _marker("INTEND")


def _marker(keyword: str) -> str:
    return f"    MARKER    'MARKER'                 '{keyword}'"


def _right_sides(model: Model, formatter: NumberFormatter, set_name: str) -> Iterator[str]:
    yield "RHS"
    sides = formatter.limits(np.where(_states_lower(model), model.row_lower, model.row_upper))
    for name, side in zip(model.row_names, sides, strict=True):
        if side != "0":
            yield _record("", set_name, name, side or INFINITE_ROW_LIMIT)


def _ranges(model: Model, formatter: NumberFormatter, set_name: str) -> Iterator[str]:
    lower, upper = model.row_lower, model.row_upper
    ranged = np.flatnonzero(is_finite(lower) & is_finite(upper) & (lower != upper))
    if len(ranged):
        yield "RANGES"
    for row, width in zip(ranged, formatter.limits(upper[ranged] - lower[ranged]), strict=True):
        yield _record("", set_name, model.row_names[row], width)


def _bounds(model: Model, formatter: NumberFormatter, set_name: str) -> Iterator[str]:
    integer = set(model.integer)
    columns = zip(
        model.column_names,
        formatter.limits(model.lower),
        formatter.limits(model.upper),
        strict=True,
    )
    lines = [
        _record(kind, set_name, name, number)
        for j, (name, lower, upper) in enumerate(columns)
        for kind, number in _bound_records(lower, upper, is_integer=j in integer)
    ]
    if lines:
        yield from ("BOUNDS", *lines)


def _bound_records(lower: str, upper: str, *, is_integer: bool) -> Iterator[tuple[str, str]]:
    """The type and number of each BOUNDS record for one column. An infinite bound is given as "".

    A bound is left out only where all readers agree on its default.
    """
    if lower == upper:
        yield "FX" if lower else "FR", lower
        return
    if lower != "0" or upper.startswith("-"):
        yield "LO" if lower else "MI", lower
    if upper or is_integer:
        yield "UP" if upper else "PL", upper
