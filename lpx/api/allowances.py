"""How far each number of a model may be from what was meant, judged by how it is written."""

import numpy as np
from gmpy2 import mpq, remove

from lpx.api.exact_values import nearest_float
from lpx.core.arrays import ZERO, Floats, Rationals, is_finite
from lpx.core.clock import checkpoint
from lpx.solver.linalg.rounding import log2_sizes

# A decimal with fewer significant digits is taken as meant. Six is what "%g" prints.
_ROUNDED_DIGITS = 6
# One with this many came out of arithmetic in doubles, whose errors add up to some dozen ulps.
_DOUBLE_DIGITS = 15
_LOG2_ULPS = 6
_LOG2_DOUBLE_ERROR = _LOG2_ULPS - 53
# The same for single precision, in which fewer steps are taken as a rule.
LOG2_SINGLE_ERROR = -21
# No single and no double prints with more digits.
_MOST_SINGLE_DIGITS, _MOST_DOUBLE_DIGITS = 9, 17
# A binary fraction is exact, unless it has about as many bits as a double.
_FULL_MANTISSA = range(49, 54)
# Doubles hold the integers up to here exactly.
_EXACT_INTEGERS = 2**53
_LOG2_TEN = float(np.log2(10))


def log2_allowances(values: Rationals) -> Floats:
    """log₂ of each number's allowance; -inf for an exact one.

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
    allowed[single] = np.maximum(allowed[single], log2_sizes(distinct[single]) + LOG2_SINGLE_ERROR)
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
    most = np.maximum(log2 + LOG2_SINGLE_ERROR, _LOG2_DOUBLE_ERROR)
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
