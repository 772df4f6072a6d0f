"""Formatting numbers for the terminal, also beyond the range of a double."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gmpy2 import mpq

# An exact value that is longer than this is shortened, to fit a line beside its label.
LONGEST_EXACT = 64
# A shortened part keeps this many leading digits, about what a person compares by eye.
_KEPT_DIGITS = 10
# The significant digits shown of an error or a violation, of which only the size matters.
ERROR_DIGITS = 3


def approximate(value: mpq, digits: int = 15) -> str:
    """The value to so many significant digits, also beyond the range of a double."""
    from lpx.io.numbers import rounded_text

    return rounded_text(value, digits)


def shortened(exact: str, longest: int = LONGEST_EXACT, kept: int = _KEPT_DIGITS) -> str:
    """An integer or fraction with the middle of its long parts left out, and their lengths."""
    if len(exact) <= longest:
        return exact
    parts = exact.split("/")
    short = [
        part if len(part) <= 2 * kept else f"{part[:kept]}...{part[-kept // 3 :]}" for part in parts
    ]
    lengths = "/".join(f"{len(part.lstrip('-')):,}" for part in parts)
    return f"{'/'.join(short)} ({lengths} digits)"


def exact_cell(value: mpq) -> str:
    """An exact value for a table, short enough that its row as a rule fits 80 characters."""
    return shortened(str(value), longest=40, kept=6)


def exact_and_decimal(value: mpq, digits: int = 15) -> str:
    """The exact value and its decimal, such as "3", "5/2 = 2.5" and "1/3 ~ 0.333"."""
    from lpx.io.numbers import parse_number

    exact, decimal = str(value), approximate(value, digits)
    if decimal == exact:
        return exact
    try:
        is_equal = parse_number(decimal) == value
    except ValueError:  # The exponent is beyond what a file may hold.
        is_equal = False
    return f"{shortened(exact)} {'=' if is_equal else '~'} {decimal}"


def optimum_fields(value: mpq, maximize: bool) -> list[tuple[str, str]]:
    """The optimum on one labelled line if that has room, or else on two."""
    label, both = "maximum" if maximize else "minimum", exact_and_decimal(value)
    if len(both) <= LONGEST_EXACT:
        return [(label, both)]
    return [(label, f"about {approximate(value)}"), ("exactly", shortened(str(value)))]


def scientific(log10: float) -> str:
    """10^log10 to two digits and an exponent, such as "3.2e-1001"."""
    mantissa, carry = f"{10 ** (log10 % 1):.1e}".split("e")
    return f"{mantissa}e{int(log10 // 1) + int(carry):+03d}"


def power_of_ten(log10: float) -> str:
    """10^log10 to two digits, written without an exponent from 1 to 10,000."""
    return f"{float(f'{10**log10:.2g}'):g}" if 0 <= log10 < 4 else scientific(log10)


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s"
