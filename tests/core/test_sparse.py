import numpy as np
import pytest

from lpx.core._sparse import grouped
from lpx.core.matrix import SparseMatrix


def test_grouping_is_a_stable_sort():
    group = np.random.default_rng(0).integers(0, 9, 40)
    members, start = grouped(group, 11)
    assert members.tolist() == np.argsort(group, kind="stable").tolist()
    assert start.tolist() == np.searchsorted(np.sort(group), np.arange(12)).tolist()
    for outside in (-1, 11):
        with pytest.raises(ValueError, match="out of range"):
            grouped(np.append(group, outside), 11)


@pytest.mark.parametrize("seed", range(10))
def test_submatrices_and_transposes_are_numpys(seed):
    rng = np.random.default_rng(seed)
    table = rng.integers(-1, 2, (6, 8)) * rng.integers(0, 9, (6, 8))
    matrix = SparseMatrix.from_dense(table)
    rows, columns = rng.permutation(6)[: seed % 7], rng.integers(0, 8, seed)
    part = matrix.take_columns(columns).take_rows(rows)
    assert part.transposed.to_dense().tolist() == table[rows][:, columns].T.tolist()


@pytest.mark.parametrize("outside", [-1, 2])
def test_a_row_or_column_that_is_not_there_is_refused(outside):
    matrix = SparseMatrix.from_dense([[1, 2], [3, 4]])
    for take in matrix.take_rows, matrix.take_columns:
        with pytest.raises(IndexError):
            take(np.array([outside]))
