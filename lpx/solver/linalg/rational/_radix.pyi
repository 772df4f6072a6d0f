from collections.abc import Sequence

from gmpy2 import mpz

from lpx.solver.linalg.lu.entries import Residues

class Radix:
    """Conversions of numbers with `count` digits in base p, lowest first. `modulus` is p^count."""

    modulus: mpz

    def __init__(self, prime: int, count: int) -> None: ...
    def integers(self, digits: Residues, factor: mpz) -> list[mpz]:
        """Each row of digits times the factor, as the residue that is nearest to zero."""
    def digits(self, integers: Sequence[mpz]) -> Residues:
        """A row of digits for each integer, which is at least zero and below the modulus."""
