"""A real scheduler and worker processes, on loopback."""

import shutil
import signal
import subprocess
import sys
import threading
import time

import pytest

from tests.support.command import COMMAND, SAMPLES, lpx, without_timings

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
# A worker that says when it starts on a model, which it then never finishes, and when it stops.
ENDLESS = """
import pathlib, time, lpx.core.clock, lpx.solver.methods
def solve(*_):
    pathlib.Path("started").touch()
    try:
        while True:
            lpx.core.clock.checkpoint()
            time.sleep(0.01)
    finally:
        pathlib.Path("stopped").touch()
lpx.solver.methods.solve = solve
"""
# A worker in which a module is missing, as are those below it.
LACKING = """
import sys
class Finder:
    def find_spec(name, *_):
        if name == {!r}:
            raise ModuleNotFoundError(name, name=name)
sys.meta_path.insert(0, Finder)
"""
OTHER_BUILD = "import lpx.cli.batch.fingerprint as own; own.FINGERPRINT = 'lpx 1234 on Python 3.9'"
# The command with Python's own answer to Ctrl-C, which a test's runner may have switched off.
INTERRUPTIBLE = """
import signal, lpx.cli.main
signal.signal(signal.SIGINT, signal.default_int_handler)
lpx.cli.main.main()
"""


@pytest.fixture
def start_cluster(tmp_path):
    """Starts a worker after each piece of code, and gives the scheduler's address and the workers.

    They run in the folder `remote`, which has no models.
    """
    (tmp_path / "remote").mkdir()
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    workers = []
    with distributed.LocalCluster(n_workers=0, **options) as scheduler:

        def start(*preludes):
            for prelude in preludes:
                command = [sys.executable, "-c", prelude + WORKER, scheduler.scheduler_address]
                workers.append(subprocess.Popen(command, cwd=tmp_path / "remote"))
            scheduler.wait_for_workers(len(workers), timeout=120)
            return scheduler.scheduler_address, workers

        try:
            yield start
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def wait_for(path):
    deadline = time.monotonic() + 120
    while not path.exists():
        assert time.monotonic() < deadline, f"{path.name} did not appear"
        time.sleep(0.02)


@pytest.mark.parametrize(
    ("prelude", "words"),
    [
        (LACKING.format("lpx"), "has no lpx"),
        (LACKING.format("lpx.cli.batch"), "has an older lpx"),
        (LACKING.format("lpx").replace("ModuleNotFoundError", "RuntimeError"), "a broken one"),
        (OTHER_BUILD, "has lpx 1234 on Python 3.9"),
    ],
    ids=["none", "older", "broken", "other"],
)
def test_a_worker_with_another_lpx_is_wrong_usage_and_lives_on(start_cluster, prelude, words):
    address, [worker] = start_cluster(prelude)
    run = lpx("solve", SAMPLES, "--scheduler", address)
    assert (run.exit_code, run.stdout, worker.poll()) == (2, "", None) and words in run.stderr


def test_ctrl_c_frees_the_workers(start_cluster, tmp_path):
    address, [worker] = start_cluster(ENDLESS)
    command = [sys.executable, "-c", INTERRUPTIBLE, "solve", SAMPLES, "--scheduler", address]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as client:
        wait_for(tmp_path / "remote" / "started")
        client.send_signal(signal.SIGINT)
        assert "Traceback" not in client.stderr.read()
    wait_for(tmp_path / "remote" / "stopped")
    assert (client.returncode, worker.poll()) == (130, None)


def test_a_model_of_15_mb_travels_without_a_warning(start_cluster, tmp_path):
    address, _ = start_cluster("")
    padding = ("*" * 99 + "\n") * 150_000
    (model := tmp_path / "large.mps").write_text(padding + (SAMPLES / "bakery.mps").read_text())
    command = [*COMMAND, "solve", model, "--json", "--scheduler", address]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    assert finished.stderr == "" and "26690/43" in finished.stdout


def test_a_start_travels_with_its_model(start_cluster, tmp_path, monkeypatch):
    address, _ = start_cluster("")
    monkeypatch.chdir(tmp_path)
    lpx("solve", model := SAMPLES / "bakery.mps", "--basis", "bases/")
    (record,) = lpx("solve", model, "--start", "bases", "--json", "--scheduler", address).records
    assert (record["status"], record["iterations"]) == ("optimal", 0)


def test_a_cluster_gives_the_local_answers_though_a_worker_dies(
    start_cluster, tmp_path, monkeypatch
):
    address, [doomed, _] = start_cluster(STALLING, "")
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
