"""The MPS basis format. Between NAME and ENDATA, it lists what differs from the slack basis:

    XL column row    The column is basic, and the row is nonbasic at its lower limit.
    XU column row    The same, at its upper limit.
    UL column        The column is nonbasic at its upper bound.
    LL column        The same, at its lower bound. That is the default.
    BS column        The column is superbasic: nonbasic, but at no bound.

Clp adds the column's value to each record, with a placeholder before it where there is no row.
"""

from collections.abc import Iterator

import numpy as np

from lpx.core.basis import BASIC, LOWER, UPPER, Basis
from lpx.core.clock import checkpoint
from lpx.core.model import Model
from lpx.io.basis.fitting import NONBASIC, Fitting, Kind
from lpx.io.errors import FileError, quoted
from lpx.io.names import PORTABLE_NAME, as_word, made_legal, shortened
from lpx.io.text.document import Document, counted_warning

_PAIRS = {"XL": LOWER, "XU": UPPER}
_SINGLES = {"LL": LOWER, "UL": UPPER, "BS": NONBASIC}
_KINDS: tuple[Kind, Kind] = "column", "row"
# The indicator, a column, a row or a placeholder, and a value.
_MOST_FIELDS = 4
_MODEL_SECTIONS = ("ROWS", "OBJSENSE", "OBJNAME")
# Clp skips a record that has no third field. The others ignore that field.
_PLACEHOLDER = "_dummy_"


def basis_text(model: Model, basis: Basis) -> tuple[str, list[str]]:
    """The file's text, and a warning if a name had to change."""
    columns, rows = (made_legal(names, as_word) for names in (model.column_names, model.row_names))
    nonbasic_rows = iter(np.flatnonzero(basis.rows != BASIC).tolist())
    lines = [f"NAME          {shortened(as_word(model.name or 'model'), PORTABLE_NAME)}"]
    spellings = []
    for j, status in enumerate(basis.columns.tolist()):
        if status == BASIC:
            i = next(nonbasic_rows)
            lines.append(f" {'XU' if basis.rows[i] == UPPER else 'XL'} {columns[j]:<8}  {rows[i]}")
            spellings += [(model.column_names[j], columns[j]), (model.row_names[i], rows[i])]
        elif status == UPPER:
            lines.append(f" UL {columns[j]:<8}  {_PLACEHOLDER}")
            spellings.append((model.column_names[j], columns[j]))
    changes = [f"{quoted(old)} by {quoted(new)}" for old, new in spellings if old != new]
    message = "a name that a basis file cannot hold is replaced"
    warnings = [counted_warning(message, len(changes), first) for first in changes[:1]]
    return "\n".join([*lines, "ENDATA", ""]), warnings


def read_mps_basis(document: Document, lines: list[tuple[int, str]], fitting: Fitting) -> None:
    """`lines` are those that are not blank, with their numbers."""
    records = [(number, text) for number, text in lines if not text.lstrip().startswith("*")]
    for count, (number, text) in enumerate(records):
        checkpoint()
        indicator = text.split()[0].upper()
        if indicator == "ENDATA":
            return
        if indicator in _PAIRS:
            column, row = _names(document, number, text, _KINDS, fitting)
            status, k = _PAIRS[indicator], fitting.position("row", row)
            # CPLEX gives the side of the slack, not of the row, so a row with one limit is at that.
            status = NONBASIC if k is not None and fitting.lacks_bound(k, status) else status
            fitting.place(("column", column, BASIC), ("row", row, status), line=number)
        elif indicator in _SINGLES:
            (column,) = _names(document, number, text, _KINDS[:1], fitting)
            fitting.place(("column", column, _SINGLES[indicator]), line=number)
        elif count or indicator != "NAME":
            raise document.error(number, _unexpected(indicator, is_first=not count))
    raise FileError(document.label, "there is no ENDATA: the file may be cut off", lines[-1][0])


def _unexpected(word: str, *, is_first: bool) -> str:
    if word in _MODEL_SECTIONS:
        return "this is a model, not a basis file"
    if is_first:
        return "this is no basis file: expected NAME, or the first line of HiGHS's format"
    return f"expected {', '.join([*_PAIRS, *_SINGLES])} or ENDATA"


def _names(
    document: Document, number: int, text: str, kinds: tuple[Kind, ...], fitting: Fitting
) -> list[str]:
    """A record's names, in the first reading by which the model has them all, or else the last."""
    readings = list(_readings(text, len(kinds)))
    if not readings:
        wanted = "a column and a row" if len(kinds) > 1 else "a column"
        raise document.error(number, f"expected {wanted}, and then at most a value")
    for names in readings:
        if all(fitting.position(*each) is not None for each in zip(kinds, names, strict=True)):
            break
    return names


def _readings(text: str, count: int) -> Iterator[list[str]]:
    """By the fixed columns 5-12 and 15-22, where names may hold blanks; and split at blanks."""
    fixed = [text[4:12].strip(), text[14:22].strip()][:count]
    is_fixed = not (text[:1] + text[3:4] + text[12:14] + text[22:24]).strip() and all(fixed)
    if is_fixed and "\t" not in text:
        yield fixed
    words = text.split()
    comments = (k for k, word in enumerate(words) if k > count and word[0] in "$*")
    if count < next(comments, len(words)) <= _MOST_FIELDS:
        yield words[1 : 1 + count]
