from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Indices
from lpx.solver.linalg.lu.entries import Residues

_N = TypeVar("_N", np.float64, np.uint64)

def scatter(
    x: NDArray[_N],
    position: Indices,
    start: Indices,
    index: NDArray[np.int32],
    value: NDArray[_N],
    inverse: NDArray[_N],
    first: int,
    stop: int,
    prime: int,
) -> None:
    """A triangular solve of FTRAN, in place, over the pivots from `first` to before `stop`.

    It solves with I + L D⁻¹ if `first` < `stop`, and otherwise with D + U.
    """

def gather(
    x: NDArray[_N],
    position: Indices,
    start: Indices,
    index: NDArray[np.int32],
    value: NDArray[_N],
    inverse: NDArray[_N],
    first: int,
    stop: int,
    prime: int,
) -> None:
    """A triangular solve of BTRAN, in place, over the pivots from `first` to before `stop`.

    It solves with (D + U)ᵀ if `first` < `stop`, and otherwise with (I + L D⁻¹)ᵀ.
    """

def inverses(residues: Residues, prime: int) -> Residues:
    """The inverses of residues of which none is zero."""
