"""Each range is confirmed just inside and just outside it, by a reference that shares no code."""

import pickle
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import highspy
import pytest
from gmpy2 import mpq

import lpx
from lpx.core import clock
from lpx.core.progress import watching_solves
from lpx.io.writer import write_model
from tests.support.bases import mixed_model
from tests.support.command import SAMPLES
from tests.support.models import INF, make_model
from tests.support.reference import reference_answer

BAKERY = SAMPLES / "bakery.mps"
NUDGE, FAR = Fraction(1, 10**30), 10**30


def probes(ends):
    """Values at and just inside each end, or far out if it is infinite; and those just outside."""
    low, high = ends
    inside = [-FAR if low is None else low, FAR if high is None else high]
    if inside[0] < inside[1]:
        inside += [inside[0] + NUDGE, inside[1] - NUDGE]
    outside = [end + step for end, step in ((low, -NUDGE), (high, NUDGE)) if end is not None]
    return [(value, True) for value in inside] + [(value, False) for value in outside]


def changed(model, position, value, *fields):
    arrays = {field: getattr(model, field).copy() for field in fields}
    for array in arrays.values():
        array[position] = mpq(value)
    return replace(model, **arrays)


def kind_of(lower, upper):
    if lower == upper:
        return "fixed"
    return ("free", "one-sided", "boxed")[(lower > -INF) + (upper < INF)]


def changes(result):
    """Each probe's kind and model, the optimum that the prices predict, and if it is in range."""
    model, found = result.model, result.sensitivity
    for j, (name, column) in enumerate(found.columns.items()):
        kind = "column", kind_of(model.lower[j], model.upper[j]), result.basis["columns"][name]
        for cost, is_inside in probes(column.cost_range):
            predicted = result.objective + (cost - model.cost[j]) * column.value
            yield kind, changed(model, j, cost, "cost"), predicted, is_inside
    for i, (name, row) in enumerate(found.rows.items()):
        status, shape = result.basis["rows"][name], kind_of(model.row_lower[i], model.row_upper[i])
        assert (row.range is None) == (status in ("basic", "free"))
        sides = ("row_lower", "row_upper") if shape == "fixed" else (f"row_{status}",)
        for limit, is_inside in probes(row.range) if row.range else ():
            predicted = result.objective + (limit - row.activity) * row.dual
            yield ("row", shape, status), changed(model, i, limit, *sides), predicted, is_inside


def solved(rows, rhs):
    """By Gauss–Jordan elimination in `Fraction`s."""
    table = [[*row, value] for row, value in zip(rows, rhs, strict=True)]
    for k in range(len(table)):
        p = next(p for p in range(k, len(table)) if table[p][k])
        table[p], table[k] = table[k], [value / table[p][k] for value in table[p]]
        for i, row in enumerate(table):
            if i != k:
                table[i] = [a - row[k] * b for a, b in zip(row, table[k], strict=True)]
    return [row[-1] for row in table]


def is_optimal(model, basis):
    """Whether the basic solution of [A −I] is primal and dual feasible, by the definition."""
    m, (lower, upper) = model.matrix.rows, model.limits()
    columns = [list(map(mpq, column)) for column in model.matrix.to_dense().T]
    columns += [[mpq(-(i == k)) for i in range(m)] for k in range(m)]
    cost = [*(-model.cost if model.maximize else model.cost), *[mpq(0)] * m]
    status = [*basis["columns"].values(), *basis["rows"].values()]
    basic = [k for k, word in enumerate(status) if word == "basic"]
    x = [{"lower": lower[k], "upper": upper[k]}.get(word, 0) for k, word in enumerate(status)]
    rhs = [-sum(a[i] * value for a, value in zip(columns, x, strict=True)) for i in range(m)]
    square = [columns[k] for k in basic]
    for k, value in zip(basic, solved(list(zip(*square, strict=True)), rhs), strict=True):
        x[k] = value
    y = solved(square, [cost[k] for k in basic])
    for k, column in enumerate(columns):
        z = cost[k] - sum(a * dual for a, dual in zip(column, y, strict=True))
        is_dual_feasible = z == 0 or lower[k] == upper[k] or status[k] == ("upper", "lower")[z > 0]
        if not (lower[k] <= x[k] <= upper[k] and is_dual_feasible):
            return False
    return True


@pytest.mark.parametrize("maximize", [False, True])
def test_the_prices_give_the_optimum_inside_each_range_and_not_outside(maximize):
    seen = Counter()
    for seed in range(24):
        result = lpx.solve(mixed_model(seed, 3, 5, maximize=maximize), sensitivity=True)
        if result.sensitivity.primal_degenerate or result.sensitivity.dual_degenerate:
            continue
        for kind, model, predicted, is_inside in changes(result):
            assert (reference_answer(model) == ("optimal", predicted)) == is_inside, (seed, kind)
            seen[kind] += 1
    shapes, sides = ("one-sided", "boxed", "fixed"), ("lower", "upper")
    nonbasic = {(a, b, c) for a in ("column", "row") for b in shapes for c in sides}
    basic = {("column", shape, "basic") for shape in ("free", "one-sided", "boxed")}
    assert set(seen) >= nonbasic | basic


