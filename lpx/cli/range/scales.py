"""Axes for exact values of any sign and size, also beyond the range of a double."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from gmpy2 import log10, mpfr, mpq

from lpx.cli.plotting import power_label

# On a linear axis, a column that is so many digits smaller than another is only a few dots wide.
_LINEAR_DIGITS = 2.5
# Up to so many digits from 1, Matplotlib's tick labels are plain numbers.
_PLAIN_DIGITS = 4
# With this many labelled powers in all, their labels do not touch.
_MOST_TICKS = 8


@dataclass(frozen=True)
class Linear:
    """A linear axis in units of 10^power."""

    power: int

    @classmethod
    def of(cls, values: Sequence[mpq]) -> "Linear":
        digits = max((_digits(value) for value in values if value), default=0)
        return cls(math.floor(digits) if abs(digits) > _PLAIN_DIGITS else 0)

    def __call__(self, value: mpq) -> float:
        return float(value / mpq(10) ** self.power)

    def label(self, axis: Any, text: str) -> None:
        unit = f"in units of {power_label(self.power)}" if self.power else ""
        axis.set_label_text(", ".join(filter(None, (text, unit))))


@dataclass(frozen=True)
class SignedLogarithmic:
    """Powers of ten on either side of 0, from 10^least on. Ticks are `step` powers apart."""

    least: int
    step: int

    @classmethod
    def of(cls, values: Sequence[mpq]) -> "SignedLogarithmic":
        digits = [_digits(value) for value in values if value]
        least, sides = math.floor(min(digits)), len({value > 0 for value in values if value})
        return cls(least, max(1, math.ceil((max(digits) - least) * sides / _MOST_TICKS)))

    def __call__(self, value: mpq) -> float:
        if not value:
            return 0.0
        return (1 + (_digits(value) - self.least) / self.step) * (1 if value > 0 else -1)

    def label(self, axis: Any, text: str) -> None:
        from matplotlib.ticker import MultipleLocator

        axis.set_major_locator(MultipleLocator(1))
        axis.set_major_formatter(lambda place, _: self._tick(round(place)))
        axis.set_label_text(f"{text}, on a logarithmic scale")

    def _tick(self, place: int) -> str:
        power = power_label(self.least + (abs(place) - 1) * self.step)
        return "0" if place == 0 else "-" * (place < 0) + power


Scale = Linear | SignedLogarithmic


def scale_for(columns: Sequence[Sequence[mpq]]) -> Scale:
    """A linear scale, unless that would hide some of the columns, whose values are given."""
    sizes = [_digits(max(map(abs, values))) for values in columns if any(values)]
    values = [value for column in columns for value in column]
    is_even = not sizes or max(sizes) - min(sizes) <= _LINEAR_DIGITS
    return Linear.of(values) if is_even else SignedLogarithmic.of(values)


def _digits(value: mpq) -> float:
    return float(log10(mpfr(abs(value))))
