import numpy as np
from numpy.typing import NDArray

def is_finite(bounds: NDArray[np.object_]) -> NDArray[np.bool_]:
    """The mask of the bounds that are not ±inf."""

def signs_of(values: NDArray[np.object_]) -> NDArray[np.int64]:
    """The sign of each value, which may be infinite."""

def compare(left: NDArray[np.object_], right: NDArray[np.object_]) -> NDArray[np.int64]:
    """The sign of left − right, entry by entry. Infinities of one sign are equal."""

def coprime_fractions(
    numerators: NDArray[np.object_], denominators: NDArray[np.object_]
) -> NDArray[np.object_]:
    """The fractions of integers that are known to be coprime, with positive denominators."""
