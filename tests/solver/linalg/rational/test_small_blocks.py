import numpy as np
import pytest
from gmpy2 import mpq
from scipy.linalg import block_diag

from lpx.core.arrays import clear_denominators, filled
from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.rational._small_blocks import inverses
from lpx.solver.linalg.rational.tableau import DenseTableau


@pytest.mark.parametrize("seed", range(30))
def test_blocks_are_inverted_unless_one_is_singular(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 6, 3)
    table = block_diag(*(rng.integers(-2, 3, (size, size)) for size in sizes))
    table = table * mpq(1) / rng.integers(1, 5, table.shape).astype(object)
    matrix = SparseMatrix.from_dense(table)
    cleared = clear_denominators(matrix.start, matrix.value)
    found = inverses(sizes, matrix.start, matrix.index, *cleared)
    assert (found is None) == (DenseTableau.of(table).rank < len(table))
    if found is not None:
        rows, columns, numerators, denominators = found
        inverse = filled(table.size).reshape(table.shape)
        inverse[rows, columns] = numerators * mpq(1) / denominators[rows]
        assert (inverse @ table == np.eye(len(table), dtype=int)).all()
