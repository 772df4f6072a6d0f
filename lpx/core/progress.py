"""How far a long exact solve has come, for whoever watches it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_watcher: ContextVar[Callable[[int], None] | None] = ContextVar("watcher", default=None)
_counter: ContextVar[Callable[[int, int], None] | None] = ContextVar("counter", default=None)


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


@contextmanager
def watching_solves(watcher: Callable[[int, int], None]) -> Iterator[None]:
    """The same for `report_solves`."""
    token = _counter.set(watcher)
    try:
        yield
    finally:
        _counter.reset(token)


def report_solves(done: int, total: int) -> None:
    """Say how many of a long series of exact solves are done."""
    if (watcher := _counter.get()) is not None:
        watcher(done, total)
