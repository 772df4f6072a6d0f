import numpy as np
import pytest
from scipy.sparse import csc_array
from scipy.sparse.csgraph import connected_components, structural_rank

from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.rational._structure import block_triangular_form, tear


def random_pattern(seed, has_transversal):
    rng = np.random.default_rng(seed)
    size = rng.integers(2, 60)
    pattern = rng.random((size, size)) < rng.choice([0.5, 1.5, 4]) / size
    pattern[np.arange(size), rng.permutation(size)] |= has_transversal
    return pattern, SparseMatrix.from_dense(pattern.astype(int))


@pytest.mark.parametrize("seed", range(60))
def test_the_form_is_triangular_with_the_strong_components_as_its_blocks(seed):
    pattern, matrix = random_pattern(seed, has_transversal=seed % 3 > 0)
    found = block_triangular_form(matrix.start, matrix.index)
    assert (found is None) == (structural_rank(csc_array(pattern)) < len(pattern))
    if found is not None:
        rows, columns, bounds = found
        assert sorted(rows) == sorted(columns) == list(range(len(pattern)))
        permuted = pattern[np.ix_(rows, columns)]
        block = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
        assert permuted.diagonal().all()
        assert not permuted[block[:, None] > block].any()
        assert connected_components(permuted, connection="strong")[0] == len(bounds) - 1


def torn(matrix):
    return tear(matrix.start, matrix.index, matrix.transposed.start, matrix.transposed.index)


@pytest.mark.parametrize("seed", range(30))
def test_each_equation_of_a_tearing_has_one_new_unknown(seed):
    pattern, _ = random_pattern(seed, has_transversal=False)
    diagonal = np.eye(len(pattern), dtype=bool)
    pattern |= diagonal | np.roll(diagonal, 1, axis=0)
    spikes, equations, unknowns = torn(SparseMatrix.from_dense(pattern.astype(int)))
    known = set(spikes)
    for equation, unknown in zip(equations, unknowns, strict=True):
        assert set(np.flatnonzero(pattern[:, equation])) - known == {unknown}
        known.add(unknown)
    assert len(known) == len(spikes) + len(unknowns) == len(pattern)


def test_a_tridiagonal_matrix_needs_at_most_two_spikes():
    band = sum(np.eye(30, k=k, dtype=int) for k in (-1, 0, 1))
    assert len(torn(SparseMatrix.from_dense(band))[0]) <= 2
