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


def assert_equal(found, exact):
    for sign, log2, value in zip(found.sign, found.log2, exact, strict=True):
        assert sign == (value > 0) - (value < 0)
        if value:
            size = math.log2(abs(value.numerator)) - math.log2(value.denominator)
            assert log2 == pytest.approx(size, abs=1e-11)


def assert_is_tableau(rows, a, b, c):
    """Zeros are true zeros, and every other entry is right to a double's accuracy."""
    lp, a = rows.coordinates, np.array(a, dtype=object)
    pattern, bordered = lp.pattern, np.column_stack([a, b])
    exact = exact_matrix(a[:, pattern.basic].tolist()).solve(exact_matrix(bordered.tolist()))
    exact = np.array([[as_fraction(v) for v in row] for row in exact.tolist()])
    assert len(pattern.row) == np.count_nonzero(exact[:, :-1])
    assert_equal(lp.entries, exact[pattern.row, pattern.column])
    assert_equal(lp.rhs, exact[:, -1])
    reduced = np.append(c, 0) - np.array(c)[pattern.basic] @ exact
    assert_equal(lp.cost, reduced[:-1])
    assert_equal(lp.constant, -reduced[-1:])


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
        assert largest_scaled_entry(rows, weights) < LARGEST_ENTRY_BITS + 0.1
        assert_is_tableau(rows, a, b, c)


@pytest.mark.parametrize(
    ("digits", "bits"), [(10, []), (90, [560]), (900, [560, 1120, 2240, 4480])]
)
def test_the_precision_rises_as_far_as_the_cancellation_asks(digits, bits):
    hair, raises = Fraction(1, 10**digits), []
    third = Fraction(1, 3)
    a, b, c = [[third, 1, 1, 1], [third, 1 + hair, 1 - hair, 7]], [1, 1 + 5 * hair], [1, 2, 3, 4]
    rows = Tableau(make_form(a, b, c), np.array([9e3, 9e3, 0, 0]), on_raise=raises.append)
    assert raises == bits
    assert_is_tableau(rows, a, b, c)


def test_a_hilbert_matrix_is_inverted_to_a_double_in_every_entry():
    size = 40
    a = [[Fraction(1, i + j + 1) for j in range(size + 3)] for i in range(size)]
    b, c = [Fraction(i == 0) for i in range(size)], [Fraction(1)] * (size + 3)
    assert_is_tableau(Tableau(make_form(a, b, c), np.zeros(size + 3)), a, b, c)


@pytest.mark.parametrize("kind", [Tableau, Echelon])
def test_free_columns_and_dependent_rows_drop_out(kind):
    a = [[1, 2, 1, 0, 1], [2, 4, 0, 1, 3], [3, 6, 1, 1, 4]]
    lower = [-INF, -INF, 0, 0, 0]
    rows = kind(make_form(a, [1, 2, 3], [1, 2, 0, 0, 0], lower), np.zeros(3))
    assert (rows.coordinates.pattern.columns, len(rows.coordinates.pattern.basic)) == (3, 1)
    assert not len(rows.inconsistent_rows()) and not len(rows.unbounded_columns()[0])
    rows = kind(make_form(a, [1, 2, 4], [1, 3, 0, 0, 0], lower), np.zeros(3))
    assert len(rows.inconsistent_rows()) == len(rows.unbounded_columns()[0]) == 1


def test_an_echelon_form_of_a_chain_stays_sparse():
    size = 200
    a = np.hstack([2 * np.eye(size) - np.eye(size, k=1), -np.eye(size)]).astype(int).tolist()
    form, weights = make_form(a, [1] * size, [1] * 2 * size), np.repeat([0.0, -20], size)
    echelon, tableau = Echelon(form, weights), Tableau(form, weights)
    assert largest_scaled_entry(echelon, weights) < LARGEST_ENTRY_BITS
    assert (
        len(echelon.coordinates.pattern.row) < 4 * size < len(tableau.coordinates.pattern.row) / 9
    )
