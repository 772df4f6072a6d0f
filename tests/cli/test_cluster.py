"""A real scheduler and two worker processes, on loopback."""

import shutil
import subprocess
import sys
import threading
import time

import pytest

from tests.support.command import SAMPLES, lpx, without_timings

distributed = pytest.importorskip("distributed")

# A worker that says so and stalls when it is given a model, to be killed in the middle of it.
STALLING = """
import pathlib, time, lpx.solver.methods
lpx.solver.methods.solve = lambda *_: (pathlib.Path("stalled").touch(), time.sleep(600))
"""
WORKER = """
import asyncio, sys, distributed
async def serve():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "nthreads": 1}
    async with distributed.Worker(sys.argv[1], **options) as worker:
        await worker.finished()
asyncio.run(serve())
"""


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address and the stalling worker. Workers run in a folder without models."""
    (tmp_path / "remote").mkdir()
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=0, **options) as scheduler:
        address = scheduler.scheduler_address
        workers = [
            subprocess.Popen([sys.executable, "-c", code, address], cwd=tmp_path / "remote")
            for code in (STALLING + WORKER, WORKER)
        ]
        try:
            scheduler.wait_for_workers(2, timeout=120)
            yield address, workers[0]
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_cluster_gives_the_local_answers_though_a_worker_dies(cluster, tmp_path, monkeypatch):
    address, doomed = cluster
    monkeypatch.chdir(tmp_path)
    shutil.copytree(SAMPLES, "models")

    def kill_when_stalled():
        while doomed.poll() is None and not (tmp_path / "remote" / "stalled").exists():
            time.sleep(0.02)
        doomed.kill()

    threading.Thread(target=kill_when_stalled, daemon=True).start()
    arguments = ("solve", "models", "missing.mps", "models", "--json")
    remote = lpx(*arguments, "--scheduler", address, "--threads", 2, "--solution", "proofs")
    assert (tmp_path / "remote" / "stalled").exists(), remote
    assert remote.exit_code == 3
    assert without_timings(remote.records) == without_timings(lpx(*arguments).records)
    assert lpx("verify", "models/bakery.mps", "proofs/bakery.json").exit_code == 0
    assert "kappa = 30" in lpx("kappa", "models/bakery.mps", "--scheduler", address).stdout
