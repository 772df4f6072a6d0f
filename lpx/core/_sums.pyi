from collections.abc import Sequence

from lpx.core.arrays import Indices, Rationals

class Sums:
    """`size` sums: coefficients[k] · x[source[k]] is a term of sum target[k].

    x is `dividends / divisors`, entry by entry. A divisor is a positive mpz. With `offsets`, a sum
    stands for its offset minus its terms. With `pivots`, it is then divided by its pivot.

    Several threads may call the methods at once. The arrays are not copied, and must not change
    while this is in use.
    """

    # The cost of each sum, in limbs, and of all together.
    work: Indices
    total_work: int

    def __init__(
        self,
        size: int,
        target: Indices,
        source: Indices,
        coefficients: Rationals,
        dividends: Rationals,
        divisors: Rationals,
        offsets: Rationals | None = None,
        pivots: Rationals | None = None,
    ) -> None: ...
    def values(self, chosen: slice) -> tuple[Rationals, Rationals]:
        """The chosen sums' dividends and divisors.

        A sum's divisor is the lcm of those of its nonzero terms, or 1 if the sum is zero.
        """

    def compared(self, chosen: slice, bounds: Sequence[Rationals]) -> Indices:
        """A row for each array of bounds: the sign of each chosen sum minus its bound."""
