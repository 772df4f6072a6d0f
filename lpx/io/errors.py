"""The error for a file that cannot be read or written, and safe ways to quote a file's text."""

from __future__ import annotations

from collections.abc import Iterable
from heapq import nsmallest

# A quotation longer than this would bury the cause; a line of a file may hold megabytes.
LONGEST_QUOTATION = 100
# The most names that `difflib` compares for one suggestion. They take a fraction of a second.
MOST_COMPARISONS = 5000
# The least `difflib` ratio of a suggested name: one letter of two, for names like "x1".
LEAST_SIMILARITY = 0.5


def printable(text: str) -> str:
    """The text with control and invisible characters escaped, so that no terminal obeys them."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(text: str) -> str:
    """A piece of a file for a message: shortened, escaped and put in quotes."""
    if len(text) > LONGEST_QUOTATION:
        text = text[: LONGEST_QUOTATION - 3] + "..."
    return f"'{printable(text)}'"


def nearest_name(
    unknown: str, known: Iterable[str], similarity: float = LEAST_SIMILARITY
) -> str | None:
    """The known name that is most like the unknown one, if any is near. Case does not count."""
    from difflib import get_close_matches

    if len(unknown) > LONGEST_QUOTATION:
        return None
    folded = unknown.lower()
    by_folded = {name.lower(): name for name in known if len(name) <= LONGEST_QUOTATION}
    letters = set(folded)
    likely = nsmallest(MOST_COMPARISONS, by_folded, key=lambda name: len(letters ^ set(name)))
    if folded in by_folded:
        return by_folded[folded]
    nearest = get_close_matches(folded, likely, 1, similarity)
    return by_folded[nearest[0]] if nearest else None


def suggestion(unknown: str, known: Iterable[str], similarity: float = LEAST_SIMILARITY) -> str:
    """The clause "; did you mean ...?" for the nearest known name, or nothing if none is near."""
    from unicodedata import normalize

    if (name := nearest_name(unknown, known, similarity)) is None:
        return ""
    if name != unknown and normalize("NFC", name) == normalize("NFC", unknown):
        return f"; did you mean {quoted(name)}, whose accents are encoded in another way?"
    return f"; did you mean {quoted(name)}?"


class FileError(Exception):
    """A file could not be read or written. As a string it gives file, line and cause."""

    def __init__(self, file: str, cause: str, line: int | None = None) -> None:
        super().__init__(file, cause, line)
        self.file = file
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        location = self.file if self.line is None else f"{self.file}, line {self.line}"
        return printable(f"{location}: {self.cause}")


def unknown_layout(file: str, cause: str, line: int | None = None) -> FileError:
    """The error for a solution file that lpx cannot judge, since it cannot read it."""
    known = "lpx, CBC, CPLEX, GLPK, Gurobi (.sol), HiGHS, MIPLIB, SCIP and SoPlex"
    return FileError(
        file, f"unknown layout: {cause}; lpx reads the solution files of {known}", line
    )
