"""Write a `.sol` file in MIPLIB's layout: a name and a value on each line."""

from collections.abc import Iterator
from functools import cache

from gmpy2 import is_divisible, mpfr, mpq, remove

from lpx.core.arrays import filled
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.io.names import as_word, made_legal
from lpx.io.numbers import decimal_text, rounded_text

# The significant digits of a rounded value. They are more than a double holds, so that a reader
# gets the double nearest to the exact value.
DIGITS = 25
# A terminating decimal of more characters than this is rounded, to fit other readers' line buffers.
_LONGEST_DECIMAL = 200
# A value is rounded to its digits from an approximation with far more.
_CLOSE_BITS = 256


def sol_text(model: Model, proof: Solution, optimum: mpq | None) -> tuple[str, list[str]]:
    """The file's text, and warnings about what it cannot hold."""
    if optimum is None or proof.primal is None:
        mark = "=infeas=" if proof.status == "infeasible" else "=unbounded="
        return f"{mark}\n", [f"a .sol file says only that the model is {proof.status}"]
    names = ["=obj=", *made_legal(model.column_names, as_word)]
    lines, rounded = [], 0
    values = Vector.joined(Vector(filled(1, optimum)), proof.primal)
    for name, (value, is_exact) in zip(names, _shortened(values), strict=True):
        text = decimal_text(value) if is_exact else None
        if text is None or len(text) > _LONGEST_DECIMAL:
            text, rounded = rounded_text(value, DIGITS), rounded + 1
        lines.append(f"{name} {text}\n")
    warning = f"the .sol file rounds {rounded:,} of its values to {DIGITS} digits; JSON is exact"
    return "".join(lines), [warning] if rounded else []


def _shortened(values: Vector) -> Iterator[tuple[mpq, bool]]:
    """Each value, or a close one if its decimals cannot end, and whether it is the value itself.

    This spares reducing long fractions to lowest terms.
    """
    without_tens = cache(lambda divisor: remove(remove(divisor, 2)[0], 5)[0])
    for dividend, divisor in zip(values.dividends, values.entry_divisors, strict=True):
        if is_divisible(dividend.numerator, without_tens(divisor)):
            yield dividend / mpq(divisor), True
        else:
            yield mpq(mpfr(dividend, _CLOSE_BITS)) / mpq(mpfr(divisor, _CLOSE_BITS)), False
