"""The exact values of a file's numbers, and the conventions by which a large bound is infinite.

Each distinct word is parsed once, and all its occurrences share the one rational.
"""

from __future__ import annotations

import re

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from lpx.core.arrays import INFINITY, ONE, Mask, Rationals, signs_of
from lpx.core.clock import checkpoint
from lpx.io.errors import quoted
from lpx.io.numbers import parse_number, written_exponent
from lpx.io.text._numbers import Category, category_of, read_numbers
from lpx.io.text._words import Words
from lpx.io.text.document import Codes, Document
from lpx.io.text.source import too_large
from lpx.io.text.typography import plain_number

# The most characters in a number. Parsing that many takes a second or two, with no checkpoint.
LONGEST_NUMBER = 10_000_000
# An exponent up to this size, about the range of doubles, does not count against the size limit:
# it costs no more memory than the rest of its entry.
CHEAP_EXPONENT = 400

_INFINITY_WORD = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE | re.ASCII)


class Values:
    """The value and category of each word that is used as a number, indexed by its code.

    Code 0, the absent word, has the value 1: the coefficient that LP files leave out.
    """

    def __init__(self, document: Document, words: Words) -> None:
        self._document = document
        self._words = words
        self._value = np.empty(len(words), dtype=object)
        self._category = np.full(len(words), Category.INVALID, dtype=np.int8)
        self._value[0], self._category[0] = ONE, Category.PLAIN
        self._padding = 0

    def are_numbers(self, codes: Codes, lines: Codes) -> Mask:
        """Parse the words, and tell which of them are numbers or mean infinity."""
        others = read_numbers(self._words, codes, self._value, self._category, CHEAP_EXPONENT)
        if len(others):
            self._parse_slowly(codes[others], lines[others])
        return np.asarray(self._category.take(codes) != Category.INVALID)

    def check(self, codes: Codes, lines: Codes, *, finite: bool = False) -> None:
        """Parse the words, and record an error if one is no number.

        With `finite`, an infinity is an error too. Call this before asking for their values.
        """
        valid = self.are_numbers(codes, lines)
        self._document.check(~valid, lines, lambda k: self._error_cause(int(codes[k])))
        if finite:
            self.check_finite(codes, lines)

    def check_finite(self, codes: Codes, lines: Codes) -> None:
        self._document.check(
            self._category.take(codes) == Category.INFINITE,
            lines,
            lambda k: (
                f"expected a finite number, found {quoted(self._words[codes[k]])}: "
                "only a bound, a row limit or a range can be infinite"
            ),
        )

    def are_nonzero(self, codes: Codes) -> Mask:
        is_nonzero: Mask = self._category != Category.INVALID
        is_nonzero[is_nonzero] = signs_of(self._value[is_nonzero]) != 0
        return is_nonzero.take(codes)

    def exact(self, codes: Codes, negative: Mask | None = None) -> Rationals:
        """The values as written, with the opposite sign where `negative` says so."""
        values = self._value.take(codes)
        if negative is not None and negative.any():
            distinct, position = np.unique(codes[negative], return_inverse=True)
            values[negative] = (-self._value[distinct])[position]
        return values

    def limits(
        self,
        codes: Codes,
        lines: Codes,
        side: NDArray[np.integer],
        *,
        negative: Mask | None = None,
        lenient: Mask | None = None,
    ) -> Rationals:
        """The values as bounds: `side` is 1 for an upper one, -1 for a lower one and 0 for both.

        A number of 1e30 or more that is written with an exponent becomes infinite if that loosens
        its bound, as +1e30 does an upper one. Where `lenient`, so does any from 1e20 to below 1e30.
        Raises FileError for an infinity that no value can meet, such as a lower bound of +inf.
        """
        values = self.exact(codes, negative)
        category = self._category.take(codes)
        if not (unusual := category > Category.PLAIN).any():
            return values
        loosens = np.zeros(len(codes), dtype=bool)
        loosens[unusual] = np.where(values[unusual] > 0, 1, -1) == side[unusual]
        self._document.check(
            (category == Category.INFINITE) & ~loosens,
            lines,
            lambda _: "no value can meet this infinite limit; expected a finite number",
        )
        self._document.raise_first_error()
        by_convention = loosens & (category == Category.HUGE_BY_EXPONENT)
        by_leniency = (
            loosens & (category == Category.LARGE) & (False if lenient is None else lenient)
        )
        infinite = by_convention | by_leniency
        values[infinite] = side[infinite] * INFINITY
        warn = self._document.warn_on_lines
        warn("a limit of 1e30 or more is read as infinite", lines[by_convention])
        warn("an LI or UI bound of 1e20 or more is read as infinite", lines[by_leniency])
        warn(
            "a limit of 1e20 or more is read as the finite number written, "
            "though many solvers take it for infinite",
            lines[unusual & ~infinite & (category != Category.INFINITE)],
        )
        return values

    def _parse_slowly(self, codes: Codes, lines: Codes) -> None:
        distinct, first, counts = np.unique(codes, return_index=True, return_counts=True)
        parsable = []
        for code, line, count in zip(distinct.tolist(), lines[first], counts.tolist(), strict=True):
            checkpoint()
            if len(word := self._words[code]) <= LONGEST_NUMBER:
                if (text := plain_number(word)) != word:
                    self._document.warn(
                        "a typographic dash is read as a minus", count, f"on line {line}"
                    )
                exponent = written_exponent(text)
                self._count_zeros(abs(exponent or 0), count, int(line))
                parsable.append((code, text, exponent is not None))
        for code, text, has_exponent in parsable:
            checkpoint()
            self._value[code], self._category[code] = _value_and_category(text, has_exponent)

    def _count_zeros(self, zeros: int, count: int, line: int) -> None:
        """Count the zeros that exponents stand for against the size limit, before using memory."""
        if zeros > CHEAP_EXPONENT:
            self._padding += zeros * count
            if self._padding > self._document.size_limit:
                subject = "written without exponents, the numbers are"
                raise too_large(self._document.label, subject, self._document.size_limit, line)

    def _error_cause(self, code: int) -> str:
        if len(word := self._words[code]) > LONGEST_NUMBER:
            return f"{quoted(word)} is beyond the limit of {LONGEST_NUMBER} characters for a number"
        try:
            parse_number(plain_number(word))
        except ValueError as error:
            comma = "; write a decimal point, and no thousands separator" if "," in word else ""
            return f"{error}{comma}"
        raise AssertionError(word)


def _value_and_category(text: str, has_exponent: bool) -> tuple[mpq | float | None, Category]:
    if _INFINITY_WORD.fullmatch(text):
        return -INFINITY if text[0] == "-" else INFINITY, Category.INFINITE
    try:
        value = parse_number(text)
    except ValueError:
        return None, Category.INVALID
    return value, category_of(value, has_exponent)
