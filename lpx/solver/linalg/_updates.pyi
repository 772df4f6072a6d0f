from lpx.model import Floats

class EtaFile:
    """E = E₁ E₂ ⋯, of order `size`, with room for `capacity` factors."""

    count: int
    def __init__(self, size: int, capacity: int) -> None: ...
    def append(self, position: int, column: Floats) -> None:
        """Multiply on the right by the identity with `column` at `position`."""

    def solve(self, x: Floats) -> None:
        """x ← E⁻¹ x."""

    def solve_transposed(self, y: Floats) -> None:
        """y ← E⁻ᵀ y."""
