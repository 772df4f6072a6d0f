"""Printing. Results go to standard output, everything else to standard error.

All text passes through `printable`, since names come from files. A terminal gets colour from rich;
a pipe gets the same words, plain, and does not pay for importing rich.
"""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TextIO

from lpx.cli.table_layout import table_lines
from lpx.io.errors import printable

if TYPE_CHECKING:
    from rich.console import Console

# Text, or text and a rich style such as "bold green".
Piece = str | tuple[str, str]


class Table(NamedTuple):
    """The arguments of `table`, for a worker to hand back."""

    headers: Sequence[str]
    rows: Sequence[Sequence[Piece]]
    align: str = ""


class Description(NamedTuple):
    """Labelled values and then tables: the usual shape of a result."""

    fields: Sequence[tuple[str, Piece]] = ()
    tables: Sequence[Table] = ()


def is_terminal(*, err: bool = False) -> bool:
    return _stream(err).isatty() and os.environ.get("TERM") != "dumb"


@cache
def console(*, err: bool) -> Console:
    """The rich console of a stream. It honours NO_COLOR and reads no text as markup."""
    from rich.console import Console

    return Console(stderr=err, markup=False, emoji=False, highlight=False)


def line(*pieces: Piece, err: bool = False) -> None:
    """Print the pieces as one line."""
    stream = _stream(err)
    styled = [(piece, "") if isinstance(piece, str) else piece for piece in pieces]
    styled = [(_showable(text, stream), style) for text, style in styled]
    if is_terminal(err=err):
        from rich.text import Text

        console(err=err).print(Text.assemble(*styled), soft_wrap=True)
    else:
        _write("".join(text for text, _ in styled), stream)


def fields(pairs: Sequence[tuple[str, Piece]]) -> None:
    """Print indented labels with their values aligned. On a terminal, long values are wrapped."""
    width = max((len(label) for label, _ in pairs), default=0)
    for label, value in pairs:
        text, style = (value, "") if isinstance(value, str) else value
        for count, part in enumerate(_wrapped(text, indent=width + 4)):
            line((f"  {'' if count else label:<{width}}  ", "dim"), (part, style))


def table(
    headers: Sequence[str], rows: Sequence[Sequence[Piece]], align: str = "", *, err: bool = False
) -> None:
    """Print an indented table. `align` holds "<" or ">" for each column; the default is "<"."""
    stream = _stream(err)
    cells = [[(header, "bold") for header in headers]]
    cells += [[(cell, "") if isinstance(cell, str) else cell for cell in row] for row in rows]
    cells = [[(_showable(text, stream), style) for text, style in row] for row in cells]
    room = console(err=err).width if is_terminal(err=err) else sys.maxsize
    for pieces in table_lines(cells, align.ljust(len(headers), "<"), room):
        line(*pieces, err=err)


def describe(description: Description) -> None:
    fields(description.fields)
    for each in description.tables:
        if each.rows:
            line()
            table(*each)


def json_line(record: Mapping[str, Any]) -> None:
    _write(json.dumps(record, allow_nan=False), sys.stdout)


def note(message: str) -> None:
    for part in _wrapped(message, err=True):
        line(part, err=True)


def warning(message: str) -> None:
    line(("warning: ", "bold yellow"), message, err=True)


def error(message: str) -> None:
    line(("error: ", "bold red"), message, err=True)


def counted(count: int, noun: str) -> str:
    """Such as "1 row" and "1,024 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def model_size(record: Mapping[str, Any]) -> str:
    """Such as "3 rows, 3 columns, 9 nonzeros", from a JSON record."""
    return ", ".join(counted(record[f"{noun}s"], noun) for noun in ("row", "column", "nonzero"))


def relaxation_mark(record: Mapping[str, Any]) -> str:
    """What follows the result of an integer model, wherever it is shown."""
    return " (relaxation)" if record.get("relaxed") else ""


def abandon_output() -> None:
    """Redirect a broken stream to the null device, or Python would flush it again on exit."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def mute_closed_streams() -> None:
    """Replace a stream that the shell closed, which Python sets to None, by the null device."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115


def _wrapped(text: str, indent: int = 0, *, err: bool = False) -> list[str]:
    if not is_terminal(err=err):
        return [text]
    import textwrap

    room = max(console(err=err).width - indent, 1)
    parts = textwrap.wrap(printable(text), room, break_long_words=False, break_on_hyphens=False)
    return parts or [text]


def _stream(err: bool) -> TextIO:
    return sys.stderr if err else sys.stdout


def _showable(text: str, stream: TextIO) -> str:
    encoding = stream.encoding or "utf-8"
    return printable(text).encode(encoding, "backslashreplace").decode(encoding)


def _write(text: str, stream: TextIO) -> None:
    try:
        stream.write(text + "\n")
        stream.flush()
    except BrokenPipeError:
        raise
    except OSError as failure:
        abandon_output()
        raise OSError(failure.errno, failure.strerror, "standard output") from None
