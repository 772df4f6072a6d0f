"""Supernodal Cholesky factorisations and their symbolic phase, against dense NumPy and FLINT."""

import gmpy2
import numpy as np
import pytest
from flint import fmpq, fmpq_mat
from scipy.sparse import block_diag, csc_array
from scipy.sparse.csgraph import connected_components

from lpx.core.clock import LimitReached, time_limit
from lpx.core.threads import thread_limit
from lpx.solver.linalg._products import Product
from lpx.solver.linalg.arithmetic import DOUBLE_PRECISION, Arithmetic
from lpx.solver.linalg.double_double import to_limbs
from lpx.solver.linalg.kkt._double_cholesky import DoubleFactor
from lpx.solver.linalg.kkt._expansion_cholesky import ExpansionFactor
from lpx.solver.linalg.kkt._symbolic import after_own_columns, clique_graph, components
from lpx.solver.linalg.kkt.normal_equations import NormalEquations
from lpx.solver.linalg.kkt.ordering import Graph, Ordering
from lpx.solver.linalg.kkt.plan import planner_of
from lpx.solver.linalg.kkt.structure import Structure
from lpx.solver.linalg.number_types import FloatMatrix
from lpx.solver.papers.tardos.dense.big_float_kkt import BigFloatKKT
from lpx.solver.papers.tardos.dense.big_floats import big_float_arithmetic


def random_matrix(seed, rows, density, dense_columns=0):
    rng = np.random.default_rng(seed)
    table = rng.normal(size=(rows, 2 * rows)) * (rng.random((rows, 2 * rows)) < density)
    return np.hstack([table, np.eye(rows), rng.normal(size=(rows, dense_columns))])


def two_stage_matrix(seed=0, links=600, scenarios=1000):
    """Small scenarios that share their first-stage columns, and rows on those columns alone."""
    rng = np.random.default_rng(seed)
    rows = 2 * scenarios
    first_stage = np.zeros((rows + 20, links))
    for i in range(rows + 20):
        first_stage[i, rng.choice(links, 4, replace=False)] = rng.normal(size=4)
    return np.hstack([first_stage, np.eye(rows + 20, rows)])


def shared_tail_matrix(rows=90, columns=150):
    """Columns that all meet the last few rows of one of three patterns, and two rows of any."""
    rng = np.random.default_rng(0)
    is_entry = np.zeros((rows, columns), dtype=bool)
    is_entry[-11:] = (rng.random((11, 3)) < 0.8)[:, rng.integers(3, size=columns)]
    is_entry[rng.integers(rows - 11, size=(2, columns)), np.arange(columns)] = True
    return np.hstack([rng.normal(size=is_entry.shape) * is_entry, np.eye(rows)])


def compressed(table):
    matrix = csc_array(table)
    return len(table), matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data


def random_system(table, seed):
    rng = np.random.default_rng(seed)
    rows, columns = table.shape
    # Powers of two have exact reciprocals, in whichever precision a solver takes those.
    h, r = 2.0 ** rng.integers(-7, 7, columns), 1e-3 * rng.random(rows)
    kkt = np.block([[-np.diag(h), table.T], [table, np.diag(r)]])
    return h, r, rng.normal(size=columns), rng.normal(size=rows), kkt


DOUBLES = NormalEquations, DOUBLE_PRECISION
DOUBLE_DOUBLES = NormalEquations, Arithmetic.with_precision(106)
MIXED_BIG_FLOATS = BigFloatKKT, big_float_arithmetic(200)
BIG_FLOATS = BigFloatKKT, big_float_arithmetic(500)


def solved(table, h, r, f, g, back_end=DOUBLES, raises=0):
    """The exact values of (dx, dy) by the `KKTSolver` interface, for data in doubles."""
    (make_solver, arithmetic), (*pattern, value) = back_end, compressed(table)
    working, low = arithmetic.working, arithmetic.low
    with arithmetic.active():
        solver = make_solver(FloatMatrix(*pattern, working.widened(value)), arithmetic)
        assert all(solver.raise_precision() for _ in range(raises))
        solver.factorise(low.widened(h), low.widened(r))
        found = np.concatenate(solver.solve(working.widened(f), working.widened(g), working))
        return working.to_exact(found, np.zeros(len(found), dtype=np.int64))


