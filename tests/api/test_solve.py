import copy
import pickle
import sys
from fractions import Fraction

import highspy
import pytest

import lpx
from lpx.core.threads import allowed_threads, cores
from tests.support.command import SAMPLES
from tests.support.models import make_model


def test_the_public_names_are_the_promised_ones():
    assert set(lpx.__all__) == {
        *("read", "solve", "ranges", "kappa", "linprog"),
        *("Model", "Problem", "Result", "RangesResult", "KappaResult", "LinprogResult"),
        *("FileError", "LimitReached", "ProofError"),
    }
    assert all(getattr(lpx, name).__doc__ for name in lpx.__all__)


def test_results_are_fractions_by_name():
    result = lpx.solve(lpx.read(SAMPLES / "bakery.mps"))
    assert (result.status, result.objective) == ("optimal", Fraction(26690, 43))
    assert type(result.objective) is Fraction and type(result.objective.numerator) is int
    assert result.primal == {
        name: Fraction(n, 43) for name, n in (("bread", 890), ("buns", 620), ("cake", 390))
    }
    assert (result.ray, result.basis, result.conflict) == (None, None, None)
    assert result.stage_seconds.keys() >= {"read", "check"}


def test_the_samples_have_the_statuses_that_they_describe():
    assert lpx.solve(SAMPLES / "short_staffed.lp").status == "infeasible"
    assert lpx.solve(SAMPLES / "arbitrage.lp").ray["dollars_to_euros"] > 0


def test_highs_is_wrong_about_the_nearly_parallel_sample():
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(SAMPLES / "near_parallel.lp"))
    highs.run()
    assert lpx.solve(SAMPLES / "near_parallel.lp").objective == 40
    assert highs.getObjectiveValue() == pytest.approx(100)


def test_long_values_print_copy_and_pickle_under_pythons_digit_limit():
    limit = sys.get_int_max_str_digits()
    result = lpx.solve(make_model([[3]], [1], row_lower=[10**6000]))
    value = result.objective
    assert (
        value == Fraction(10**6000, 3) == copy.deepcopy(value) == pickle.loads(pickle.dumps(value))
    )
    assert str(value) == f"{value}" == "1" + "0" * 6000 + "/3"
    assert min(len(repr(result)), len(repr(result.primal))) > 6000
    assert result.objective_float is None and sys.get_int_max_str_digits() == limit


def test_crossed_bounds_are_their_own_proof():
    result = lpx.solve(make_model([], [1], lower=[2], upper=[1]), vertex=True)
    assert (result.status, result.conflict) == ("infeasible", "x1")
    assert result.iis == {"columns": {"x1": "both"}, "rows": {}}


def test_no_time_gives_a_limit_and_no_values():
    result = lpx.solve(SAMPLES / "bakery.mps", time_limit=0)
    assert (result.status, result.objective, result.primal) == ("limit", None, None)


def test_a_listener_sees_every_step():
    steps = []
    result = lpx.solve(SAMPLES / "bakery.mps", presolve=False, on_step=steps.append)
    assert len(steps) == result.iterations > 0


@pytest.mark.parametrize("threads", [0, -1, 1.5, "2", None, True])
def test_a_bad_number_of_threads_is_refused(threads):
    with pytest.raises(ValueError, match="threads"):
        lpx.solve(SAMPLES / "bakery.mps", threads=threads)


def test_the_solve_gets_its_threads_up_to_the_cores():
    def allowed(**options):
        seen = set()
        lpx.solve(SAMPLES / "bakery.mps", on_step=lambda _: seen.add(allowed_threads()), **options)
        return seen

    assert (allowed(), allowed(threads=10**9)) == ({1}, {cores()})


def raising(error):
    def fail(*_):
        raise error

    return fail


def test_a_solve_that_is_cut_off_in_the_check_has_located_the_optimum(monkeypatch):
    assert not lpx.solve(SAMPLES / "bakery.mps").optimum_located
    assert not lpx.solve(SAMPLES / "bakery.mps", on_step=raising(MemoryError)).optimum_located
    monkeypatch.setattr("lpx.api.checked.check", raising(MemoryError))
    result = lpx.solve(SAMPLES / "bakery.mps")
    assert (result.status, result.optimum_located, result.objective) == ("limit", True, None)
    assert "located but not yet proven" in lpx.linprog([1]).message
    monkeypatch.setattr("lpx.api.checked.check", raising(KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt, match="located but not yet proven"):
        lpx.solve(SAMPLES / "bakery.mps")


@pytest.mark.parametrize(("rows", "is_located"), [(20, True), (2400, False)])
def test_the_finish_of_a_subset_of_the_rows_has_located_nothing(rows, is_located, monkeypatch):
    """The model has tangents of a parabola for its rows. Very many are solved by row generation."""
    monkeypatch.setattr("lpx.solver.ipm_run.exact_point", raising(MemoryError))
    points = [Fraction(k, rows) for k in range(rows)]
    tangents, heights = [[2 * t, -1] for t in points], [t * t for t in points]
    given = {"bounds": (None, None), "method": "interior-point"}
    result = lpx.linprog([-0.7, 1], tangents, heights, **given).proof
    assert (result.status, result.optimum_located) == ("limit", is_located)


def test_bad_arguments_raise(tmp_path):
    with pytest.raises(lpx.FileError, match=r"none\.mps"):
        lpx.solve(tmp_path / "none.mps")
    with pytest.raises(ValueError, match="choose from vy"):
        lpx.solve(SAMPLES / "bakery.mps", strategy="ellipsoid")
