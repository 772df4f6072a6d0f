"""How far a long exact solve has come, for whoever watches it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_watcher: ContextVar[Callable[[int], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def watching_digits(watcher: Callable[[int], None]) -> Iterator[None]:
    """Pass each `report_digits` inside on to the watcher, which any thread may call."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report_digits(digits: int) -> None:
    """Say how many decimal digits of each unknown have been lifted so far."""
    if (watcher := _watcher.get()) is not None:
        watcher(digits)
