from collections.abc import Callable
from typing import Any

from lpx.core.arrays import Floats, Indices, Rationals

def apply_at(
    operation: Callable[[Any, Any], Any], target: Rationals, positions: Indices, operands: Rationals
) -> None:
    """For each k in turn, `target[positions[k]] = operation(target[positions[k]], operands[k])`.

    The operation is `operator.add`, `sub`, `mul` or `truediv`.
    """

def approximate(exact: Rationals) -> Floats:
    """The nearest doubles, with finite nonzero absolute values clipped to [1e-100, 1e100]."""
