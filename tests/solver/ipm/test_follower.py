import random
from functools import partial

import gmpy2
import pytest

from lpx.api.solve import prove
from lpx.solver.ipm.follower import Follower, Remedy
from lpx.solver.ipm.problem import Problem
from lpx.solver.linalg.arithmetic import DOUBLE_PRECISION, Arithmetic
from lpx.solver.linalg.kkt.normal_equations import NormalEquations
from lpx.solver.options import Options, Policy
from lpx.solver.papers.tardos.dense.big_float_kkt import BigFloatKKT
from lpx.solver.papers.tardos.dense.big_floats import big_float_arithmetic
from lpx.solver.run import Run
from lpx.solver.scaling.equilibration import find_scaling
from tests.support.models import INF, make_form
from tests.support.nasty import generate

# A free, a boxed and an upper-bounded column, and a third row that is the sum of the others.
MIXED = make_form(
    [[1, 1, 0, 1], [1, -1, 1, 0], [2, 0, 1, 1]],
    [4, 1, 5],
    [-1, "1/3", 0, 0],
    lower=[-INF, 0, -INF, 0],
    upper=[INF, 1, 3, INF],
)


def follow(form, arithmetic=DOUBLE_PRECISION, **arguments):
    scaling = find_scaling(form)
    follower = Follower(Problem.of(form, scaling, arithmetic), **arguments)
    for _ in range(100):
        if follower.stalled or follower.diverging:
            break
        follower.step()
    x = arithmetic.working.to_exact(follower.point.x, scaling.column - scaling.primal)
    return follower, form.cost @ x


@pytest.mark.parametrize(
    ("arithmetic", "solver", "error"),
    [
        (DOUBLE_PRECISION, NormalEquations, 1e-12),
        (Arithmetic.with_precision(106), NormalEquations, 1e-28),
        (big_float_arithmetic(128), BigFloatKKT, 1e-32),
        (big_float_arithmetic(600), BigFloatKKT, 1e-150),
    ],
)
def test_the_path_reaches_the_optimum_to_its_precision_whatever_the_callers_context(
    arithmetic, solver, error
):
    with gmpy2.context(precision=20):
        follower, objective = follow(MIXED, arithmetic, kkt_solver=solver)
    assert follower.progress.error < error
    assert abs(objective + 4) < error


def test_a_model_without_an_interior_converges():
    follower, objective = follow(make_form([[1, 1, 0], [1, 0, -1]], [1, 1], [2, -1, -1]))
    assert follower.diverging is None
    assert float(objective) == pytest.approx(2)


@pytest.mark.parametrize(
    ("form", "side"),
    [
        (make_form([[1, 1, 1], [1, 2, -1]], [1, 3], [1, 1, 1]), "primal"),
        (make_form([[1, -1, 1]], [1], [-2, 1, 1]), "dual"),
    ],
)
def test_divergence_names_the_side_without_a_solution(form, side):
    assert follow(form)[0].diverging == side


def test_proximal_regularisation_keeps_a_factor_in_doubles_accurate():
    """The values of a discounted decision process: every column is free, and far from the start."""
    rng, states = random.Random(0), 40
    rows = [[0] * (4 * states) for _ in range(3 * states)]
    for i, row in enumerate(rows):
        row[i // 3], row[states + i] = 1000, -1
        for share in (500, 300, 199):
            row[rng.randrange(states)] -= share
    rewards = [rng.randrange(10**4) for _ in rows]
    cost, lower = [1] * states + [0] * len(rows), [-INF] * states + [0] * len(rows)
    in_doubles, remedies = partial(NormalEquations, most_raises=0, cheap_work=0), []
    form = make_form(rows, rewards, cost, lower)
    follower, _ = follow(form, kkt_solver=in_doubles, on_remedy=remedies.append)
    assert follower.progress.error < 1e-11
    assert remedies == [Remedy.REGULARISE]


def test_a_residual_that_the_error_of_the_factor_holds_up_is_remedied():
    """Unremedied, the primal residual of this model stays at 1e-17 while its gap closes."""
    model, run = generate("wide_range", 0, large=True), Run()
    policy = Policy(cheap_engine_operations=0, most_engine_runs=0)
    result = prove(lambda: model, Options("scaling-invariant", policy=policy), run)
    assert result.recoveries[Remedy.RAISE_PRECISION.value] and result.finished_by != "pivots"


def test_an_optimum_far_from_the_start_is_reached_by_raising_mu():
    """The only number that sets the scale is a lower bound of 1, and the optimum is near 1e9."""
    rng, rows, columns = random.Random(2), 60, 150
    table = [[rng.choice((0,) * 9 + (1, -1, 2, -2)) for _ in range(columns)] for _ in range(rows)]
    cost = [rng.randint(-9, 9) for _ in range(columns)]
    upper = [10 ** rng.randint(6, 9) for _ in range(columns)]
    form = make_form(table, [0] * rows, cost, [1] + [0] * (columns - 1), upper)
    follower = Follower(Problem.of(form, find_scaling(form)))
    assert follower.step_until(1e-9) < 40
    assert follower.progress.error <= 1e-9
