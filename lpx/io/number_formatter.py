"""Numbers as the MPS and LP writers print them: exactly, with warnings about portability."""

from __future__ import annotations

from gmpy2 import mpq, remove

from lpx.core.arrays import Rationals
from lpx.core.clock import checkpoint
from lpx.io.errors import quoted
from lpx.io.numbers import LARGEST_EXPONENT, MOST_PADDING_ZEROS, number_text
from lpx.io.text._numbers import SOMETIMES_INFINITE
from lpx.io.text.document import counted_warning

# The right-hand side of a free row. Every reader takes it for infinite; not all know "inf".
INFINITE_ROW_LIMIT = "1e30"


class NumberFormatter:
    """Formats numbers exactly, and counts those that other solvers may misread."""

    def __init__(self) -> None:
        self._fractions: list[str] = []
        self._large_limits: list[str] = []

    def coefficients(self, values: Rationals) -> list[str]:
        return self._format(values, as_limits=False)

    def limits(self, values: Rationals) -> list[str]:
        """The texts of bounds, right-hand sides or ranges; "" for ±inf.

        A large one is written with all its digits, since with an exponent it may be read as
        infinite.
        """
        return self._format(values, as_limits=True)

    def warnings(self) -> list[str]:
        kinds = {
            "a number that is no finite decimal is written as p/q, which few other solvers read": (
                self._fractions
            ),
            "a finite limit of 1e20 or more is written, which many solvers take for infinite": (
                self._large_limits
            ),
        }
        return [
            counted_warning(message, len(texts), f"for {quoted(texts[0])}")
            for message, texts in kinds.items()
            if texts
        ]

    def _format(self, values: Rationals, *, as_limits: bool) -> list[str]:
        """The text of each value. Equal entries mostly share one object, formatted only once."""
        entries = values.tolist()
        text_of, large = {}, set()
        for key, value in dict(zip(map(id, entries), entries, strict=True)).items():
            checkpoint()
            if isinstance(value, float):
                text_of[key] = ""
            elif abs(value) < SOMETIMES_INFINITE:
                text_of[key] = number_text(value)
            elif as_limits:
                large.add(text_of.setdefault(key, number_text(value)))
            else:
                text_of[key] = _large_coefficient(value)
        texts = [text_of[id(value)] for value in entries]
        if any("/" in text for text in text_of.values()):
            self._fractions += [text for text in texts if "/" in text]
        if large:
            self._large_limits += [text for text in texts if text in large]
        return texts


def _large_coefficient(value: mpq) -> str:
    digits, zeros = remove(value.numerator, 10)
    if value.denominator == 1 and MOST_PADDING_ZEROS < zeros <= LARGEST_EXPONENT:
        return f"{digits}e{zeros}"
    return number_text(value)
