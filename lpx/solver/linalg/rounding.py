"""Conversions between rationals and doubles, with scaling by powers of two.

A number is split into mantissa and exponent first, so one beyond the range of a double can still be
measured, or scaled into that range.
"""

import numpy as np
from gmpy2 import mpq, mpz

from lpx.core.arrays import Floats, Indices, Rationals, filled
from lpx.core.vector import Vector
from lpx.solver.linalg._rounding import split

# Beyond this exponent every double is zero or infinite.
_EXPONENT_RANGE = 2200


def _split(values: Rationals | Vector) -> tuple[Floats, Indices]:
    """Each value as a mantissa of about 1, or zero, and an exponent of 2."""
    if not isinstance(values, Vector):
        return split(values)
    (top, above), (bottom, below) = split(values.dividends), split(values.entry_divisors)
    return top / bottom, above - below


def log2_sizes(values: Rationals | Vector) -> Floats:
    """log₂ |value|, which is -inf for zero."""
    mantissa, exponent = _split(values)
    with np.errstate(divide="ignore"):
        return np.log2(np.abs(mantissa)) + exponent


def times_power_of_two(values: Floats, exponent: Indices | int) -> Floats:
    """values · 2^exponent, silently zero or infinite where that is out of range."""
    power = np.clip(exponent, -_EXPONENT_RANGE, _EXPONENT_RANGE).astype(np.int32)
    with np.errstate(over="ignore", under="ignore"):
        return np.ldexp(values, power)


def to_doubles(values: Rationals | Vector, exponent: Indices | int = 0) -> Floats:
    """values · 2^exponent as doubles, up to a few rounding errors."""
    mantissa, own = _split(values)
    return times_power_of_two(mantissa, own + exponent)


def from_doubles(values: Floats, exponent: Indices | int = 0) -> Rationals:
    """The exact values · 2^exponent, for finite values."""
    result = filled(len(values))
    used = np.flatnonzero(values)
    mantissa, own = np.frexp(values)
    integers = np.ldexp(mantissa[used], 53).astype(np.int64).tolist()
    powers = (own.astype(np.int64) + exponent - 53)[used].tolist()
    one = mpz(1)
    result[used] = [
        mpq(integer << power) if power >= 0 else mpq(integer, one << -power)
        for integer, power in zip(integers, powers, strict=True)
    ]
    return result
