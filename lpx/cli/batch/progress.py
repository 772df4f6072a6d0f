"""Live progress on a terminal: a line for each running model, and a bar for the batch."""

from rich.console import Group
from rich.live import Live
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    SpinnerColumn,
    TaskID,
    TextColumn,
    TimeElapsedColumn,
)
from rich.table import Column

from lpx.cli import terminal
from lpx.io.errors import printable


class LiveProgress:
    """The progress display. It has no thread of its own, so that workers can be forked safely."""

    def __init__(self, total: int) -> None:
        self._console = console = terminal.console(err=True)
        # A long line wraps. Cut short, it could end in a part of a number.
        text = TextColumn("{task.description}", markup=False, table_column=Column(overflow="fold"))
        spinner = SpinnerColumn("line" if console.options.ascii_only else "dots")
        self._models = Progress(spinner, TimeElapsedColumn(), text, console=console)
        self._batch = Progress(
            BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), console=console
        )
        self._bar = self._batch.add_task("", total=total, visible=total > 1)
        self._lines: dict[int, TaskID] = {}
        self._live: Live | None = None

    def show(self, position: int, text: str) -> None:
        if position not in self._lines:
            self._lines[position] = self._models.add_task("", total=None)
        self._models.update(self._lines[position], description=printable(text))

    def finish(self, position: int) -> None:
        if position in self._lines:
            self._models.remove_task(self._lines.pop(position))
        self._batch.advance(self._bar)

    def refresh(self) -> None:
        if self._live is None:
            # A restarted `Live` would erase as many lines as it last had, results among them.
            self._live = Live(
                Group(self._models, self._batch),
                console=self._console,
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
            # A process that is killed could not bring a hidden cursor back.
            self._console.show_cursor()
        self._live.refresh()

    def clear(self) -> None:
        if self._live is not None:
            self._live.stop()
            self._live = None
