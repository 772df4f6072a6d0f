import gzip
import json
import os
from fractions import Fraction

import pytest
from gmpy2 import mpq

from lpx.cli.plotting import render
from lpx.core.solution import Solution
from lpx.solver import methods
from lpx.solver.run import Step
from tests.support.command import SAMPLES, lpx
from tests.support.models import vector

BAKERY = SAMPLES / "bakery.mps"
PROMISED_FIELDS = {
    *("format", "file", "status", "sense", "objective", "objective_float", "strategy"),
    *("finished_by", "iterations", "steps", "rows", "columns", "nonzeros", "seconds", "warnings"),
    *("log10_kappa", "relaxed"),
}


def write(folder, text, name="model.lp"):
    (folder / name).write_text(text)
    return folder / name


def test_json_has_every_promised_field():
    run = lpx("solve", BAKERY, "--json")
    (record,) = run.records
    assert (run.exit_code, run.stderr) == (0, "")
    assert record.keys() == PROMISED_FIELDS
    assert (record["file"], record["sense"], record["objective"]) == (
        str(BAKERY),
        "max",
        "26690/43",
    )
    assert record["objective_float"] == 26690 / 43
    assert (record["rows"], record["columns"], record["nonzeros"]) == (3, 3, 9)
    assert set(record["steps"]) == {"affine", "lls", "circuit", "oracle", "zoom", "pivot"}
    assert record["iterations"] == sum(record["steps"].values())


def test_an_unreadable_model_has_the_same_fields_and_an_error(tmp_path):
    model = write(tmp_path, "NAME\nROWS\n X r\nCOLUMNS\nENDATA\n", "bad.mps")
    run = lpx("solve", model, "--json")
    (record,) = run.records
    assert (run.exit_code, record["status"]) == (3, "error")
    assert record.keys() == PROMISED_FIELDS | {"error"}
    assert record["error"].startswith(f"{model}, line 3: ")
    assert record["steps"].keys() == lpx("solve", BAKERY, "--json").records[0]["steps"].keys()


def test_piped_output_is_plain_and_lists_the_values():
    text = lpx("solve", BAKERY).stdout
    assert all(part in text for part in ("optimal", "26690/43", "620.697674418605", "890/43"))
    assert text.isascii() and "\x1b" not in text


