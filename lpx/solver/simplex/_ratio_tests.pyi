from lpx.core.arrays import Floats, Indices

def ratio_test(
    basic: Indices, rates: Floats, x: Floats, lower: Floats, upper: Floats, tolerance: float
) -> tuple[int, float]:
    """Harris's ratio test for x[basic] + step · rates: the largest rate among the near ties.

    Returns the position that blocks and the step, or -1 and infinity if nothing blocks.
    """
