"""The protocol between the printing process and a worker: jobs, messages and outcomes.

All of these cross between processes, so they hold plain data. The process that prints does not load
NumPy.
"""

import time
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from lpx.cli.exits import ExitCode, diagnose
from lpx.cli.sources import Source

# How often the printing process looks at deadlines and redraws the progress.
TICK_SECONDS = 0.1
# A file of more bytes is sent in pieces of about this size, so that no process holds it whole.
PIECE_BYTES = 2**20
# The field `limit` after Ctrl-C.
INTERRUPTED = "interrupted"

Record = dict[str, Any]
Message = tuple[Literal["status", "trace", "warning", "known", "interim", "piece", "deadline"], Any]


@dataclass(frozen=True)
class Outcome:
    """The result of a job.

    `record` is the JSON object, `details` what else the command prints, and `files` the contents of
    the output files by path, less what `Reporter.send_ahead` has sent of them. None in place
    of a content has an older file removed.
    """

    record: Record
    code: ExitCode = ExitCode.PROVEN
    details: Any = None
    files: Mapping[str, bytes | None] = field(default_factory=dict)


@dataclass(frozen=True)
class Interim:
    """A proven outcome, which stands if the rest of the job is cut short."""

    outcome: Outcome
    # What is then missing, as clauses such as "no ranges were found".
    missing: list[str]

    def cut_short(self, stop: Record) -> Outcome:
        """The outcome with a warning for each missing part. `stop` is the record of the limit."""
        cause = "the run was interrupted" if stop["limit"] == INTERRUPTED else stop["limit"]
        record = self.outcome.record
        warnings = [*record["warnings"], *(f"{part}, since {cause}" for part in self.missing)]
        record = record | {"seconds": stop["seconds"], "warnings": warnings}
        return replace(self.outcome, record=record, code=ExitCode.LIMIT)


@dataclass(frozen=True)
class Reporter:
    """Sends a worker's messages to the process that prints."""

    send: Callable[[Message], None]

    def status(self, text: str) -> None:
        """Show this beside the model's name in the live progress."""
        self.send(("status", text))

    def trace(self, text: str) -> None:
        """Print a line on standard error, once all earlier models have been printed."""
        self.send(("trace", text))

    def warn(self, text: str) -> None:
        """Print a warning without waiting for the outcome, whose record does not print it again."""
        self.send(("warning", text))

    def known(self, **fields: Any) -> None:
        """Supply fields for the record in case the work fails or is cut short."""
        self.send(("known", fields))

    def interim(self, outcome: Outcome, missing: list[str]) -> None:
        """Supply the outcome that replaces `limit` if the work is cut short from here on."""
        self.send(("interim", Interim(outcome, missing)))

    def send_ahead(self, path: str, content: Iterable[bytes]) -> bytes:
        """Send a long file while it is being made. Returns its end, which the outcome must hold."""
        piece, sent = bytearray(), 0
        for part in content:
            piece += part
            if len(piece) >= PIECE_BYTES:
                self.send(("piece", (path, bytes(piece))))
                sent += len(piece)
                self.status(f"writing, {sent / 1e6:,.0f} MB")
                piece.clear()
        return bytes(piece)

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
    """One model to work on, and where its output files go."""

    source: Source
    # The path to write for each output option that was given, such as "--plot".
    outputs: dict[str, str]
    # The basis file that a solve starts from.
    start: Source | None = field(default=None, kw_only=True)

    def loaded(self) -> "Job":
        """A copy that carries the bytes of its input files."""
        return replace(self, source=self.source.loaded(), start=self.start and self.start.loaded())


Work = Callable[[Job, Reporter], Outcome]
# Pairs of a job's position and each of its messages, and last its outcome. None is a heartbeat.
Updates = Generator[tuple[int, Message | Outcome | None], None, None]


def failed(code: ExitCode, message: str, seconds: float) -> Outcome:
    """The outcome of a job that failed or met a limit. The printer adds the other fields."""
    record: Record = {"status": "error", "error": message}
    if code == ExitCode.LIMIT:
        record = {"status": "limit", "limit": message}
    return Outcome(record | {"seconds": round(seconds, 6)}, code)


def run_job(work: Work, job: Job, reporter: Reporter) -> Outcome:
    """Do the work, and turn any exception into a failed outcome so that the batch goes on."""
    began = time.perf_counter()
    try:
        return work(job, reporter)
    except Exception as error:
        code, message = diagnose(error)
    return failed(code, message, time.perf_counter() - began)
