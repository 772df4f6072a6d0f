"""`lpx solve --basis` and `--start`, for one model and for many."""

import gzip
import shutil

import pytest

from tests.support.command import SAMPLES, lpx

BAKERY, ALLOY, INFEASIBLE = (SAMPLES / n for n in ("bakery.mps", "alloy.lp", "short_staffed.lp"))
BASIS = (
    "NAME          BAKERY\n XU bread     flour\n XU buns      butter\n XU cake      oven\nENDATA\n"
)


def test_basis_implies_vertex_and_starts_the_next_solve(tmp_path):
    (cold,) = lpx("solve", BAKERY, "--basis", path := tmp_path / "a.bas.gz", "--json").records
    assert cold["basis"] and gzip.decompress(path.read_bytes()).decode() == BASIS
    (warm,) = lpx("solve", BAKERY, "--start", path, "--basis", path, "--json").records
    assert (warm["objective"], warm["iterations"], warm["warnings"]) == (cold["objective"], 0, [])


def test_a_basis_passes_through_the_standard_streams():
    assert lpx("solve", BAKERY, "--basis", "-").stdout == BASIS
    assert lpx("solve", BAKERY, "--start", "-", "--json", stdin=BASIS).records[0]["iterations"] == 0
    assert lpx("solve", "-", "--start", "-", stdin=BASIS).exit_code == 2


def test_a_model_without_an_optimum_leaves_no_basis_file(tmp_path):
    (path := tmp_path / "a.bas").write_text(BASIS)
    finished = lpx("solve", INFEASIBLE, "--basis", path)
    assert finished.exit_code == 0 and "has no optimal basis" in finished.stderr
    assert not path.exists()


def test_a_batch_finds_each_models_basis_in_the_folder_that_it_wrote(tmp_path):
    twin = shutil.copy(ALLOY, tmp_path / "bakery.lp")
    models, folder = (BAKERY, twin, INFEASIBLE), tmp_path / "bases"
    lpx("solve", *models, "--basis", folder)
    assert sorted(path.name for path in folder.iterdir()) == ["bakery.bas", "bakery_2.bas"]
    *warm, cold = lpx("solve", *models, "--start", folder, "--json", "--jobs", 2).records
    assert [(each["iterations"], each["warnings"]) for each in warm] == [(0, [])] * 2
    assert cold["status"] == "infeasible" and "no basis file for this model" in cold["warnings"][0]


def test_one_file_serves_a_batch_and_a_misfit_gets_a_warning(tmp_path):
    (path := tmp_path / "a.bas").write_text(BASIS)
    finished = lpx("solve", BAKERY, ALLOY, "--start", path, "--json")
    own, other = finished.records
    assert finished.exit_code == 0 and own["iterations"] == 0 and other["status"] == "optimal"
    assert "a column that the model lacks" in finished.stderr


def test_a_missing_or_malformed_start_exits_with_3(tmp_path):
    finished = lpx("solve", BAKERY, "--start", path := tmp_path / "a.bas")
    assert finished.exit_code == 3 and "a.bas: no such file" in finished.stderr
    path.write_text(BASIS.replace("XU buns", "XV buns"))
    finished = lpx("solve", BAKERY, "--start", path, "--json")
    assert finished.exit_code == 3 and f"{path}, line 3: expected" in finished.records[0]["error"]


def test_a_missing_start_gives_a_record_for_each_model(tmp_path):
    finished = lpx("solve", BAKERY, ALLOY, "--start", tmp_path / "a.bas", "--json")
    assert finished.exit_code == 3
    assert [each["file"] for each in finished.records] == [str(BAKERY), str(ALLOY)]
    assert all("a.bas: no such file" in each["error"] for each in finished.records)


@pytest.mark.parametrize("option", ["--solution", "--certificate", "--trace-file"])
@pytest.mark.parametrize("start", ["bakery.bas", "."])
def test_no_other_output_overwrites_the_start(option, start, tmp_path):
    (path := tmp_path / "bakery.bas").write_text(BASIS)
    finished = lpx("solve", BAKERY, "--start", tmp_path / start, option, path)
    assert finished.exit_code == 2 and "would overwrite the file of --start" in finished.stderr
    assert path.read_text() == BASIS


@pytest.mark.parametrize("name", ["short_staffed.bas", "."])
def test_a_model_without_an_optimum_keeps_its_start(name, tmp_path):
    (path := tmp_path / "short_staffed.bas").write_text(BASIS)
    finished = lpx("solve", INFEASIBLE, "--start", tmp_path / name, "--basis", tmp_path / name)
    assert finished.exit_code == 0 and "is still there" in finished.stderr
    assert path.read_text() == BASIS


def test_a_start_does_not_go_with_textbook():
    finished = lpx("solve", BAKERY, "--start", "-", "--textbook", stdin=BASIS)
    assert finished.exit_code == 2 and "cannot go with --textbook" in finished.stderr
