"""`LPX` under whichever PuLP is installed. Version 4 needs Python 3.12: see `make test-newest`."""

import warnings
from fractions import Fraction

import pytest

pulp = pytest.importorskip("pulp")

from lpx.pulp import LPX  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

IS_VERSION_4 = hasattr(pulp, "LpSolveStats")
OPTIMAL, INFEASIBLE, UNBOUNDED = 1, -1, -2


def variable(problem, *arguments, **named):
    return getattr(problem, "add_variable", pulp.LpVariable)(*arguments, **named)


def constraint(problem, name):
    return problem.get_constraint_by_name(name) if IS_VERSION_4 else problem.constraints[name]


def status_of(problem, solver):
    outcome = problem.solve(solver)
    return outcome.status if IS_VERSION_4 else outcome


def stored(*values):
    """The values as PuLP keeps them. Version 4 keeps only floats."""
    return tuple(map(float if IS_VERSION_4 else Fraction, values))


def problem_of(category="Continuous"):
    problem = pulp.LpProblem("plan", pulp.LpMaximize)
    x, y = variable(problem, "x", 0, cat=category), variable(problem, "y", 0)
    problem += x + y + 0.1
    problem += 3 * x + 0.1 * y <= 1, "first"
    problem += 0.3 * y <= 1, "second"
    problem += x + y >= -5, "loose"
    return problem, x, y


def test_pulp_gets_exact_primal_and_dual_values():
    problem, x, y = problem_of()
    solver = LPX()
    assert status_of(problem, solver) == OPTIMAL
    assert (x.varValue, y.varValue, x.dj) == stored(Fraction(2, 9), Fraction(10, 3), 0)
    assert solver.result.objective == Fraction(32, 9) + Fraction(1, 10)
    assert pulp.value(problem.objective) == pytest.approx(32 / 9 + 0.1)
    first, loose = constraint(problem, "first"), constraint(problem, "loose")
    found = first.pi, first.slack, loose.pi, loose.slack
    assert found == stored(Fraction(1, 3), 0, 0, Fraction(-77, 9))


def test_solving_raises_no_warning_and_an_integer_objective_stays_exact():
    problem, x, y = problem_of()
    problem.setObjective(x + y)
    with warnings.catch_warnings(action="error"):
        problem.solve(LPX())
    assert pulp.value(problem.objective) == (
        pytest.approx(32 / 9) if IS_VERSION_4 else Fraction(32, 9)
    )


def test_floats_are_given_on_request():
    problem, x, _ = problem_of()
    problem.solve(LPX(fractions=False).copy())
    assert type(x.varValue) is float and x.varValue == 2 / 9


def test_the_solution_is_a_vertex():
    problem = pulp.LpProblem("tie", pulp.LpMaximize)
    x, y, z = (variable(problem, name, 0) for name in "xyz")
    problem += x + y + z
    problem += x + y + z <= 1
    problem += x + 2 * y + 3 * z <= 2.5
    problem += 3 * x + 2 * y + z <= 2.5
    problem.solve(solver := LPX())
    assert 0 in (x.varValue, y.varValue, z.varValue) and solver.result.basis is not None


def test_other_statuses_leave_no_stale_values():
    problem = pulp.LpProblem()
    x, y = variable(problem, "x", 0), variable(problem, "y")
    problem += x
    problem += x + y >= 1
    assert (status_of(problem, LPX()), x.varValue) == (OPTIMAL, 0)
    stopped = pulp.LpSolveStatus.TimeLimit if IS_VERSION_4 else pulp.LpStatusNotSolved
    assert (status_of(problem, LPX(timeLimit=0)), x.varValue) == (stopped, None)
    problem.setObjective(x - y)
    assert status_of(problem, LPX()) == UNBOUNDED
    problem += x + y <= 0
    assert (status_of(problem, LPX()), x.varValue) == (INFEASIBLE, None)


def test_a_problem_without_an_objective_is_solved():
    problem = pulp.LpProblem()
    x = variable(problem, "x")
    problem += 3 * x == 1
    assert (status_of(problem, LPX()), x.varValue) == (OPTIMAL, *stored(Fraction(1, 3)))


def test_integers_are_relaxed_only_on_request(capsys):
    problem, _, _ = problem_of(category="Integer")
    with pytest.raises(pulp.PulpSolverError, match="mip=False"):
        problem.solve(LPX())
    problem.solve(solver := LPX(mip=False, msg=True))
    assert solver.result.relaxed and solver.result.primal["x"] == Fraction(2, 9)
    assert "(relaxation)" in capsys.readouterr().out


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {
            "mip": False,
            "msg": True,
            "timeLimit": 0,
            "strategy": "vy",
            "vertex": False,
            "fractions": False,
        },
    ],
)
def test_a_solver_survives_pulps_dictionaries_and_files(tmp_path, settings):
    solver = LPX(**settings)
    solver.toJson(path := str(tmp_path / "solver.json"))
    for copy in pulp.getSolverFromDict(solver.toDict()), pulp.getSolverFromJson(path):
        assert type(copy) is LPX and vars(copy) == vars(solver)
    assert "LPX" in pulp.listSolvers()
