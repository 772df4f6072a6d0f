import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

def distinct_denominators(values: NDArray[np.object_]) -> list[mpz]:
    """1, and then each other denominator once."""

def clear_denominators(
    start: NDArray[np.int64], values: NDArray[np.object_]
) -> tuple[NDArray[np.object_], NDArray[np.object_]]:
    """Scale each segment `values[start[k]:start[k + 1]]` to integers by its denominators' lcm.

    Returns the integers and each segment's multiplier. The segments must cover the values.
    """
