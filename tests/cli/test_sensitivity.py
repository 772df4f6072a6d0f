"""`lpx solve --sensitivity`: its tables, its JSON and CSV, and what `verify` makes of them."""

import json
import signal
import sys

import pytest

from lpx.cli.batch import processes
from lpx.core.clock import OUT_OF_TIME, LimitReached
from lpx.io.writer import write_model
from lpx.solver.simplex import ranging
from tests.cli.test_terminal import left_on_screen, on_terminal
from tests.support.bases import mixed_model
from tests.support.command import SAMPLES, lpx
from tests.support.models import make_model

BAKERY = SAMPLES / "bakery.mps"
# The command, with a worker that never gets past the first range.
STALLING = """
import signal
from lpx.cli.main import main
from lpx.cli.solve.watch import Watcher

def stall(self, done, total):
    self._reporter.status("stalled")
    signal.pause()

Watcher.on_solves = stall
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


def written(model, folder):
    write_model(model, path := folder / "model.lp", None)
    return path


def words(text):
    return [line.split() for line in text.splitlines()]


def test_the_record_has_exact_ranges_and_null_for_what_is_missing(tmp_path):
    model = make_model([[3, 1], [1, 1]], [-1, 2], row_upper=[1, 5])
    (record,) = lpx("solve", written(model, tmp_path), "--sensitivity", "--json").records
    assert record["basis"]["rows"] == {"R1": "upper", "R2": "basic"}
    assert record["sensitivity"] == {
        "columns": {
            "x1": {"value": "1/3", "reduced_cost": "0", "cost_range": [None, "0"]},
            "x2": {"value": "0", "reduced_cost": "7/3", "cost_range": ["-1/3", None]},
        },
        "rows": {
            "R1": {"activity": "1", "dual": "-1/3", "range": ["0", "15"]},
            "R2": {"activity": "1/3", "dual": "0", "range": None},
        },
        "primal_degenerate": False,
        "dual_degenerate": False,
    }


def test_short_fractions_stand_under_their_decimals():
    printed = lpx("solve", BAKERY, "--sensitivity").stdout
    at = words(printed).index(["flour", "upper", "100", "2.05814", "100", "88", "137.1429"])
    assert words(printed)[at + 1] == ["177/86", "960/7"]
    assert "degenerate" not in printed and "rounded" not in printed


def test_a_large_model_is_listed_whole_within_80_columns(tmp_path):
    names = [f"col{j:05}" for j in range(60)]
    model = mixed_model(2, 40, 60, column_names=names)
    lines = lpx("solve", written(model, tmp_path), "--sensitivity").stdout.splitlines()
    assert {*names, *model.row_names} <= {line.split()[0] for line in lines if line}
    assert max(map(len, lines[1:])) <= 80 and any("rounded;" in line for line in lines)


def test_a_degenerate_vertex_is_called_so(tmp_path):
    model = make_model([[1, 0], [0, 1], [1, 1]], [-1, -2], row_upper=[1, 1, 2])
    printed = lpx("solve", written(model, tmp_path), "--sensitivity").stdout
    assert "the ranges belong to this basis alone" in printed and "other shadow prices" in printed


def test_a_batch_has_tables_for_each_optimum_and_goes_on_past_other_statuses():
    others = SAMPLES / "arbitrage.lp", SAMPLES / "short_staffed.lp"
    finished = lpx("solve", BAKERY, *others, SAMPLES / "alloy.lp", "--sensitivity", "--jobs", 2)
    assert finished.exit_code == 0 and finished.stdout.count("reduced cost") == 2
    records = lpx("solve", *others, "--sensitivity", "--json").records
    assert [record.get("sensitivity") for record in records] == [None, None]


def test_a_limit_during_the_ranges_keeps_the_proof_and_exits_with_4(tmp_path, monkeypatch):
    def stop(done, total):
        raise LimitReached(OUT_OF_TIME)

    monkeypatch.setattr(ranging, "report_solves", stop)
    finished = lpx("solve", BAKERY, "--sensitivity", "--solution", path := tmp_path / "a.json")
    assert finished.exit_code == 4 and "no ranges were found" in finished.stderr
    assert "26690/43" in finished.stdout and lpx("verify", BAKERY, path).exit_code == 0


def test_a_worker_that_is_killed_during_the_ranges_leaves_the_optimum(tmp_path, monkeypatch):
    [vertex] = lpx("solve", BAKERY, "--vertex", "--json").records
    monkeypatch.setattr(processes, "GRACE_SECONDS", 0.1)
    monkeypatch.setattr(ranging, "report_solves", lambda done, total: signal.pause())
    path = tmp_path / "a.json"
    options = "--sensitivity", "--time-limit=2", "--json", "--solution", path
    finished = lpx("solve", BAKERY, *options)
    [record] = finished.records
    missing = "no ranges were found", f"{path} was not written"
    warnings = [f"{part}, since {OUT_OF_TIME}" for part in missing]
    assert record == vertex | {"warnings": warnings, "seconds": record["seconds"]}
    assert finished.exit_code == 4 and not path.exists()


def test_ctrl_c_during_the_ranges_prints_the_optimum():
    arguments = "solve", BAKERY, "--sensitivity", "--time-limit=60"
    shown = on_terminal(
        *arguments, command=[sys.executable, "-c", STALLING], interrupt_at="stalled"
    )
    screen = "\n".join(left_on_screen(shown))
    assert "bakery.mps: optimal" in screen and "26690/43" in screen
    assert "no ranges were found, since the run was interrupted" in screen


def test_a_sol_file_is_said_to_lack_the_ranges(tmp_path):
    finished = lpx("solve", BAKERY, "--sensitivity", "--solution", tmp_path / "a.sol")
    assert finished.exit_code == 0 and "a.sol holds no ranges" in finished.stderr


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize("seed", range(3))
def test_verify_accepts_the_ranges_that_solve_writes(seed, suffix, tmp_path):
    model, path = (
        written(mixed_model(seed, degenerate=seed > 0), tmp_path),
        tmp_path / f"a.{suffix}",
    )
    lpx("solve", model, "--sensitivity", "--solution", path)
    finished = lpx("verify", model, path)
    assert finished.exit_code == 0 and "ranges are those of the basis" in finished.stdout


@pytest.fixture(scope="module")
def proofs(tmp_path_factory):
    paths = [tmp_path_factory.mktemp("proof") / f"bakery.{suffix}" for suffix in ("json", "csv")]
    for path in paths:
        lpx("solve", BAKERY, "--sensitivity", "--solution", path)
    return [path.read_text() for path in paths]


@pytest.mark.parametrize(
    ("keys", "value", "code", "cause"),
    [
        ("sensitivity columns cake cost_range", ["9", None], 1, "cost_range of column cake"),
        ("sensitivity columns cake reduced_cost", "1", 1, "reduced_cost of column cake"),
        ("sensitivity rows oven range", None, 1, "range of row oven"),
        ("sensitivity rows oven activity", "23", 1, "activity of row oven"),
        ("sensitivity rows stove", {}, 1, "'stove', which is no row"),
        ("sensitivity dual_degenerate", True, 1, "should be false"),
        ("basis", None, 1, "not the 'basis'"),
        ("sensitivity rows oven range", ["low", "high"], 3, "range of row oven"),
        ("sensitivity rows", [], 3, "is not an object"),
    ],
)
def test_verify_refuses_a_false_or_malformed_range(keys, value, code, cause, proofs, tmp_path):
    parent = content = json.loads(proofs[0])
    *steps, last = keys.split()
    for step in steps:
        parent = parent[step]
    parent[last] = value
    (path := tmp_path / "a.json").write_text(json.dumps(content))
    finished = lpx("verify", BAKERY, path)
    assert finished.exit_code == code and cause in finished.stdout + finished.stderr


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        ("range low,flour,87,87\n", 1, "range of row flour"),
        ("range low,flour,unlimited,\n", 1, "range of row flour"),
        ("", 3, "has only one end"),
    ],
)
def test_verify_checks_the_ranges_in_a_csv_file(line, code, cause, proofs, tmp_path):
    (path := tmp_path / "a.csv").write_text(proofs[1].replace("range low,flour,88,88\n", line))
    finished = lpx("verify", BAKERY, path)
    assert finished.exit_code == code and cause in finished.stdout + finished.stderr
