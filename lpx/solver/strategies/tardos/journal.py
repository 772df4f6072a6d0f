"""The trace: one `oracle` step for each approximate solve, noting what was decided from it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from lpx.solver.run import Run, Step


class Journal:
    """Holds each step back until the next solve begins, so that its note is complete."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self._step: Step | None = None
        self._notes: list[str] = []

    def solved(self, log10_gap: float | None, description: str) -> None:
        self.flush()
        self._step = Step("oracle", log10_gap)
        self.note(description)

    def note(self, text: str) -> None:
        self._notes.append(text)

    def flush(self) -> None:
        if self._step is not None:
            step = replace(self._step, note="; ".join(self._notes))
            self._step, self._notes = None, []
            self.run.record(step)

    @contextmanager
    def auxiliary(self) -> Iterator[None]:
        """Mark the solves inside as made for feasibility alone."""
        self.flush()
        with self.run.auxiliary():
            try:
                yield
            finally:
                self.flush()
