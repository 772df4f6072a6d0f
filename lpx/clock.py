"""The time limit. Long loops, compiled ones too, call `checkpoint` several times a second.

Python handles a pending Ctrl-C whenever it enters a function, so the same call serves for that.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


class LimitReached(Exception):
    """The work was stopped before it had a proof. The message says by which limit."""


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Make `checkpoint` raise in this thread once `seconds`, or an enclosing limit, have passed."""
    end = math.inf if seconds is None else time.monotonic() + seconds
    token = _deadline.set(min(end, _deadline.get()))
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    return _deadline.get() - time.monotonic()


def checkpoint() -> None:
    if seconds_left() <= 0:
        raise LimitReached("the time limit was reached")
