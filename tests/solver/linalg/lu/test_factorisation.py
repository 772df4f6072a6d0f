import random

import flint
import numpy as np
import pytest
from gmpy2 import mpq

from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg._rounding import residues
from lpx.solver.linalg.lu._triangular import inverses
from lpx.solver.linalg.lu.entries import largest
from lpx.solver.linalg.lu.factorisation import PIVOT_THRESHOLD, LUFactorisation
from lpx.solver.linalg.lu.modular_matrix import ModularMatrix, primes
from lpx.solver.linalg.lu.work import WorkLimitError


def dependent_matrix(seed):
    """Sparse or dense, with rows and columns that are combinations of others."""
    rng = random.Random(seed)
    rows, columns = rng.choice([(4, 9), (12, 8), (30, 90), (70, 110)])
    density = rng.choice([2 / rows, 4 / rows, 0.5])
    table = np.zeros((rows, columns), dtype=object)
    for i, j in np.ndindex(table.shape):
        table[i, j] = rng.choice([-3, -1, 1, 2, 7]) * (rng.random() < density)
    for lines in (table, table.T):
        for _ in range(len(lines) // 5):
            a, b, c = rng.sample(range(len(lines)), 3)
            lines[a] = 2 * lines[b] - 3 * lines[c]
    return table


def exact_rank(table):
    return flint.fmpz_mat(table.tolist()).rank() if table.size else 0


def dense_factor(factor, rows):
    dense = np.zeros((rows, len(factor.start) - 1))
    dense[factor.index, np.repeat(np.arange(dense.shape[1]), np.diff(factor.start))] = factor.value
    return dense


def layered_lu(table, seed):
    rng = np.random.default_rng(seed)
    layers = np.array_split(rng.permutation(table.shape[1]), 3)
    lu = LUFactorisation(ModularMatrix.of(SparseMatrix.from_dense(table * mpq(1, 10))))
    ranks = []
    for layer in layers:
        lu.extend(layer, rng.normal(size=len(layer)))
        ranks.append(lu.rank)
    return lu, layers, ranks


@pytest.mark.parametrize("seed", range(24))
def test_each_layer_adds_its_exact_rank(seed):
    table = dependent_matrix(seed)
    lu, layers, ranks = layered_lu(table, seed)
    assert ranks == [exact_rank(table[:, np.concatenate(layers[: k + 1])]) for k in range(3)]
    assert exact_rank(table[np.ix_(lu.rows, lu.columns)]) == lu.rank


@pytest.mark.parametrize("seed", range(24))
def test_solves_invert_each_leading_block(seed):
    table = dependent_matrix(seed)
    lu, _, ranks = layered_lu(table, seed)
    matrix = lu.matrix
    for rank in ranks:
        rows, columns = lu.rows[:rank], lu.columns[:rank]
        for x in (np.arange(1.0, rank + 1), np.arange(1, rank + 1, dtype=np.uint64)):
            found = lu.solve(matrix.times(columns, x), range(rank))
            np.testing.assert_allclose(found, x, rtol=1e-6)
            y = np.zeros(len(table), dtype=x.dtype)
            y[rows] = x
            found = lu.solve_transposed(matrix.transposed_times(columns, y), range(rank))
            np.testing.assert_allclose(found, y, rtol=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_products_match_dense_ones(seed):
    table = dependent_matrix(seed)
    matrix = ModularMatrix.of(SparseMatrix.from_dense(table))
    columns, x, y = np.array([5, 0, 3]), np.array([1, 2, 9]), np.arange(len(table))
    for found, expected in (
        (lambda kind: matrix.times(columns, x.astype(kind)), table[:, columns] @ x),
        (lambda kind: matrix.transposed_times(columns, y.astype(kind)), y @ table[:, columns]),
    ):
        assert found(float).tolist() == expected.tolist()
        assert found(np.uint64).tolist() == [v % matrix.prime for v in expected]


@pytest.mark.parametrize("seed", range(24))
def test_the_factors_multiply_back_and_keep_their_threshold(seed):
    table = dependent_matrix(seed)
    # So few columns are a single batch, in which every pivot competes with all of them.
    table = table[:, : len(table) + 16]
    log2_weights = 4 * np.random.default_rng(seed).normal(size=table.shape[1])
    lu = LUFactorisation(ModularMatrix.of(SparseMatrix.from_dense(table)))
    lu.extend(np.arange(table.shape[1]), log2_weights)
    pivots = 1 / lu.inverse_value
    lower, upper = dense_factor(lu.lower, len(table)), dense_factor(lu.upper, lu.rank)
    lower[lu.rows, np.arange(lu.rank)] = pivots
    upper += np.diag(pivots)
    np.testing.assert_allclose(
        lower / pivots @ upper, table[:, lu.columns].astype(float), atol=1e-6
    )
    sizes = np.abs(upper) * np.exp2(log2_weights[lu.columns])
    assert (sizes.diagonal() >= PIVOT_THRESHOLD * sizes.max(axis=1) * (1 - 1e-12)).all()


@pytest.mark.parametrize("seed", range(12))
def test_without_a_threshold_the_residues_still_factorise_the_matrix(seed):
    table = dependent_matrix(seed)
    lu = LUFactorisation(ModularMatrix.of(SparseMatrix.from_dense(table)), threshold=0.0)
    lu.extend(np.arange(table.shape[1]))
    x = np.arange(1, lu.rank + 1, dtype=np.uint64)
    assert lu.rank == exact_rank(table)
    assert lu.solve(lu.matrix.times(lu.columns, x)).tolist() == x.tolist()


def test_a_stable_extension_avoids_a_basis_whose_tableau_grows_along_a_chain():
    size = 30
    chain = np.eye(size, size + 1, dtype=int) - 4 * np.eye(size, size + 1, 1, dtype=int)
    # A first row that only the last column, offered earlier, has an entry in.
    table = np.block([[np.zeros((1, size + 1), int), np.ones((1, 1), int)], [chain, chain[:, :1]]])
    matrix = ModularMatrix.of(SparseMatrix.from_dense(table.tolist()))

    def largest_tableau_entry(extend):
        lu = LUFactorisation(matrix)
        lu.extend(np.array([size + 1]))
        extend(lu, np.arange(size + 1), np.zeros(size + 1))
        assert lu.rank == size + 1 and lu.columns[0] == size + 1
        tableau = np.array([lu.solve(column.astype(float)) for column in table.T]).T
        np.testing.assert_allclose(table[:, lu.columns] @ tableau[:, -1], table[:, -1])
        return np.abs(tableau).max()

    assert largest_tableau_entry(LUFactorisation.extend) > 1e6
    assert largest_tableau_entry(LUFactorisation.extend_stably) <= 1


def test_a_shuffled_grid_fills_in_far_less_than_its_band():
    side, rng = 30, np.random.default_rng(0)
    path = np.eye(side, k=1, dtype=int) + np.eye(side, k=-1, dtype=int)
    pattern = np.kron(path, np.eye(side, dtype=int)) + np.kron(np.eye(side, dtype=int), path)
    pattern += np.eye(side**2, dtype=int)
    table = (pattern * rng.integers(1, 10**6, pattern.shape))[rng.permutation(side**2)]
    lu = LUFactorisation(ModularMatrix.of(SparseMatrix.from_dense(table.tolist())), threshold=0.0)
    lu.extend(np.arange(side**2))
    assert len(lu.lower.index) + len(lu.upper.index) < 0.4 * 2 * side**3


def test_batch_inversion_inverts_each_residue():
    prime = next(primes())
    numbers = [1, 2, prime - 1, 10**17, 2]
    found = inverses(np.array(numbers, dtype=np.uint64), prime)
    assert found.tolist() == [pow(number, -1, prime) for number in numbers]


@pytest.mark.parametrize("count", range(1, 8))
def test_the_largest_sizes_are_those_that_a_stable_sort_puts_first(count):
    sizes = np.array([2, np.nan, 5, 2, np.inf, 2])
    expected = np.argsort(-sizes, kind="stable")[:count]
    assert np.flatnonzero(largest(sizes, count)).tolist() == sorted(expected)


@pytest.mark.parametrize("seed", range(12))
def test_a_factorisation_stops_exactly_if_its_work_passes_the_limit(seed):
    table = dependent_matrix(seed)
    matrix = ModularMatrix.of(SparseMatrix.from_dense(table))

    def factorised(limit):
        lu = LUFactorisation(matrix)
        lu.meter.limit = limit
        for layer in np.array_split(np.arange(table.shape[1]), 3):
            lu.extend(layer)
        return lu

    unlimited = factorised(np.inf)
    work = unlimited.meter.spent
    assert work > len(unlimited.lower.index) + len(unlimited.upper.index)
    assert factorised(work).columns.tolist() == unlimited.columns.tolist()
    with pytest.raises(WorkLimitError):
        factorised(work - 1)


def test_residues_see_a_difference_that_doubles_cannot():
    lu = LUFactorisation(
        ModularMatrix.of(SparseMatrix.from_dense([[1, 1], [1, 1 + mpq(1, 10**40)]]))
    )
    lu.extend(np.arange(2))
    assert lu.rank == 2


def test_reach_counts_the_leading_columns_that_span_a_vector():
    matrix = ModularMatrix.of(SparseMatrix.from_dense([[1, 1], [2, 0], [0, 0]]))
    lu = LUFactorisation(matrix)
    lu.extend(np.array([0]))
    lu.extend(np.array([1]))
    vectors = [[0, 0, 0], [3, 6, 0], [3, 5, 0], [0, 0, 1]]
    assert [lu.columns_to_span(np.array(v, dtype=np.uint64)) for v in vectors] == [0, 1, 2, 3]


def test_a_prime_that_divides_an_entry_or_a_denominator_is_passed_over():
    first, second, third = [p for p, _ in zip(primes(), range(3), strict=False)]
    matrix = ModularMatrix.of(SparseMatrix.from_dense([[first, mpq(1, second)]]))
    assert matrix.prime == third
    assert residues(matrix.exact.value, third).tolist() == [first % third, pow(second, -1, third)]
