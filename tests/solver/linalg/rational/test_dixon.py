import random

import flint
import numpy as np
import pytest
from gmpy2 import invert, mpq, mpz

from lpx.core.arrays import rationals
from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.lu.modular_matrix import primes
from lpx.solver.linalg.rational._reconstruction import reconstruct
from lpx.solver.linalg.rational.dixon import DixonSystem, Singular

PRIME = next(primes())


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


def test_a_solution_is_not_mistaken_for_a_small_one_with_the_same_low_digits():
    system = DixonSystem(SparseMatrix.from_dense([[1]]))
    assert system.solve(rationals([1 + PRIME**9])).reduced().tolist() == [1 + PRIME**9]


def test_a_determinant_that_the_first_prime_divides_is_no_obstacle():
    system = DixonSystem(SparseMatrix.from_dense([[1, 1], [1, 1 + PRIME]]))
    assert system.solve(rationals([0, 1])).reduced().tolist() == [mpq(-1, PRIME), mpq(1, PRIME)]


def test_a_singular_matrix_is_refused():
    with pytest.raises(Singular):
        DixonSystem(SparseMatrix.from_dense([[1, 2], [2, 4]]))


def test_the_empty_system_has_the_empty_solution():
    system = DixonSystem(SparseMatrix.unit_columns(0, np.arange(0)))
    assert len(system.solve(rationals([]))) == len(system.solve_transposed(rationals([]))) == 0


@pytest.mark.parametrize("bits", [5, 60, 200, 5000])
def test_a_fraction_is_reconstructed_from_its_residue(bits):
    rng = random.Random(bits)
    modulus = mpz(PRIME) ** (bits // 30 + 2)
    for _ in range(20):
        fraction = mpq(rng.getrandbits(bits) - 2 ** (bits - 1), rng.getrandbits(bits) + 1)
        residue = fraction.numerator * invert(fraction.denominator, modulus)
        assert mpq(*reconstruct(residue, modulus, modulus.bit_length() // 2)) == fraction
