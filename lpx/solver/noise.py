"""Numbers that look random, and that their seed alone settles."""

from lpx.model import Floats
from lpx.solver.linalg.basis import random_residues


def uniform(size: int, seed: int) -> Floats:
    """Spread evenly between 0 and 1."""
    return random_residues(size, seed) / 2.0**60
