"""The RHS, RANGES and BOUNDS sections of an MPS file."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import INFINITY, ONE, ZERO, Indices, Mask, Rationals, filled, is_finite
from lpx.io.errors import quoted, suggestion
from lpx.io.mps.matrix import AT_LEAST, AT_MOST, EQUAL, FREE, Columns, Pairs, Rows
from lpx.io.mps.sections import Outline, Records
from lpx.io.text.arrays import UNKNOWN, carried_down, first_appearances, look_up_keywords, repeats
from lpx.io.text.bounds import Bounds
from lpx.io.text.document import Codes, Document
from lpx.io.text.values import Values

BOUND_KINDS = ("LO", "UP", "FX", "LI", "UI", "FR", "MI", "PL", "BV", "SC", "SI")
_BOUND_NUMBERS = {name: number for number, name in enumerate(BOUND_KINDS)}


def _among(*names: str) -> Mask:
    return np.array([name in names for name in BOUND_KINDS])


_HAS_VALUE = _among("LO", "UP", "FX", "LI", "UI")
_SETS_LOWER = _among("LO", "FX", "LI", "FR", "MI", "BV")
_SETS_UPPER = _among("UP", "FX", "UI", "FR", "PL", "BV")
_IS_INTEGER = _among("LI", "UI", "BV")
_IS_SEMI_CONTINUOUS = _among("SC", "SI")
# 1 for a bound type that sets only the upper bound, -1 for only the lower, and 0 for both.
_SIDE = _SETS_UPPER.astype(int) - _SETS_LOWER


@dataclass(frozen=True)
class _RowEntries:
    """The entries of an RHS or RANGES section's first set: row, number's code and line."""

    row: Indices
    number: Codes
    lines: Codes

    def take(self, chosen: Mask) -> _RowEntries:
        return _RowEntries(self.row[chosen], self.number[chosen], self.lines[chosen])


def read_row_limits(
    document: Document, outline: Outline, values: Values, rows: Rows
) -> tuple[Rationals, Rationals, mpq]:
    """The lower and upper limits of the constraints, and the objective's constant."""
    sides = _read_entries(document, outline, values, rows, "RHS")
    constant = _constant(document, values, sides.take(sides.row == rows.objective))
    sides = sides.take(rows.kind[sides.row] != FREE)
    ranges = _read_entries(document, outline, values, rows, "RANGES")
    on_objective = ranges.lines[ranges.row == rows.objective]
    document.warn_on_lines("a range on the objective row is dropped", on_objective)
    ranges = ranges.take(rows.kind[ranges.row] != FREE)

    # A row's feasible interval extends from its right-hand side downwards (-1), upwards (1) or not
    # at all (0). For a ranged E row, the sign of the range decides.
    direction = (rows.kind == AT_LEAST).astype(int) - (rows.kind == AT_MOST)
    sign = np.where(values.exact(ranges.number) < 0, -1, 1)
    direction[ranges.row] = np.where(rows.kind[ranges.row] == EQUAL, sign, direction[ranges.row])
    width = np.abs(values.limits(ranges.number, ranges.lines, sign))
    finite = is_finite(width)
    ranged, width = ranges.row[finite], width[finite]

    # A huge right-hand side can mean infinity only if it is the row's one finite limit.
    loosening = -direction
    loosening[ranged] = 0
    rhs = filled(len(direction))
    rhs[sides.row] = values.limits(sides.number, sides.lines, loosening[sides.row])
    lower, upper = rhs.copy(), rhs.copy()
    lower[direction < 0], upper[direction > 0] = filled(1, -INFINITY), filled(1, INFINITY)
    down = direction[ranged] < 0
    lower[ranged[down]] = rhs[ranged[down]] - width[down]
    upper[ranged[~down]] = rhs[ranged[~down]] + width[~down]
    return lower[rows.kind != FREE], upper[rows.kind != FREE], constant


def _read_entries(
    document: Document, outline: Outline, values: Values, rows: Rows, section: str
) -> _RowEntries:
    records = outline.records(section)
    fits = (records.counts >= 2) & (records.counts <= 5)
    records = records.expect(document, fits, "a set name, then one or two rows with a number each")
    pairs = Pairs.of(records)
    row = rows.declared.find(document, pairs.row, pairs.lines)
    values.check(pairs.number, pairs.lines)
    set_names = records.field(0) * (records.counts % 2)
    is_used = _in_first_set(document, set_names, records.lines, section)[pairs.record]
    entries = _RowEntries(row, pairs.number, pairs.lines).take(is_used & (row != UNKNOWN))
    document.check(
        repeats(entries.row),
        entries.lines,
        lambda k: (
            f"row {quoted(rows.declared.name(entries.row[k]))} has a second entry in {section}; "
            "expected one"
        ),
    )
    document.raise_first_error()
    return entries


