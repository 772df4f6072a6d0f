"""What a solution file lists, before it is matched with the model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from lpx.certificate import ProofError
from lpx.core.model import Model
from lpx.io.errors import FileError

# The number of a line, and its text or a part of that.
Line = tuple[int, str]
# What a file claims that has no point and gives no reason.
NO_OPTIMUM = ("infeasible", "unbounded")


class Entry(NamedTuple):
    line: int
    column: str
    value: str


@dataclass(frozen=True)
class Listing:
    """The values of a point and its stated objective, or else the `statuses` that the file claims.

    There are two statuses where a solver says only "infeasible or unbounded". `is_unsigned` says
    that the objective may be stated with either sign.
    """

    entries: list[Entry] = field(default_factory=list)
    objective: Line | None = None
    statuses: tuple[str, ...] = ()
    is_unsigned: bool = False


@dataclass(frozen=True)
class SolutionFile:
    """A file's text, its lines that are not blank, and the model's columns by name."""

    label: str
    text: str
    lines: list[Line]
    model: Model
    columns: Mapping[str, int]

    def error(self, line: int | None, cause: str) -> FileError:
        return FileError(self.label, cause, line)


def statuses_in(words: str) -> tuple[str, ...]:
    """The statuses without an optimum that a solver's words name."""
    return tuple(name for name in NO_OPTIMUM if name[:6] in words.lower())


def no_solution() -> ProofError:
    """The verdict on a file whose solver stopped early."""
    return ProofError("the file holds no solution")
