"""Exact numbers as callers get them: `Fraction`s, made only when they are asked for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from numbers import Rational
from typing import cast

from gmpy2 import mpq, mpz

from lpx.core.vector import Vector

# Python refuses to print an integer of over 4,300 digits, which is just above this many bits.
_PRINTABLE_BITS = 14_000
# A mapping's repr shows this many entries.
_SHOWN_ENTRIES = 10


class LongFraction(Fraction):
    """A `Fraction` that prints, copies and pickles even beyond Python's limit of 4,300 digits."""

    __slots__ = ()

    def __str__(self) -> str:
        return str(mpq(self.numerator, self.denominator))

    def __format__(self, specification: str, /) -> str:
        return super().__format__(specification) if specification else str(self)

    def __repr__(self) -> str:
        return f"Fraction({mpz(self.numerator)}, {mpz(self.denominator)})"


@Rational.register
@dataclass(frozen=True)
class _Reduced:
    """A rational in lowest terms. `Fraction` copies it without a gcd, whose time is quadratic."""

    numerator: int
    denominator: int


def to_fraction(value: mpq) -> Fraction:
    numerator, denominator = int(value.numerator), int(value.denominator)
    is_long = max(numerator.bit_length(), denominator.bit_length()) > _PRINTABLE_BITS
    return (LongFraction if is_long else Fraction)(cast(Rational, _Reduced(numerator, denominator)))


def nearest_float(value: mpq) -> float | None:
    """The nearest double, or None if that overflows."""
    try:
        return int(value.numerator) / int(value.denominator)
    except OverflowError:
        return None


def objective_record(objective: mpq | None) -> dict[str, str | float | None]:
    """The JSON fields `objective` and `objective_float`."""
    if objective is None:
        return {"objective": None, "objective_float": None}
    return {"objective": str(objective), "objective_float": nearest_float(objective)}


class ValuesByName(Mapping[str, Fraction]):
    """A vector as a mapping from names, in the model's order. Entries are reduced on look-up."""

    def __init__(self, names: list[str], vector: Vector) -> None:
        self._names = names
        self.vector = vector

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self._names)}

    def __getitem__(self, name: str) -> Fraction:
        return to_fraction(self.vector[self._positions[name]])

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        entries = [f"{name!r}: {self[name]!r}" for name in self._names[:_SHOWN_ENTRIES]]
        return "{" + ", ".join(entries + ["..."] * (len(self) > _SHOWN_ENTRIES)) + "}"