def _in_first_set(document: Document, names: Codes, lines: Codes, section: str) -> Mask:
    """A mask of the lines in the section's first named set, which is the only one used.

    A line without a set name belongs to the set of the line before it.
    """
    if (names == names[:1]).all():
        return np.ones(len(names), dtype=bool)
    inherited = carried_down(names)
    message = f"a line of {section} without a set name is read as part of the set before it"
    document.warn_on_lines(message, lines[inherited != names])
    first: Mask = inherited == names[0]
    message = f"{section} has several sets; a line that is not in the first set is ignored"
    document.warn_on_lines(message, lines[~first])
    return first


def _constant(document: Document, values: Values, entries: _RowEntries) -> mpq:
    values.check_finite(entries.number, entries.lines)
    document.raise_first_error()
    if not (constant := -sum(values.exact(entries.number), ZERO)):
        return ZERO
    message = "the RHS entry of the objective row is read as the negative of its constant"
    document.warn_on_lines(message, entries.lines)
    return constant


def read_bounds(
    document: Document, outline: Outline, values: Values, columns: Columns
) -> tuple[Bounds, Columns]:
    """The bounds, and the columns together with those that only BOUNDS names."""
    records, kind = _known_bounds(document, outline)
    named = _has_set_name(records, kind, values, columns)
    column_word = np.where(named, records.field(2), records.field(1))
    number = np.where(named, records.field(3), records.field(2))
    values.check(number, records.lines)
    set_names = records.field(1) * named
    # On a line that lacks a field, the set's name would pass for a new column.
    is_set = ~named & np.isin(column_word, set_names)
    columns.declared.find(document, column_word[is_set], records.lines[is_set])
    document.raise_first_error()

    is_used = _in_first_set(document, set_names, records.lines, "BOUNDS")
    columns = _with_undeclared(document, columns, column_word[is_used])
    column = columns.declared.position.take(column_word[is_used])
    kind, lines = kind[is_used], records.lines[is_used]
    number = number[is_used] * _HAS_VALUE[kind]
    value = values.limits(number, lines, _SIDE[kind], lenient=_IS_INTEGER[kind])
    bounds = Bounds.default(columns.matrix.columns)
    for side, sets, binary in (-1, _SETS_LOWER[kind], ZERO), (1, _SETS_UPPER[kind], ONE):
        value[~_HAS_VALUE[kind]] = filled(1, side * INFINITY)
        value[kind == _BOUND_NUMBERS["BV"]] = filled(1, binary)
        bounds.set_side(document, side, column[sets], value[sets], lines[sets])
    bounds.integer[columns.marked] = bounds.integer[column[_IS_INTEGER[kind]]] = True
    return bounds, columns


def _with_undeclared(document: Document, columns: Columns, bounded: Codes) -> Columns:
    words = columns.declared.words
    new = bounded[columns.declared.position.take(bounded) == UNKNOWN]
    if not len(new):
        return columns
    new = first_appearances(new, words)
    hint = suggestion(words[new[0]], words.texts(columns.declared.codes))
    message = "a name that only BOUNDS has is read as a column without entries"
    document.warn(message, len(new), f"for {quoted(words[new[0]])}{hint}")
    return columns.with_empty(new)


def _known_bounds(document: Document, outline: Outline) -> tuple[Records, Indices]:
    """The well-formed records of BOUNDS, and the kind of each."""
    words, records = outline.words, outline.records("BOUNDS")
    kinds = records.field(0)
    kind = look_up_keywords(kinds, words, _BOUND_NUMBERS)
    known = kind != UNKNOWN
    for line in records.lines[known & _IS_SEMI_CONTINUOUS[kind]][:1]:
        raise document.not_linear(line, "this bound makes a column semi-continuous")
    document.check(
        ~known,
        records.lines,
        lambda k: (
            f"expected a bound type (LO, UP, FX, FR, MI, PL, BV, LI or UI), "
            f"found {quoted(words[kinds[k]])}{suggestion(words[kinds[k]], BOUND_KINDS[:-2])}"
        ),
    )
    fits = known & (records.counts >= 2 + _HAS_VALUE[kind]) & (records.counts <= 4)
    expected = "a bound type, a set name, a column name and a number"
    return records.expect(document, fits, expected), kind[fits]


def _has_set_name(records: Records, kind: Indices, values: Values, columns: Columns) -> Mask:
    """A mask of the BOUNDS records that have a set name, which is optional.

    Three fields are ambiguous: `FR set column` has one, but `UP column 4` and `BV column 1` do not.
    """
    named: Mask = records.counts == 4
    open_cases = np.flatnonzero((records.counts == 3) & ~_HAS_VALUE[kind])
    if len(open_cases):
        second, third = records.field(1)[open_cases], records.field(2)[open_cases]
        is_column = columns.declared.position != UNKNOWN
        is_set = np.isin(second, records.field(1)[named])
        bare = is_column[second] | ~(is_column[third] | is_set)
        bare[bare] = values.are_numbers(third[bare], records.lines[open_cases][bare])
        # Where columns have numbers for names both readings can hold: the other lines decide.
        either = bare & is_column[third]
        named[open_cases] = ~bare
        if named.any() or either.sum() == len(records):
            named[open_cases[either]] = True
    return named
