"""Run jobs in worker processes on this machine.

Even a single model gets a worker. The process that prints can then answer Ctrl-C, enforce a time
limit and report a lack of memory, whatever compiled library the worker is in at the time.
"""

import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from lpx.cli.batch.deaths import cause_of_death, kills_for_memory
from lpx.cli.batch.job import (
    TICK_SECONDS,
    Job,
    Message,
    Outcome,
    Reporter,
    Updates,
    Work,
    failed,
    run_job,
)
from lpx.cli.batch.memory import tune_for_large_models
from lpx.cli.exits import ExitCode
from lpx.core.clock import OUT_OF_TIME

# How long a worker may take to notice its time limit and report, before it is killed.
GRACE_SECONDS = 1.0

# Forking saves starting Python again, and is safe on Linux.
_CONTEXT: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


def run_in_processes(work: Work, jobs: Sequence[Job], count: int) -> Updates:
    waiting = deque(enumerate(jobs))
    workers: list[_Worker] = []
    try:
        while waiting or workers:
            while waiting and len(workers) < count:
                workers.append(_Worker(work))
                workers[-1].begin(*waiting.popleft())
            ready = wait([worker.pipe for worker in workers], TICK_SECONDS)
            for worker in list(workers):
                position = worker.position
                update = worker.receive() if worker.pipe in ready else worker.stop_if_late()
                if isinstance(update, Outcome):
                    if waiting and worker.process.is_alive():
                        worker.begin(*waiting.popleft())
                    else:
                        worker.stop()
                        workers.remove(worker)
                yield position, update
    finally:
        for worker in workers:
            worker.stop()


class _Worker:
    """The printing process's handle on one worker."""

    def __init__(self, work: Work) -> None:
        self.pipe, far_end = _CONTEXT.Pipe()
        self.process = _CONTEXT.Process(target=_serve, args=(work, far_end), daemon=True)
        self.process.start()
        far_end.close()

    def begin(self, position: int, job: Job) -> None:
        self.position = position
        self.began = time.monotonic()
        self.deadline = math.inf
        self.kills_before = kills_for_memory()
        with suppress(OSError):  # A dead worker shows at the next `receive`.
            self.pipe.send(job)

    def receive(self) -> Message | Outcome | None:
        try:
            update: Message | Outcome = self.pipe.recv()
        except (EOFError, OSError):
            self.process.join()
            code, message = cause_of_death(self.process.exitcode, self.kills_before)
            return failed(code, message, time.monotonic() - self.began)
        if isinstance(update, Outcome) or update[0] != "deadline":
            return update
        self.deadline = (
            math.inf if update[1] is None else time.monotonic() + update[1] + GRACE_SECONDS
        )
        return None

    def stop_if_late(self) -> Outcome | None:
        if time.monotonic() < self.deadline or self.pipe.poll():
            return None
        self.stop()
        return failed(ExitCode.LIMIT, OUT_OF_TIME, time.monotonic() - self.began)

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(work: Work, pipe: Connection) -> None:
    """A worker's main loop: run each job that arrives, and leave Ctrl-C to the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    tune_for_large_models()
    reporter = Reporter(pipe.send)
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(run_job(work, pipe.recv(), reporter))


def _exit_with_parent() -> None:
    """End this worker when its parent ends. A parent that is killed cannot stop its workers."""
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(ExitCode.INTERRUPTED)
