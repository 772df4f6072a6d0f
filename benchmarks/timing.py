"""CPU time, which other work on the machine changes less than it does wall time."""

import resource
import time
from collections.abc import Callable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


def cpu_timed(function: Callable[P, T], *arguments: P.args, **options: P.kwargs) -> tuple[T, float]:
    """The call's result, and its CPU seconds in this process."""
    began = time.process_time()
    result = function(*arguments, **options)
    return result, time.process_time() - began


def seconds_of_children() -> float:
    """The CPU seconds of all child processes that have ended so far."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
