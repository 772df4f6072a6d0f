import random

import flint
import numpy as np
import pytest
from gmpy2 import mpq

from lpx.core.arrays import rationals
from lpx.core.clock import LimitReached, time_limit
from lpx.core.matrix import SparseMatrix
from lpx.core.progress import watching_digits
from lpx.core.threads import thread_limit
from lpx.solver.linalg.lu.modular_matrix import primes
from lpx.solver.linalg.rational.dixon import DixonSystem, Singular
from lpx.solver.linalg.rational.triangular_form import MOST_INVERTED_ROWS

PRIME = next(primes())
LIFTED = MOST_INVERTED_ROWS + 1


@pytest.fixture(autouse=True)
def lift_short_blocks_too(monkeypatch):
    monkeypatch.setattr("lpx.solver.linalg.rational.triangular_form.MOST_SHORT_ROWS", 0)


def random_number(rng, digits):
    return mpq(rng.randrange(-(10**digits), 10**digits) or 1, rng.choice([1, 7, 10**digits]))


def flint_solution(table, rhs):
    def convert(rows):
        return flint.fmpq_mat(
            [[flint.fmpq(int(v.numerator), int(v.denominator)) for v in row] for row in rows]
        )

    solution = convert(table).solve(convert([[v] for v in rhs]))
    return [mpq(int(v.p), int(v.q)) for v in solution.entries()]


@pytest.mark.parametrize("seed", range(40))
def test_solutions_equal_those_of_flint(seed):
    rng = random.Random(seed)
    size, digits = rng.choice([(1, 300), (2, 1), (6, 90), (15, 1), (15, 25), (50, 2)])
    density = rng.choice([0.05, 0.2, 1])
    table = np.zeros((size, size), dtype=object)
    for i, j in np.ndindex(table.shape):
        if rng.random() < density or j == (i + 3) % size:
            table[i, j] = random_number(rng, digits)
    rhs = rationals(random_number(rng, rng.choice([1, 70])) * (k % 3 != 1) for k in range(size))
    system = DixonSystem(SparseMatrix.from_dense(table))
    assert system.solve(rhs).reduced().tolist() == flint_solution(table, rhs)
    assert system.solve_transposed(rhs).reduced().tolist() == flint_solution(table.T, rhs)


def test_many_small_denominators_are_all_found():
    diagonal = list(range(1, 200))
    system = DixonSystem(SparseMatrix.from_dense(np.diag(diagonal).tolist()))
    assert system.solve(rationals([1] * 199)).reduced().tolist() == [mpq(1, d) for d in diagonal]


def cycle(size, corner):
    """An irreducible matrix, x[i] − x[i + 1] but for one entry, with the determinant 1 + corner."""
    table = np.eye(size, dtype=int).astype(object) - np.eye(size, k=1, dtype=int)
    table[-1, 0] = corner
    return table


def test_a_solution_is_not_mistaken_for_a_small_one_with_the_same_low_digits():
    system = DixonSystem(SparseMatrix.from_dense(cycle(LIFTED, PRIME**9)))
    x = system.solve(rationals([0] * (LIFTED - 1) + [1]))
    assert x.reduced().tolist() == [mpq(1, 1 + PRIME**9)] * LIFTED


def test_a_determinant_that_the_first_prime_divides_is_no_obstacle():
    system = DixonSystem(SparseMatrix.from_dense(cycle(LIFTED, PRIME - 1)))
    x = system.solve(rationals([0] * (LIFTED - 1) + [1]))
    assert x.reduced().tolist() == [mpq(1, PRIME)] * LIFTED


@pytest.mark.parametrize("table", [[[1, 0], [2, 0]], [[1, 2]], [[1, 2], [2, 4]], cycle(LIFTED, -1)])
def test_a_singular_matrix_is_refused(table):
    with pytest.raises(Singular):
        DixonSystem(SparseMatrix.from_dense(table))


def test_the_empty_system_has_the_empty_solution():
    system = DixonSystem(SparseMatrix.unit_columns(0, np.arange(0)))
    assert len(system.solve(rationals([]))) == len(system.solve_transposed(rationals([]))) == 0


def block_system(rng, sizes, digits, coupling):
    """A shuffled block triangular table with sparse blocks, and two right-hand sides."""
    size = sum(sizes)
    table = np.zeros((size, size), dtype=object)
    for first, count in zip(np.cumsum(sizes) - sizes, sizes, strict=True):
        for i in range(count):
            for j in (i, (i + 1) % count, rng.randrange(count)):
                table[first + i, first + j] = random_number(rng, digits)
            if rng.random() < coupling:
                table[first + i, rng.randrange(first, size)] = random_number(rng, digits)
    table = table[np.ix_(rng.sample(range(size), size), rng.sample(range(size), size))]
    return table, *(rationals(random_number(rng, 9) for _ in range(size)) for _ in range(2))


@pytest.mark.parametrize("seed", range(20))
def test_block_triangular_systems_are_solved_in_both_directions(seed):
    rng = random.Random(seed)
    sizes = [rng.choice([1, 1, 1, 2, 5, MOST_INVERTED_ROWS, LIFTED, 30]) for _ in range(6)]
    table, rhs, cost = block_system(rng, sizes, rng.choice([2, 17, 60]), rng.choice([0.1, 0.9]))
    x, y = DixonSystem(SparseMatrix.from_dense(table)).solve_both(rhs, cost)
    assert (table @ x.reduced()).tolist() == rhs.tolist()
    assert (table.T @ y.reduced()).tolist() == cost.tolist()


def test_no_entry_carries_the_denominator_of_an_independent_block():
    table, rhs, cost = block_system(random.Random(0), [20] * 6, 17, coupling=0)
    for vector in DixonSystem(SparseMatrix.from_dense(table)).solve_both(rhs, cost):
        assert 4 * max(vector.entry_divisors).bit_length() < vector.denominator.bit_length()


def test_threads_and_earlier_solves_change_no_dividend_or_divisor():
    table, rhs, cost = block_system(random.Random(1), [120, 1, 3, 120, 120], 17, coupling=0.1)
    matrix = SparseMatrix.from_dense(table)
    system = DixonSystem(matrix)
    with thread_limit(2):
        threaded = DixonSystem(matrix).solve_both(rhs, cost)
    alone = system.solve_both(rhs, cost)
    assert not matrix.residual(rhs, alone[0]).dividends.any()
    for vectors in zip(alone, system.solve_both(rhs, cost), threaded, strict=True):
        assert len({(tuple(v.dividends), tuple(v.entry_divisors)) for v in vectors}) == 1


def test_lifting_reports_its_digits_and_heeds_the_time_limit():
    table, rhs, _ = block_system(random.Random(2), [40], 30, coupling=0)
    system, reports = DixonSystem(SparseMatrix.from_dense(table)), []
    with watching_digits(reports.append):
        x = system.solve(rhs)
    assert max(reports) >= x.denominator.num_digits()
    with time_limit(0), pytest.raises(LimitReached):
        system.solve(rhs)
