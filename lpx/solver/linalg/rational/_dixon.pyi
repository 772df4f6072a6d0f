import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Indices, Rationals
from lpx.solver.linalg.lu.entries import Residues

class Triangle:
    """The triangular solve x[i] ← own[i] · x[i] − scale[i] · Σ residue · x[index], modulo p.

    The triangle is in compressed rows, without its diagonal.
    """

    def __init__(
        self,
        start: Indices,
        index: NDArray[np.int32],
        residue: Residues,
        own: Residues,
        scale: Residues,
        prime: int,
        is_lower: bool,
    ) -> None: ...

class Lifter:
    """The state of Dixon's p-adic lifting for A x = b. `work` counts the products of one step."""

    prime: int
    spike_count: int
    work: int

    def __init__(
        self,
        triangles: tuple[Triangle, Triangle],
        rows: tuple[Indices, Indices, Rationals],
        rhs: tuple[Rationals, Residues, Indices, Residues],
        spikes: Indices,
        weights: Residues,
        prime: int,
    ) -> None:
        """The triangles solve with A modulo p, and `rows` is A in compressed rows of mpz.

        `rhs` gives each bᵢ as an mpz, its residue, and the number of a row in a table of base-p
        digits by which it is multiplied; then comes that table. The weights are below 2³².
        """
    def lift(self, combined: Residues, digits: Residues) -> None:
        """Write the next digits of Σ weights · x[spikes], and of each spike that has a row."""

def products(a: Residues, b: Residues, prime: int) -> Residues:
    """The entrywise products modulo the prime."""
