"""Whether an infeasible model misses by no more than rounding in its data would explain.

Each number gets an allowance, by how it is written. At a point x, a row's allowance is that of its
limit plus Σ |xⱼ| times those of its entries (Oettli and Prager). The miss is the least sum of
violations. It is explained if the allowances, weighted by its multipliers, add up to as much.
"""

import numpy as np
from gmpy2 import mpq, remove

from lpx.api.elastic import least_violation
from lpx.api.exact_values import nearest_float
from lpx.core.arrays import ZERO, Floats, Rationals, filled, is_finite
from lpx.core.clock import checkpoint
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.linalg.rounding import log2_sizes

# A decimal with fewer significant digits is taken as meant. Six is what "%g" prints.
_ROUNDED_DIGITS = 6
# One with this many came out of arithmetic in doubles, whose errors add up to some dozen ulps.
_DOUBLE_DIGITS = 15
_LOG2_ULPS = 6
_LOG2_DOUBLE_ERROR = _LOG2_ULPS - 53
# The same for single precision, in which fewer steps are taken as a rule.
_LOG2_SINGLE_ERROR = -21
# No double prints with more digits.
_MOST_DOUBLE_DIGITS = 17
# A binary fraction is exact, unless it has about as many bits as a double.
_FULL_MANTISSA = range(49, 54)
# Doubles hold the integers up to here exactly.
_EXACT_INTEGERS = 2**53
_LOG2_TEN = float(np.log2(10))


def rounding_miss(model: Model, proof: Solution) -> mpq | None:
    """The miss, if rounding explains it.

    Most proofs have a margin that no rounding could make up for, and then no LP is solved. In that
    LP exact bounds are kept, so that it is hardly larger than the model.
    """
    lower, upper = np.append(model.row_lower, model.lower), np.append(model.row_upper, model.upper)
    crossed = np.flatnonzero(lower > upper)
    of_crossed = np.logaddexp2(_log2_allowances(lower[crossed]), _log2_allowances(upper[crossed]))
    if (log2_sizes(lower[crossed] - upper[crossed]) > of_crossed).any():
        return None
    if proof.dual is not None and not _is_narrow(model, proof.dual):
        return None
    allowed = np.maximum(_log2_allowances(model.lower), _log2_allowances(model.upper))
    least = least_violation(model, firm=np.isneginf(allowed))
    explained = _log2_explained(model, least.multipliers, log2_sizes(least.point))
    return (
        least.total
        if _log2(least.total) <= np.logaddexp2.reduce([explained, *of_crossed])
        else None
    )


def _is_narrow(model: Model, y: Vector) -> bool:
    """Whether the allowances could make up for the margin of this Farkas certificate.

    For that estimate, x is taken to be as large as the largest limit that the proof uses.
    """
    row_limits, _, bounds = _limits_used(model, y)
    margin = y.dot(row_limits - model.matrix.times(bounds))
    largest = log2_sizes(np.append(row_limits, bounds)).max(initial=0)
    return _log2(margin) <= _log2_explained(model, y, np.full(model.matrix.columns, largest))


def _log2_explained(model: Model, y: Vector, log2_x: Floats) -> float:
    """log₂ of the most by which rounding moves the bound that the multipliers y give, near x."""
    row_limits, z, bounds = _limits_used(model, y)
    matrix, log2_y = model.matrix, log2_sizes(y)
    weights = log2_y[matrix.index] + log2_x[matrix.column_of]
    used = np.isfinite(weights)
    terms = (
        log2_y + _log2_allowances(row_limits),
        log2_sizes(z) + _log2_allowances(bounds),
        weights[used] + _log2_allowances(matrix.value[used]),
    )
    return float(np.logaddexp2.reduce(np.concatenate(terms)))


def _limits_used(model: Model, y: Vector) -> tuple[Rationals, Vector, Rationals]:
    """The row limits that y prices, the columns' multipliers, and the bounds that those price."""

    def priced(multipliers: Vector, lower: Rationals, upper: Rationals) -> Rationals:
        signs = multipliers.signs()
        return np.where(signs > 0, lower, np.where(signs < 0, upper, ZERO))

    z = model.matrix.transposed_product(y).negated()
    return priced(y, model.row_lower, model.row_upper), z, priced(z, model.lower, model.upper)


def _log2(value: mpq) -> float:
    return float(log2_sizes(filled(1, value))[0])


def _log2_allowances(values: Rationals) -> Floats:
    """log₂ of how far each number may be from what was meant; -inf for an exact one.

    Equal entries mostly share one object, which is looked at only once.
    """
    ids = np.fromiter(map(id, values), np.uint64, len(values))
    _, first, of_value = np.unique(ids, return_index=True, return_inverse=True)
    distinct = np.where(is_finite(values[first]), values[first], ZERO)
    digits, places = np.array(list(map(_decimal_shape, distinct)), dtype=np.int64).reshape(-1, 2).T
    half_unit = np.where(digits >= _ROUNDED_DIGITS, -places * _LOG2_TEN - 1, -np.inf)
    allowed = np.where(
        digits >= _DOUBLE_DIGITS, log2_sizes(distinct) + _LOG2_DOUBLE_ERROR, half_unit
    )
    printed = (digits >= _DOUBLE_DIGITS) & (digits <= _MOST_DOUBLE_DIGITS)
    allowed[printed] = np.maximum(allowed[printed], _log2_coarse_errors(distinct[printed]))
    return allowed[of_value]


def _log2_coarse_errors(values: Rationals) -> Floats:
    """The errors of doubles whose last bits are zero, as single precision and cancellation leave.

    The last bit that is set counts as the ulp. The error is at most that of a single, or of a
    double of size 1.
    """
    log2 = log2_sizes(values)
    mantissa, exponent = np.frexp([nearest_float(value) or 0.0 for value in values])
    bits = np.ldexp(np.abs(mantissa), 53).astype(np.int64)
    with np.errstate(divide="ignore"):
        ulp = np.log2(bits & -bits) + exponent - 53
    most = np.maximum(log2 + _LOG2_SINGLE_ERROR, _LOG2_DOUBLE_ERROR)
    return np.asarray(np.minimum(ulp + _LOG2_ULPS, most))


def _decimal_shape(value: mpq) -> tuple[int, int]:
    """The significant digits and the decimal places. A number that cannot be rounded has none."""
    checkpoint()
    rest, twos = remove(value.denominator, 2)
    rest, fives = remove(rest, 5)
    places = max(twos, fives)
    if rest != 1 or (places == 0 and abs(value) <= _EXACT_INTEGERS):
        return 0, 0
    figures = remove(abs(value.numerator) * 2 ** (places - twos) * 5 ** (places - fives), 10)[0]
    digits = len(str(figures))
    is_binary = not fives and (places > 0 or digits > _MOST_DOUBLE_DIGITS)
    if is_binary and remove(value.numerator, 2)[0].bit_length() not in _FULL_MANTISSA:
        return 0, 0
    return (digits, places) if places or digits >= _DOUBLE_DIGITS else (0, 0)
