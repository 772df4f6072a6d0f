import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Floats, Indices

# Contiguous vectors, with each number's high part as the real and its low part as the imaginary.
_Pairs = NDArray[np.complex128]

def add(left: _Pairs, right: _Pairs) -> _Pairs: ...
def multiply(left: _Pairs, right: _Pairs) -> _Pairs: ...
def divide(left: _Pairs, right: _Pairs) -> _Pairs: ...
def dot(left: _Pairs, right: _Pairs) -> float:
    """The inner product, summed in double-double and then rounded."""

def row_sums(table: Floats) -> _Pairs: ...
def sparse_product(size: int, to: Indices, values: _Pairs, at: Indices, vector: _Pairs) -> _Pairs:
    """The vector of `size` sums, to whose entry to[k] each values[k] · vector[at[k]] is added."""
