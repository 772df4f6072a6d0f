"""Array types, and arrays of exact numbers.

Numbers are gmpy2 rationals in NumPy object arrays, in which equal entries may share one object.
A missing bound is the float ±inf, the only float that such an array ever holds.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from lpx.core._fractions import clear_denominators as clear_denominators
from lpx.core._objects import compare as compare
from lpx.core._objects import is_finite as is_finite
from lpx.core._objects import signs_of as signs_of

Rationals = NDArray[np.object_]
Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]
INFINITY = math.inf
ZERO = mpq(0)
ONE = mpq(1)


def rationals(values: Iterable[Any]) -> Rationals:
    """An exact array from integers, fractions or floats (at their binary value); ±inf is kept."""
    exact = [v if isinstance(v, float) and math.isinf(v) else mpq(v) for v in values]
    return np.fromiter(exact, dtype=object, count=len(exact))


def filled(size: int, value: Any = ZERO) -> Rationals:
    array = np.empty(size, dtype=object)
    array.fill(value)
    return array


def support_of(values: Rationals) -> Indices:
    """The positions of the nonzero values."""
    return signs_of(values).nonzero()[0]


def distinct_indices(indices: Indices) -> Indices:
    """The indices in rising order, each once.

    A plain `np.unique` or `np.setdiff1d` imports `numpy.ma`, which takes as long as a small solve.
    """
    return np.flatnonzero(np.bincount(indices))


def other_indices(size: int, indices: Indices) -> Indices:
    """The indices below `size` that are not among the given ones, in rising order."""
    return np.flatnonzero(np.bincount(indices, minlength=size) == 0)
