import os
import re
import signal
import sys

import pytest

import lpx.cli.range.work as _ranging  # noqa: F401  Each forked worker would import it anew.
from lpx.api.ranges import find
from lpx.cli.batch import deaths, processes
from lpx.cli.range import request
from tests.cli.test_terminal import left_on_screen, on_terminal
from tests.support.command import SAMPLES, lpx

BAKERY = SAMPLES / "bakery.mps"
WITHIN_50 = {
    "bread": ["589/43", "92920/3139"],
    "buns": ["72/43", "1179/43"],
    "cake": ["175/43", "12"],
}
ENDLESS = "min x + 7\nst y - z <= 5\nbounds\nz free\nw free\ngeneral x\nend\n"
# The command, with a worker that never gets past the first range.
STALLING = """
import signal
from lpx.api.ranges import find
from lpx.cli.main import main

made = find.ColumnRange
find.ColumnRange = lambda name, *rest: made(name, *rest) if name == "bread" else signal.pause()
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""
# The command, with a worker that stalls in its first curve, after the twentieth solve in all.
ENDLESS_CURVE = """
import signal
from lpx.api.ranges import find
from lpx.cli.batch.job import Reporter
from lpx.cli.main import main

def trace(region, *_):
    while True:
        region.minimise(region.optimum.cost)

def known(self, known=Reporter.known, **fields):
    known(self, **fields)
    if fields["solves"] == 20:
        signal.pause()

find.trace, Reporter.known = trace, known
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


@pytest.fixture
def on_cake(monkeypatch):
    """Make the worker do something else in place of the last range. It inherits the patch."""
    made = find.ColumnRange

    def patch(action):
        def column_range(name, *rest):
            return action() if name == "cake" else made(name, *rest)

        monkeypatch.setattr(find, "ColumnRange", column_range)

    return patch


def words(text):
    return [line.split() for line in text.splitlines()]


def picture_texts(path):
    """Matplotlib puts each text of an SVG file in a comment, before its outline."""
    return re.findall(r"<!-- (.*?) -->", path.read_text(encoding="utf-8"))


def test_the_record_has_the_ranges_beside_status_objective_and_gap():
    run = lpx("range", BAKERY, "--gap", 50, "--json")
    [record] = run.records
    assert (run.exit_code, run.stderr, record["ranges"]) == (0, "", WITHIN_50)
    assert [record[k] for k in ("status", "objective", "gap")] == ["optimal", "26690/43", "50"]
    assert "curves" not in record


def test_curves_run_from_no_gap_to_a_percentage():
    [record] = lpx("range", BAKERY, "--column=cake", "--gap=5%", "--curve", "--json").records
    assert record["curves"] == {
        "cake": {
            "low": [["0", "390/43"], ["2669/86", "5131/860"]],
            "high": [["0", "390/43"], ["1062/43", "12"], ["2669/86", "12"]],
        }
    }


def test_the_tables_give_decimals_and_exact_values():
    lines = words(lpx("range", BAKERY, "--gap", 50, "--curve").stdout)
    assert ["cake", "4.069767442", "12", "175/43", "12"] in lines
    assert ["24.69767442", "12", "1062/43", "12"] in lines


def test_long_values_are_rounded_with_a_note_and_whole_with_quiet():
    model = f"min x\nst {3**50} x >= 1\nend\n"
    assert "rounded here" in lpx("range", "-", stdin=model).stdout
    assert words(lpx("range", "-", "-q", stdin=model).stdout)[1] == ["x", *[f"1/{3**50}"] * 2]


def test_infinite_ends_and_the_relaxation_are_marked():
    [record] = lpx("range", "-", "--json", stdin=ENDLESS).records
    assert record["ranges"] == {
        "x": ["0", "0"],
        "y": ["0", None],
        "z": ["-5", None],
        "w": [None] * 2,
    }
    assert record["relaxed"]
    shown = lpx("range", "-", stdin=ENDLESS).stdout
    assert "optimal (relaxation)" in shown and "3 unbounded, 1 fixed" in shown
    assert ["w", "-inf", "inf", "-inf", "inf"] in words(shown)


