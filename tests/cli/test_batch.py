import errno
import os
import re
import shutil
import signal
import tempfile
import time

import pytest
from gmpy2 import mpfr

from lpx.cli.batch import deaths, job, processes, runner
from lpx.core import clock
from lpx.core.threads import allowed_threads
from lpx.io import solution_json
from lpx.solver import methods
from lpx.solver.run import Step
from tests.support.command import SAMPLES, lpx, without_timings

BAKERY = SAMPLES / "bakery.mps"
OTHER = SAMPLES / "arbitrage.lp"


@pytest.fixture
def on_bakery(monkeypatch):
    """Make the solver do something else on the bakery model. Forked workers inherit the patch."""
    real = methods.solve

    def patch(action):
        def solve(form, options, run):
            if len(form.cost) == 6:
                run.estimate = mpfr(-620.5)
                run.record(Step("affine", -3.0))
                action()
            return real(form, options, run)

        monkeypatch.setattr(methods, "solve", solve)

    return patch


def statuses(run):
    return [record["status"] for record in run.records]


def test_a_batch_goes_on_past_a_bad_file_and_exits_with_the_highest_code(tmp_path):
    run = lpx("solve", OTHER, tmp_path / "none.mps", BAKERY, "--json", "--expect", "optimal")
    assert (run.exit_code, statuses(run)) == (3, ["unbounded", "error", "optimal"])


def test_jobs_change_nothing_but_the_timings():
    one, two = (lpx("solve", SAMPLES, "--json", "--trace", "--jobs", jobs) for jobs in (1, 3))
    assert without_timings(one.records) == without_timings(two.records)
    assert one.stderr == two.stderr
    assert [record["file"] for record in one.records] == sorted(map(str, SAMPLES.iterdir()))


def test_a_slow_first_model_is_still_printed_first(tmp_path, on_bakery):
    def wait_for_the_other():
        while not (tmp_path / "arbitrage.json").exists():
            time.sleep(0.01)

    on_bakery(wait_for_the_other)
    run = lpx("solve", BAKERY, OTHER, "--json", "-j2", "--solution", tmp_path, "--time-limit", 60)
    assert statuses(run) == ["optimal", "unbounded"]


def test_models_of_one_name_get_files_of_their_own(tmp_path):
    twin = shutil.copy(OTHER, tmp_path / "bakery.lp")
    lpx("solve", BAKERY, twin, "--solution", tmp_path / "out")
    assert sorted(os.listdir(tmp_path / "out")) == ["bakery.json", "bakery_2.json"]
    assert lpx("verify", twin, tmp_path / "out" / "bakery_2.json").exit_code == 0


def test_a_directory_without_models_is_an_error(tmp_path):
    run = lpx("solve", tmp_path)
    assert run.exit_code == 3 and "no .mps or .lp file" in run.stderr


def test_a_killed_worker_costs_one_model(on_bakery, monkeypatch):
    monkeypatch.setattr(deaths, "kills_for_memory", lambda: 0)
    on_bakery(lambda: os.kill(os.getpid(), signal.SIGKILL))
    run = lpx("solve", OTHER, BAKERY, OTHER, "--json")
    assert (run.exit_code, statuses(run)) == (5, ["unbounded", "error", "unbounded"])
    assert "SIGKILL" in run.records[1]["error"]


@pytest.fixture
def short_pieces(monkeypatch):
    monkeypatch.setattr(job, "PIECE_BYTES", 100)


def without_seconds(text):
    return re.sub(r'"seconds": [\d.e-]+', "", text)


