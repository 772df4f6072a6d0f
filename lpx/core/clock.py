"""The time limit, as a deadline that the solver polls.

Long loops, compiled ones too, call `checkpoint` several times a second. Python handles a pending
Ctrl-C whenever it enters a function, so the same call also lets an interrupt through.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# The reasons that a result with the status `limit` gives most often.
OUT_OF_TIME = "the time limit was reached"
OUT_OF_MEMORY = "memory ran out"
# What is said beside the reason, if the limit was reached during the exact finish or the check.
LOCATED = "the optimum was located but not yet proven"

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
_stops: ContextVar[tuple[Callable[[], bool], ...]] = ContextVar("stops", default=())


class LimitReached(Exception):
    """The work was stopped before it had a proof. The message says by which limit."""


def check_time_limit(seconds: float | None) -> None:
    """Refuse a caller's limit that is negative, NaN or no number."""
    if seconds is not None and not (hasattr(seconds, "__float__") and seconds >= 0):
        raise ValueError("time_limit must be a number of seconds, zero or more")


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Make `checkpoint` raise in this thread once `seconds`, or an enclosing limit, have passed."""
    end = math.inf if seconds is None else time.monotonic() + seconds
    token = _deadline.set(min(end, _deadline.get()))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def stopped_when(should_stop: Callable[[], bool]) -> Iterator[None]:
    """Make `checkpoint` raise once the condition holds, such as another thread's failure."""
    token = _stops.set((*_stops.get(), should_stop))
    try:
        yield
    finally:
        _stops.reset(token)


def seconds_left() -> float:
    return _deadline.get() - time.monotonic()


def checkpoint() -> None:
    """Raise `LimitReached` if the deadline has passed, or the work is to stop."""
    if seconds_left() <= 0:
        raise LimitReached(OUT_OF_TIME)
    for should_stop in _stops.get():
        if should_stop():
            raise LimitReached("the work was stopped")
