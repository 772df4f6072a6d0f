from collections.abc import Sequence

from gmpy2 import mpz

from lpx.solver.linalg.lu.entries import Residues

class Radix:
    """Conversions of numbers with `count` digits in base p, lowest first. `modulus` is p^count."""

    modulus: mpz

    def __init__(self, prime: int, count: int) -> None: ...
    def integers(self, digits: Residues, factor: mpz) -> list[mpz]:
        """Each row of digits times the factor, as the residue that is nearest to zero."""
    def digits(self, products: Sequence[tuple[mpz, mpz]]) -> Residues:
        """A row of digits for the product of each pair of positive integers, below the modulus.

        A second factor that several pairs share is converted only once.
        """
