import numpy as np
import pytest

from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.lu.modular_matrix import ModularMatrix
from lpx.solver.lls.tableau import Tableau
from tests.solver.linalg.lu.test_factorisation import dependent_matrix


@pytest.mark.parametrize("seed", range(16))
def test_a_block_multiplies_as_its_part_of_the_dense_tableau_does(seed):
    table, rng = dependent_matrix(seed), np.random.default_rng(seed)
    delta = np.exp(rng.normal(size=table.shape[1]))
    layers = np.array_split(rng.permutation(table.shape[1]), 4)
    tableau = Tableau.of(ModularMatrix.of(SparseMatrix.from_dense(table)), layers, delta)
    lu, scaled = tableau.lu, table.astype(float) / delta
    dense = np.linalg.solve(scaled[np.ix_(lu.rows, lu.columns)], scaled[lu.rows])
    for block in tableau.blocks:
        expected = dense[block.pivots.start : block.pivots.stop, block.nonbasic]
        t, u = (rng.normal(size=size) for size in expected.shape)
        np.testing.assert_allclose(block.times(u), expected @ u, atol=1e-6)
        np.testing.assert_allclose(block.transposed_times(t), t @ expected, atol=1e-6)