@pytest.mark.parametrize("model", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_a_result_fits_80_columns(model):
    assert max(map(len, lpx("solve", model).stdout.splitlines()[1:])) <= 80


def test_a_compressed_model_comes_from_standard_input():
    run = lpx("solve", "-", "--quiet", stdin=gzip.compress(BAKERY.read_bytes()))
    assert run.stdout == "-: optimal 26690/43\n"


def test_the_sense_can_be_overruled():
    (record,) = lpx("solve", BAKERY, "--minimize", "--json").records
    assert (record["sense"], record["objective"]) == ("min", "0")


@pytest.mark.parametrize(("expected", "code"), [("optimal", 0), ("infeasible", 1)])
def test_expect_decides_the_exit_code(expected, code):
    assert lpx("solve", BAKERY, "--expect", expected).exit_code == code


@pytest.mark.parametrize(
    "options",
    [
        ["--maximize", "--minimize"],
        ["--time-limit", "-1"],
        ["--time-limit", "nan"],
        ["--jobs", "0"],
        ["--strategy", "ellipsoid"],
        ["--plot", "picture.bmp"],
        ["--solution", BAKERY],
        ["--solution", "same", "--certificate", "same"],
        [BAKERY, "--solution", "proof.json"],
        ["-", "-"],
    ],
)
def test_wrong_usage_exits_with_2_and_writes_nothing(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = lpx("solve", BAKERY, *options)
    assert (run.exit_code, run.stdout, os.listdir()) == (2, "", [])


def test_an_unwritable_path_is_reported_before_the_solve(tmp_path, monkeypatch):
    monkeypatch.setattr(methods, "solve", lambda *_: (tmp_path / "solved").touch())
    run = lpx("solve", BAKERY, "--solution", tmp_path / "missing" / "proof.json")
    assert run.exit_code == 3 and "proof.json" in run.stderr
    assert not os.listdir(tmp_path)


def test_a_wrong_proof_is_an_internal_failure_and_no_status_is_printed(tmp_path, monkeypatch):
    wrong = Solution("optimal", vector([0] * 6), vector([0] * 3))
    monkeypatch.setattr(methods, "solve", lambda *_: wrong)
    run = lpx("solve", BAKERY, "--solution", tmp_path / "proof.json")
    assert (run.exit_code, run.stdout, os.listdir(tmp_path)) == (5, "", [])
    assert "ProofError" in run.stderr and "Traceback" not in run.stderr


def test_the_same_input_gives_the_same_solution_file(tmp_path):
    contents = []
    for name in ("a.json", "b.json"):
        lpx("solve", BAKERY, "--no-presolve", "--solution", tmp_path / name)
        lines = (tmp_path / name).read_text().splitlines()
        contents.append([line for line in lines if '"seconds"' not in line])
    assert contents[0] == contents[1]


def test_an_optimum_of_6000_digits_is_printed_written_and_verified(tmp_path):
    model = write(tmp_path, f"Maximize\n x\nSubject To\n r: 3e-3000 x <= {10**2999}\nEnd\n")
    (record,) = lpx("solve", model, "--json", "--solution", tmp_path / "proof.json").records
    assert (record["objective"], record["objective_float"]) == ("1" + "0" * 5999 + "/3", None)
    assert lpx("verify", model, tmp_path / "proof.json").exit_code == 0
    text = lpx("solve", model).stdout
    assert "3.33333333333333e+5998" in text and "6,000/1 digits" in text and len(text) < 1000


def test_the_trace_has_a_row_and_a_record_for_each_iteration(tmp_path):
    run = lpx("solve", BAKERY, "--no-presolve", "--json", "--trace", "--trace-file", tmp_path / "t")
    steps = [json.loads(line) for line in (tmp_path / "t").read_text().splitlines()]
    count = run.records[0]["iterations"]
    assert [step["iteration"] for step in steps] == list(range(1, count + 1)) != []
    assert all(step.keys() >= {"phase", "step", "log10_gap", "log10_kappa"} for step in steps)
    assert all(sum(step["layers"]) > 0 for step in steps if step["step"] == "lls")
    assert len(run.stderr.splitlines()) == 1 + count


def test_a_circuit_step_is_traced_by_name_in_the_models_sense(tmp_path, monkeypatch):
    real = methods.solve

    def solve(form, options, run):
        circuit = {0: mpq(1), 3: mpq(3)}
        run.record(
            Step("circuit", float("-inf"), circuit=circuit, rule="long", objective=mpq(-7, 2))
        )
        return real(form, options, run)

    monkeypatch.setattr(methods, "solve", solve)
    lpx("solve", BAKERY, "--trace-file", tmp_path / "t")
    step = json.loads((tmp_path / "t").read_text().splitlines()[0])
    assert step["circuit"] == {"columns": {"bread": "1"}, "rows": {"flour": "3"}}
    assert (step["objective"], step["rule"], step["log10_gap"]) == ("7/2", "long", None)


def test_a_vertex_comes_with_its_basis(tmp_path):
    run = lpx("solve", BAKERY, "--vertex", "--solution", tmp_path / "proof.json")
    assert json.loads((tmp_path / "proof.json").read_text())["basis"] == {
        "columns": dict.fromkeys(("bread", "buns", "cake"), "basic"),
        "rows": dict.fromkeys(("flour", "butter", "oven"), "upper"),
    }
    assert ["flour", "upper", "100", "100"] in [line.split() for line in run.stdout.splitlines()]


def test_crossover_does_not_hide_that_an_lls_step_finished_the_solve(tmp_path):
    flat = write(tmp_path, "max\n x + y + z\nst\n x + y + z <= 4\n x + 2 y + 3 z <= 9\nend\n")
    text = lpx("solve", flat, "--vertex", "--no-presolve").stdout
    assert " circuit)" in text and "finished by a full LLS step" in text


def test_a_conflict_is_printed_by_name():
    text = lpx("solve", SAMPLES / "short_staffed.lp", "--vertex").stdout
    rows = [line.split() for line in text.splitlines()]
    assert ["row", "nights", ">=", "48"] in rows and ["column", "cho_day", "<=", "30"] in rows
    assert "senior" not in text


def test_shadow_prices_add_up_to_the_maximum(tmp_path):
    lpx("solve", BAKERY, "--solution", tmp_path / "proof.json")
    dual = json.loads((tmp_path / "proof.json").read_text())["dual"]
    stock = {"flour": 100, "butter": 16, "oven": 24}
    assert sum(Fraction(dual[row]) * stock[row] for row in stock) == Fraction(26690, 43)


def test_an_unbounded_model_gets_a_warning_in_place_of_a_certificate(tmp_path):
    run = lpx("solve", SAMPLES / "arbitrage.lp", "--certificate", tmp_path / "c.vipr")
    assert (run.exit_code, os.listdir(tmp_path)) == (0, [])
    assert "VIPR cannot" in run.stderr


def test_a_picture_is_written_in_the_format_of_its_suffix(tmp_path):
    pytest.importorskip("matplotlib")
    for suffix, start in (("PNG", b"\x89PNG"), ("pdf", b"%PDF")):
        assert render(lambda _: None, f"picture.{suffix}").startswith(start)
    assert lpx("solve", BAKERY, "--plot", tmp_path / "picture.svg").exit_code == 0
    assert "separating into layers" in (tmp_path / "picture.svg").read_text()


@pytest.mark.parametrize(
    ("options", "library"),
    [(["--plot", "a.png"], "matplotlib"), (["--scheduler", "a"], "distributed")],
)
def test_a_missing_extra_gives_the_command_that_installs_it(options, library, monkeypatch):
    monkeypatch.setattr("lpx.core.extras.find_spec", lambda _: None)
    run = lpx("solve", BAKERY, *options)
    assert run.exit_code == 2 and f"-m pip install {library}" in run.stderr


HALF = "Minimize\n obj: x\nSubject To\n a: 2 x = 1\nGeneral\n x\nEnd\n"


def test_every_form_of_an_integer_models_result_says_relaxation(tmp_path):
    model, proof = write(tmp_path, HALF), tmp_path / "proof.json"
    assert lpx("solve", model).stdout.startswith(f"{model}: optimal (relaxation)\n")
    quiet = lpx("solve", model, BAKERY, "-q")
    assert quiet.exit_code == 0
    assert quiet.stdout == f"{model}: optimal 1/2 (relaxation)\n{BAKERY}: optimal 26690/43\n"
    assert [r["relaxed"] for r in lpx("solve", model, BAKERY, "--json").records] == [True, False]
    assert "(relaxation)" in lpx("compare", model, "--strategy", "affine").stdout.split("\n")[0]
    lpx("solve", model, "--solution", proof)
    assert lpx("verify", model, proof).stdout.startswith(f"{proof}: verified (relaxation)\n")
    assert lpx("verify", model, proof, "--json").records[0]["relaxed"] is True


def test_a_repair_is_listed_and_the_status_stays(tmp_path):
    model = write(tmp_path, "max x\nst\n low: 2 x >= 6\n high: 3 x <= 3\nend")
    run = lpx("solve", model, "--repair", "--expect", "infeasible")
    assert run.exit_code == 0 and ["row", "low", "lower", "-4", "-4"] in map(
        str.split, run.stdout.split("\n")
    )
    (record,) = lpx("solve", model, "--repair", "--json").records
    assert record["repair"] == {
        "total": "4",
        "rows": {"low": "-4"},
        "columns": {},
        "objective": "1",
    }
    assert "repair" not in lpx("solve", BAKERY, "--repair", "--json").records[0]


def test_a_miss_by_rounding_is_told(tmp_path):
    rows = "".join(f" {name} = {1 / 3}\n" for name in "xyz")
    run = lpx("solve", write(tmp_path, f"min x\nst\n{rows} x + y + z = 1\nend"))
    assert run.exit_code == 0 and "by only 1e-16 in all, which rounding" in run.stderr
