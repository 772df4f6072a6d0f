import random
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial, reduce

import numpy as np
import pytest
from gmpy2 import invert, mpq, mpz

from lpx.core.arrays import rationals
from lpx.core.clock import LimitReached
from lpx.core.matrix import SparseMatrix
from lpx.core.progress import watching_digits
from lpx.core.vector import Vector
from lpx.solver.linalg.lu.factorisation import LUFactorisation
from lpx.solver.linalg.lu.modular_matrix import ModularMatrix, primes
from lpx.solver.linalg.rational._radix import Radix
from lpx.solver.linalg.rational._reconstruction import reconstruct
from lpx.solver.linalg.rational.lifting import KnownDenominator, LiftedEquations
from lpx.solver.linalg.rational.tableau import solve_any

PRIME = next(primes())


def ring(rng, size, entry):
    table = np.zeros((size, size), dtype=object)
    for i in range(size):
        for j in (i - 2, i - 1, i):
            table[i, j] = entry() * rng.choice([-1, 1])
    matrix = SparseMatrix.from_dense(table)
    lu = LUFactorisation(ModularMatrix.of(matrix), threshold=0.0)
    lu.extend(np.arange(size))
    return matrix.to_dense(), lu


def first_candidate(lu, rhs, known, transposed):
    return next(LiftedEquations(lu, known, transposed).candidates(rhs))


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("rhs_bits", [1, 62, 200, 4000])
@pytest.mark.parametrize("bits", [8, 61, 62, 63, 64, 126, 127, 128, 192, 383, 384, 600])
def test_spikes_are_right_for_entries_that_fill_their_words(bits, rhs_bits, transposed):
    rng = random.Random(bits + rhs_bits)
    table, lu = ring(rng, 9, lambda: 2**bits - rng.randrange(1, 200))
    rhs = rationals(rng.choice([-1, 1]) * (rng.getrandbits(rhs_bits) + 1) for _ in range(9))
    equations = LiftedEquations(lu, KnownDenominator(), transposed)
    numerators, denominator = next(equations.candidates(Vector(rhs)))
    x = solve_any(table.T if transposed else table, rhs)
    assert [mpq(n, denominator) for n in numerators] == x[equations.spikes].tolist()


def test_the_transposed_solve_lifts_fewer_digits_after_the_first():
    rng = random.Random(0)
    _, lu = ring(rng, 200, lambda: rng.getrandbits(60))
    known, rhs, digits = KnownDenominator(), Vector(rationals(range(200))), []
    for transposed in (False, True):
        digits.append([])
        with watching_digits(digits[-1].append):
            first_candidate(lu, rhs, known, transposed)
    assert max(digits[1]) < 0.7 * max(digits[0])


class AidedSearch:
    """Watches a search for a denominator, and holds it up until a second solve has given digits."""

    def __init__(self, known, start_second):
        self.known, self.start_second = known, start_second
        self.second, self.liftings = None, 0

    def __call__(self, _digits):
        if (search := self.known._search) is None:
            return
        self.liftings += 1
        self.second = self.second or self.start_second()
        while not search.expansion.aid and not self.second.done():
            time.sleep(0.001)


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("rhs_bits", [8, 9000])
def test_a_second_solve_aids_the_search_and_both_answers_stay(transposed, rhs_bits):
    rng = random.Random(rhs_bits)
    _, lu = ring(rng, 200, lambda: rng.getrandbits(60))
    rhs = Vector(rationals(rng.getrandbits(rhs_bits) for _ in range(200)))
    spikes = partial(first_candidate, lu, rhs)
    known = KnownDenominator()
    with ThreadPoolExecutor(1) as pool:
        search = AidedSearch(known, lambda: pool.submit(spikes, known, not transposed))
        with watching_digits(search):
            first = spikes(known, transposed)
    assert search.liftings == 1  # The aid's first digits are enough.
    assert first == spikes(KnownDenominator(), transposed)
    assert search.second.result() == spikes(KnownDenominator(), not transposed)


def test_a_solve_whose_aided_search_is_stopped_goes_on_alone():
    rng = random.Random(0)
    _, lu = ring(rng, 200, lambda: rng.getrandbits(60))
    known, rhs = KnownDenominator(), Vector(rationals(range(200)))
    spikes = partial(first_candidate, lu, rhs)

    def stop(digits):
        search(digits)
        if search.liftings:
            raise LimitReached

    with ThreadPoolExecutor(1) as pool:
        search = AidedSearch(known, lambda: pool.submit(spikes, known, True))
        with watching_digits(stop), pytest.raises(LimitReached):
            spikes(known, False)
    assert search.second.result() == spikes(KnownDenominator(), True)


@pytest.mark.parametrize("count", [1, 2, 24, 25, 49, 97, 385])
def test_radix_conversion_equals_the_sum_of_powers(count):
    digits = np.random.default_rng(count).integers(0, PRIME, (4, count)).astype(np.uint64)
    values = [sum(int(d) * PRIME**k for k, d in enumerate(row)) for row in digits]
    radix, half = Radix(PRIME, count), PRIME**count // 2
    assert np.array_equal(radix.digits([(mpz(1), value) for value in values]), digits)
    for factor in (1, 3**50):
        nearest = [(value * factor + half) % PRIME**count - half for value in values]
        assert radix.integers(digits, mpz(factor)) == nearest


@pytest.mark.parametrize("own_count", [1, 70, 400, 600])
@pytest.mark.parametrize("shared_count", [1, 300])
def test_the_digits_of_products_are_those_of_the_plain_product(own_count, shared_count):
    rng = random.Random(own_count + shared_count)
    own, shared = ([PRIME**k - 1, rng.randrange(PRIME**k), 1] for k in (own_count, shared_count))
    pairs, count = [(mpz(a), mpz(b)) for a in own for b in shared], own_count + shared_count
    for (a, b), row in zip(pairs, Radix(PRIME, count).digits(pairs).tolist(), strict=True):
        assert max(row) < PRIME
        assert reduce(lambda high, digit: high * PRIME + digit, reversed(row)) == a * b


@pytest.mark.parametrize("numerator_bits", [5, 60, 200, 9000])
@pytest.mark.parametrize("denominator_bits", [1, 60, 200, 9000])
def test_a_fraction_is_reconstructed_from_its_residue(numerator_bits, denominator_bits):
    rng = random.Random(numerator_bits + denominator_bits)
    modulus = mpz(PRIME) ** ((numerator_bits + denominator_bits) // 60 + 2)
    for _ in range(10):
        numerator = rng.getrandbits(numerator_bits) * rng.choice([-1, 1])
        fraction = mpq(numerator, rng.getrandbits(denominator_bits) + 1)
        residue = fraction.numerator * invert(fraction.denominator, modulus)
        assert mpq(*reconstruct(residue, modulus, numerator_bits + 20)) == fraction
