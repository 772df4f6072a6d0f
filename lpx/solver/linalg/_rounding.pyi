import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Floats, Indices, Rationals

def split(values: Rationals) -> tuple[Floats, Indices]:
    """Each value as mantissa · 2^exponent with ½ ≤ |mantissa| < 1; 0 and ±inf have exponent 0.

    The mantissa is correctly rounded if the numerator has at most 127 bits and the denominator at
    most 64. Otherwise it is off by less than 0.502 units in the last place.
    """

def residues(values: Rationals, prime: int) -> NDArray[np.uint64]:
    """Each value modulo a prime 2⁶¹ − c with c < 2²⁰.

    Raises ZeroDivisionError if the prime divides a denominator.
    """