def test_the_sense_can_be_overruled():
    lines = words(lpx("range", BAKERY, "--minimize", "--gap", 19, "--column", "cake", "-q").stdout)
    assert lines[1:] == [["cake", "0", "1"]]


@pytest.mark.parametrize(
    ("sample", "status"), [("short_staffed.lp", "infeasible"), ("arbitrage.lp", "unbounded")]
)
def test_a_model_without_an_optimum_has_no_ranges(sample, status, tmp_path):
    options = "--gap=5%", "--curve", "--jobs=2"
    run = lpx("range", SAMPLES / sample, *options, "--json", "--plot", tmp_path / "p.svg")
    [record] = run.records
    assert (run.exit_code, record["status"]) == (0, status)
    assert [record[k] for k in ("objective", "gap", "ranges", "curves")] == [None] * 4
    assert "There is no range to draw." in picture_texts(tmp_path / "p.svg")
    assert "has no optimum" in lpx("range", SAMPLES / sample, *options).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--gap", "-1"], "zero or more"),
        (["--gap", "five"], "written like 5%"),
        (["--gap", "1/0"], "divides by zero"),
        (["--column", "caek"], "did you mean 'cake'?"),
        (["--column", "cake", "--column", "oven", "--jobs", 2], "that is a row"),
        (["--jobs", 0], "1 or more"),
        (["--plot", "ranges.gif"], ".png"),
        ([BAKERY], "extra argument"),
    ],
)
def test_wrong_usage_is_explained_once(arguments, message):
    run = lpx("range", BAKERY, *arguments)
    assert (run.exit_code, run.stdout, run.stderr.count(message)) == (2, "", 1)


def test_a_bad_file_gets_a_record_with_the_usual_fields_and_no_picture(tmp_path):
    run = lpx("range", "-", "--json", "--plot", tmp_path / "p.png", stdin="min x\nst x >=\nend\n")
    [good] = lpx("range", BAKERY, "--json").records
    assert run.exit_code == 3 and "line" in run.stderr and not os.listdir(tmp_path)
    assert list(run.records[0]) == [*good, "error"]


@pytest.mark.parametrize("columns", [[], ["--column=cake", "--column=bread", "--column=buns"]])
def test_jobs_change_neither_the_ranges_nor_their_order(columns, monkeypatch):
    monkeypatch.setattr(request, "cores", lambda: 4)
    arguments = "range", "-", "--gap=100", "--curve", "-q", *columns
    one, *more = (lpx(*arguments, "-j", jobs, stdin=BAKERY.read_text()) for jobs in (1, 2, 4))
    assert one.exit_code == 0 and more == [one, one]


def test_no_time_proves_nothing():
    run = lpx("range", BAKERY, "--time-limit", 0)
    assert run.exit_code == 4 and "nothing is proven" in run.stdout


def test_a_worker_that_overruns_its_time_leaves_what_it_has_proven(on_cake, monkeypatch, tmp_path):
    monkeypatch.setattr(processes, "GRACE_SECONDS", 0.1)
    on_cake(signal.pause)
    run = lpx("range", BAKERY, "--gap=50", "--time-limit=2", "--json", "--plot", tmp_path / "p.svg")
    [record] = run.records
    assert (run.exit_code, record["status"], record["objective"]) == (4, "limit", "26690/43")
    assert record["ranges"] == {name: WITHIN_50[name] for name in ("bread", "buns")}
    assert any("stopped after 2 of 3" in text for text in picture_texts(tmp_path / "p.svg"))


@pytest.mark.parametrize("traced", [[], ["bread"]])
def test_a_limit_in_a_curve_leaves_all_ranges_and_the_earlier_curves(traced, monkeypatch, tmp_path):
    def trace(region, column, *rest, trace=find.trace):
        return trace(region, column, *rest) if column < len(traced) else bytearray(2**60)

    monkeypatch.setattr(find, "trace", trace)
    arguments = "range", BAKERY, "--gap=50", "--curve"
    [record] = lpx(*arguments, "--json").records
    assert (record["status"], record["ranges"]) == ("limit", WITHIN_50)
    assert list(record["curves"]) == traced
    run = lpx(*arguments, "--plot", tmp_path / "p.svg")
    assert run.exit_code == 4 and f"3 of 3 ranges proven, {len(traced)} with curves" in run.stdout
    texts = picture_texts(tmp_path / "p.svg")
    assert "bread" in texts and ("cake" in texts) == (not traced)


