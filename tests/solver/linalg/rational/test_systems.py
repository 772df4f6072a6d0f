import random

import numpy as np
import pytest
from gmpy2 import mpq
from scipy.linalg import block_diag

from lpx.core.arrays import filled
from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.rational._bareiss import BareissSystem, inverses
from lpx.solver.linalg.rational.dixon import DixonSystem, Singular
from lpx.solver.linalg.rational.systems import exact_system
from lpx.solver.linalg.rational.tableau import DenseTableau
from lpx.solver.linalg.rational.triangular_form import MOST_BITS, MOST_SHORT_ROWS, TriangularForm
from tests.support.models import exact, matrix_of


@pytest.mark.parametrize("size", [1, 2, 5, 12])
def test_both_solves_satisfy_their_equations(size):
    rng = random.Random(size)

    def numbers():
        return exact(mpq(rng.getrandbits(70), rng.randint(1, 99)) for _ in range(size))

    matrix, rhs = matrix_of([numbers() for _ in range(size)], size), numbers()
    system = exact_system(matrix)
    assert isinstance(system, BareissSystem)
    assert (matrix.product(system.solve(rhs)).reduced() == rhs).all()
    assert (matrix.transposed_product(system.solve_transposed(rhs)).reduced() == rhs).all()


@pytest.mark.parametrize("rows", [[[1, 2], ["1/3", "2/3"]], [[1, 0], [1, 0]]])
def test_a_singular_matrix_is_refused(rows):
    with pytest.raises(Singular):
        exact_system(matrix_of(rows, 2))


@pytest.mark.parametrize(("size", "bits"), [(MOST_SHORT_ROWS + 1, 1), (20, MOST_BITS // 20**3)])
def test_a_large_system_is_left_to_dixons_method(size, bits):
    matrix = SparseMatrix.unit_columns(size, np.arange(size), mpq(2) ** bits)
    assert isinstance(exact_system(matrix), DixonSystem)


@pytest.mark.parametrize("seed", range(30))
def test_sparse_systems_that_need_row_exchanges_agree_with_dixons_method(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 9))
    table = rng.integers(-9, 10, (size, size)) * (rng.random((size, size)) < 0.3)
    table[rng.permutation(size), np.arange(size)] = 101
    matrix = SparseMatrix.from_dense(
        table * mpq(1) / rng.integers(1, 4, table.shape).astype(object)
    )
    rhs = exact(mpq(int(value), 6) for value in rng.integers(-5, 6, size))
    pairs = exact_system(matrix).solve_both(rhs, rhs), DixonSystem(matrix).solve_both(rhs, rhs)
    for own, dixons in zip(*pairs, strict=True):
        assert own.denominator > 0 and (own.reduced() == dixons.reduced()).all()


@pytest.mark.parametrize("seed", range(30))
def test_blocks_are_inverted_unless_one_is_singular(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 6, 3)
    table = block_diag(*(rng.integers(-2, 3, (size, size)) for size in sizes))
    table = table * mpq(1) / rng.integers(1, 5, table.shape).astype(object)
    matrix = SparseMatrix.from_dense(table)
    found = inverses(sizes, matrix.start, matrix.index, matrix.value)
    assert (found is None) == (DenseTableau.of(table).rank < len(table))
    if found is not None:
        rows, columns, numerators, denominators = found
        inverse = filled(table.size).reshape(table.shape)
        inverse[rows, columns] = numerators * mpq(1) / denominators[rows]
        assert (inverse @ table == np.eye(len(table), dtype=int)).all()


@pytest.mark.parametrize(("bits", "is_lifted"), [(10, False), (1000, True)])
def test_a_block_of_middling_size_is_lifted_only_if_its_numbers_are_long(bits, is_lifted):
    rng, size = random.Random(0), 20
    matrix = matrix_of([[rng.getrandbits(bits) for _ in range(size)] for _ in range(size)], size)
    assert bool(TriangularForm.of(matrix).large_blocks) == is_lifted
    rhs = exact(range(size))
    assert (matrix.product(DixonSystem(matrix).solve(rhs)).reduced() == rhs).all()
