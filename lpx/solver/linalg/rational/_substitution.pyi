from collections.abc import Sequence

from gmpy2 import mpz

from lpx.core.arrays import Indices, Rationals

class Substitution:
    """The unknowns of a square system, which are zero until they are found.

    The matrix is compressed by equation. Results are the dividends and divisors of a `Vector`.
    """

    def __init__(
        self, start: Indices, index: Indices, coefficients: Rationals, rhs: Rationals
    ) -> None: ...
    def solve(self, equations: Indices, unknowns: Indices) -> None:
        """Solve each equation in turn for its unknown, at the present values of the others."""
    def assign(self, unknowns: Indices, numerators: Sequence[mpz], denominator: mpz) -> None: ...
    def residuals(self, equations: Indices) -> tuple[Rationals, Rationals]:
        """The right-hand sides minus the left-hand sides."""
    def solution(self) -> tuple[Rationals, Rationals]:
        """The unknowns themselves and no copy, so this must be the last call."""