def test_a_terminal_counts_the_solves_within_a_curve_and_ctrl_c_keeps_its_range():
    arguments = "range", BAKERY, "--gap=50", "--column=bread", "--curve", "--time-limit=60"
    command, progress = [sys.executable, "-c", ENDLESS_CURVE], "0 with curves, 20 solves"
    screen = "\n".join(
        left_on_screen(on_terminal(*arguments, command=command, interrupt_at=progress))
    )
    assert "interrupted; 1 of 1 range proven, 0 with curves" in screen and "92920/3139" in screen


def test_lack_of_memory_leaves_what_is_proven(on_cake):
    on_cake(lambda: bytearray(2**60))
    run = lpx("range", BAKERY, "--gap=50")
    assert run.exit_code == 4 and "memory ran out; 2 of 3 ranges proven" in run.stdout


def test_a_killed_worker_is_an_error(on_cake, monkeypatch):
    monkeypatch.setattr(deaths, "kills_for_memory", lambda: 0)
    on_cake(lambda: os.kill(os.getpid(), signal.SIGKILL))
    run = lpx("range", BAKERY, "--jobs=2", "--json")
    assert (run.exit_code, run.records[0]["status"]) == (5, "error") and "SIGKILL" in run.stderr


def test_a_terminal_shows_progress_and_ctrl_c_prints_what_is_proven():
    command, progress = [sys.executable, "-c", STALLING], "bakery.mps  1 of 3 ranges proven"
    arguments = "range", BAKERY, "--gap=50", "--time-limit=60"
    shown = on_terminal(*arguments, command=command, interrupt_at=progress)
    screen = "\n".join(left_on_screen(shown))
    assert "interrupted; 1 of 3 ranges proven" in screen and "92920/3139" in screen
    assert progress not in screen


def test_odd_names_are_kept_in_json_and_tamed_elsewhere(tmp_path):
    names = ["$x^$", "[red]é\x1b]0;x", "(objective)", "-inf", "n" * 200]
    columns = "".join(f" {name} cost 1\n" for name in names)
    (model := tmp_path / "odd.mps").write_text(
        f"NAME\nROWS\n N cost\nCOLUMNS\n{columns}ENDATA\n", "utf-8"
    )
    chosen = [f"--column={name}" for name in names]
    [record] = lpx("range", model, "--gap=1", "--json", *chosen).records
    assert record["ranges"] == {name: ["0", "1"] for name in names}
    run = lpx("range", model, "--gap=1", "--plot", tmp_path / "p.svg")
    assert run.exit_code == 0 and "\x1b" not in run.stdout
    assert "$x^$" in picture_texts(tmp_path / "p.svg")


@pytest.mark.parametrize("curve", [[], ["--curve"]])
def test_a_picture_puts_an_infinite_end_at_no_number(curve, tmp_path):
    lpx("range", "-", "--gap=1", *curve, "--plot", tmp_path / "p.svg", stdin=ENDLESS)
    assert {"∞", "-∞", "unbounded", "w"} <= set(picture_texts(tmp_path / "p.svg"))


def test_a_picture_of_many_columns_of_any_size_names_the_widest(tmp_path):
    bounds = "".join(f"x{k} <= {10 ** (12 * k)}\n" for k in range(40)).replace("<=", "=", 3)
    model = f"min y\nst y >= 1\nbounds\n{bounds}end\n"
    run = lpx("range", "-", "--plot", tmp_path / "p.svg", stdin=model)
    texts = picture_texts(tmp_path / "p.svg")
    assert run.exit_code == 0 and "all 41 columns, of which 4 cannot move" in texts
    assert {"x39", "x10", "0 to 1e+468"} <= set(texts) and "x9" not in texts
