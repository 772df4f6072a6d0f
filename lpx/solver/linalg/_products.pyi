from lpx.core.arrays import Floats, Indices

class Slices:
    """A pattern in the sliced ELLPACK format: rows sorted by length, and interleaved in fours.

    A product then keeps four sums in registers, and its loops end where the processor expects.
    """

    # For each place, the entry that it holds. One past the last stands for a zero that fills a
    # shorter row up, in a column that the row has anyway.
    stored: Indices

    def __init__(self, rows: int, columns: int, row: Indices, column: Indices) -> None: ...

class Product:
    """A matrix in compressed columns, which is sliced for each kind of product at its first use."""

    def __init__(self, rows: int, start: Indices, index: Indices, value: Floats) -> None: ...
    def times(self, x: Floats) -> Floats: ...
    def transposed_times(self, y: Floats) -> Floats: ...
