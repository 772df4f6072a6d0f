"""Run jobs on a Dask cluster. Models travel as bytes, so no file system need be shared."""

import logging
import pickle
import pkgutil
import time
import warnings
from collections.abc import Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from lpx.cli.batch import fingerprint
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
from lpx.cli.exits import ExitCode, Failure, diagnose
from lpx.core.clock import stopped_when
from lpx.io.errors import FileError

# A scheduler that is up answers at once; Dask's own 30 s is a long wait for a typing error.
CONNECT_SECONDS = 10
# Jobs in flight per worker thread: enough that none idles, without uploading every model at once.
JOBS_PER_THREAD = 4


def run_on_cluster(work: Work, jobs: Sequence[Job], address: str) -> Updates:
    """Submit the jobs to the scheduler, and yield each one's messages together with its outcome.

    If a worker dies, Dask runs its jobs elsewhere.
    """
    import distributed

    dask: Any = distributed
    waiting = iter(enumerate(jobs))
    running: dict[Any, tuple[int, float]] = {}
    ended, checked = 0, set[str]()
    with _connect(dask, address) as client:
        while ended < len(jobs):
            workers = _threads_by_worker(client, address)
            _check_versions(client, workers.keys() - checked)
            checked, threads = set(workers), sum(workers.values())
            room = JOBS_PER_THREAD * max(1, threads) - len(running)
            for position, job in islice(waiting, max(0, room)):
                try:
                    future = _submit(client, work, job.loaded())
                    running[future] = position, time.monotonic()
                except FileError as error:
                    ended += 1
                    yield position, failed(*diagnose(error), 0)
            idle: Message = "warning", f"the scheduler at {address} has no workers; waiting"
            for position, _ in islice(running.values(), 1):
                yield position, None if threads else idle
            for future in _some_ended(dask, list(running)):
                position, began = running.pop(future)
                ended += 1
                yield from ((position, update) for update in _collect(future, began))


def _submit(client: Any, work: Work, job: Job) -> Any:
    """Send the job as bytes, whose unpickling is the task.

    Dask itself then needs no lpx to take it in. A worker that joins without lpx fails that one
    task, where it would otherwise die.
    """
    with warnings.catch_warnings():
        # Its advice is to scatter the data, which would be lost with a worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(pickle.loads, pickle.dumps(_Task(work, job)), pure=False)


@dataclass(frozen=True)
class _Task:
    """A job and its work, which turn into their messages and outcome when they are unpickled."""

    work: Work
    job: Job

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_task, (fingerprint.FINGERPRINT, pickle.dumps((self.work, self.job)))


def _run_task(sender: str, content: bytes) -> list[Message | Outcome]:
    """The worker's side. Dask cannot stop a running task, so this one asks if it is wanted."""
    import distributed

    if sender != fingerprint.FINGERPRINT:
        return [failed(ExitCode.USAGE, f"a Dask worker has {fingerprint.FINGERPRINT}", 0)]
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    work, job = pickle.loads(content)
    updates: list[Message | Outcome] = []
    with stopped_when(lambda: task.state == "cancelled"):
        outcome = run_job(work, job, Reporter(updates.append))
    return [*updates, outcome]


def _connect(dask: Any, address: str) -> Any:
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):  # `_check_versions` says what matters.
            return dask.Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise Failure(f"no Dask scheduler answers at {address}: {error}", ExitCode.USAGE) from None


def _threads_by_worker(client: Any, address: str) -> dict[str, int]:
    try:
        return dict(client.nthreads())
    except Exception as error:  # Its type depends on how far the client is in shutting down.
        raise Failure(f"the scheduler at {address} was lost", ExitCode.INTERNAL) from error


def _check_versions(client: Any, workers: set[str]) -> None:
    """Refuse a cluster with a worker whose lpx or Python is not this one's."""
    name, own = f"{fingerprint.__name__}:FINGERPRINT", fingerprint.FINGERPRINT
    for worker in sorted(workers):
        try:
            found = client.run(pkgutil.resolve_name, name, workers=[worker])[worker]
        except (OSError, KeyError):  # It has just left.
            continue
        except Exception as error:
            is_missing = isinstance(error, ImportError) and error.name == "lpx"
            found = "no lpx" if is_missing else "an older lpx, or a broken one"
        if found != own:
            message = f"the Dask worker at {worker} has {found}, but needs the same as here: {own}"
            raise Failure(message, ExitCode.USAGE)


def _some_ended(dask: Any, futures: list[Any]) -> list[Any]:
    """The futures that are done after a short wait. It is short since new workers need jobs."""
    with suppress(TimeoutError, CancelledError):
        if futures:
            dask.wait(futures, timeout=TICK_SECONDS, return_when="FIRST_COMPLETED")
    return [future for future in futures if future.done()]


def _collect(future: Any, began: float) -> list[Message | Outcome]:
    try:
        updates: list[Message | Outcome] = future.result()
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        if future.cancelled():
            cause = "the scheduler cancelled the job, or was lost"
        message = f"the cluster gave no result ({' '.join(cause.split())})"
        return [failed(ExitCode.INTERNAL, message, time.monotonic() - began)]
    return updates
