"""`start`: a good basis spares the pivots, and a bad one changes nothing but the time."""

import random
from dataclasses import replace

import pytest

import lpx
from tests.support.bases import mixed_model
from tests.support.command import SAMPLES
from tests.support.models import make_model
from tests.support.reference import reference_answer

BAKERY = SAMPLES / "bakery.mps"


def basis_file(folder, *records):
    (path := folder / "start.bas").write_text("\n".join(["NAME", *records, "ENDATA"]))
    return path


@pytest.mark.parametrize("vertex", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_a_result_starts_its_own_model_without_a_pivot(seed, vertex):
    model = mixed_model(seed, 8, 12, degenerate=seed % 2)
    earlier = lpx.solve(model, vertex=vertex)
    result = lpx.solve(model, start=earlier)
    assert (result.objective, result.iterations, result.warnings) == (earlier.objective, 0, [])
    assert result.strategy == "simplex" and result.basis is None


def test_a_result_is_matched_by_name():
    model = mixed_model(0)
    order = slice(None, None, -1)
    flipped = make_model(
        model.matrix.to_dense()[order, order].tolist(),
        *(getattr(model, f)[order] for f in ("cost", "row_lower", "row_upper", "lower", "upper")),
        maximize=model.maximize,
        row_names=model.row_names[order],
        column_names=model.column_names[order],
    )
    assert lpx.solve(flipped, start=lpx.solve(model, vertex=True)).iterations == 0


@pytest.mark.parametrize("seed", range(30))
def test_the_basis_of_another_model_gives_the_right_answer(seed):
    """It has other sizes, bounds and entries, and the model may have no optimum."""
    rng = random.Random(seed)
    other = mixed_model(seed + 100, rng.randint(2, 6), rng.randint(3, 8))
    model = mixed_model(seed, degenerate=True, density=0.4)
    model = replace(model, maximize=rng.random() < 0.5, matrix=mixed_model(seed % 20).matrix)
    result = lpx.solve(model, start=lpx.solve(other, vertex=True), vertex=seed % 2 == 0)
    assert (result.status, result.objective) == reference_answer(model)


def test_a_singular_basis_gets_a_warning(tmp_path):
    model = make_model([[1, 2], [2, 4]], [-1, -1], row_upper=[3, 7])
    result = lpx.solve(model, start=basis_file(tmp_path, " XU x1 R1", " XU x2 R2"))
    assert result.objective == -3 and "singular" in "".join(result.warnings)


@pytest.mark.parametrize("codes", ["1 1 1", "0 0 0"])
def test_a_wrong_number_of_basic_members_gets_a_warning(codes, tmp_path):
    (path := tmp_path / "a.bas").write_text(
        f"HiGHS v1\nValid\n# Columns 3\n{codes}\n# Rows 3\n1 2 2\n"
    )
    result = lpx.solve(BAKERY, start=path)
    assert result.objective == lpx.solve(BAKERY).objective and "basic" in "".join(result.warnings)


def test_a_result_without_an_optimum_gets_a_warning():
    result = lpx.solve(BAKERY, start=lpx.solve(SAMPLES / "arbitrage.lp"))
    assert result.status == "optimal" and "unbounded has no basis" in result.warnings[0]


def test_a_bad_start_raises(tmp_path):
    with pytest.raises(ValueError, match="start: expected a path or a Result, found dict"):
        lpx.solve(BAKERY, start={})
    with pytest.raises(lpx.FileError, match="no such file"):
        lpx.solve(BAKERY, start=tmp_path / "none.bas")


def test_a_problem_takes_a_start_in_place_of_its_last_basis_and_keeps_it():
    problem = lpx.Problem(BAKERY)
    first = problem.solve(vertex=True)
    assert problem.solve(maximize=False).objective == 0
    assert problem.solve(start=first).iterations == 0
    assert problem.solve().iterations == 0
