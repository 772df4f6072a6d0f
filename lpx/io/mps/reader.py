"""Read an MPS file: as free MPS first and, if that fails, as fixed MPS."""

from __future__ import annotations

import re

import numpy as np

from lpx.core.arrays import INFINITY, ONE, ZERO, filled
from lpx.core.model import Model
from lpx.io.errors import FileError
from lpx.io.mps.matrix import FREE, read_columns, read_rows
from lpx.io.mps.rhs_ranges_bounds import read_bounds, read_row_limits
from lpx.io.mps.sections import REFUSED_UNLESS_EMPTY, SENSES, Layout, Outline, read_outline
from lpx.io.text.arrays import UNKNOWN
from lpx.io.text.bounds import Bounds
from lpx.io.text.document import Document, Parsed, Unsupported
from lpx.io.text.values import Values

COMMENT = r"^\*.*"

_PRODUCT = rb"(?m)\*(?<=[0-9.] \*) ?[0-9.]+ *$"
_SENSE_COMMENT = re.compile(rb"(?im)^\*[ \t]*SENSE[ \t]*:[ \t]*MAX")
_NONLINEAR_HEADER = re.compile(rf"(?im)^(?:{'|'.join(REFUSED_UNLESS_EMPTY)})\b".encode())


def read_mps(document: Document) -> Parsed:
    """The model by the first layout that parses, or the error of the one that got furthest."""
    layouts: list[Layout] = ["free", "fixed"]
    if not document.data.isascii():
        layouts.append("fixed bytes")
    errors = []
    for layout in layouts:
        attempt = document.with_text(document.data)
        outline = read_outline(attempt, layout)
        try:
            return _read(attempt, outline)
        except Unsupported:
            raise
        except FileError as error:
            errors.append((_progress(outline, error), error.with_traceback(None)))
    raise max(errors, key=lambda attempt: attempt[0])[1]


def _progress(outline: Outline, error: FileError) -> int:
    """The line that a failed attempt reached. OBJNAME is looked up only after all the rows."""
    if "OBJNAME" in outline.settings and error.line == outline.settings["OBJNAME"][0]:
        return int(outline.records("ROWS").lines.max(initial=0)) + 1
    return error.line or 0


def _read(document: Document, outline: Outline) -> Parsed:
    words = outline.words
    values = Values(document, words)
    rows = read_rows(document, outline, values)
    columns = read_columns(document, outline, values, rows)
    row_lower, row_upper, constant = read_row_limits(document, outline, values, rows)
    bounds, columns = read_bounds(document, outline, values, columns)
    column_names = words.texts(columns.declared.codes)
    _apply_bound_conventions(document, bounds, column_names)
    _warn_of_late_sections(document, outline)
    document.warn_of_pattern("a * between two numbers starts a comment, not a product", _PRODUCT)
    sense = outline.settings.get("OBJSENSE")
    model = Model(
        matrix=columns.matrix,
        cost=columns.cost,
        lower=bounds.lower,
        upper=bounds.upper,
        row_lower=row_lower,
        row_upper=row_upper,
        column_names=column_names,
        row_names=words.texts(rows.declared.codes[rows.kind != FREE]),
        maximize=SENSES[sense[1].upper()] if sense else _comment_maximizes(document, outline),
        constant=constant,
        name=outline.name,
        objective_name="" if rows.objective == UNKNOWN else rows.declared.name(rows.objective),
        integer=tuple(np.flatnonzero(bounds.integer).tolist()),
    )
    return Parsed(model, document, states_sense=sense is not None)


def _apply_bound_conventions(document: Document, bounds: Bounds, names: list[str]) -> None:
    """Apply MPS's two conventions for bounds that the file leaves out, each with a warning.

    An integer column without bounds is binary. A negative upper bound without a lower bound makes
    the lower bound -inf.
    """
    binary = bounds.integer & ~bounds.has_lower & ~bounds.has_upper
    bounds.upper[binary] = filled(1, ONE)
    document.warn_for_names("an integer column without bounds is read as [0, 1]", names, binary)
    freed = bounds.has_upper & ~bounds.has_lower
    freed[freed] = bounds.upper[freed] < filled(1, ZERO)
    bounds.lower[freed] = filled(1, -INFINITY)
    message = "a column with a negative upper bound and no lower bound gets the lower bound -inf"
    document.warn_for_names(message, names, freed)


def _comment_maximizes(document: Document, outline: Outline) -> bool:
    """Whether the data is preceded by `*SENSE:Maximize`, which is how PuLP states the sense."""
    return _SENSE_COMMENT.search(document.data, 0, outline.start) is not None


def _warn_of_late_sections(document: Document, outline: Outline) -> None:
    """Warn of a nonlinear section after ENDATA, where old files append their quadratic part."""
    if header := _NONLINEAR_HEADER.search(document.data, outline.end):
        message = f"text after ENDATA is ignored, though it has a {header[0].decode()} section"
        document.warn_on_lines(message, [document.line_at(header.start())])
