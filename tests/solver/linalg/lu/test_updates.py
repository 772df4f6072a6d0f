import numpy as np
import pytest

from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.lu.factorisation import LUFactorisation
from lpx.solver.linalg.lu.modular_matrix import ModularMatrix
from lpx.solver.linalg.lu.updates import MOST_UPDATES, UpdatedLU


@pytest.mark.parametrize(("rows", "density"), [(1, 1), (6, 1), (20, 0.25), (20, 0.6)])
def test_solves_agree_with_a_dense_basis_after_every_exchange(rows, density):
    rng, shape = np.random.default_rng(rows), (rows, 3 * rows)
    table = rng.integers(1, 9, shape) * (rng.random(shape) < density) + 9 * np.eye(*shape)
    factors = LUFactorisation(ModularMatrix.of(SparseMatrix.from_dense(table)))
    factors.extend(np.arange(3 * rows))
    lu = UpdatedLU(factors)
    while not lu.needs_refactorisation:
        square, rhs = table[:, lu.columns], rng.normal(size=rows)
        assert np.allclose(square @ lu.solve(rhs), rhs)
        assert np.allclose(lu.solve_transposed(rhs) @ square, rhs)
        entering = rng.choice(np.flatnonzero(table.any(axis=0)))
        eta = lu.ftran(entering)
        position = int(np.argmax(np.abs(eta)))
        assert np.allclose(square @ eta, table[:, entering])
        unit = np.eye(rows)[position]
        assert np.allclose(lu.solve_transposed(unit) @ square, unit)
        lu.replace(position, entering, eta)
    assert lu.updates == MOST_UPDATES
    with pytest.raises(IndexError):
        lu.replace(position, entering, eta)
