import pytest

from lpx.families.catalogue import FAMILIES, generate
from lpx.io.reader import read_model
from tests.support.command import lpx


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_a_written_family_reads_back_exactly(family, suffix, tmp_path):
    path = tmp_path / f"model.{suffix}"
    assert lpx("generate", family, "--output", path).exit_code == 0
    written, made = read_model(path), generate(family)
    assert (written.matrix.to_dense() == made.matrix.to_dense()).all()
    for part in ("cost", "lower", "upper", "row_lower", "row_upper"):
        assert (getattr(written, part) == getattr(made, part)).all()
    assert written.maximize == made.maximize


def test_the_seed_settles_the_model():
    first, again, other = (
        lpx("generate", "tiered-flow", "--size", 9, "--digits", 1, "--seed", seed).stdout
        for seed in (1, 1, 2)
    )
    assert first == again != other


def test_an_option_that_a_family_does_not_take_causes_a_warning():
    assert "--seed has no effect on hilbert" in lpx("generate", "hilbert", "--seed", 1).stderr


@pytest.mark.parametrize("arguments", [["cube"], ["tiered-flow", "--size", 2]])
def test_wrong_usage_exits_with_2(arguments):
    assert lpx("generate", *arguments).exit_code == 2
