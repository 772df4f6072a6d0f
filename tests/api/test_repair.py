"""The least repair of an infeasible model, and whether rounding explains its miss."""

import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize

import lpx
from lpx.core.clock import LimitReached
from tests.support.command import SAMPLES
from tests.support.models import INF, exact, make_model


def random_model(rng):
    """Limits may cross."""
    m, n = rng.randint(1, 5), rng.randint(1, 4)

    def limits(count, infinity):
        return [
            rng.choice([infinity, rng.randint(-5, 5), rng.randint(-5, 5)]) for _ in range(count)
        ]

    rows = [[rng.randint(-4, 4) for _ in range(n)] for _ in range(m)]
    cost = [rng.randint(-3, 3) for _ in range(n)]
    return make_model(rows, cost, limits(m, -INF), limits(m, INF), limits(n, -INF), limits(n, INF))


def least_change_by_highs(model):
    """min Σ t with each finite limit's violation at most its own t, and the optimum there."""
    normals = np.vstack([model.matrix.to_dense().astype(float), np.eye(model.matrix.columns)])
    lower, upper = (
        np.append(model.row_lower, model.lower),
        np.append(model.row_upper, model.upper),
    )
    normals, sides = np.vstack([-normals, normals]), np.append(-lower, upper).astype(float)
    normals, sides = normals[sides < INF], sides[sides < INF]
    n, k = normals.shape[1], len(sides)
    bounds = [(None, None)] * n + [(0, None)] * k
    sizes, rows = [0] * n + [1] * k, np.hstack([normals, -np.eye(k)])
    total = optimize.linprog(sizes, rows, sides, bounds=bounds).fun
    best = optimize.linprog([*model.cost, *[0] * k], rows, sides, [sizes], [total], bounds)
    return total, best.fun


def moved(names, lower, upper, changes):
    lower, upper = list(lower), list(upper)
    for name, change in changes.items():
        for amount in change if isinstance(change, tuple) else [change]:
            (lower if amount < 0 else upper)[names.index(name)] += amount
    return exact(lower), exact(upper)


def test_a_repair_is_as_small_as_highs_finds_and_mends_the_model():
    rng, repaired = random.Random(0), 0
    for _ in range(80):
        result = lpx.solve(model := random_model(rng), repair=True)
        if (repair := result.repair) is None:
            assert result.status != "infeasible"
            continue
        repaired += 1
        assert result.status == "infeasible" and result.rounding_miss is None
        found = float(repair.total), None if repair.objective is None else float(repair.objective)
        assert found == pytest.approx(least_change_by_highs(model), abs=1e-6)
        changes = np.hstack([*repair.rows.values(), *repair.columns.values()])
        assert abs(changes).sum() == repair.total
        low, high = moved(model.column_names, model.lower, model.upper, repair.columns)
        row_low, row_high = moved(model.row_names, model.row_lower, model.row_upper, repair.rows)
        after = lpx.solve(
            replace(model, lower=low, upper=high, row_lower=row_low, row_upper=row_high)
        )
        assert after.status != "infeasible" and after.objective == repair.objective
    assert repaired > 40


def test_a_repair_is_read_by_attribute_or_by_key():
    result = lpx.solve(SAMPLES / "short_staffed.lp", repair=True)
    assert result.repair.total == result.repair["total"] == 2
    assert result.record()["repair"].keys() == {"total", "rows", "columns", "objective"}
    assert lpx.solve(SAMPLES / "short_staffed.lp").repair is None


def test_a_limit_in_the_search_for_a_repair_leaves_the_status_proven(monkeypatch):
    def out_of_time(_):
        raise LimitReached("time is up")

    monkeypatch.setattr("lpx.api.elastic.least_repair", out_of_time)
    result = lpx.solve(SAMPLES / "short_staffed.lp", repair=True)
    assert (result.status, result.repair, result.limit) == ("infeasible", None, None)
    assert result.warnings == ["no repair was found, since time is up"]


def transport(supplies, demands):
    m, n = len(supplies), len(demands)
    rows = np.vstack([np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))])
    return {"c": np.arange(m * n) % 7, "A_eq": rows, "b_eq": [*supplies, *demands]}


def equations(rows, sides, **more):
    return {"c": [1] * len(rows[0]), "A_eq": rows, "b_eq": sides, **more}


@pytest.mark.parametrize(
    ("arguments", "miss"),
    [
        (transport(np.ones(3) / 3, [0.5, 0.5]), "1e-16"),
        (transport([1e9 / 3] * 3, [5e8, 5e8]), "1e-7"),
        (transport([0.333333] * 3, [0.5, 0.5]), "1e-6"),
        (transport([float(np.float32(1 / 3))] * 3, [1]), "2.98023224e-8"),
        (transport(np.ones(3, dtype=np.float32) / 3, [1]), "2e-8"),
        (
            equations([[1 / 3, -1, 0], [1, -3, 0], [1, 0, -1000], [0, 0, 1]], [0, 0, 0, 1]),
            "1/30000000000000",
        ),
        (transport([Fraction(1 / 3)] * 3, [1]), Fraction(1, 2**54)),
        (equations([[1 / 3], [1]], [1, 3]), "1e-16"),
        (equations([[1]], [0.3 - 0.2 - 0.1]), "2.7755575615628914e-17"),
        (
            equations([[1, 0], [1, 0], [0, 1], [0, 3]], [0.3, 0.1 + 0.2, 1 / 3, 1]),
            "11/150000000000000000",
        ),
        ({"c": [1], "bounds": (0.1 + 0.2, 0.3)}, "4e-17"),
        (equations([[1, 1]], [0.3], bounds=[(0.1 + 0.2, None), (0, 1)]), "4e-17"),
    ],
)
def test_a_miss_that_rounding_explains_is_told_with_its_size(arguments, miss):
    answer = lpx.linprog(**arguments)
    assert answer.status == 2 and answer.proof.rounding_miss == Fraction(miss)
    assert "rounding" in answer.message and "rounding" in answer.proof.warnings[0]


@pytest.mark.parametrize(
    "arguments",
    [
        transport([0.33] * 3, [0.5, 0.5]),
        transport([1e-9 / 3] * 3, [1e-9, 1e-9]),
        transport([10**12] * 3, [3 * 10**12 + 1]),
        transport(["1/3"] * 3, [1 + Fraction(1, 3**40)]),
        transport([1, Fraction(1, 2**60)], [1]),
        equations([[1]], [-1e-17]),
        equations([[1, 0], [1, 0], [0, 1], [0, 1]], [0.3, 0.1 + 0.2, 1, 2]),
        {"c": [1, 1], "bounds": [(0.1 + 0.2, 0.3), (2, 1)]},
    ],
    ids=["short", "small", "integers", "fractions", "binary", "sign", "two rows", "two bounds"],
)
def test_a_miss_that_rounding_does_not_explain_gets_no_excuse(arguments):
    answer = lpx.linprog(**arguments)
    assert (answer.status, answer.proof.rounding_miss, answer.proof.warnings) == (2, None, [])
