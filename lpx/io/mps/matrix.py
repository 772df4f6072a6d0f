"""The ROWS and COLUMNS sections of an MPS file."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import Indices, Mask, Rationals, filled
from lpx.core.matrix import SparseMatrix
from lpx.io.errors import quoted, suggestion
from lpx.io.mps.sections import ROW_SECTIONS, Outline, Records
from lpx.io.text._words import Words
from lpx.io.text.arrays import (
    UNKNOWN,
    carried_down,
    first_appearances,
    look_up_keywords,
    numbering,
    repeats,
)
from lpx.io.text.document import LAZY_CONSTRAINT, USER_CUT, Codes, Document, Unsupported
from lpx.io.text.values import Values

FREE, AT_MOST, AT_LEAST, EQUAL = range(4)
ROW_KINDS = {"N": FREE, "L": AT_MOST, "G": AT_LEAST, "E": EQUAL}
# The kinds of a run, which is the part of COLUMNS from one MARKER line to the next.
PLAIN_RUN, INTEGER_RUN, SOS_RUN = range(3)
_RUNS = {"INTORG": INTEGER_RUN, "INTEND": PLAIN_RUN, "SOSORG": SOS_RUN, "SOSEND": PLAIN_RUN}
_QUOTES = ("'{}'", '"{}"', "{}")
_MARKER = {quotes.format("MARKER"): 0 for quotes in _QUOTES}
_MARKED_RUNS = {quotes.format(word): run for word, run in _RUNS.items() for quotes in _QUOTES}


@dataclass(frozen=True)
class Declared:
    """The declared rows or columns: their word codes in order, and a map from code to position."""

    words: Words
    codes: Codes
    position: Indices
    noun: str

    @classmethod
    def of(cls, words: Words, codes: Codes, noun: str) -> Declared:
        return cls(words, codes, numbering(codes, words), noun)

    def extended(self, codes: Codes) -> Declared:
        return Declared.of(self.words, np.concatenate([self.codes, codes]), self.noun)

    def name(self, position: int) -> str:
        return self.words[self.codes[position]]

    def find(self, document: Document, codes: Codes, lines: Codes) -> Indices:
        """The positions of the given words. Records an error for one that is not declared."""
        found = self.position.take(codes)
        document.check(found == UNKNOWN, lines, lambda k: self._undeclared(self.words[codes[k]]))
        return found

    def _undeclared(self, name: str) -> str:
        cause = f"{self.noun} {quoted(name)} is not declared in {self.noun.upper()}S"
        return cause + suggestion(name, self.words.texts(self.codes))


@dataclass(frozen=True)
class Rows:
    """All rows. N rows and user cuts are FREE. `objective` is a position, or UNKNOWN."""

    declared: Declared
    kind: Indices
    objective: int


@dataclass(frozen=True)
class Columns:
    """The COLUMNS section. `matrix` has no N rows; `marked` are the columns in integer markers."""

    declared: Declared
    matrix: SparseMatrix
    cost: Rationals
    marked: Mask

    def with_empty(self, codes: Codes) -> Columns:
        """These columns, and then one without entries for each of the words."""
        return Columns(
            self.declared.extended(codes),
            self.matrix.with_empty_columns(len(codes)),
            np.append(self.cost, filled(len(codes))),
            np.append(self.marked, np.zeros(len(codes), dtype=bool)),
        )


@dataclass(frozen=True)
class Pairs:
    """The (row, number) pairs of some records, in the file's order, with the record of each."""

    record: Indices
    lines: Codes
    row: Codes
    number: Codes

    @classmethod
    def of(cls, records: Records) -> Pairs:
        """Extract each record's one or two pairs. With an odd count of fields, a name is first."""
        counts, cells = records.counts, records.table.ravel()
        record = np.repeat(np.arange(len(records)), counts // 2)
        cell = (np.arange(2, len(cells), records.table.shape[1]) + (counts & 1))[record]
        cell[1:] += 2 * (record[1:] == record[:-1])
        return cls(record, records.lines[record], cells.take(cell), cells[1:].take(cell))


def read_rows(document: Document, outline: Outline, values: Values) -> Rows:
    words, records = outline.words, outline.records(*ROW_SECTIONS)
    _refuse_ranked_objectives(document, words, records, values)
    records = records.expect(document, records.counts == 2, "a row type (N, L, G or E) and a name")
    kinds, names, lines = records.field(0), records.field(1), records.lines
    kind = look_up_keywords(kinds, words, ROW_KINDS)
    document.check(
        kind == UNKNOWN,
        lines,
        lambda k: f"expected the row type N, L, G or E, found {quoted(words[kinds[k]])}",
    )
    document.check(
        repeats(names), lines, lambda k: f"row {quoted(words[names[k]])} is declared twice"
    )
    document.raise_first_error()
    declared = Declared.of(words, names, "row")
    objective = _objective(document, outline, declared, np.flatnonzero(kind == FREE))
    dropped = (kind == FREE) & (np.arange(len(kind)) != objective)
    document.warn_on_lines("an N row other than the objective is dropped", lines[dropped])
    document.warn_on_lines(LAZY_CONSTRAINT, outline.records("LAZYCONS").lines)
    document.warn_on_lines(USER_CUT, cuts := outline.records("USERCUTS").lines)
    kind[len(kind) - len(cuts) :] = FREE
    return Rows(declared, kind, objective)


def _refuse_ranked_objectives(
    document: Document, words: Words, records: Records, values: Values
) -> None:
    """Refuse Gurobi's multiple objectives: N rows with a priority, a weight and two tolerances."""
    for record in records.table[records.counts == 6][:1]:
        if (
            words[record[2]].upper() == "N"
            and values.are_numbers(record[4:], record[[0] * 4]).all()
        ):
            cause = "section ROWS ranks several objectives, and lpx solves for one objective only"
            raise document.error(record[0], cause, Unsupported)


def _objective(document: Document, outline: Outline, rows: Declared, free: Indices) -> int:
    if "OBJNAME" not in outline.settings:
        return int(free[0]) if len(free) else UNKNOWN
    line, name = outline.settings["OBJNAME"]
    candidates = rows.words.texts(rows.codes[free])
    if name not in candidates:
        cause = f"OBJNAME names {quoted(name)}, which is not an N row"
        raise document.error(line, cause + suggestion(name, candidates))
    return int(free[candidates.index(name)])


def read_columns(document: Document, outline: Outline, values: Values, rows: Rows) -> Columns:
    words = outline.words
    records, is_integer = _without_markers(document, words, outline.records("COLUMNS"), rows)
    names = carried_down(records.field(0))
    fits = ((records.counts == 3) | (records.counts == 5)) & (names != 0)
    records = records.expect(
        document, fits, "a column name, then one or two rows with a number each"
    )
    declared = Declared.of(words, first_appearances(names[fits], words), "column")
    column_of_record = declared.position.take(names[fits])
    pairs = Pairs.of(records)
    row, column = (
        rows.declared.find(document, pairs.row, pairs.lines),
        column_of_record[pairs.record],
    )
    values.check(pairs.number, pairs.lines, finite=True)
    document.check(
        repeats(column * (len(rows.kind) + 1) + row),
        pairs.lines,
        lambda k: (
            f"column {quoted(declared.name(column[k]))} has a second entry "
            f"in row {quoted(words[pairs.row[k]])}; expected one"
        ),
    )
    document.raise_first_error()
    _warn_of_resumed_columns(document, column_of_record, records.lines)
    marked = np.zeros(len(declared.codes), dtype=bool)
    marked[column_of_record[is_integer]] = True
    cost, is_cost = filled(len(marked)), np.flatnonzero(row == rows.objective)
    cost[column[is_cost]] = values.exact(pairs.number[is_cost])
    matrix = _matrix(rows, len(marked), (row, column, pairs.number), values)
    return Columns(declared, matrix, cost, marked)


def _without_markers(
    document: Document, words: Words, records: Records, rows: Rows
) -> tuple[Records, Mask]:
    """The records that are no markers, and which of those lie between integer markers."""
    suspects = np.flatnonzero(rows.declared.position.take(records.field(1)) == UNKNOWN)
    if len(suspects):
        # An SOS marker may have the set's type in front of its name.
        last = 1 + np.clip(records.counts[suspects], 3, 4)
        is_marker = look_up_keywords(records.table[suspects, last - 1], words, _MARKER) != UNKNOWN
        is_marker &= np.isin(records.counts[suspects], (3, 4))
        suspects, keywords = suspects[is_marker], records.table[suspects, last][is_marker]
    if not len(suspects):
        return records, np.zeros(len(records), dtype=bool)
    runs, lines = look_up_keywords(keywords, words, _MARKED_RUNS), records.lines[suspects]
    document.check(runs == UNKNOWN, lines, lambda _: "expected 'INTORG' or 'INTEND' after 'MARKER'")
    is_entry = np.ones(len(records), dtype=bool)
    is_entry[suspects] = False
    marker = np.cumsum(~is_entry)[is_entry]
    run = np.concatenate([[PLAIN_RUN], runs])[marker]
    for first in marker[run == SOS_RUN][:1]:
        what = "this marker starts a special ordered set (SOS)"
        raise document.not_linear(lines[first - 1], what)
    return records.take(is_entry), run == INTEGER_RUN


def _warn_of_resumed_columns(document: Document, column: Indices, lines: Codes) -> None:
    resumed = (column[1:] != column[:-1]) & (column[1:] <= np.maximum.accumulate(column)[:-1])
    message = "a column is resumed after another one; its entries are merged"
    document.warn_on_lines(message, lines[1:][resumed])


def _matrix(
    rows: Rows, columns: int, entries: tuple[Indices, Indices, Codes], values: Values
) -> SparseMatrix:
    """The constraint matrix from (row, column, number's code) entries, without N rows or zeros.

    The entries are selected and sorted as word codes, which move much faster than rationals.
    """
    row, column, number = entries
    is_constraint = rows.kind != FREE
    kept = np.flatnonzero(is_constraint[row] & values.are_nonzero(number))
    kept = kept[np.argsort(column[kept], kind="stable")]
    return SparseMatrix(
        rows=int(is_constraint.sum()),
        start=np.cumsum(np.bincount(column[kept] + 1, minlength=columns + 1)),
        index=(np.cumsum(is_constraint) - 1)[row[kept]],
        value=values.exact(number[kept]),
    )