def test_a_long_file_is_sent_ahead_with_a_count_of_its_megabytes():
    messages, half = [], bytes(job.PIECE_BYTES // 2)
    assert job.Reporter(messages.append).send_ahead("x.json", [half] * 5) == half
    piece = "piece", ("x.json", half * 2)
    assert messages == [piece, ("status", "writing, 1 MB"), piece, ("status", "writing, 2 MB")]


def test_a_file_that_comes_in_pieces_is_the_same(monkeypatch, tmp_path):
    whole = lpx("solve", BAKERY, "--solution", "-").stdout
    monkeypatch.setattr(job, "PIECE_BYTES", 100)
    lpx("solve", BAKERY, OTHER, "--jobs", 2, "--solution", tmp_path)
    piped = lpx("solve", BAKERY, "--solution", "-").stdout
    assert sorted(os.listdir(tmp_path)) == ["arbitrage.json", "bakery.json"]
    for text in (piped, (tmp_path / "bakery.json").read_text()):
        assert without_seconds(text) == without_seconds(whole)


def test_files_for_standard_output_follow_each_other(short_pieces):
    solution, certificate, both = (
        without_seconds(lpx("solve", BAKERY, *(f"--{name}=-" for name in names)).stdout)
        for names in (["solution"], ["certificate"], ["solution", "certificate"])
    )
    assert both == solution + certificate


def test_a_worker_that_dies_while_it_writes_leaves_the_old_file(monkeypatch, tmp_path):
    def die_halfway(*_):
        yield " " * job.PIECE_BYTES
        os.kill(os.getpid(), signal.SIGKILL)

    monkeypatch.setattr(solution_json, "solution_text", die_halfway)
    (path := tmp_path / "proof.json").write_text("old")
    assert "SIGKILL" in lpx("solve", BAKERY, "--solution", path, "--json").stdout
    assert (os.listdir(tmp_path), path.read_text()) == (["proof.json"], "old")


def test_a_disk_that_is_full_for_a_piece_gets_no_file(short_pieces, monkeypatch, tmp_path):
    def refuse(**_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    run = lpx("solve", BAKERY, "--solution", tmp_path / "proof.json")
    assert run.exit_code == 3 and "no space left" in run.stderr and not os.listdir(tmp_path)


def test_a_worker_that_the_system_kills_for_memory_has_met_a_limit():
    code, message = deaths.cause_of_death(-signal.SIGKILL, deaths.kills_for_memory() - 1)
    assert code == 4 and "memory" in message


def test_lack_of_memory_is_a_limit(on_bakery):
    on_bakery(lambda: bytearray(2**60))
    run = lpx("solve", BAKERY, OTHER)
    assert run.exit_code == 4 and "memory ran out" in run.stdout and "unbounded" in run.stdout


def test_lack_of_memory_while_reading_is_a_limit_too(monkeypatch):
    monkeypatch.setattr("lpx.io.reader.decode", lambda *_: bytearray(2**60))
    run = lpx("solve", BAKERY, "--json")
    assert (run.exit_code, run.records[0]["limit"]) == (4, "memory ran out")


def _heed_the_clock():
    while True:
        clock.checkpoint()
        time.sleep(0.01)


@pytest.mark.parametrize("stall", [_heed_the_clock, signal.pause])
def test_the_time_limit_holds_even_where_nothing_looks_at_the_clock(
    stall, on_bakery, tmp_path, monkeypatch
):
    monkeypatch.setattr(processes, "GRACE_SECONDS", 0.2)
    on_bakery(stall)
    run = lpx("solve", BAKERY, "--json", "--time-limit", 0.5, "--solution", tmp_path / "proof.json")
    (record,) = run.records
    assert (run.exit_code, record["status"], record["objective"]) == (4, "limit", None)
    assert (record["unproven_objective"], record["iterations"], record["rows"]) == (620.5, 1, 3)
    assert not record["optimum_located"] and not os.listdir(tmp_path)


def test_ctrl_c_exits_with_130_and_marks_the_estimate_as_unproven(on_bakery):
    def interrupt():
        time.sleep(0.3)
        os.kill(os.getppid(), signal.SIGINT)
        signal.pause()

    on_bakery(interrupt)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    run = lpx("solve", BAKERY, OTHER)
    signal.signal(signal.SIGINT, previous)
    assert run.exit_code == 130 and "unbounded" not in run.stdout
    assert "unproven" in run.stdout and "620.5" in run.stdout


@pytest.mark.parametrize("stall", [_heed_the_clock, signal.pause, lambda: bytearray(2**60)])
def test_a_run_that_is_cut_off_in_the_check_has_located_the_optimum(stall, monkeypatch):
    monkeypatch.setattr(processes, "GRACE_SECONDS", 0.2)
    monkeypatch.setattr("lpx.api.checked.check", lambda *_: stall())
    run = lpx("solve", BAKERY, OTHER, "--json", "--jobs", 2, "--time-limit", 2)
    located, unbounded = run.records
    assert (statuses(run), run.exit_code) == (["limit", "limit"], 4)
    assert (located["optimum_located"], unbounded["optimum_located"]) == (True, False)
    assert located["unproven_objective"] == pytest.approx(620.7, abs=0.1)


@pytest.mark.parametrize(
    ("jobs", "threads", "allowed"), [(1, 1, 1), (1, 3, 3), (1, 64, 6), (2, 64, 3), (9, 2, 2)]
)
def test_each_model_gets_its_threads_within_its_jobs_share_of_the_cores(
    jobs, threads, allowed, on_bakery, monkeypatch, tmp_path
):
    monkeypatch.setattr(runner, "cores", lambda: 6)
    on_bakery(lambda: (tmp_path / str(allowed_threads())).touch())
    lpx("solve", BAKERY, OTHER, "--jobs", jobs, "--threads", threads)
    assert os.listdir(tmp_path) == [str(allowed)]


def test_blas_stays_on_one_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    lpx("solve", BAKERY, "--threads", 2)
    assert os.environ["OPENBLAS_NUM_THREADS"] == "1"


def test_the_solution_file_is_the_same_for_any_number_of_threads(monkeypatch, tmp_path):
    monkeypatch.setattr(runner, "cores", lambda: 3)
    model = tmp_path / "model.mps"
    lpx("generate", "rare-mdp", "--size", 300, "--digits", 1, "--output", model)
    files = [lpx("solve", model, "--threads", n, "--solution", "-").stdout for n in (1, 2, 3)]
    assert '"primal"' in files[0]
    assert len(set(map(without_seconds, files))) == 1
