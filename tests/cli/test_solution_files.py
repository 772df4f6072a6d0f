"""The suffixes of `--solution`, and files that an earlier run has left."""

import bz2
import csv
import gzip
import lzma

import pytest

from tests.support.command import SAMPLES, lpx

BAKERY = SAMPLES / "bakery.mps"


@pytest.mark.parametrize(("suffix", "module"), [(".gz", gzip), (".bz2", bz2), (".xz", lzma)])
@pytest.mark.parametrize(
    ("option", "name"),
    [("--solution", "x.sol"), ("--solution", "x.csv"), ("--certificate", "x.vipr")],
)
def test_a_compression_suffix_compresses_the_same_file(tmp_path, option, name, suffix, module):
    plain, packed = tmp_path / name, tmp_path / (name + suffix)
    for path in plain, packed:
        assert lpx("solve", BAKERY, option, path).exit_code == 0
    assert module.decompress(packed.read_bytes()) == plain.read_bytes()


@pytest.mark.parametrize(
    ("name", "warns"), [("x.xlsx", True), ("x.sol.zst", True), ("x.out", False)]
)
def test_the_suffix_of_another_format_gets_json_and_a_warning(tmp_path, name, warns):
    run = lpx("solve", BAKERY, "--solution", tmp_path / name)
    assert ("plain JSON" in run.stderr) == warns and (tmp_path / name).read_text().startswith("{")


def table_of(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_a_csv_file_has_each_value_as_a_decimal_and_exactly(tmp_path):
    lpx("solve", BAKERY, "--solution", path := tmp_path / "x.csv")
    cells = {(row["kind"], row["name"]): (row["value"], row["exact"]) for row in table_of(path)}
    assert (float(cells["primal", "bread"][0]), cells["primal", "bread"][1]) == (890 / 43, "890/43")
    assert (cells["status", ""][0], cells["dual", "oven"][1]) == ("optimal", "500/43")
    path.write_text(path.read_text().replace("20.69", "21.69"))
    assert "differs from the exact one" in lpx("verify", BAKERY, path).stdout


def test_a_csv_file_is_read_as_a_spreadsheet_saves_it_but_no_row_is_skipped(tmp_path):
    lpx("solve", BAKERY, "--solution", path := tmp_path / "x.csv")
    rows = [*csv.reader(path.read_text().splitlines()), [""] * 4]
    with open(path, "w", newline="") as file:
        csv.writer(file, delimiter=";", quoting=csv.QUOTE_ALL).writerows(rows)
    assert lpx("verify", BAKERY, path).exit_code == 0
    path.write_text(path.read_text().replace("objective", "Objective"))
    run = lpx("verify", BAKERY, path)
    assert run.exit_code == 3 and "line 5: unknown kind 'Objective'" in run.stderr


def test_no_name_in_a_csv_file_is_a_formula(tmp_path):
    names = ["=SUM(A1)", "+x", "-x", "@x", "'x", 'a,"b"', "größe"]
    columns = "".join(f" {name} c 1\n" for name in names)
    (model := tmp_path / "m.mps").write_text(
        f"NAME\nROWS\n N c\nCOLUMNS\n{columns}ENDATA\n", "utf-8"
    )
    lpx("solve", model, "--vertex", "--solution", path := tmp_path / "x.csv")
    written = [row["name"] for row in table_of(path) if row["kind"] == "primal"]
    assert written == [f"'{name}" for name in names[:5]] + names[5:]
    assert not any(
        cell.startswith(tuple("=+-@")) for row in table_of(path) for cell in row.values()
    )
    assert lpx("verify", model, path).exit_code == 0


def test_an_unbounded_model_leaves_no_older_certificate(tmp_path):
    lpx("solve", BAKERY, "--certificate", path := tmp_path / "proof.vipr")
    run = lpx("solve", SAMPLES / "arbitrage.lp", "--certificate", path)
    assert (run.exit_code, path.exists()) == (0, False)
    assert f"{path} from an earlier run was removed" in run.stderr


@pytest.mark.parametrize("arguments", [(BAKERY, "--time-limit", 0), (SAMPLES / "absent.mps",)])
def test_a_run_without_an_answer_keeps_an_older_file_and_says_so(tmp_path, arguments):
    (path := tmp_path / "proof.json").write_text("older")
    run = lpx("solve", *arguments, "--solution", path)
    assert run.exit_code > 0 and path.read_text() == "older"
    assert f"{path} from an earlier run is still there" in run.stderr
