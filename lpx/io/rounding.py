"""Rounded decimals, for people and for tools that cannot read a fraction."""

from gmpy2 import mpfr, mpq

# Four bits to a digit and this many more, so that the first rounding does not show in the second.
_GUARD_BITS = 64


def rounded_text(value: mpq, digits: int) -> str:
    """The value to so many significant digits, laid out as by "%g", at any magnitude."""
    if not value:
        return "0"
    figures, point, _ = mpfr(abs(value), 4 * digits + _GUARD_BITS).digits(10, max(digits, 2))
    sign, figures = "-" if value < 0 else "", figures.rstrip("0")
    if not -4 < point <= digits:
        return f"{sign}{figures[0]}.{figures[1:]}".rstrip(".") + f"e{point - 1:+03d}"
    if point <= 0:
        return f"{sign}0.{'0' * -point}{figures}"
    return f"{sign}{figures[:point].ljust(point, '0')}.{figures[point:]}".rstrip(".")