@pytest.mark.parametrize(("density", "blocks"), [(1, 1), (0.5, 1), (1, 2)])
def test_dense_normal_equations_come_from_one_matrix_product(density, blocks):
    table = np.kron(np.eye(blocks), random_matrix(0, 150, density))
    assert Structure(*compressed(table)[:3]).is_dense
    h, r, f, g, kkt = random_system(table, 0)
    found = solved(table, h, r, f, g).astype(float)
    assert found == pytest.approx(np.linalg.solve(kkt, np.concatenate([f, g])), abs=1e-7)


def test_terms_are_grouped_exactly_where_their_tails_have_the_same_rows():
    structure = Structure(*compressed(shared_tail_matrix())[:3])
    sparse, terms, expected = structure.sparse, structure.terms, {}
    for k, j in enumerate(sparse.column):
        expected.setdefault(tuple(sparse.row[k : sparse.start[j + 1]]), []).append(k)
    found = {}
    for t, stored in enumerate(np.split(terms.stored, terms.term_start[1:-1])):
        rows = tuple(sparse.row[stored[0] :][: terms.length[t]])
        assert terms.tail_start[rows[0]] <= t < terms.tail_start[rows[0] + 1]
        found[rows] = stored.tolist()
    assert found == expected and max(map(len, found.values())) > 40
    assert (terms.column == sparse.column[terms.stored]).all()


def exact_solution(kkt, f, g):
    def exact(values):
        return fmpq_mat([[fmpq(*v.as_integer_ratio()) for v in row] for row in values])

    solution = exact(kkt).solve(exact(np.concatenate([f, g])[:, None]))
    return np.array([gmpy2.mpq(str(entry)) for entry in solution.entries()])


@pytest.mark.parametrize(
    ("back_end", "raises", "error"),
    [
        (DOUBLES, 0, 1e-6),
        (DOUBLES, 1, 1e-13),
        (DOUBLES, 2, 1e-13),
        (DOUBLE_DOUBLES, 0, 1e-26),
        (DOUBLE_DOUBLES, 1, 1e-29),
        (MIXED_BIG_FLOATS, 0, 1e-50),
        (BIG_FLOATS, 1, 1e-145),
    ],
)
@pytest.mark.parametrize(
    "table",
    [random_matrix(m, m, density) for m, density in [(1, 1), (8, 0.3), (25, 0.1)]]
    + [shared_tail_matrix(20, 50)],
)
def test_every_back_end_solves_the_kkt_system_to_its_precision(table, back_end, raises, error):
    h, r, f, g, kkt = random_system(table, len(table))
    found = solved(table, h, r, f, g, back_end, raises)
    assert np.abs(found - exact_solution(kkt, f, g)).max() < error


@pytest.mark.parametrize(
    ("back_end", "raises", "spread", "error"),
    [(DOUBLES, 1, 50, 1e-12), (DOUBLES, 2, 100, 1e-12), (DOUBLE_DOUBLES, 1, 100, 1e-28)],
)
def test_a_raised_factor_resolves_weights_that_are_far_apart(back_end, raises, spread, error):
    """Fewer heavy columns than rows, as at a degenerate vertex: the light ones decide the rest."""
    table = random_matrix(0, 14, 0.5)
    _, _, f, g, _ = random_system(table, 0)
    h, r = np.where(np.arange(len(f)) < 7, 2.0**-spread, 1), np.zeros(len(g))
    expected = exact_solution(np.block([[-np.diag(h), table.T], [table, np.diag(r)]]), f, g)
    errors = [
        np.abs(solved(table, h, r, f, g, back_end, count) - expected).max()
        for count in (raises - 1, raises)
    ]
    assert errors[1] < error < 1e-6 * errors[0]


