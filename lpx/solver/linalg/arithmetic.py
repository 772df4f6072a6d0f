"""The arithmetic of an interior point run: a working precision, and a low one beside it.

Only x, y and the residuals of the equations need the *working* precision. Slacks, their duals and
step lengths need a few leading digits, so they are kept in the *low* one. That is doubles, as long
as the working precision keeps those numbers within a double's range.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import gmpy2
import numpy as np

from lpx.solver.linalg.number_types import (
    DOUBLE_BITS,
    DOUBLE_DOUBLE_BITS,
    DOUBLES,
    NumberType,
    Real,
    Reals,
)


@dataclass(frozen=True)
class Arithmetic:
    """Two number types, which may be the same. Compute with them inside `active`."""

    working: NumberType
    low: NumberType

    @classmethod
    def with_precision(cls, bits: int) -> "Arithmetic":
        """Doubles or double-double, whichever is the first to have so many bits."""
        if bits <= DOUBLE_BITS:
            return cls(DOUBLES, DOUBLES)
        if bits > DOUBLE_DOUBLE_BITS:
            raise ValueError(f"the normal equations take at most {DOUBLE_DOUBLE_BITS} bits")
        from lpx.solver.linalg.double_double import DOUBLE_DOUBLES

        return cls(DOUBLE_DOUBLES, DOUBLES)

    @property
    def bits(self) -> int:
        return self.working.bits

    @cached_property
    def is_mixed(self) -> bool:
        """Whether the low precision is below the working one."""
        return self.low != self.working

    @cached_property
    def epsilon(self) -> Real:
        """The machine epsilon ε of the working precision, as a low-precision number."""
        return self._power_of_two(1 - self.working.bits)

    @cached_property
    def low_epsilon(self) -> Real:
        return self._power_of_two(1 - self.low.bits)

    @contextmanager
    def active(self) -> Iterator[None]:
        """Make operators on gmpy2 floats keep the working precision, and overflow pass quietly.

        gmpy2 has no other way to give an operator a precision. The caller's own context is neither
        read nor changed.
        """
        with gmpy2.context(precision=self.bits), np.errstate(all="ignore"):
            yield

    def full(self, size: int, value: Real) -> Reals:
        """A vector in low precision, with one value in every entry."""
        return np.full(size, self.low.one * value)

    def _power_of_two(self, exponent: int) -> Real:
        with self.active():
            return (2 * self.low.one) ** exponent


DOUBLE_PRECISION = Arithmetic.with_precision(DOUBLE_BITS)
