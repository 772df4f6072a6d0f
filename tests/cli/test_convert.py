"""`lpx convert`, as a user runs it."""

import gzip

import pytest

from lpx.io.reader import read_model
from tests.support.command import lpx
from tests.support.files import CASES, expected_outcomes, numbers_of, read

READABLE = [case["file"] for case in expected_outcomes() if case["outcome"] != "error"]


@pytest.mark.parametrize("format", ["mps", "lp"])
def test_every_readable_case_keeps_its_numbers(format):
    for name in READABLE:
        done = lpx("convert", CASES / name, "-", "--to", format)
        assert done.exit_code == 0
        assert numbers_of(read(done.stdout, format)) == numbers_of(read_model(CASES / name))


def test_standard_input_may_be_compressed_and_the_sense_overruled(tmp_path):
    packed = gzip.compress(b"min\n x\nst\n x <= 1/3\nend\n")
    done = lpx("convert", "-", tmp_path / "é a.mps.xz", "--maximize", stdin=packed)
    assert read_model(tmp_path / "é a.mps.xz").maximize
    assert "maximised as asked" in done.stderr
    assert "p/q" in done.stderr


def test_a_replaced_name_is_shown_as_text():
    done = lpx("convert", "-", "-", stdin="min\n a[bold]\x1b[31m]\nend\n")
    assert "'a[bold]\\x1b[31m]' by 'a[bold]_[31m]'" in done.stderr
    assert "\x1b" not in done.stdout + done.stderr


def test_a_refused_model_leaves_the_target_as_it_was(tmp_path):
    (target := tmp_path / "old.lp").write_text("old")
    done = lpx("convert", CASES / "refuse_row_typo.mps", target)
    assert (done.exit_code, target.read_text()) == (3, "old")
    assert "refuse_row_typo.mps, line 12" in done.stderr
    assert list(tmp_path.iterdir()) == [target]


@pytest.mark.parametrize(
    ("target", "exit_code", "words"),
    [("a.txt", 2, "--to"), ("missing/a.lp", 3, "folder does not exist"), ("", 3, "directory")],
)
def test_a_bad_target_is_refused(tmp_path, target, exit_code, words):
    done = lpx("convert", CASES / "pulp_max.lp", tmp_path / target)
    assert done.exit_code == exit_code
    assert words in done.stderr
