"""One model's work: what a worker is given, what it says on the way, and what it hands back.

All of these cross between processes, so they hold plain data. The process that prints does not
load NumPy.
"""

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal

from lpx.cli.exits import ExitCode, diagnose
from lpx.cli.sources import Source

# How often the printing process looks at deadlines and redraws the progress.
TICK_SECONDS = 0.1

Record = dict[str, Any]
Message = tuple[Literal["status", "trace", "warning", "known", "deadline"], Any]


@dataclass(frozen=True)
class Outcome:
    """`record` is the JSON object, `details` what else the command prints, `files` by path."""

    record: Record
    code: ExitCode = ExitCode.PROVEN
    details: Any = None
    files: dict[str, bytes] = field(default_factory=dict)


@dataclass(frozen=True)
class Reporter:
    """A worker's line to the process that prints."""

    send: Callable[[Message], None]

    def status(self, text: str) -> None:
        """Show this beside the model's name in the live progress."""
        self.send(("status", text))

    def trace(self, text: str) -> None:
        """Print a line on standard error, in this model's turn."""
        self.send(("trace", text))

    def warn(self, text: str) -> None:
        """Print a warning now. Those in the final record are printed anyway, but only once."""
        self.send(("warning", text))

    def known(self, **fields: Any) -> None:
        """Put these in the record should the work fail or be cut short."""
        self.send(("known", fields))

    @contextmanager
    def deadline(self, seconds: float | None) -> Iterator[None]:
        """Have the worker stopped from outside if the block overruns its own time limit."""
        self.send(("deadline", seconds))
        try:
            yield
        finally:
            self.send(("deadline", None))


@dataclass(frozen=True)
class Job:
    source: Source
    # The path to write for each output option that was given, such as "--plot".
    outputs: dict[str, str]


Work = Callable[[Job, Reporter], Outcome]
# A job's position with each of its messages and then its outcome; None says that it is in work.
News = Generator[tuple[int, Message | Outcome | None], None, None]


def failed(code: ExitCode, message: str, seconds: float) -> Outcome:
    """The outcome of work that gave none. The batch fills in the record's other fields."""
    record: Record = {"status": "error", "error": message}
    if code == ExitCode.LIMIT:
        record = {"status": "limit", "limit": message}
    return Outcome(record | {"seconds": round(seconds, 6)}, code)


def attempt(work: Work, job: Job, reporter: Reporter) -> Outcome:
    """Do the work. Whatever goes wrong costs this model only."""
    began = time.perf_counter()
    try:
        return work(job, reporter)
    except Exception as error:
        code, message = diagnose(error)
    return failed(code, message, time.perf_counter() - began)
