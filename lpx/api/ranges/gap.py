"""How much worse than the optimum a point may be: an amount, or a percentage of the optimum."""

from __future__ import annotations

from dataclasses import dataclass

from gmpy2 import mpq

from lpx.io.errors import quoted
from lpx.io.numbers import parse_number


@dataclass(frozen=True)
class Gap:
    amount: mpq
    is_percentage: bool = False

    @classmethod
    def parse(cls, text: str) -> Gap:
        """From text such as "2.5", "1/3" or "5%". Raises ValueError, with the cause, otherwise."""
        number = text.strip().removesuffix("%")
        try:
            amount = parse_number(number.strip())
        except ValueError as error:
            raise ValueError(f"{error}; a percentage is written like 5%") from None
        if amount < 0:
            raise ValueError(f"it must be zero or more in either sense, but is {quoted(text)}")
        return cls(amount, is_percentage=number != text.strip())

    def absolute(self, optimum: mpq | None) -> mpq | None:
        """The gap in the objective's units. A percentage of no optimum is None."""
        if not self.is_percentage:
            return self.amount
        return None if optimum is None else abs(optimum) * self.amount / 100
