"""A note in the trace for a change of LP, of which the engine that takes the steps is unaware."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from lpx.solver.run import Event, Run


@contextmanager
def noted(run: Run, note: str) -> Iterator[None]:
    """Put the note on the first step taken inside, before any note of that step's own."""
    listener, first = run.listener, run.iterations + 1

    def annotate(event: Event) -> None:
        if event.iteration == first:
            notes = "; ".join(filter(None, (note, event.step.note)))
            event = replace(event, step=replace(event.step, note=notes))
        if listener is not None:
            listener(event)

    run.listener = annotate
    try:
        yield
    finally:
        run.listener = listener
