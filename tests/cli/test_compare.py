import pytest

from lpx.cli.compare import work
from lpx.cli.compare.command import COMPARED
from tests.support.command import SAMPLES, lpx

BAKERY = SAMPLES / "bakery.mps"


def test_all_strategies_prove_the_same_optimum():
    finished = lpx("compare", BAKERY, "--json", "--complexity")
    [record] = finished.records
    assert finished.exit_code == 0 and (record["format"], record["rows"]) == (1, 3)
    assert tuple(row["strategy"] for row in record["strategies"]) == COMPARED
    for row in record["strategies"]:
        assert row["objective"] == "26690/43"
        assert row["iterations"] == sum(row["steps"].values()) > 0
    assert record["complexity"]["total"] >= record["complexity"]["coordinates"] > 0


def test_the_table_has_a_row_for_each_chosen_strategy_and_a_column_for_each_kind_of_step():
    chosen = ["--strategy", "affine", "--strategy", "vy"]
    *_, header, first, second = lpx(
        "compare", "-", *chosen, stdin=BAKERY.read_bytes()
    ).stdout.splitlines()
    assert header.split() == ["strategy", "iterations", "affine", "lls", "finished", "by", "time"]
    assert first.split()[0] == "affine" and "rounding" in first
    assert second.split()[0] == "vy" and "step" in second


def test_a_model_without_an_optimum_has_no_complexity():
    finished = lpx("compare", SAMPLES / "short_staffed.lp", "--complexity")
    assert finished.exit_code == 0 and "infeasible" in finished.stdout
    assert "no straight line complexity" in finished.stderr


def test_a_time_limit_stops_each_strategy_and_the_complexity():
    finished = lpx("compare", BAKERY, "--time-limit", 0, "--complexity", "--json")
    [record] = finished.records
    assert finished.exit_code == 4 and record["complexity"] is None
    assert [row["status"] for row in record["strategies"]] == ["limit"] * len(COMPARED)


def test_textbook_mode_says_once_that_a_model_is_too_large():
    model = lpx("generate", "tiered-flow", "--digits", 0).stdout
    chosen = ["--strategy", "vy", "--strategy", "subspace"]
    finished = lpx("compare", "-", "--textbook", *chosen, stdin=model)
    assert finished.exit_code == 4 and finished.stdout.count("leave out --textbook") == 1


def test_a_strategy_that_fails_costs_its_own_row_only(monkeypatch):
    prove = work.prove
    monkeypatch.setattr(
        work,
        "prove",
        lambda load, options, run, *_, **__: (
            1 / 0 if options.strategy == "vy" else prove(load, options, run)
        ),
    )
    finished = lpx("compare", BAKERY, "--strategy", "vy", "--strategy", "affine", "--json")
    assert finished.exit_code == 5
    assert [row["status"] for row in finished.records[0]["strategies"]] == ["error", "optimal"]


def test_a_missing_file_is_reported_once(tmp_path):
    finished = lpx("compare", tmp_path / "absent.mps")
    assert (finished.exit_code, finished.stdout, finished.stderr.count("error:")) == (3, "", 1)


@pytest.mark.parametrize(("limit", "text"), [("inf", "scaling-invariant"), (0, "No iteration")])
def test_the_plot_names_the_strategies_or_says_that_none_moved(limit, text, tmp_path):
    lpx("compare", BAKERY, "--plot", tmp_path / "gaps.svg", "--time-limit", limit)
    assert text in (tmp_path / "gaps.svg").read_text()


def test_a_plot_without_a_measured_gap_says_so_and_shows_no_scale(tmp_path):
    model, path = SAMPLES / "short_staffed.lp", tmp_path / "gaps.svg"
    assert lpx("compare", model, "--strategy", "circuit", "--plot", path).exit_code == 0
    assert "No step measured a gap" in path.read_text() and "10⁰" not in path.read_text()
