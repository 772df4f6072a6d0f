"""A decoded file with its line numbers, and the errors and warnings of one attempt to parse it.

The readers validate a whole section at a time, one rule after another. So `Document.check` only
records an error, and `Document.raise_first_error` raises the one that is earliest in the file.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Mask
from lpx.core.model import Model
from lpx.io.errors import LONGEST_QUOTATION, FileError, quoted

# An array from a tokeniser: word codes (see `Words`), line numbers, or a table that holds both.
Codes = NDArray[np.int32]

# Warnings that both formats give.
LAZY_CONSTRAINT = "a lazy constraint is read as an ordinary row"
USER_CUT = "a user cut is dropped, since it is no part of the model"

# Line ends are counted in blocks of this size: a list of them all could take eight times the file.
_BLOCK_SIZE = 1 << 12
# A quotation needs no more of a line than this, blanks and multi-byte characters included.
_EXCERPT_SIZE = 10 * LONGEST_QUOTATION


class Unsupported(FileError):
    """The file holds a feature or dialect that lpx does not support, so parsing is not retried."""


@dataclass
class Document:
    """UTF-8 text with LF line ends, and the errors and warnings found in it so far.

    `label` is the file's name in messages.
    """

    label: str
    data: bytes
    size_limit: int
    _warnings: dict[str, tuple[int, str]] = field(default_factory=dict)
    _errors: list[tuple[int, Callable[[], str]]] = field(default_factory=list)

    def with_text(self, data: bytes) -> Document:
        """A copy with the given text, which keeps the warnings but not the recorded errors."""
        return Document(self.label, data, self.size_limit, dict(self._warnings))

    @cached_property
    def _ends_before_block(self) -> list[int]:
        starts = range(0, len(self.data), _BLOCK_SIZE)
        return [0, *accumulate(self.data.count(b"\n", at, at + _BLOCK_SIZE) for at in starts)]

    def line_at(self, offset: int) -> int:
        block = offset // _BLOCK_SIZE
        within = self.data.count(b"\n", block * _BLOCK_SIZE, offset)
        return self._ends_before_block[block] + within + 1

    def excerpt(self, line: int) -> str:
        """The text of a line, counted from 1, or its start if it is very long."""
        block = max(bisect_left(self._ends_before_block, line - 1) - 1, 0)
        text = self.data[block * _BLOCK_SIZE : (block + 1) * _BLOCK_SIZE + _EXCERPT_SIZE]
        rest = text.split(b"\n", line - 1 - self._ends_before_block[block])[-1]
        return rest[:_EXCERPT_SIZE].partition(b"\n")[0].decode(errors="ignore")

    def error(self, line: int, cause: str, kind: type[FileError] = FileError) -> FileError:
        text = re.sub("[ \t]+", " ", self.excerpt(line)).strip(" ")
        return kind(self.label, f"{cause} (the line reads {quoted(text)})", int(line))

    def not_linear(self, line: int, what: str) -> FileError:
        return self.error(line, f"{what}, and lpx solves linear programs only", Unsupported)

    def check(self, bad: Mask, lines: Codes, describe: Callable[[int], str]) -> None:
        """Record an error if any item is `bad`, for `raise_first_error` to raise.

        `lines` has each item's line. `describe` gets the position of the earliest bad item, and
        returns the message.
        """
        if bad.any():
            positions = np.flatnonzero(bad)
            first = int(positions[np.argmin(lines[positions])])
            self._errors.append((int(lines[first]), lambda: describe(first)))

    def raise_first_error(self) -> None:
        """Raise the recorded error that comes first in the file, if there is one."""
        if self._errors:
            line, describe = min(self._errors, key=lambda error: error[0])
            raise self.error(line, describe())

    def warn(self, message: str, count: int = 1, location: str = "") -> None:
        """Count `count` more occurrences of a warning. Only the first `location` is kept."""
        earlier, first_location = self._warnings.get(message, (0, location))
        self._warnings[message] = earlier + count, first_location

    def warn_on_lines(self, message: str, lines: Codes | Sequence[int]) -> None:
        if len(lines):
            self.warn(message, len(lines), f"on line {np.min(lines)}")

    def warn_of_pattern(self, message: str, pattern: bytes) -> None:
        if offsets := [match.start() for match in re.finditer(pattern, self.data)]:
            self.warn(message, len(offsets), f"on line {self.line_at(offsets[0])}")

    def warn_for_names(self, message: str, names: list[str], chosen: Mask) -> None:
        if chosen.any():
            self.warn(message, int(chosen.sum()), f"for {quoted(names[chosen.argmax()])}")

    def warnings(self) -> tuple[str, ...]:
        return tuple(counted_warning(message, *tally) for message, tally in self._warnings.items())


@dataclass(frozen=True)
class Parsed:
    """A model as its file gives it. `states_sense` is false where the sense is only assumed."""

    model: Model
    document: Document
    states_sense: bool


def counted_warning(message: str, count: int, location: str) -> str:
    """A warning with its count and first location, as in "... (3 times, first on line 7)"."""
    if not location:
        return message
    tally = "1 time," if count == 1 else f"{count} times, first"
    return f"{message} ({tally} {location})"