def test_a_degenerate_basis_is_optimal_inside_each_range_and_not_outside():
    seen = Counter()
    for seed in range(60):
        result = lpx.solve(mixed_model(seed, degenerate=True, density=0.5), sensitivity=True)
        for kind, model, _, is_inside in changes(result):
            assert is_optimal(model, result.basis) == is_inside, (seed, kind)
            seen[kind] += 1
    assert set(seen) >= {("column", "free", "free"), ("column", "fixed", "basic")}


@pytest.mark.parametrize("threads", [1, 2])
def test_the_ranges_of_a_larger_sparse_model_are_those_of_highs(threads, tmp_path):
    model = mixed_model(3, 150, 220, density=0.03, maximize=False)
    result = lpx.solve(model, sensitivity=True, threads=threads)
    write_model(model, path := tmp_path / "model.mps", None)
    (solver := highspy.Highs()).silent()
    solver.readModel(str(path))
    basis, codes = highspy.HighsBasis(), highspy.HighsBasisStatus
    code = {"basic": codes.kBasic, "lower": codes.kLower, "upper": codes.kUpper}
    basis.col_status, basis.row_status = (
        [code.get(word, codes.kZero) for word in part.values()] for part in result.basis.values()
    )
    solver.setBasis(basis)
    solver.run()
    assert solver.getInfo().simplex_iteration_count == 0
    theirs = solver.getRanging()[1]
    lows, highs = theirs.col_cost_dn.value_, theirs.col_cost_up.value_
    basic = [j for j, word in enumerate(result.basis["columns"].values()) if word == "basic"]
    assert len(basic) > 64
    for j in basic:
        low, high = result.sensitivity.columns[model.column_names[j]].cost_range
        ours = [-INF if low is None else float(low), INF if high is None else float(high)]
        assert ours == pytest.approx([lows[j], highs[j]], rel=1e-6, abs=1e-6)


def test_ratios_that_doubles_cannot_tell_apart_are_compared_exactly():
    limits = [1, 2 + 2 * NUDGE, 2 + NUDGE, 2 + 3 * NUDGE]
    result = lpx.solve(make_model([[1]] * 4, [-1], row_upper=limits), sensitivity=True)
    assert result.sensitivity.rows["R1"].range == (0, 2 + NUDGE)


def test_numbers_beyond_the_range_of_doubles_have_exact_ranges():
    model = make_model([["1e-400"], ["1e400"]], [-1], row_upper=[1, "1e900"])
    assert lpx.solve(model, sensitivity=True).sensitivity.rows["R1"].range == (0, 10**100)


@pytest.mark.parametrize(
    ("rows", "cost", "limits", "primal", "dual"),
    [
        ([[1, 0], [0, 1]], [-1, -1], [1, 1], False, False),
        ([[1, 0], [0, 1], [1, 1]], [-1, -2], [1, 1, 2], True, False),
        ([[1, 1]], [-1, -1], [1], False, True),
    ],
)
def test_each_kind_of_degeneracy_is_reported(rows, cost, limits, primal, dual):
    found = lpx.solve(make_model(rows, cost, row_upper=limits), sensitivity=True).sensitivity
    assert (found.primal_degenerate, found.dual_degenerate) == (primal, dual)


def test_a_model_without_rows_or_without_columns_has_ranges():
    found = lpx.solve(make_model([], [2]), sensitivity=True).sensitivity
    assert found.columns["x1"].cost_range == (0, None) and not found.rows
    found = lpx.solve(make_model([[]], [], row_upper=[1]), sensitivity=True).sensitivity
    assert found.rows["R1"].range is None and not found.columns


def test_the_fields_agree_with_the_result_and_read_as_keys_too():
    result = lpx.solve(mixed_model(1), sensitivity=True)
    found = pickle.loads(pickle.dumps(result)).sensitivity
    for part, field, values in (
        ("columns", "value", result.primal),
        ("columns", "reduced_cost", result.reduced_cost),
        ("rows", "activity", result.activity),
        ("rows", "dual", result.dual),
    ):
        assert {name: entry[field] for name, entry in found[part].items()} == dict(values)
    assert type(found.columns["x1"].value) is Fraction


def test_a_plain_result_has_activities_and_reduced_costs_as_its_status_allows():
    result = lpx.solve(make_model([[1, 2]], [3, 1], row_upper=[4], maximize=True))
    assert dict(result.activity) == {"R1": 4} and dict(result.reduced_cost) == {"x1": 0, "x2": -5}
    assert result.sensitivity is None
    unbounded, infeasible = (
        lpx.solve(SAMPLES / name, sensitivity=True) for name in ("arbitrage.lp", "short_staffed.lp")
    )
    assert list(unbounded.activity) == unbounded.model.row_names and infeasible.activity is None
    for each in unbounded, infeasible:
        assert each.reduced_cost is None and each.sensitivity is None


def test_a_problem_gives_the_ranges_of_its_present_state():
    problem = lpx.Problem(BAKERY)
    assert problem.solve(sensitivity=True).sensitivity.rows["flour"].range[0] == 88
    problem.set_row_bounds("flour", None, 200)
    assert problem.solve(sensitivity=True).sensitivity.rows["flour"].range is None


def test_a_limit_during_the_ranges_leaves_the_optimum_proven():
    solves = []
    with watching_solves(lambda *done: solves.append(done)), clock.stopped_when(lambda: solves):
        result = lpx.solve(BAKERY, sensitivity=True)
    assert len(solves) == 1
    assert (result.status, result.sensitivity, result.limit) == ("optimal", None, None)
    assert result.basis and result.warnings == ["no ranges were found, since the work was stopped"]