@pytest.mark.parametrize(("back_end", "raises"), [(DOUBLES, 2), (DOUBLE_DOUBLES, 1)])
def test_raises_end_at_the_widest_factor(back_end, raises):
    (make_solver, arithmetic), (*pattern, value) = back_end, compressed(np.eye(2))
    solver = make_solver(FloatMatrix(*pattern, arithmetic.working.widened(value)), arithmetic)
    assert [solver.raise_precision() for _ in range(raises + 1)] == [True] * raises + [False]


@pytest.mark.parametrize(("hair", "raises"), [(1e-3, 0), (1e-12, 1), (1e-20, 1), (0, 0)])
def test_a_problem_in_double_double_starts_raised_if_rows_are_nearly_dependent(hair, raises):
    (*pattern, value), arithmetic = compressed([[1.0, 2, 3], [3, 6, 9]]), DOUBLE_DOUBLES[1]
    value = arithmetic.working.widened(value) / 7 + hair * (value == 9)
    assert NormalEquations(FloatMatrix(*pattern, value), arithmetic).precision_raises == raises


@pytest.mark.parametrize("limbs", [2, 3, 4])
def test_a_factor_in_expansions_has_the_same_bits_without_fused_multiply_adds(limbs):
    table = random_matrix(0, 150, 0.03)
    structure, rng = Structure(*compressed(table)[:3]), np.random.default_rng(0)
    value = to_limbs(compressed(table)[3], limbs)
    solutions = np.zeros((2, 150, limbs))
    solutions[:, :, 0] = g = rng.normal(size=150)
    for may_fuse, x in zip((True, False), solutions, strict=True):
        factor = ExpansionFactor(structure, value, may_fuse)
        factor.factorise(np.ones(table.shape[1]), np.zeros(150), np.zeros(150))
        factor.solve(x)
    assert solutions[0].tolist() == solutions[1].tolist()
    exact = np.vectorize(gmpy2.mpq, otypes=[object])
    rows, y = exact(table[structure.layout.order]), exact(solutions[0]).sum(axis=1)
    assert np.abs(rows @ (y @ rows) - exact(g)).max() < 2.0 ** (8 - 51 * limbs)


@pytest.mark.parametrize("may_fuse", [True, False])
@pytest.mark.parametrize(("rows", "density"), [(3, 1), (9, 0.2), (70, 0.02), (451, 0.01)])
def test_a_factor_in_doubles_solves_the_normal_equations_on_any_processor(rows, density, may_fuse):
    table = random_matrix(rows, rows, density)
    *pattern, value = compressed(table)
    structure, g = Structure(*pattern), np.random.default_rng(0).normal(size=rows)
    permuted = table[structure.layout.order]
    normal, factor = permuted @ permuted.T, DoubleFactor(structure, value, may_fuse)
    factor.factorise(np.ones(table.shape[1]), normal.diagonal().copy(), np.zeros(rows))
    assert factor.solve(g) == pytest.approx(np.linalg.solve(normal, g), abs=1e-12)


@pytest.mark.parametrize(("raises", "error"), [(0, 1e-5), (1, 1e-9), (2, 1e-9)])
@pytest.mark.parametrize(
    ("rows", "density", "dense"), [(1, 1, 0), (12, 0.2, 0), (200, 0.03, 0), (300, 0.003, 3)]
)
def test_the_kkt_system_is_solved_on_large_supernodes_and_with_dense_columns(
    raises, error, rows, density, dense
):
    table = random_matrix(rows, rows, density, dense)
    h, r, f, g, kkt = random_system(table, rows)
    assert len(Structure(*compressed(table)[:3]).kept) == dense
    expected = np.linalg.solve(kkt, np.concatenate([f, g]))
    found = solved(table, h, r, f, g, raises=raises).astype(float)
    assert found == pytest.approx(expected, abs=error)


