from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize, sparse

from lpx import linprog


def test_random_programs_agree_with_scipy():
    rng = np.random.default_rng(3)
    pairs = [(0, None), (None, 4), (-2, 3), (-np.inf, np.inf)]
    seen = set()
    for _ in range(25):
        arguments = {
            "c": rng.normal(size=5).round(3),
            "A_ub": rng.normal(size=(2, 5)).round(3),
            "b_ub": rng.normal(size=2).round(3),
            "A_eq": sparse.csr_array(rng.normal(size=(2, 5)).round(3)),
            "b_eq": rng.normal(size=2).round(3),
            "bounds": [pairs[k] for k in rng.integers(4, size=5)],
        }
        ours, theirs = (
            linprog(**arguments),
            optimize.linprog(**arguments, options={"presolve": False}),
        )
        seen.add(ours.status)
        assert (ours.status, ours.success) == (theirs.status, theirs.success)
        if ours.success:
            for field in ("fun", "x", "slack", "con"):
                assert np.allclose(np.array(ours[field], float), theirs[field], atol=1e-7)
            for field in ("ineqlin", "eqlin", "lower", "upper"):
                assert np.allclose(ours[field].marginals.astype(float), theirs[field].marginals)
                assert np.allclose(ours[field].residual.astype(float), theirs[field].residual)
    assert seen == {0, 2, 3}


@pytest.mark.parametrize(
    "tenth", [0.1, np.float32(0.1), "0.1", "1/10", Decimal("0.1"), Fraction(1, 10)], ids=repr
)
def test_a_number_is_read_as_it_prints(tenth):
    for matrix in ([[tenth]], np.array([[tenth]]), [np.array([tenth])]):
        assert linprog([-1], matrix, [3]).fun == -30


def test_a_long_integer_beside_a_float_is_not_rounded():
    result = linprog([1, 0], A_eq=[[1, 0], [0, 1]], b_eq=[2**60 + 1, 0.5])
    assert list(result.x) == [2**60 + 1, Fraction(1, 2)]
    assert type(result.x[0]) is Fraction


def test_repeated_sparse_entries_add_up_exactly():
    matrix = sparse.coo_matrix(([0.1, 0.2], ([0, 0], [0, 0])))
    assert linprog([-1], matrix, [3]).fun == -10


@pytest.mark.parametrize(
    "bounds",
    [
        (1, 2),
        [(1, 2)],
        [(1, None), ("1", "inf")],
        np.array([[1, 2], [1, 3]]),
        optimize.Bounds(1, 2),
    ],
)
def test_bounds_come_in_each_of_scipys_forms(bounds):
    assert linprog([1, 1], bounds=bounds, method="highs").fun == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"c": [1, np.nan]}, r"c\[1\]"),
        ({"c": [[1, 2], [3, 4]]}, "one dimension"),
        ({"A_ub": [[1]], "b_ub": [1]}, "A_ub has 1 columns"),
        ({"A_ub": [[1, 2], [3]], "b_ub": [1, 1]}, "rows of one length"),
        ({"A_eq": [[1, 2]]}, "b_eq has 0"),
        ({"A_eq": [[1, None]], "b_eq": [1]}, r"A_eq\[0, 1\]"),
        ({"bounds": [(0, 1)] * 3}, "bounds must be"),
        ({"A_ub": [[1, 1]], "b_ub": [-np.inf]}, "no value can meet"),
        ({"bounds": (np.inf, None), "options": {"repair": True}}, "no value can meet"),
        ({"integrality": [1, 0]}, "linear programs only"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        linprog(**{"c": [1, 1]} | arguments)


def test_an_unused_option_is_not_dropped_in_silence():
    with pytest.warns(optimize.OptimizeWarning, match="tol"):
        assert linprog([1], options={"tol": 1, "time_limit": 0}).status == 1


def test_maxiter_allows_just_so_many_iterations():
    arguments = [-3, -2, -4], [[2, 1, 3], [1, 3, 1], [3, 2, 1]], [10, 8, 9]
    needed, steps = linprog(*arguments, options={"maxiter": 1000}).nit, []
    assert linprog(*arguments, options={"maxiter": needed}).success
    cut = linprog(*arguments, options={"maxiter": needed - 1}, callback=steps.append)
    assert (cut.status, cut.nit, len(steps), cut.x) == (1, needed - 1, needed - 1, None)


def test_the_result_is_a_mapping():
    result = linprog([-1], [[3]], [1])
    assert isinstance(result, Mapping) and dict(result).keys() >= optimize.linprog([1]).keys() - {
        *("crossover_nit", "mip_node_count", "mip_dual_bound", "mip_gap")
    }
    assert all(getattr(result, field) is value for field, value in result.items())
    assert ("fun" in result, "_x" in result, result.get("absent")) == (True, False, None)
    assert list(result["ineqlin"]["marginals"]) == [Fraction(-1, 3)]


@pytest.mark.parametrize("method", ["simplex", "revised simplex", "highs", "HiGHS-DS", "highs-ipm"])
def test_scipys_vertex_methods_give_a_vertex(method):
    arguments = [-1, -1, -1], [[1, 1, 1], [1, 2, 3]], [1, 9]
    assert sorted(linprog(*arguments, method=method, options={"presolve": False}).x) == [0, 0, 1]
    assert linprog(*arguments, method=method, options={"vertex": False}).proof.basis is None


@pytest.mark.parametrize("options", [{"legacy": "1.13"}, {"precision": 2, "suppress": True}])
@pytest.mark.parametrize("kind", [np.float64, np.float32, np.longdouble])
def test_numpys_print_options_do_not_change_a_number(options, kind):
    side = np.array([1], dtype=kind) / 3
    plain = linprog([1], A_eq=[[1]], b_eq=side, bounds=(side[0], None)).fun
    with np.printoptions(**options):
        assert linprog([1], A_eq=[[1]], b_eq=side, bounds=(side[0], None)).fun == plain
    assert kind(plain.numerator) / kind(plain.denominator) == pytest.approx(side[0], rel=1e-7)


def test_nan_is_no_bound_as_in_scipy():
    bounds = np.array([(None, 2), (1, None)], dtype=float)
    assert list(linprog([-1, 1], bounds=bounds).x) == [2, 1]
