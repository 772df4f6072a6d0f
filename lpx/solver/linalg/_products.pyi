from lpx.core.arrays import Floats, Indices

class Slices:
    """A pattern in the sliced ELLPACK format: rows sorted by length, and interleaved in fours.

    A product then keeps four sums in registers, and its loops end where the processor expects.
    """

    def __init__(
        self, rows: int, start: Indices, index: Indices, is_transposed: bool = False
    ) -> None:
        """The slices of a pattern in compressed columns, or of its transpose."""

    def placed(self, value: Floats) -> Floats:
        """Values with a row of limbs for each entry, indexed [step][limb][lane] in each slice.

        Zeros fill a shorter row up, in a column that it has anyway.
        """

class Product:
    """A matrix in compressed columns, which is sliced for each kind of product at its first use."""

    def __init__(self, rows: int, start: Indices, index: Indices, value: Floats) -> None: ...
    def times(self, x: Floats) -> Floats: ...
    def transposed_times(self, y: Floats) -> Floats: ...
