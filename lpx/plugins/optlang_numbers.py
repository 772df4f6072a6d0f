"""Numbers between optlang, whose callers expect floats, and exact arithmetic."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from gmpy2 import mpq
from optlang.util import is_numeric

from lpx.api.exact_values import nearest_float, to_fraction
from lpx.api.inputs import exact_bound, exact_number
from lpx.core.arrays import INFINITY

_DOUBLE_BITS = 53


class Optimum(float):
    """An objective value, as a float that can be given back as a bound.

    pFBA and flux variability analysis require the objective to reach `fraction * optimum`. The
    nearest float would be out of reach half of the time. So this one is rounded to the feasible
    side, and lpx reads it as `exact`, also after a multiplication by 1.
    """

    exact: mpq

    @classmethod
    def of(cls, exact: mpq, maximize: bool) -> Optimum:
        value = as_float(exact)
        excess = exact_number(value, "the optimum") - exact if math.isfinite(value) else value
        if excess > 0 if maximize else excess < 0:
            value = math.nextafter(value, -INFINITY if maximize else INFINITY)
        optimum = cls(value)
        optimum.exact = exact
        return optimum

    def __mul__(self, factor: float) -> float:
        is_one = isinstance(factor, int | float) and factor == 1
        return self if is_one else super().__mul__(factor)

    __rmul__ = __mul__


def exact(value: Any, label: str) -> mpq:
    """As `exact_number`, and also for an `Optimum` and the numbers of SymPy and SymEngine."""
    if isinstance(value, Optimum):
        return value.exact
    if getattr(value, "is_Rational", False):
        return mpq(int(value.p), int(value.q))
    if getattr(value, "is_Float", False):
        value = str(value) if getattr(value, "_prec", 0) > _DOUBLE_BITS else float(value)
    return exact_number(value, label)


def exact_limits(lower: Any, upper: Any, label: str) -> tuple[mpq | float, mpq | float]:
    return _limit(lower, -INFINITY, label), _limit(upper, INFINITY, label)


def _limit(value: Any, missing: float, label: str) -> mpq | float:
    if value is None:
        return missing
    if isinstance(value, str) and not is_numeric(value):
        raise TypeError(f"{label}: a bound must be a number or None, not {value!r}")
    if value in (-INFINITY, INFINITY):
        return exact_bound(float(value), missing, label)
    return exact(value, label)


def as_float(value: mpq | Fraction) -> float:
    """The nearest float, which may be infinite."""
    nearest = nearest_float(value)
    return (INFINITY if value > 0 else -INFINITY) if nearest is None else nearest


def lossless(value: mpq) -> float | Fraction:
    """The float that is read as this value, or a `Fraction` if there is none."""
    nearest = nearest_float(value)
    if nearest is not None and exact_number(nearest, "a coefficient") == value:
        return nearest
    return to_fraction(value)


def lossless_bound(limit: mpq | float) -> float | Fraction | None:
    """A limit as optlang holds it, with None for an infinite one."""
    return None if isinstance(limit, float) else lossless(limit)
