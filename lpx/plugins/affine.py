"""An affine function of a modelling library's variables, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from gmpy2 import mpq

from lpx.core.arrays import ONE, ZERO


@dataclass
class Affine:
    """constant + Σ coefficients[v] · v. A variable is any hashable key."""

    constant: mpq = ZERO
    coefficients: dict[Any, mpq] = field(default_factory=dict)

    @classmethod
    def of_variable(cls, variable: Any) -> Affine:
        return cls(ZERO, {variable: ONE})

    @classmethod
    def sum(cls, terms: Iterable[Affine]) -> Affine:
        total = cls()
        for term in terms:
            total.constant += term.constant
            for variable, value in term.coefficients.items():
                total.coefficients[variable] = total.coefficients.get(variable, ZERO) + value
        return total

    @classmethod
    def product(cls, factors: Iterable[Affine]) -> Affine | None:
        """None if the product is not affine."""
        product: Affine | None = cls(ONE)
        for factor in factors:
            product = product and product.times(factor)
        return product

    @property
    def is_constant(self) -> bool:
        return not any(self.coefficients.values())

    def scaled(self, factor: mpq) -> Affine:
        coefficients = {variable: factor * value for variable, value in self.coefficients.items()}
        return Affine(factor * self.constant, coefficients)

    def times(self, other: Affine) -> Affine | None:
        """The product, or None if it is not affine."""
        for factor, rest in ((self, other), (other, self)):
            if factor.is_constant:
                return rest.scaled(factor.constant)
        return None

    def over(self, other: Affine) -> Affine | None:
        """The quotient, or None if it is not affine."""
        return self.scaled(1 / other.constant) if other.is_constant else None


def not_linear(label: str, what: Any) -> ValueError:
    return ValueError(f"{label}: {what} is not linear; lpx solves linear programs only")
