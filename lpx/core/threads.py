"""The threads that one solve may use.

Tasks overlap only while they are in kernels that release the interpreter's lock. Whoever splits
work into tasks must do so in a way that gives the same result for any number of threads.
"""

import os
from _thread import LockType, allocate_lock, start_new_thread
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

from lpx.core import clock

T = TypeVar("T")

# The limit, and a token for each thread within it that is not at work. Nested calls share them.
_limit: ContextVar[int] = ContextVar("limit", default=1)
_idle: ContextVar[SimpleQueue[None]] = ContextVar("idle")

# The position given to a failure that says nothing about its task, and stops all tasks at once.
_BEFORE_ALL = -1
# How long to wait for a new thread. One that finds no memory for its first call never answers.
_START_SECONDS = 1.0


def cores() -> int:
    """How many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def thread_limit(threads: int) -> Iterator[None]:
    """Let the code inside keep so many threads at work, the present one included."""
    tokens: SimpleQueue[None] = SimpleQueue()
    for _ in range(threads - 1):
        tokens.put(None)
    limit, idle = _limit.set(threads), _idle.set(tokens)
    try:
        yield
    finally:
        _limit.reset(limit)
        _idle.reset(idle)


def allowed_threads() -> int:
    return _limit.get()


def in_parallel(tasks: Sequence[Callable[[], T]]) -> list[T]:
    """The results of the tasks, which this thread and any idle ones take up in order.

    It raises what a plain loop would: a task's exception stops the later tasks at their next
    `checkpoint`, and lets the earlier ones end. Ctrl-C and lack of memory stop them all. Every task
    has the caller's deadline, gmpy2 precision and NumPy error state.
    """
    if _limit.get() == 1 or len(tasks) < 2:
        return [task() for task in tasks]
    return _Team(tasks, _idle.get()).results()


class _Team(Generic[T]):
    """The threads that work on one list of tasks: the caller, and its assistants.

    They share only objects with atomic methods. Ctrl-C at the wrong moment would leave a lock held
    inside a `threading.Thread` or `Semaphore`, and the process could then never exit.
    """

    def __init__(self, tasks: Sequence[Callable[[], T]], idle: SimpleQueue[None]) -> None:
        self._waiting, self._idle = deque(enumerate(tasks)), idle
        self._results: dict[int, T] = {}
        self._failures: dict[int, BaseException] = {}
        # Each assistant holds a lock while it works.
        self._busy: list[LockType] = []

    def results(self) -> list[T]:
        try:
            self._work()
            # While this thread only waits, a task that is still running may use its place.
            self._idle.put(None)
            self._wait()
            self._idle.get()
        except BaseException as interrupt:
            self._failures[_BEFORE_ALL] = interrupt
            self._wait()
        if self._failures:
            self._waiting.clear()
            try:
                raise self._failures[min(self._failures)]
            finally:  # Their tracebacks lead back here, and the cycle would keep the tasks' memory.
                self._failures.clear()
        return [result for _, result in sorted(self._results.items())]

    def _work(self) -> None:
        while not self._failures:
            try:
                position, task = self._waiting.popleft()
            except IndexError:
                return
            self._run(position, task)

    def _run(self, position: int, task: Callable[[], T]) -> None:
        try:
            self._recruit()
            with clock.stopped_when(lambda: min(self._failures, default=position) < position):
                self._results[position] = task()
        except BaseException as failure:
            is_own = isinstance(failure, Exception) and not isinstance(failure, MemoryError)
            self._failures.setdefault(position if is_own else _BEFORE_ALL, failure)

    def _recruit(self) -> None:
        """Start an assistant if a task waits and a thread is idle. It recruits the next one."""
        if not self._waiting:
            return
        started: SimpleQueue[None] = SimpleQueue()
        try:
            self._idle.get_nowait()
            start_new_thread(copy_context().run, (self._assist, started))
            started.get(timeout=_START_SECONDS)
        except Empty:
            pass
        except RuntimeError:  # A cap on memory or on processes leaves no room for a thread.
            self._idle.put(None)

    def _assist(self, started: SimpleQueue[None]) -> None:
        with (busy := allocate_lock()):
            self._busy.append(busy)
            started.put(None)
            self._work()
            self._idle.put(None)

    def _wait(self) -> None:
        for busy in self._busy:
            with busy:
                pass
