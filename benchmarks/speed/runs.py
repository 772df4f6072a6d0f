"""Run lpx and its peers on a set, and print each model's times as they come."""

import os
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.shared.instances import Instance
from benchmarks.shared.peers import Answer, Peer
from benchmarks.shared.processes import Record, lpx_solve, objective_of
from benchmarks.shared.table import Row, code, mebibytes, print_as_measured, seconds
from benchmarks.speed.results import LPX, LPX_ON_TWO, ModelRuns, SetRuns
from benchmarks.speed.rules import Rules


@dataclass(frozen=True)
class Cores:
    """The core on which all solvers run, and another for lpx's second thread, if there is one."""

    first: int
    second: int | None = None


def run_set(instances: list[Instance], rules: Rules, peers: list[Peer], cores: Cores) -> SetRuns:
    name, limit = instances[0].set, rules.allowance.seconds
    limits = f"at most {limit:.0f} s each for lpx, {rules.peer_seconds:.0f} s for a peer"
    print(f"{code(name)}: {len(instances)} models, {limits}\n", flush=True)
    second = cores.second if rules.least_speedup else None
    names = {LPX: LPX} | ({} if second is None else {LPX_ON_TWO: LPX_ON_TWO})
    names |= {peer.key: peer.name for peer in peers}
    header = ("Model", *names.values(), *([] if rules.is_batch else ["lpx's memory"]))
    with _pinned({cores.first}):
        if rules.is_batch:
            own, batch_seconds = _run_batch(instances, limit)
        else:
            both = None if second is None else {cores.first, second}
            own, batch_seconds = (_run_alone(each, limit, both) for each in instances), None
        models = print_as_measured(header, (_with_peers(runs, peers, rules) for runs in own), _row)
    return SetRuns(name, rules, names, models, batch_seconds)


@contextmanager
def _pinned(cores: Collection[int]) -> Iterator[None]:
    """Keep this process and its children to these cores, on a system that can."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


def _run_batch(instances: list[Instance], limit: float) -> tuple[Iterator[ModelRuns], float]:
    """lpx's runs in one process, and that process's wall time."""
    batch = lpx_solve([instance.path for instance in instances], "--time-limit", str(limit))
    runs = (
        ModelRuns(instance, {LPX: Answer(r["status"], r.get("seconds") or limit, objective_of(r))})
        for instance, r in zip(instances, batch.records(), strict=True)
    )
    return runs, batch.wall_seconds


def _run_alone(instance: Instance, limit: float, two_cores: Collection[int] | None) -> ModelRuns:
    """lpx on one thread, and then on two if it has the cores. Their records must be the same."""
    answer, peak, record = _process(instance, limit, threads=1)
    if two_cores is None:
        return ModelRuns(instance, {LPX: answer}, peak)
    with _pinned(two_cores):
        threaded, threaded_peak, threaded_record = _process(instance, limit, threads=2)
    if "limit" not in (answer.status, threaded.status) and record != threaded_record:
        threaded = replace(threaded, status="not as on one thread")
    return ModelRuns(instance, {LPX: answer, LPX_ON_TWO: threaded}, max(peak, threaded_peak))


def _process(instance: Instance, limit: float, threads: int) -> tuple[Answer, float, Record]:
    """One process's answer with all of its time, its peak of memory, and its record less times."""
    finished = lpx_solve([instance.path], "--time-limit", str(limit), "--threads", str(threads))
    [record] = finished.records()
    status = record["status"] if finished.wall_seconds <= limit else "limit"
    answer = Answer(status, finished.wall_seconds, objective_of(record))
    return answer, finished.peak_mebibytes, record | {"seconds": None}


def _with_peers(runs: ModelRuns, peers: list[Peer], rules: Rules) -> ModelRuns:
    if not peers:
        return runs
    with tempfile.TemporaryDirectory() as folder:
        path = runs.instance.unpack(Path(folder))
        theirs = {
            peer.key: _as_counted(peer.solve(path, rules.peer_seconds), runs.instance, rules)
            for peer in peers
        }
    return replace(runs, answers=runs.answers | theirs)


def _as_counted(answer: Answer, instance: Instance, rules: Rules) -> Answer:
    """A peer that fails counts at its limit, so that giving up early is not taken for speed."""
    is_wrong = not instance.accepts(answer.status, answer.objective)
    if not instance.accepts_status(answer.status) or (is_wrong and rules.is_ill_conditioned):
        return replace(answer, seconds=rules.peer_seconds)
    if rules.is_batch and answer.seconds_once_started is not None:
        return replace(answer, seconds=answer.seconds_once_started)
    return answer


def _row(runs: ModelRuns) -> Row:
    times = (
        replace(seconds(answer.seconds, 3), suffix=" s ✗" if runs.fault(solver) else " s")
        for solver, answer in runs.answers.items()
    )
    memory = [] if runs.peak_mebibytes is None else [mebibytes(runs.peak_mebibytes)]
    return code(runs.instance.name), *times, *memory
