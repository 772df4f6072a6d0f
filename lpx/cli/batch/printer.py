"""Print the workers' messages and results in the order of the models, however they arrive."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace

from lpx.cli import terminal
from lpx.cli.batch.job import (
    INTERRUPTED,
    TICK_SECONDS,
    Interim,
    Job,
    Message,
    Outcome,
    Record,
    failed,
)
from lpx.cli.exits import ExitCode
from lpx.cli.outputs import STANDARD_OUTPUT, ArrivingFiles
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
class _JobState:
    """What has been received for one model, and what of it is still to be printed."""

    label: str
    files: ArrivingFiles
    began: float | None = None
    status: str = ""
    known: Record = field(default_factory=dict)
    unprinted: list[Message] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    interim: Interim | None = None
    outcome: Outcome | None = None

    @property
    def seconds(self) -> float:
        return 0 if self.began is None else time.monotonic() - self.began


class Printer:
    """Buffers a job's output until all earlier jobs are printed, but writes its files at once."""

    def __init__(self, display: Display, jobs: Sequence[Job]) -> None:
        self.records: list[Record] = []
        self.code = ExitCode.PROVEN
        self._display = display
        self._states = [
            _JobState(job.source.label, ArrivingFiles(job.outputs.values(), job.start))
            for job in jobs
        ]
        self._file_takes_stdout = any(
            path in STANDARD_OUTPUT for job in jobs for path in job.outputs.values()
        )
        self._running: dict[int, _JobState] = {}
        self._next_draw = time.monotonic() + QUIET_SECONDS
        self._progress = None
        if not display.quiet and terminal.is_terminal(err=True):
            from lpx.cli.batch.progress import LiveProgress

            self._progress = LiveProgress(len(jobs))

    def take(self, position: int, update: Message | Outcome | None) -> None:
        state = self._running[position] = self._states[position]
        state.began = state.began or time.monotonic()
        if isinstance(update, Outcome):
            self._finish(position, update)
        elif update is not None:
            self._store(state, update)
        self._print_what_is_due()
        self._draw()

    def interrupt(self) -> None:
        """Report the running jobs as interrupted, and print the results that waited behind them."""
        for position, state in list(self._running.items()):
            self._finish(position, failed(ExitCode.LIMIT, INTERRUPTED, state.seconds))
        self._print_what_is_due()

    def close(self) -> None:
        """Take the progress off the screen."""
        if self._progress is not None:
            self._progress.clear()

    def _store(self, state: _JobState, message: Message) -> None:
        kind, content = message
        if kind == "status":
            state.status = content
        elif kind == "known":
            state.known |= content
        elif kind == "interim":
            state.interim = content
        elif kind == "piece":
            state.files.add(*content)
        elif kind in ("trace", "warning"):
            state.unprinted.append(message)

    def _finish(self, position: int, outcome: Outcome) -> None:
        state = self._running.pop(position)
        is_interim = False
        if state.interim is not None and outcome.record["status"] == "limit":
            outcome, is_interim = state.interim.cut_short(outcome.record), True
        state.interim = None
        try:
            about_files = state.files.write(outcome.files)
        except FileError as error:
            about_files, outcome = [], failed(ExitCode.FILE, str(error), state.seconds)
        record: Record = {"format": JSON_FORMAT, "file": state.label} | self._display.blank
        if outcome.code not in (ExitCode.PROVEN, ExitCode.REJECTED) and not is_interim:
            pending = [text for kind, text in state.unprinted if kind == "warning"]
            record |= state.known | {"warnings": state.warnings + pending}
        record |= outcome.record
        record["warnings"] = [*record.get("warnings", ()), *about_files]
        state.outcome = replace(outcome, record=record, files={})
        if self._progress is not None:
            self._progress.finish(position)

    def _print_what_is_due(self) -> None:
        while len(self.records) < len(self._states):
            state = self._states[len(self.records)]
            if state.unprinted or state.outcome:
                self.close()
            while state.unprinted:
                kind, text = state.unprinted.pop(0)
                if kind == "trace":
                    terminal.note(text)
                else:
                    self._warn(state, text)
            if state.outcome is None:
                return
            self._print(state, state.outcome)
            state.outcome = None

    def _print(self, state: _JobState, outcome: Outcome) -> None:
        self.records.append(outcome.record)
        self.code = max(self.code, outcome.code)
        for text in outcome.record.get("warnings") or ():
            self._warn(state, text)
        if message := outcome.record.get("error"):
            names_a_file = outcome.code == ExitCode.FILE
            terminal.error(message if names_a_file else _about(state.label, message))
        if self._display.as_json:
            terminal.json_line(outcome.record)
        else:
            with redirect_stdout(sys.stderr if self._file_takes_stdout else sys.stdout):
                self._display.show(outcome)

    def _warn(self, state: _JobState, text: str) -> None:
        if text not in state.warnings:
            state.warnings.append(text)
            if not self._display.quiet:
                terminal.warning(_about(state.label, text))

    def _draw(self) -> None:
        if self._progress is None or time.monotonic() < self._next_draw:
            return
        for position, state in self._running.items():
            self._progress.show(position, f"{os.path.basename(state.label)}  {state.status}")
        self._progress.refresh()
        self._next_draw = time.monotonic() + TICK_SECONDS


def _about(label: str, message: str) -> str:
    return message if message.startswith((f"{label}:", f"{label},")) else f"{label}: {message}"
