"""Presolve's compiled passes against plain statements of what they compute.

The numbers are small integers, so doubles hold them exactly and no tolerance is needed.
"""

import operator
import random

import numpy as np
import pytest
from gmpy2 import mpq

from lpx.solver.presolve._activity import ActivityBounds
from lpx.solver.presolve._dominance import DualBounds
from lpx.solver.presolve._memoised import apply_at, approximate
from lpx.solver.presolve._pivots import choose_independent
from lpx.solver.presolve.workspace import Workspace
from lpx.solver.transforms.standard_form import to_standard_form
from tests.support.models import INF, exact
from tests.support.nasty import generate


@pytest.fixture(params=range(12))
def work(request):
    return Workspace(to_standard_form(generate("reducible", request.param)))


def triples(work):
    entries = work.entries
    return list(zip(entries.row.tolist(), entries.column.tolist(), entries.approx, strict=True))


def activity_range(work, row, without=None):
    terms = [
        sorted((a * work.lower.approx[j], a * work.upper.approx[j]))
        for i, j, a in triples(work)
        if i == row and j != without
    ]
    return sum(low for low, _ in terms), sum(high for _, high in terms)


def activity_bounds_of(work):
    return ActivityBounds(work.entries, work.lower.approx, work.upper.approx, work.rhs.approx, 0.0)


def test_a_row_is_forcing_or_infeasible_where_its_activity_cannot_pass_the_right_hand_side(work):
    ranges = [activity_range(work, i) for i in range(work.rows)]
    expected = [
        [low >= b, high <= b] for (low, high), b in zip(ranges, work.rhs.approx, strict=True)
    ]
    assert activity_bounds_of(work).forcing_or_infeasible().tolist() == expected


def test_a_bound_is_implied_where_the_rest_of_the_row_keeps_the_column_within_it(work):
    expected, implying = [], [[-1, -1] for _ in range(work.columns)]
    for k, (i, j, a) in enumerate(triples(work)):
        low, high = sorted((work.rhs.approx[i] - rest) / a for rest in activity_range(work, i, j))
        expected.append([low >= work.lower.approx[j], high <= work.upper.approx[j]])
        implying[j] = [k if expected[k][side] else implying[j][side] for side in (0, 1)]
    assert [found.tolist() for found in activity_bounds_of(work).implied_bounds()] == [
        expected,
        implying,
    ]


@pytest.mark.parametrize("direction", [-1, 1])
def test_a_column_is_dominated_where_the_cheapest_slacks_offset_it_at_no_cost(work, direction):
    cost, lower, upper = work.cost.approx, work.lower.approx, work.upper.approx
    offers = {(i, rises): [(INF, -1)] for i in range(work.rows) for rises in (False, True)}
    for k, (i, j, a) in enumerate(triples(work)):
        for step, bound in ((1, upper[j]), (-1, lower[j])):
            if work.column_length[j] == 1 and abs(bound) == INF:
                offers[i, bool(step * a > 0)].append((step * cost[j] / abs(a), k))
    best = {key: min(offer) for key, offer in offers.items()}
    slopes = direction * cost
    for k, (i, j, a) in enumerate(triples(work)):
        is_slack = k in (best[i, False][1], best[i, True][1])
        slopes[j] += INF if is_slack else abs(a) * best[i, bool(direction * a < 0)][0]
    bounds = DualBounds(work.entries, work.rows, work.column_length, cost, lower, upper)
    assert bounds.cheapest.ravel().tolist() == [k for _, k in best.values()]
    assert bounds.dominated_columns(direction, 1e-12).tolist() == (slopes <= 1e-12).tolist()


def test_each_candidate_is_chosen_unless_it_meets_an_earlier_choice(work):
    rng = random.Random(0)
    nonzeros = [(i, j) for i, j, _ in triples(work)]
    candidates = [
        (j, [i, rng.choice([row for row, column in nonzeros if column == j])])
        for i, j in rng.sample(nonzeros, len(nonzeros))
    ]

    def meets(first, second):
        return any((i, first[0]) in nonzeros for i in second[1])

    expected = []
    for k, new in enumerate(candidates):
        if not any(meets(new, candidates[old]) or meets(candidates[old], new) for old in expected):
            expected.append(k)
    columns, reserved_rows = (np.array(part) for part in zip(*candidates, strict=True))
    shape = work.rows, work.columns
    assert (
        choose_independent(
            work.entries.row, work.entries.column, shape, columns, reserved_rows
        ).tolist()
        == expected
    )


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_memoised_operations_give_what_plain_ones_give(operation):
    rng = np.random.default_rng(0)
    shared = exact([1, -1, "1/3", 2, "7/5"])
    target, operands = shared[rng.integers(5, size=2000)], shared[rng.integers(5, size=6000)]
    positions = rng.integers(2000, size=6000)
    expected = list(target)
    for position, operand in zip(positions, operands, strict=True):
        expected[position] = operation(expected[position], operand)
    apply_at(operation, target, positions, operands)
    assert list(target) == expected


def test_approximations_keep_sign_zero_and_infinity_at_any_size():
    third = mpq(1, 3)
    values = exact([0, INF, -INF, third, third, "1e400", "-1e400", "1e-400", "-1e-400", "1e200"])
    expected = [0, INF, -INF, 1 / 3, 1 / 3, 1e100, -1e100, 1e-100, -1e-100, 1e100]
    assert approximate(values).tolist() == expected
