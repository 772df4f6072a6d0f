"""Small operations on exact vectors that several methods share."""

from collections.abc import Callable

import numpy as np
from gmpy2 import gcd, mpz

from lpx.core.arrays import ZERO, Indices, Mask, Rationals, clear_denominators, filled, is_finite
from lpx.core.vector import Vector


def spread(size: int, positions: Indices | Mask, values: Rationals) -> Rationals:
    """The array that holds the values at their positions, and zero elsewhere."""
    result = filled(size)
    result[positions] = values
    return result


def nearest_to_zero(lower: Rationals, upper: Rationals) -> Rationals:
    """The point within the bounds that is nearest to zero."""
    return np.where(lower > 0, lower, np.where(upper < 0, upper, ZERO))


def coprime_integers(values: Rationals) -> Rationals:
    """The positive multiple of a nonzero vector that holds integers without a common factor."""
    used = np.flatnonzero(values.astype(bool))
    integers, _ = clear_denominators(np.array([0, len(used)]), values[used])
    result = filled(len(values), mpz(0))
    result[used] = integers // gcd(*integers)
    return result


def shifted_bounds(
    bounds: Rationals, x: Vector, as_vector: Callable[[Rationals], Vector] = Vector
) -> Vector:
    """bounds − x, where a missing bound stays infinite.

    If x has one divisor, the result has the same by default. With `Vector.of` it holds integers
    over a larger one, which is quicker to compute.
    """
    finite = is_finite(bounds)
    differences = as_vector(bounds[finite]).minus(x.take(finite))
    shifted = Vector(bounds).with_block(finite, differences)
    return shifted if x.has_blocks else Vector(shifted.dividends, differences.divisors)
