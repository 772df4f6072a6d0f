from lpx.core.arrays import Indices, Mask

def component_levels(size: int, tail: Indices, head: Indices, sides: Mask | None) -> Indices:
    """Each node's level, as `ordered_components` defines it. Some levels may be empty.

    The arrays must be contiguous.
    """
