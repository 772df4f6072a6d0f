import math
import random
from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq, mpz

from lpx.solver.linalg._rounding import residues, split
from lpx.solver.linalg.lu.modular_matrix import primes
from lpx.solver.linalg.rounding import from_doubles, log2_sizes, to_doubles
from tests.support.models import exact

TEXTS = ["0", "1", "-0.1", "22/7", "1e300", "-3e-300"]


def test_doubles_are_those_of_python_and_convert_back_exactly():
    doubles = to_doubles(exact(TEXTS))
    assert doubles == pytest.approx([float(Fraction(text)) for text in TEXTS], rel=3e-16, abs=0)
    assert from_doubles(doubles).tolist() == [mpq(value) for value in doubles.tolist()]


def test_numbers_beyond_doubles_keep_their_size_and_can_be_scaled_into_range():
    values = exact(["1e400", "-1e-5000"])
    assert log2_sizes(values) == pytest.approx([400 * math.log2(10), -5000 * math.log2(10)])
    expected = [float(values[0] / 2**1300), float(values[1] * 2**16600)]
    assert to_doubles(values, np.array([-1300, 16600])) == pytest.approx(expected)


def random_rationals(seed, numerator_bits, denominator_bits):
    """Of every type, and of lengths on both sides of the limbs' boundaries."""
    rng, values = random.Random(seed), []
    for _ in range(2000):
        top = rng.choice([-1, 1]) * rng.getrandbits(rng.randint(0, numerator_bits))
        bits = rng.randint(1, denominator_bits)
        bottom = rng.choice([1, 1 << bits - 1, rng.getrandbits(bits) + 1])
        value = rng.choice([mpq(top, bottom), Fraction(top, bottom), mpz(top), top])
        values += [value] * rng.randint(1, 2)
    return np.array(values, dtype=object)


def test_short_fractions_are_rounded_correctly():
    values = random_rationals(0, 127, 63)
    expected = [math.frexp(int(v.numerator) / int(v.denominator)) for v in values]
    assert list(zip(*split(values), strict=True)) == expected


def test_long_fractions_are_rounded_almost_correctly():
    values = np.append(random_rationals(1, 3000, 3000), [mpz(2) ** 200 - 1, mpq(1, 2**128 - 1)])
    for value, mantissa, exponent in zip(values, *split(values), strict=True):
        assert 0.5 <= abs(mantissa) < 1 if value else mantissa == exponent == 0
        assert abs(mpq(value) / mpq(2) ** int(exponent) - mpq(mantissa)) < 0.502 * 2**-53


def test_infinities_are_their_own_mantissas():
    mantissa, exponent = split(np.array([math.inf, -math.inf], dtype=object))
    assert mantissa.tolist() == [math.inf, -math.inf] and not exponent.any()


@pytest.mark.parametrize("prime", [next(primes()), next(primes(2**61 - 2**19))])
def test_residues_are_those_of_python(prime):
    values = np.append(random_rationals(2, 300, 300), [mpz(-prime), mpq(3, prime + 1)])
    values = values[[value.denominator % prime != 0 for value in values]]
    expected = [int(v.numerator) * pow(int(v.denominator), -1, prime) % prime for v in values]
    assert residues(values, prime).tolist() == expected


def test_a_prime_that_divides_a_denominator_is_refused():
    with pytest.raises(ZeroDivisionError):
        residues(exact(["1/2", f"1/{3 * next(primes())}", "5"]), next(primes()))
