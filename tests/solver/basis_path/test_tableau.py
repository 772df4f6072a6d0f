"""The rows in long floats against the exact tableau of the same basis."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

from lpx.solver.basis_path.tableau import Echelon, Tableau
from lpx.solver.basis_path.thresholds import LARGEST_ENTRY_BITS
from tests.support.exact_lls import as_fraction, exact_matrix
from tests.support.models import INF, make_form


def assert_equal(found, exact, log2_scale=math.inf):
    """Zeros are true zeros. Other entries are right to 35 bits, or negligible once scaled."""
    scales = np.broadcast_to(log2_scale, len(exact))
    for sign, log2, value, scale in zip(found.sign, found.log2, exact, scales, strict=True):
        assert bool(sign) == bool(value)
        if value:
            size = math.log2(abs(value.numerator)) - math.log2(value.denominator)
            unit = max(size, -scale)
            error = sign * 2 ** (log2 - unit) - (1 if value > 0 else -1) * 2 ** (size - unit)
            assert abs(error) < 2**-35


def assert_is_tableau(rows, weights, a, b, c):
    while rows.keep_accurate(weights, math.inf):
        rows.rebalance(weights)
    lp, a = rows.coordinates, np.array(a, dtype=object)
    pattern, bordered = lp.pattern, np.column_stack([a, b])
    exact = exact_matrix(a[:, pattern.basic].tolist()).solve(exact_matrix(bordered.tolist()))
    exact = np.array([[as_fraction(v) for v in row] for row in exact.tolist()])
    assert len(pattern.row) == np.count_nonzero(exact[:, :-1])
    log2_scale = weights[pattern.column] - weights[pattern.basic][pattern.row]
    assert_equal(lp.entries, exact[pattern.row, pattern.column], log2_scale)
    assert_equal(lp.rhs, exact[:, -1])
    assert_equal(lp.cost, np.array(c) - np.array(c)[pattern.basic] @ exact[:, :-1])


def largest_scaled_entry(rows, weights):
    return rows.coordinates.scaled(weights, -weights).entries.log2_largest


@pytest.mark.parametrize("seed", range(20))
def test_pivots_keep_the_tableau_exact_to_a_double_and_its_scaled_entries_small(seed):
    rng = random.Random(seed)

    def number():
        size = Fraction(rng.randint(-9, 9), rng.randint(1, 9)) + rng.choice((0, 0, 0, 1))
        return size * Fraction(10) ** rng.choice((0, 0, 0, -40 * (seed % 4), 400 * (seed % 2)))

    m, n = rng.randint(1, 6), rng.randint(7, 12)
    a = [[number() * rng.randint(0, 1) + (i == j) * 31 for j in range(n)] for i in range(m)]
    b, c = [number() for _ in range(m)], [number() for _ in range(n)]
    rows = Tableau(make_form(a, b, c), np.zeros(n))
    for _ in range(6):
        weights = np.array([rng.uniform(-2000, 2000) for _ in range(n)])
        rows.rebalance(weights)
        assert_is_tableau(rows, weights, a, b, c)
        assert largest_scaled_entry(rows, weights) < LARGEST_ENTRY_BITS + 0.1


@pytest.mark.parametrize(
    ("digits", "bits"), [(10, []), (90, [560]), (900, [560, 1120, 2240, 4480])]
)
def test_the_precision_rises_as_far_as_the_cancellation_asks(digits, bits):
    hair, raises = Fraction(1, 10**digits), []
    third = Fraction(1, 3)
    a, b, c = [[third, 1, 1, 1], [third, 1 + hair, 1 - hair, 7]], [1, 1 + 5 * hair], [1, 2, 3, 4]
    weights = np.array([9e3, 9e3, 0, 0])
    rows = Tableau(make_form(a, b, c), weights, on_raise=raises.append)
    assert_is_tableau(rows, weights, a, b, c)
    assert raises == bits


def test_an_entry_may_be_lost_to_cancellation_until_the_weights_make_it_matter():
    third, hair, raises = Fraction(1, 3), Fraction(1, 10**100), []
    a, b, c = [[third, 0, 1], [third, 1, 1 + hair]], [1, 3], [0, 0, 1]
    rows = Tableau(make_form(a, b, c), np.array([0.0, 0, -20]), on_raise=raises.append)
    assert_is_tableau(rows, np.array([0.0, 0, -20]), a, b, c)
    assert not raises
    assert_is_tableau(rows, np.array([0.0, -330, -20]), a, b, c)
    assert raises == [560]


def test_a_hilbert_matrix_is_inverted_to_the_accuracy_of_a_double():
    size = 40
    a = [[Fraction(1, i + j + 1) for j in range(size + 3)] for i in range(size)]
    b, c = [Fraction(i == 0) for i in range(size)], [Fraction(1)] * (size + 3)
    weights = np.zeros(size + 3)
    assert_is_tableau(Tableau(make_form(a, b, c), weights), weights, a, b, c)


@pytest.mark.parametrize("kind", [Tableau, Echelon])
def test_free_columns_and_dependent_rows_drop_out(kind):
    a = [[1, 2, 1, 0, 1], [2, 4, 0, 1, 3], [3, 6, 1, 1, 4]]
    lower = [-INF, -INF, 0, 0, 0]
    rows = kind(make_form(a, [1, 2, 3], [1, 2, 0, 0, 0], lower), np.zeros(3))
    assert (rows.coordinates.pattern.columns, len(rows.coordinates.pattern.basic)) == (3, 1)
    assert not len(rows.inconsistent_rows()) and not len(rows.unbounded_columns())
    rows = kind(make_form(a, [1, 2, 4], [1, 3, 0, 0, 0], lower), np.zeros(3))
    assert len(rows.inconsistent_rows()) == len(rows.unbounded_columns()) == 1


def test_an_echelon_form_of_a_chain_stays_sparse():
    size = 200
    a = np.hstack([2 * np.eye(size) - np.eye(size, k=1), -np.eye(size)]).astype(int).tolist()
    form, weights = make_form(a, [1] * size, [1] * 2 * size), np.repeat([0.0, -20], size)
    echelon, tableau = Echelon(form, weights), Tableau(form, weights)
    assert largest_scaled_entry(echelon, weights) < LARGEST_ENTRY_BITS
    assert (
        len(echelon.coordinates.pattern.row) < 4 * size < len(tableau.coordinates.pattern.row) / 9
    )
