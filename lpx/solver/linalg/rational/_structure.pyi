from lpx.core.arrays import Indices

def block_triangular_form(
    start: Indices, index: Indices
) -> tuple[Indices, Indices, Indices] | None:
    """Orders of the rows and of the columns that make a square pattern block upper triangular.

    The pattern is in compressed columns. The third array holds the start of each diagonal block,
    and then the size. The diagonal is full and no block can be split further. The result is None
    if every matrix of this pattern is singular.
    """

def tear(
    start: Indices, index: Indices, use_start: Indices, uses: Indices
) -> tuple[Indices, Indices, Indices]:
    """Few unknowns of an irreducible block, the spikes, that give the others by substitution.

    The pattern is given twice, compressed by equation and by unknown. The result is the spikes,
    and then equations and unknowns in pairs: each equation gives its unknown from earlier ones.
    """
