"""The threads that one solve may use.

Tasks overlap only while they are in kernels that release the interpreter's lock. Whoever splits
work into tasks must do so in a way that gives the same result for any number of threads.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

from lpx.core import clock

T = TypeVar("T")

# The limit, and the threads within it that are not at work. Nested calls share them.
_limit: ContextVar[int] = ContextVar("limit", default=1)
_idle: ContextVar[threading.Semaphore | None] = ContextVar("idle", default=None)


@contextmanager
def thread_limit(threads: int) -> Iterator[None]:
    """Let the code inside keep so many threads at work, the present one included."""
    limit, idle = _limit.set(threads), _idle.set(threading.Semaphore(threads - 1))
    try:
        yield
    finally:
        _limit.reset(limit)
        _idle.reset(idle)


def allowed_threads() -> int:
    return _limit.get()


def in_parallel(tasks: Sequence[Callable[[], T]]) -> list[T]:
    """The results of the tasks, which this thread and any idle ones take up in order.

    The first exception, Ctrl-C included, stops the others at their next `checkpoint`, and is raised
    once they have ended.
    """
    idle = _idle.get()
    if idle is None or _limit.get() == 1 or len(tasks) < 2:
        return [task() for task in tasks]
    waiting, results = deque(enumerate(tasks)), dict[int, T]()
    failures: list[BaseException] = []

    def work() -> None:
        try:
            while not failures and (taken := _next_of(waiting)):
                results[taken[0]] = taken[1]()
        except BaseException as failure:
            failures.append(failure)

    def assist() -> None:
        work()
        idle.release()

    with clock.stopped_when(lambda: bool(failures)):
        assistants: list[threading.Thread] = []
        while len(assistants) < len(tasks) - 1 and idle.acquire(blocking=False):
            assistants.append(threading.Thread(target=copy_context().run, args=(assist,)))
            assistants[-1].start()
        work()
    # While this thread only waits, a task that is still running may use its place.
    idle.release()
    try:
        for assistant in assistants:
            assistant.join()
    except BaseException as interrupt:
        failures.append(interrupt)
        raise
    idle.acquire()
    if failures:
        raise failures[0]
    return [results[position] for position in range(len(tasks))]


def _next_of(waiting: deque[T]) -> T | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None
