"""Whether an infeasible model misses by no more than rounding in its data would explain.

Each number gets an allowance, by how it is written. At a point x, a row's allowance is that of its
limit plus Σ |xⱼ| times those of its entries (Oettli and Prager), and x is taken at a point of least
violation. The miss is the least sum of violations that all keep within their allowances.
"""

import numpy as np
from gmpy2 import mpq, remove

from lpx.api.elastic import ElasticLP, NoRoom, Room
from lpx.api.exact_values import nearest_float
from lpx.core.arrays import ZERO, Floats, Rationals, filled, is_finite
from lpx.core.clock import checkpoint
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.linalg.rounding import from_doubles, log2_sizes

# A decimal with fewer significant digits is taken as meant. Six is what "%g" prints.
_ROUNDED_DIGITS = 6
# One with this many came out of arithmetic in doubles, whose errors add up to some dozen ulps.
_DOUBLE_DIGITS = 15
_LOG2_ULPS = 6
_LOG2_DOUBLE_ERROR = _LOG2_ULPS - 53
# The same for single precision, in which fewer steps are taken as a rule.
_LOG2_SINGLE_ERROR = -21
# No single and no double prints with more digits.
_MOST_SINGLE_DIGITS, _MOST_DOUBLE_DIGITS = 9, 17
# A binary fraction is exact, unless it has about as many bits as a double.
_FULL_MANTISSA = range(49, 54)
# Doubles hold the integers up to here exactly.
_EXACT_INTEGERS = 2**53
_LOG2_TEN = float(np.log2(10))


def rounding_miss(model: Model, proof: Solution) -> mpq | None:
    """The miss, if rounding explains it.

    Most proofs have a margin that no rounding could make up for, and then no LP is solved.
    """
    if _is_widely_crossed(model) or (proof.dual is not None and not _is_narrow(model, proof.dual)):
        return None
    matrix, of_rows = model.matrix, np.full(model.matrix.rows, -np.inf)
    if np.isfinite(of_entries := _log2_allowances(matrix.value)).any():
        log2_x = log2_sizes(ElasticLP(model).point)
        np.logaddexp2.at(of_rows, matrix.index, of_entries + log2_x[matrix.column_of])
    rows = _room(model.row_lower, of_rows), _room(model.row_upper, of_rows)
    try:
        return ElasticLP(model, Room(*rows, _room(model.lower), _room(model.upper))).total
    except NoRoom:
        return None


def _is_widely_crossed(model: Model) -> bool:
    lower, upper = np.append(model.row_lower, model.lower), np.append(model.row_upper, model.upper)
    lower, upper = lower[crossed := lower > upper], upper[crossed]
    return bool((lower - upper > _room(lower) + _room(upper)).any())


def _is_narrow(model: Model, y: Vector) -> bool:
    """Whether the allowances could make up for the margin of this Farkas certificate.

    For that estimate, x is taken to be as large as the largest limit that the proof uses. It may
    be far larger, so a rounded entry counts as no better than a single.
    """
    matrix = model.matrix
    z = matrix.transposed_product(y).negated()
    row_limits = _limits_used(y, model.row_lower, model.row_upper)
    bounds = _limits_used(z, model.lower, model.upper)
    margin = y.dot(row_limits - matrix.times(bounds))
    largest = log2_sizes(np.append(row_limits, bounds)).max(initial=0)
    log2_y = log2_sizes(y)
    used = np.isfinite(log2_y)[matrix.index]
    of_entries = _log2_allowances(entries := matrix.value[used])
    coarse = np.maximum(of_entries, log2_sizes(entries) + _LOG2_SINGLE_ERROR)
    terms = (
        log2_y + _log2_allowances(row_limits),
        log2_sizes(z) + _log2_allowances(bounds),
        log2_y[matrix.index[used]] + np.where(np.isfinite(of_entries), coarse, -np.inf) + largest,
    )
    return bool(log2_sizes(filled(1, margin))[0] <= np.logaddexp2.reduce(np.concatenate(terms)))


def _limits_used(multipliers: Vector, lower: Rationals, upper: Rationals) -> Rationals:
    signs = multipliers.signs()
    return np.where(signs > 0, lower, np.where(signs < 0, upper, ZERO))


def _room(limits: Rationals, log2_more: Floats | float = -np.inf) -> Rationals:
    """Each finite limit's allowance, plus so much more."""
    log2 = np.logaddexp2(_log2_allowances(limits), log2_more)
    chosen, room = is_finite(limits) & np.isfinite(log2), filled(len(limits))
    exponent, fraction = np.divmod(log2[chosen], 1)
    room[chosen] = from_doubles(np.exp2(fraction), exponent.astype(np.int64))
    return room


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
    single = (digits >= _ROUNDED_DIGITS) & (digits <= _MOST_SINGLE_DIGITS)
    allowed[single] = np.maximum(allowed[single], log2_sizes(distinct[single]) + _LOG2_SINGLE_ERROR)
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
