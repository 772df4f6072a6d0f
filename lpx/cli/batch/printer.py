"""Put the workers' news in order: each model's lines, files and result come in its turn."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace

from lpx.cli import terminal
from lpx.cli.batch.job import TICK_SECONDS, Job, Message, Outcome, Record, failed
from lpx.cli.exits import ExitCode
from lpx.cli.outputs import STANDARD_OUTPUT, write_files
from lpx.io.errors import FileError

JSON_FORMAT = 1
# Work that ends sooner shows no progress, which would only flicker.
QUIET_SECONDS = 0.3


@dataclass(frozen=True)
class Display:
    """How a command's results are printed."""

    # Prints an outcome for people. Its error and warnings have been printed already.
    show: Callable[[Outcome], None]
    # The command's JSON fields, with the values that they keep when the work fails.
    blank: Record = field(default_factory=dict)
    # Prints a closing table of many models' records; called on a terminal only.
    summarise: Callable[[list[Record]], None] | None = None
    as_json: bool = False
    quiet: bool = False


@dataclass
class _Turn:
    """What has come in for one model."""

    label: str
    began: float | None = None
    status: str = ""
    known: Record = field(default_factory=dict)
    held: list[Message] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    outcome: Outcome | None = None

    @property
    def seconds(self) -> float:
        return 0 if self.began is None else time.monotonic() - self.began


class Printer:
    def __init__(self, display: Display, jobs: Sequence[Job]) -> None:
        self.records: list[Record] = []
        self.code = ExitCode.PROVEN
        self._display = display
        self._turns = [_Turn(job.source.label) for job in jobs]
        self._file_takes_stdout = any(
            path in STANDARD_OUTPUT for job in jobs for path in job.outputs.values()
        )
        self._in_work: dict[int, _Turn] = {}
        self._next_draw = time.monotonic() + QUIET_SECONDS
        self._progress = None
        if not display.quiet and terminal.is_terminal(err=True):
            from lpx.cli.batch.progress import LiveProgress

            self._progress = LiveProgress(len(jobs))

    def take(self, position: int, news: Message | Outcome | None) -> None:
        turn = self._in_work[position] = self._turns[position]
        turn.began = turn.began or time.monotonic()
        if isinstance(news, Outcome):
            self._finish(position, news)
        elif news is not None:
            self._note(turn, news)
        self._print_what_is_due()
        self._draw()

    def interrupt(self) -> None:
        """Report the models in work as cut short, and so reach the results that wait on them."""
        for position, turn in list(self._in_work.items()):
            self._finish(position, failed(ExitCode.LIMIT, "interrupted", turn.seconds))
        self._print_what_is_due()

    def close(self) -> None:
        """Take the progress off the screen."""
        if self._progress is not None:
            self._progress.clear()

    def _note(self, turn: _Turn, message: Message) -> None:
        kind, content = message
        if kind == "status":
            turn.status = content
        elif kind == "known":
            turn.known |= content
        elif kind in ("trace", "warning"):
            turn.held.append(message)

    def _finish(self, position: int, outcome: Outcome) -> None:
        turn = self._in_work.pop(position)
        try:
            write_files(outcome.files)
        except FileError as error:
            outcome = failed(ExitCode.FILE, str(error), turn.seconds)
        record: Record = {"format": JSON_FORMAT, "file": turn.label} | self._display.blank
        if outcome.code not in (ExitCode.PROVEN, ExitCode.REJECTED):
            warnings = turn.warnings + [text for kind, text in turn.held if kind == "warning"]
            record |= turn.known | {"warnings": warnings}
        turn.outcome = replace(outcome, record=record | outcome.record, files={})
        if self._progress is not None:
            self._progress.finish(position)

    def _print_what_is_due(self) -> None:
        while len(self.records) < len(self._turns):
            turn = self._turns[len(self.records)]
            if turn.held or turn.outcome:
                self.close()
            while turn.held:
                kind, text = turn.held.pop(0)
                if kind == "trace":
                    terminal.note(text)
                else:
                    self._warn(turn, text)
            if turn.outcome is None:
                return
            self._print(turn, turn.outcome)
            turn.outcome = None

    def _print(self, turn: _Turn, outcome: Outcome) -> None:
        self.records.append(outcome.record)
        self.code = max(self.code, outcome.code)
        for text in outcome.record.get("warnings") or ():
            self._warn(turn, text)
        if message := outcome.record.get("error"):
            names_a_file = outcome.code == ExitCode.FILE
            terminal.error(message if names_a_file else _about(turn.label, message))
        if self._display.as_json:
            terminal.json_line(outcome.record)
        else:
            with redirect_stdout(sys.stderr if self._file_takes_stdout else sys.stdout):
                self._display.show(outcome)

    def _warn(self, turn: _Turn, text: str) -> None:
        if text not in turn.warnings:
            turn.warnings.append(text)
            if not self._display.quiet:
                terminal.warning(_about(turn.label, text))

    def _draw(self) -> None:
        if self._progress is None or time.monotonic() < self._next_draw:
            return
        for position, turn in self._in_work.items():
            self._progress.show(position, f"{os.path.basename(turn.label)}  {turn.status}")
        self._progress.refresh()
        self._next_draw = time.monotonic() + TICK_SECONDS


def _about(label: str, message: str) -> str:
    return message if message.startswith((f"{label}:", f"{label},")) else f"{label}: {message}"
