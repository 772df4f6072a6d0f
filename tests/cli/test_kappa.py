import json
import os
from fractions import Fraction

import pytest

import lpx.cli.kappa.work as _measuring  # noqa: F401 (each forked worker would import it anew)
from lpx import read, solve
from lpx.cli.kappa.texts import headline, interval_text
from lpx.io.writer import write_model
from tests.support.command import SAMPLES, lpx, without_timings
from tests.support.nasty import generate
from tests.support.witnesses import check_witness

ALLOY = SAMPLES / "alloy.lp"


def written(tmp_path, rows):
    path = tmp_path / "model.lp"
    path.write_text(f"Minimize\n x\nSubject To\n{rows}\nEnd\n")
    return path


def test_json_holds_the_promised_fields_and_a_true_witness():
    (record,) = lpx("kappa", ALLOY, "--json").records
    assert record.keys() >= {
        *("format", "file", "rows", "columns", "nonzeros", "seconds", "warnings", "rank"),
        *("components", "kappa_lower", "exact", "witness", "log10", "log10_kappa_rescaled"),
    }
    assert record["log10"].keys() == {"kappa", "kappa_star", "chi_bar"}
    witness = {
        part: {name: Fraction(value) for name, value in values.items()}
        for part, values in record["witness"].items()
    }
    check_witness(read(ALLOY), witness, Fraction(record["kappa_lower"]))


def test_a_kappa_beyond_doubles_and_beyond_4300_digits_is_printed(tmp_path):
    path = written(tmp_path, "x - 1e3000 y = 0\n y - 3e3000 z = 0")
    (record,) = lpx("kappa", path, "--json").records
    assert record["kappa_lower"] == "3" + "0" * 6000
    run = lpx("kappa", path, "--rescale", tmp_path / "new.lp")
    assert run.exit_code == 0 and "kappa = 3e+6000" in run.stdout
    assert Fraction(lpx("kappa", tmp_path / "new.lp", "--json").records[0]["kappa_lower"]) < 2


@pytest.mark.parametrize(
    ("rows", "sentence"),
    [
        ("x = 1", "no circuits"),
        ("", "same size"),
        ("x - y = 0", "same size"),
        ("x - 1e9 y = 0", "moving column y by 1 moves column x by"),
    ],
)
def test_a_sentence_says_what_the_bounds_mean(tmp_path, rows, sentence):
    run = lpx("kappa", written(tmp_path, rows))
    assert run.exit_code == 0 and sentence in " ".join(run.stdout.split())


def test_a_hopeless_exact_exits_with_4_and_writes_nothing(tmp_path):
    write_model(generate("metabolic", 1, large=True), tmp_path / "large.mps")
    run = lpx("kappa", tmp_path / "large.mps", "--exact", "--rescale", tmp_path / "new.mps")
    assert run.exit_code == 4 and "too many circuits" in run.stdout
    assert os.listdir(tmp_path) == ["large.mps"]


@pytest.mark.parametrize("name", ["new.mps", "new.lp", "new.mps.gz"])
def test_the_factors_beside_a_rescaled_model_lead_back_to_the_optimum(tmp_path, name):
    assert lpx("kappa", ALLOY, "--rescale", tmp_path / name).exit_code == 0
    factors = json.loads((tmp_path / "new.factors.json").read_text())
    original, rescaled = solve(ALLOY), solve(tmp_path / name)
    assert rescaled.objective == original.objective
    for part, old, new in (
        ("columns", original.primal, rescaled.primal),
        ("rows", original.dual, rescaled.dual),
    ):
        assert {key: Fraction(factors[part][key]) * new[key] for key in new} == dict(old)


def test_a_batch_keeps_its_order_and_goes_on_past_a_bad_file(tmp_path):
    models = [ALLOY, tmp_path / "none.mps", SAMPLES / "bakery.mps"]
    one, two = (
        lpx("kappa", *models, "--json", "--jobs", jobs, "--rescale", tmp_path / "out")
        for jobs in (1, 2)
    )
    assert one.exit_code == 3 and without_timings(one.records) == without_timings(two.records)
    assert [record["status"] for record in one.records] == ["proven", "error", "proven"]
    assert sorted(os.listdir(tmp_path / "out")) == [
        "alloy.factors.json",
        "alloy.mps",
        "bakery.factors.json",
        "bakery.mps",
    ]


def test_the_plot_names_the_witness_and_both_imbalances(tmp_path):
    assert lpx("kappa", ALLOY, "--plot", tmp_path / "kappa.svg").exit_code == 0
    picture = (tmp_path / "kappa.svg").read_text()
    assert all(text in picture for text in ("row gold", "as written", "rescaled"))


def test_printed_bounds_are_rounded_outward():
    assert headline("19999/1000", is_exact=False) == ">= 19.9"
    assert (headline("5/2", is_exact=True), headline("10/3", is_exact=True)) == (
        "= 2.5",
        "~ 3.33333",
    )
    assert interval_text(0.30102, 400.00001) == "1.99 to 1.01e+400"