@pytest.mark.parametrize(("back_end", "error"), [(DOUBLES, 1e-6), (DOUBLE_DOUBLES, 1e-10)])
def test_the_augmented_system_leaves_its_errors_in_the_second_equation(back_end, error):
    table = two_stage_matrix()
    assert planner_of(*compressed(table)[:3]).is_augmented
    h, r, f, g, _ = random_system(table, 0)
    dx, dy = np.split(solved(table, h, 0 * r, f, g, back_end).astype(float), [len(f)])
    assert dy @ table - h * dx == pytest.approx(f, abs=1e-11)
    assert table @ dx == pytest.approx(g, abs=error)


def test_columns_are_kept_only_where_their_cliques_would_fill_the_factor():
    table = two_stage_matrix()
    kept = Structure(*compressed(np.hstack([table, np.eye(len(table), 1).cumsum(0)]))[:3]).kept
    assert 500 < len(kept) <= 601
    for table in (random_matrix(0, 600, 0.004), random_matrix(0, 400, 1)[:, 300:]):
        assert not planner_of(*compressed(table)[:3]).is_augmented


@pytest.mark.parametrize("raises", [0, 1])
@pytest.mark.parametrize("table", [two_stage_matrix(), random_matrix(0, 900, 0.005)], ids="AN")
def test_the_solution_has_the_same_bits_on_any_number_of_threads(table, raises):
    schedule = Structure(*compressed(table)[:3]).layout.schedule
    assert schedule.pays_for_threads(1 + raises) and len(schedule.tasks) > 3
    h, r, f, g, _ = random_system(table, 0)
    alone = solved(table, h, r, f, g, raises=raises).tolist()
    for threads in (2, 5):
        with thread_limit(threads):
            assert solved(table, h, r, f, g, raises=raises).tolist() == alone


@pytest.mark.parametrize("seed", range(3))
def test_the_tasks_cover_the_panels_and_need_no_later_task(seed):
    schedule = Structure(*compressed(random_matrix(seed, 900, 0.002))[:3]).layout.schedule
    sequence = np.concatenate([np.arange(*task) for task in schedule.tasks])
    assert sorted(sequence) == list(range(len(schedule.parent)))
    turn = np.argsort(sequence)
    target_turn = np.repeat(turn, np.diff(schedule.update_start))
    assert (turn[schedule.updates[:, 0]] < target_turn).all()


@pytest.mark.parametrize("threads", [1, 3])
def test_the_time_limit_stops_a_factorisation_on_all_its_threads(threads):
    table = random_matrix(0, 900, 0.01)
    solver = NormalEquations(FloatMatrix(*compressed(table)), DOUBLE_PRECISION)
    assert solver.raise_precision() and solver.raise_precision()
    with thread_limit(threads), time_limit(0), pytest.raises(LimitReached):
        solver.factorise(np.ones(table.shape[1]), np.zeros(len(table)))


def test_one_thread_takes_all_tasks_if_no_other_can_be_started(monkeypatch):
    def refuse(*_):
        raise RuntimeError("can't start new thread")

    table = random_matrix(0, 900, 0.005)
    h, r, f, g, _ = random_system(table, 0)
    alone = solved(table, h, r, f, g).tolist()
    monkeypatch.setattr("lpx.core.threads.start_new_thread", refuse)
    with thread_limit(3):
        assert solved(table, h, r, f, g).tolist() == alone


def test_the_time_limit_stops_a_factorisation_whose_panels_get_no_updates():
    blocks = block_diag([random_matrix(0, 100, 1)] * 15)
    solver = NormalEquations(FloatMatrix(*compressed(blocks.toarray())), DOUBLE_PRECISION)
    assert solver.raise_precision() and solver.raise_precision()
    with time_limit(0), pytest.raises(LimitReached):
        solver.factorise(np.ones(blocks.shape[1]), np.zeros(blocks.shape[0]))


