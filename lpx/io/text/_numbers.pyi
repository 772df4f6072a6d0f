from enum import IntEnum

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from lpx.core.arrays import Rationals
from lpx.io.text._words import Words

# Some solvers take a bound of 1e20 or more for infinite, and most do so from 1e30.
SOMETIMES_INFINITE: mpq
USUALLY_INFINITE: mpq

class Category(IntEnum):
    """What a word is as a number. Sizes are absolute values."""

    INVALID = 0  # no number, or not parsed yet
    PLAIN = 1  # below 1e20
    LARGE = 2  # below 1e30
    HUGE_IN_FULL = 3  # any larger one that is written with all its digits
    HUGE_BY_EXPONENT = 4
    INFINITE = 5  # the word "inf" or "infinity"

def category_of(value: mpq, has_exponent: bool) -> Category:
    """The category of a finite number."""

def read_numbers(
    words: Words,
    codes: NDArray[np.int32],
    value: Rationals,
    category: NDArray[np.int8],
    most_exponent: int,
) -> NDArray[np.int32]:
    """Parse the words that are ordinary numbers, and return the positions in `codes` of the others.

    An ordinary number is a decimal or a fraction p/q in at most 10,000 ASCII characters, with no
    exponent beyond `most_exponent` in size. For each, this sets `value[code]` and `category[code]`.
    A code whose category is PLAIN already is skipped.
    """
