"""Exact numbers to and from text, of any length."""

from __future__ import annotations

import re

from gmpy2 import mpq, mpz, remove

from lpx.io.errors import quoted

# 1e100000 takes 41 kB; without a limit, a dozen characters could ask for gigabytes.
LARGEST_EXPONENT = 100_000
# A decimal that needs more zeros than this to place its digits is written with an exponent.
MOST_PADDING_ZEROS = 9

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*+)\.?([0-9]*+)(?:[eEdD]([+-]?[0-9]+))?")
_FRACTION = re.compile(r"([+-]?[0-9]+)/([0-9]+)")
_TEN = mpz(10)


def parse_number(text: str) -> mpq:
    """The rational that a decimal or `p/q` spells. Raises ValueError, with the cause, otherwise."""
    if decimal := _DECIMAL.fullmatch(text):
        sign, whole, fraction, written = decimal.groups()
        exponent = mpz(written or 0)
        if abs(exponent) > LARGEST_EXPONENT:
            raise ValueError(
                f"the exponent of {quoted(text)} is beyond the limit of {LARGEST_EXPONENT} in size"
            )
        digits, shift = mpz(sign + whole + fraction), exponent - len(fraction)
        return mpq(digits * _TEN**shift) if shift >= 0 else mpq(digits, _TEN**-shift)
    if ratio := _FRACTION.fullmatch(text):
        if not (denominator := mpz(ratio[2])):
            raise ValueError(f"the fraction {quoted(text)} divides by zero")
        return mpq(mpz(ratio[1]), denominator)
    raise ValueError(f"expected a number such as 2.5, 1e-3 or 7/2, found {quoted(text)}")


def written_exponent(text: str) -> int | None:
    """The exponent of a decimal that has one within the limit, without computing its value."""
    decimal = _DECIMAL.fullmatch(text)
    if decimal is None or decimal[4] is None or abs(exponent := mpz(decimal[4])) > LARGEST_EXPONENT:
        return None
    return int(exponent)


def fraction_text(value: mpq) -> str:
    """The value as "3" or "-406659/875", in lowest terms."""
    return str(mpq(value))


def decimal_text(value: mpq) -> str | None:
    """The value as a decimal with all its digits, or None if those never end.

    Only small numbers get an exponent, since a bound of 1e30 or more that has one means infinity.
    """
    rest, twos = remove(value.denominator, 2)
    rest, fives = remove(rest, 5)
    if rest != 1:
        return None
    places = max(twos, fives)
    if places == 0:
        return str(value.numerator)
    sign = "-" if value < 0 else ""
    digits = str(abs(value.numerator) * _TEN**places // value.denominator)
    if places - len(digits) > MOST_PADDING_ZEROS and places <= LARGEST_EXPONENT:
        return f"{sign}{digits}e-{places}"
    digits = digits.rjust(places + 1, "0")
    return f"{sign}{digits[:-places]}.{digits[-places:]}"


def number_text(value: mpq) -> str:
    """The value as a decimal where one is exact, otherwise as `p/q`."""
    return decimal_text(value) or fraction_text(value)
