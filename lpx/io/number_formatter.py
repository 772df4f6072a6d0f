"""Numbers as the MPS and LP writers print them: exactly, with warnings about portability."""

from __future__ import annotations

import re
from collections import Counter
from enum import Enum

from gmpy2 import mpq, remove

from lpx.core.arrays import Rationals
from lpx.core.clock import checkpoint
from lpx.io.errors import quoted
from lpx.io.numbers import LARGEST_EXPONENT, MOST_PADDING_ZEROS, number_text
from lpx.io.text._numbers import SOMETIMES_INFINITE
from lpx.io.text.document import counted_warning

# The right-hand side of a free row. Every reader takes it for infinite; not all know "inf".
INFINITE_ROW_LIMIT = "1e30"
# CBC refuses 24 decimal places in MPS. No double needs so many digits.
_MANY_DIGITS = re.compile("[0-9]{24}")
# HiGHS drops a coefficient up to the first size, and refuses one from the second.
_TINY, _HUGE = mpq(1, 10**9), mpq(10**15)


class _Risk(Enum):
    """Why another solver may misread a number, in the words of the warning."""

    FRACTION = "a number that is no finite decimal is written as p/q, which few other solvers read"
    LARGE_LIMIT = "a finite limit of 1e20 or more is written, which many solvers take for infinite"
    EXTREME = "a coefficient outside 1e-9 to 1e15 is written, which some solvers drop or refuse"
    LONG = "a number of 24 digits or more is written, which other solvers round or refuse"


class NumberFormatter:
    """Formats numbers exactly, and counts those that other solvers may misread."""

    def __init__(self) -> None:
        self._counts = Counter[_Risk]()
        self._examples: dict[_Risk, str] = {}

    def coefficients(self, values: Rationals) -> list[str]:
        return self._format(values, as_limits=False)

    def limits(self, values: Rationals) -> list[str]:
        """The texts of bounds, right-hand sides or ranges; "" for ±inf.

        A large one is written with all its digits, since with an exponent it may be read as
        infinite.
        """
        return self._format(values, as_limits=True)

    def warnings(self) -> list[str]:
        return [
            counted_warning(risk.value, self._counts[risk], f"for {quoted(self._examples[risk])}")
            for risk in _Risk
            if risk in self._examples
        ]

    def _format(self, values: Rationals, *, as_limits: bool) -> list[str]:
        """The text of each value. Equal entries mostly share one object, formatted only once."""
        entries = values.tolist()
        text_of, risk_of = {}, {}
        for key, value in dict(zip(map(id, entries), entries, strict=True)).items():
            checkpoint()
            if isinstance(value, float):
                text_of[key] = ""
                continue
            is_large = not as_limits and abs(value) >= SOMETIMES_INFINITE
            text_of[key] = text = _large_coefficient(value) if is_large else number_text(value)
            if risk := _risk(abs(value), text, is_limit=as_limits):
                risk_of[key] = risk
                self._examples.setdefault(risk, text)
        if risk_of:
            self._counts.update(filter(None, map(risk_of.get, map(id, entries))))
        return [text_of[id(value)] for value in entries]


def _risk(size: mpq, text: str, *, is_limit: bool) -> _Risk | None:
    if "/" in text:
        return _Risk.FRACTION
    if is_limit and size >= SOMETIMES_INFINITE:
        return _Risk.LARGE_LIMIT
    if not is_limit and size and not _TINY < size < _HUGE:
        return _Risk.EXTREME
    return _Risk.LONG if _MANY_DIGITS.search(text) else None


def _large_coefficient(value: mpq) -> str:
    digits, zeros = remove(value.numerator, 10)
    if value.denominator == 1 and MOST_PADDING_ZEROS < zeros <= LARGEST_EXPONENT:
        return f"{digits}e{zeros}"
    return number_text(value)