@pytest.mark.parametrize("back_end", [DOUBLES, DOUBLE_DOUBLES, MIXED_BIG_FLOATS])
def test_dependent_rows_do_not_spoil_a_consistent_system(back_end):
    table = np.round(8 * random_matrix(0, 40, 0.1))
    table = np.vstack([table, table[:10] - 3 * table[10:20]])
    h, _, f, _, _ = random_system(table, 0)
    g = table @ np.ones(table.shape[1])
    dx = solved(table, h, np.zeros(len(g)), f, g, back_end)[: len(f)].astype(float)
    assert table @ dx == pytest.approx(g, abs=1e-8)


@pytest.mark.parametrize("raises", [0, 1])
def test_a_row_with_entries_in_dense_columns_only_is_kept(raises):
    table = random_matrix(0, 300, 0.003, 3)
    table[0, :-3] = 0
    h, r, f, g, _ = random_system(table, 0)
    dx = solved(table, h, 0 * r, f, g, DOUBLE_DOUBLES, raises)[: len(f)].astype(float)
    assert table @ dx == pytest.approx(g, abs=1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_the_symbolic_factor_has_the_pattern_of_a_dense_one(seed):
    table = random_matrix(seed, 30, 0.04)
    order = np.random.default_rng(seed).permutation(30)
    ordering = Ordering.of(Graph(*clique_graph(*compressed(table)[:3])), order)
    factor = np.linalg.cholesky((table @ table.T)[np.ix_(order, order)]) != 0
    below = np.tril(factor, -1)
    assert ordering.count.tolist() == factor.sum(axis=0).tolist()
    assert (ordering.parent == np.where(below.any(axis=0), below.argmax(axis=0), -1)).all()


@pytest.mark.parametrize("seed", range(5))
def test_components_are_those_of_scipy(seed):
    table = random_matrix(seed, 20, 0.03)
    labels = components(*compressed(table)[:3])
    graph = np.block([[np.eye(20), table], [table.T, np.eye(60)]])
    expected = connected_components(graph != 0)[1]
    assert ((labels[:, None] == labels) == (expected[:, None] == expected)).all()


def test_rows_without_a_pivot_wait_for_columns_of_their_own():
    """Rows 0 to 2 have entries in the kept columns 4 and 5 only. Row 3 has a pivot anyway."""
    edges = np.array([[0, 4], [0, 5], [1, 4], [1, 5], [2, 4], [3, 5]])
    graph = clique_graph(6, np.arange(0, 13, 2), edges.ravel())
    assert after_own_columns(*graph, np.arange(6), np.arange(3)).tolist() == [3, 4, 0, 2, 5, 1]
    order = np.array([4, 0, 1, 3, 5, 2])
    assert after_own_columns(*graph, order, np.arange(3)).tolist() == [4, 0, 3, 5, 1, 2]


@pytest.mark.parametrize("raises", [0, 1])
@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (2, 3)])
def test_a_matrix_without_entries_leaves_a_diagonal_system(shape, raises):
    h, r = np.full(shape[1], 2.0), np.full(shape[0], 4.0)
    with thread_limit(2):
        found = solved(np.zeros(shape), h, r, h, r, raises=raises)
    assert found.tolist() == [-1] * shape[1] + [1] * shape[0]


@pytest.mark.parametrize(("rows", "density"), [(1, 0), (17, 0.2), (30, 0.02), (6, 1)])
def test_products_match_dense_ones(rows, density):
    table = random_matrix(3, rows, density)[:, : 2 * rows]
    product, x, y = Product(*compressed(table)), np.arange(2.0 * rows), np.arange(1.0 * rows)
    assert product.times(x) == pytest.approx(table @ x)
    assert product.transposed_times(y) == pytest.approx(y @ table)


def test_an_overflow_in_a_vector_reaches_only_the_rows_that_meet_it():
    table = random_matrix(0, 30, 0.1)
    for j, unit in enumerate(np.eye(table.shape[1])):
        found = Product(*compressed(table)).times(np.where(unit, np.inf, 1))
        assert (np.isfinite(found) == (table[:, j] == 0)).all()
