"""Read a model from a file: decompress, decode, detect the format, and parse.

Whatever a reader had to assume about an ambiguous file ends up in `Model.warnings`.
"""

from __future__ import annotations

import os
import re
from contextlib import suppress
from dataclasses import replace

from lpx.core.model import Model
from lpx.io.constant_column import without_constant_column
from lpx.io.errors import FileError, quoted
from lpx.io.formats import checked_format, format_by_name
from lpx.io.text.decoding import binary_file, decode, looks_binary
from lpx.io.text.document import Document, Parsed, Unsupported
from lpx.io.text.source import SIZE_LIMIT, load, unpack
from lpx.io.text.typography import INVISIBLES, SPACES, SPECIAL_SPACES

__all__ = ["RELAXED", "SIZE_LIMIT", "read_bytes", "read_model"]

RELAXED = "an integer variable is relaxed to a continuous one: this is the LP relaxation"

_FIRST_WORD = re.compile(
    rb"(?:[ \t\n\f\v]++|\xc2\xa0|\xef\xbb\xbf|\xe2[\x80\x81]."  # blanks and invisible characters
    rb"|\*[^\n]*+|\\\*[^\\]*\*\\|\\[^\n]*+)*+"  # comments of either format
    rb"(/[*/]|[A-Za-z.]{0,12})"
)
_OPENING_WORDS = {
    "mps": re.compile(rb"(?i)name|rows|objsense|objname"),
    "lp": re.compile(rb"(?i)m(in|ax)(imi[sz]e|imum)?|subject|such|s\.?t\.?|problem|/[*/]"),
}


def read_model(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    maximize: bool | None = None,
    size_limit: int = SIZE_LIMIT,
) -> Model:
    """The exact model in an MPS or LP file, or on standard input for "-". Raises FileError.

    `format` and `maximize` override what the file's name and its content say.
    """
    label = os.fspath(path)
    data = load(label, size_limit)
    return read_bytes(data, label, format=format, maximize=maximize, size_limit=size_limit)


def read_bytes(
    data: bytes,
    label: str,
    *,
    format: str | None = None,
    maximize: bool | None = None,
    size_limit: int = SIZE_LIMIT,
) -> Model:
    """Like `read_model`, for a file's content. `label` is the file's name."""
    format = checked_format(format) if format else format_by_name(label)
    try:
        text = decode(unpack(data, label, size_limit), label)
        return _finished(_read_document(Document(label, text, size_limit), format), maximize)
    except MemoryError:
        raise FileError(label, "there is not enough memory to read this file") from None


def _read_document(document: Document, format: str | None) -> Parsed:
    label = document.label
    by_content = _format_by_content(document)
    if not by_content and looks_binary(document.data):
        raise binary_file(label)
    if not (format := format or by_content):
        raise _unknown_format(document)
    try:
        return _read_with_special_spaces(document, format)
    except FileError as error:
        if by_content in (None, format):
            raise
        cause = f"read as {format.upper()}, but it looks like {str(by_content).upper()}"
        raise FileError(
            label, f"{error.cause}; {cause}: try --format {by_content}", error.line
        ) from None


def _first_word(document: Document) -> re.Match[bytes]:
    word = _FIRST_WORD.match(document.data)
    assert word is not None
    return word


def _format_by_content(document: Document) -> str | None:
    word = _first_word(document)[1]
    return next((name for name, words in _OPENING_WORDS.items() if words.fullmatch(word)), None)


def _unknown_format(document: Document) -> FileError:
    start = _first_word(document).start(1)
    if start == len(document.data):
        return FileError(document.label, "the file holds no model, only comments")
    cause = "this is no model in MPS or LP format: expected NAME, ROWS, Minimize or Maximize"
    return document.error(document.line_at(start), cause)


def _read_with_special_spaces(document: Document, format: str) -> Parsed:
    """Parse the document, with non-breaking and other special spaces read as ordinary blanks.

    If that fails, parse it again with them as parts of names. The second result counts only if no
    name starts or ends with one.
    """
    if format == "mps":
        from lpx.io.mps.reader import COMMENT
        from lpx.io.mps.reader import read_mps as read
    else:
        from lpx.io.lp.reader import COMMENT
        from lpx.io.lp.reader import read_lp as read

    plain = SPECIAL_SPACES.apply(document, COMMENT)
    try:
        return read(plain)
    except FileError as error:
        if plain is document or isinstance(error, Unsupported):
            raise
        with suppress(FileError):
            parsed = read(document)
            names = [*parsed.model.column_names, *parsed.model.row_names]
            if all(name == name.strip(SPACES + INVISIBLES) for name in names):
                parsed.document.warn(
                    "a non-breaking or other special space is read as part of a name"
                )
                return parsed
        raise


def _finished(parsed: Parsed, maximize: bool | None) -> Model:
    """The model with its final objective sense, and the warnings that both formats share."""
    document = parsed.document
    model = without_constant_column(parsed.model, document.data)
    if not (model.column_names or model.row_names or model.constant):
        raise FileError(document.label, "the file holds no model: it has no variable and no row")
    if maximize is None:
        maximize = model.maximize
        if maximize and not parsed.states_sense:
            document.warn("the objective is maximised, as the comment *SENSE:Maximize says")
    elif parsed.states_sense and maximize != model.maximize:
        asked, stated = ("maximised", "minimise") if maximize else ("minimised", "maximise")
        document.warn(f"the objective is {asked} as asked, though the file says to {stated} it")
    if model.integer:
        document.warn(
            RELAXED, len(model.integer), f"for {quoted(model.column_names[model.integer[0]])}"
        )
    message = "a lower bound lies above its upper bound, so the model is infeasible"
    document.warn_for_names(message, model.column_names, model.lower > model.upper)
    document.warn_for_names(message, model.row_names, model.row_lower > model.row_upper)
    if not document.data.isascii():
        from lpx.io.text.garbled_names import warn_of_garbled_names

        warn_of_garbled_names(document, model.column_names)
    return replace(model, maximize=maximize, warnings=document.warnings())
