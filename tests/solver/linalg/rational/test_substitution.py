import random

import numpy as np
import pytest
from gmpy2 import mpq, mpz

from lpx.core.arrays import filled, rationals
from lpx.core.matrix import SparseMatrix
from lpx.core.vector import Vector
from lpx.solver.linalg.rational._substitution import Substitution


def substitution(table, rhs):
    rows = SparseMatrix.from_dense(table.T)
    return Substitution(rows.start, rows.index, rows.value, rhs)


@pytest.mark.parametrize("bits", [3, 60, 700])
@pytest.mark.parametrize("seed", range(5))
def test_substitution_equals_that_in_plain_fractions(seed, bits):
    rng, size, given = random.Random(seed), 20, 4

    def number():
        return mpq(rng.choice([-1, 1]) * rng.randint(1, 2**bits), rng.choice([1, 10, 3**30]))

    table, x = filled(size * size).reshape(size, size), filled(size)
    for i in range(size):
        for j in (i, *rng.choices(range(i + 1), k=3)):
            table[i, j] = number()
    rhs = rationals(number() * rng.randrange(2) for _ in range(size))
    unknowns = substitution(table, rhs)
    for j in range(given):
        numerator, denominator = mpz(rng.getrandbits(bits)), mpz(rng.getrandbits(bits) + 1)
        unknowns.assign(np.array([j]), [numerator], denominator)
        x[j] = mpq(numerator, denominator)
    assert Vector(*unknowns.residuals(np.arange(size))).reduced().tolist() == list(rhs - table @ x)
    for i in range(given, size):
        x[i] = (rhs[i] - table[i] @ x) / table[i, i]
    unknowns.solve(np.arange(given, size), np.arange(given, size))
    assert Vector(*unknowns.solution()).reduced().tolist() == x.tolist()


def test_a_growing_denominator_moves_into_a_few_shared_divisors():
    size = 400
    table = np.eye(size, dtype=int) * 1000 - np.eye(size, k=-1, dtype=int) * 999
    unknowns = substitution(table, rationals([1] * size))
    unknowns.solve(np.arange(size), np.arange(size))
    dividends, divisors = unknowns.solution()
    assert max(dividend.denominator.bit_length() for dividend in dividends) <= 512
    assert len(set(map(id, divisors))) < 10
