from lpx.core.arrays import Floats, Indices

def tail_patterns(start: Indices, column: Indices, columns: int) -> tuple[Indices, Indices]:
    """A label for each entry of a matrix in compressed rows, and where each row's labels start.

    Two entries have the same label if their columns have the same rows from those entries down.
    """

def clique_graph(size: int, start: Indices, index: Indices) -> tuple[Indices, Indices]:
    """The union of cliques, which are given as compressed columns, as neighbour lists.

    For the columns of a matrix A, that is the pattern of A Aᵀ off its diagonal.
    """

def after_own_columns(
    start: Indices, neighbour: Indices, order: Indices, bare_rows: Indices
) -> Indices:
    """The order with each of these nodes put off until it follows a neighbour of its own.

    The neighbours are matched greedily, and a node that finds none follows its last. No two of the
    nodes may be adjacent.
    """

def elimination_tree(start: Indices, neighbour: Indices, order: Indices) -> Indices:
    """Each column's parent, or -1: the row of its first entry below the factor's diagonal.

    Rows and columns are numbered by position in the order.
    """

def column_counts(start: Indices, neighbour: Indices, order: Indices, parent: Indices) -> Indices:
    """The number of entries in each column of the factor, the diagonal included."""

def postorder(parent: Indices, count: Indices) -> Indices:
    """A postorder of the tree, in which the child with the largest count comes last."""

def supernode_starts(parent: Indices, count: Indices, widest: int) -> Indices:
    """The first column of each relaxed supernode, then the number of columns.

    None has more than `widest` columns.
    """

def supernode_rows(
    start: Indices,
    neighbour: Indices,
    order: Indices,
    parent: Indices,
    first_columns: Indices,
    row_starts: Indices,
) -> Indices:
    """The sorted row indices of each supernode, one supernode after another."""

def subtree_sums(parent: Indices, weights: Floats) -> Floats:
    """The weight of each node and its descendants, in a forest whose children precede parents."""

def components(rows: int, start: Indices, index: Indices) -> Indices:
    """Connected components of a matrix's bipartite graph: a label per row, then per column."""
