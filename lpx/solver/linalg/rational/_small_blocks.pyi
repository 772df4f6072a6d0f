from lpx.core.arrays import Indices, Rationals

def inverses(
    sizes: Indices, start: Indices, index: Indices, integers: Rationals, multipliers: Rationals
) -> tuple[Indices, Indices, Rationals, Rationals] | None:
    """The inverse of a block diagonal matrix with blocks of these sizes, or None if it has none.

    The matrix is in compressed columns, each of integers over its multiplier. The result is the
    rows, columns and numerators of the inverse's entries, and then a denominator for each row.
    """
