"""`LPX` in Pyomo, beside HiGHS through the same interface."""

import io
import logging
import random
from fractions import Fraction

import pytest

pyo = pytest.importorskip("pyomo.environ")

from pyomo.contrib.solver.common import util  # noqa: E402
from pyomo.contrib.solver.common.factory import SolverFactory  # noqa: E402
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition  # noqa: E402
from pyomo.gdp import Disjunction  # noqa: E402

from lpx.pyomo import LPX  # noqa: E402

THIRD = Fraction(1, 3)
ANY_OUTCOME = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}
Legacy = pyo.TerminationCondition


def plan(domain=pyo.NonNegativeReals):
    """The optimum is x = 1/9, y = 0, with the value 1/9 + 1/10."""
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(domain=domain), pyo.Var(bounds=(0, None))
    model.stock = pyo.Param(initialize=THIRD, mutable=True)
    model.first = pyo.Constraint(expr=3 * model.x + 0.7 * model.y <= model.stock)
    model.profit = pyo.Objective(expr=model.x + 0.1 * model.y + 0.1, sense=pyo.maximize)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def infeasible():
    model = plan()
    model.second = pyo.Constraint(expr=model.x >= 1)
    return model


def unbounded():
    model = plan()
    model.y.setlb(None)
    return model


@pytest.mark.parametrize("factory", [SolverFactory, pyo.SolverFactory], ids=["new", "legacy"])
def test_fractions_go_in_and_come_out(factory):
    model, solver = plan(), factory("lpx")
    assert solver.available()
    solver.solve(model)
    found = model.x.value, model.y.value, model.dual[model.first], model.rc[model.y]
    assert found == (Fraction(1, 9), 0, THIRD, Fraction(1, 10) - Fraction(7, 30))
    assert all(isinstance(value, Fraction) for value in found)
    assert solver.result.objective == Fraction(19, 90)


def test_without_fractions_a_solved_model_can_be_written_for_another_solver(tmp_path):
    highspy = pytest.importorskip("highspy")
    model = plan()
    model.stock = 1
    pyo.SolverFactory("lpx", fractions=False).solve(model)
    model.x.fix()
    model.first.set_value(model.x + model.y <= 1)
    model.write(path := str(tmp_path / "next.lp"))
    highs = highspy.Highs()
    highs.readModel(path)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(1 / 3 + 0.1 * 2 / 3 + 0.1)


def test_the_results_hold_the_exact_objective_and_outlast_the_next_solve():
    model, solver, log = plan(), LPX(), io.StringIO()
    first = solver.solve(model, load_solutions=False, tee=log)
    assert model.x.value is None
    model.stock = 1
    solver.solve(model)
    assert first.solution_status == SolutionStatus.optimal
    assert first.incumbent_objective == first.objective_bound == Fraction(19, 90)
    assert first.solution_loader.get_vars([model.x])[model.x] == Fraction(1, 9)
    assert model.x.value == THIRD
    assert log.getvalue() == first.solver_log == "lpx: optimal 19/90\n"


def test_floats_can_be_asked_for():
    model = plan()
    results = LPX().solve(model, fractions=False)
    found = model.x.value, model.dual[model.first], results.incumbent_objective
    assert found == (1 / 9, 1 / 3, 19 / 90)
    assert {type(value) for value in found} == {float}


@pytest.mark.parametrize("factory", [SolverFactory, pyo.SolverFactory], ids=["new", "legacy"])
def test_values_may_lie_beyond_the_range_of_floats(factory):
    model, solver = plan(), factory("lpx")
    model.stock = Fraction(10**5000)
    solver.solve(model)
    assert model.x.value == Fraction(10**5000, 3)


def test_arithmetic_on_params_and_fixed_variables_is_exact():
    model = pyo.ConcreteModel()
    model.p, model.fixed = pyo.Param(initialize=0.1, mutable=True), pyo.Var()
    model.fixed.fix(0.2)
    model.x = pyo.Var(bounds=(-model.p / 3, None))
    model.named = pyo.Expression(expr=(model.p + model.fixed) * model.x / model.p**2)
    model.row = pyo.Constraint(expr=(None, model.named + abs(-model.p), 1 + model.p))
    model.goal = pyo.Objective(expr=model.x, sense=pyo.maximize)
    assert LPX().solve(model).incumbent_objective == Fraction(1, 30)
    model.goal.sense = pyo.minimize
    assert LPX().solve(model).incumbent_objective == Fraction(-1, 30)


def test_a_rounded_function_of_a_param_gets_a_warning(caplog):
    model = plan()
    model.second = pyo.Constraint(expr=model.x <= pyo.sqrt(model.stock))
    with caplog.at_level(logging.WARNING):
        LPX().solve(model)
    assert "sqrt of a constant was rounded" in caplog.text


OUTCOMES = [
    (infeasible, None, TerminationCondition.provenInfeasible, Legacy.infeasible),
    (unbounded, None, TerminationCondition.unbounded, Legacy.unbounded),
    (plan, 0, TerminationCondition.maxTimeLimit, Legacy.maxTimeLimit),
]


@pytest.mark.parametrize(("build", "limit", "condition", "legacy"), OUTCOMES)
def test_a_model_without_an_optimum_has_its_condition_and_no_values(
    build, limit, condition, legacy
):
    model = build()
    results = LPX().solve(model, time_limit=limit, **ANY_OUTCOME)
    assert results.termination_condition == condition
    assert results.incumbent_objective is None
    with pytest.raises(util.NoDualsError):
        results.solution_loader.get_duals()
    with pytest.raises(util.NoOptimalSolutionError):
        LPX().solve(model, time_limit=limit)
    model.dual[model.first] = 1
    results = pyo.SolverFactory("lpx").solve(model, timelimit=limit)
    assert results.solver.termination_condition == legacy
    assert model.x.value is None and not model.dual


def test_solver_options_are_keywords_of_solve():
    solver = LPX()
    solver.solve(infeasible(), solver_options={"vertex": True}, **ANY_OUTCOME)
    assert solver.result.iis["rows"] == {"first": "upper", "second": "lower"}
    solver.solve(plan(), solver_options={"strategy": "circuit"})
    assert solver.result.strategy == "circuit"
    with pytest.raises(TypeError, match="mipgap"):
        solver.solve(plan(), solver_options={"mipgap": 0})


def test_the_solution_is_a_vertex():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), bounds=(0, None))
    model.row = pyo.Constraint(expr=sum(model.x.values()) == 1)
    assert LPX().solve(model).incumbent_objective is None
    assert sorted(x.value for x in model.x.values()) == [0, 0, 1]


@pytest.mark.parametrize("domain", [pyo.NonNegativeIntegers, pyo.Binary])
def test_integer_variables_are_refused_unless_the_relaxation_is_asked_for(domain):
    model, solver = plan(domain), LPX()
    model.stock = 4
    with pytest.raises(util.IncompatibleModelError, match="variable x is not continuous"):
        solver.solve(model)
    results = solver.solve(model, relax_integrality=True)
    assert model.x.value == (1 if domain is pyo.Binary else Fraction(4, 3))
    assert solver.result.relaxed and "(relaxation)" in results.solver_log
    model.x.fix(1)
    solver.solve(model)
    assert model.y.value == Fraction(10, 7) and not solver.result.relaxed


@pytest.mark.parametrize(
    "body",
    [lambda x, y: x * y, lambda x, y: x**2, lambda x, y: x / y, lambda x, y: pyo.exp(x)],
)
def test_a_nonlinear_part_is_named(body):
    model = plan()
    model.curved = pyo.Constraint(expr=body(model.x, model.y) <= 1)
    with pytest.raises(util.IncompatibleModelError, match="constraint curved is not linear"):
        LPX().solve(model)
    model.curved.deactivate()
    model.profit.expr = body(model.x, model.y)
    with pytest.raises(util.IncompatibleModelError, match="the objective is not linear"):
        LPX().solve(model)


def test_what_is_no_linear_program_is_refused():
    with_set, with_choice = plan(), plan()
    with_set.z = pyo.Var(range(2), bounds=(0, 1))
    with_set.sos = pyo.SOSConstraint(var=with_set.z, sos=1)
    with_choice.either = Disjunction(expr=[[with_choice.x <= 0], [with_choice.y <= 0]])
    for model, word in (with_set, "SOS"), (with_choice, "Disjunct"), (pyo.AbstractModel(), "Conc"):
        with pytest.raises(util.IncompatibleModelError, match=word):
            LPX().solve(model)


@pytest.mark.parametrize(
    ("value", "message"),
    [(0, "division by zero"), (None, "p has no value"), (float("nan"), "nan")],
)
def test_a_bad_number_is_named_and_the_solver_can_go_on(value, message):
    model, solver = plan(), LPX()
    model.p = pyo.Param(mutable=True, within=pyo.Any, initialize=1)
    model.second = pyo.Constraint(expr=model.x / model.p <= 1)
    solver.solve(model)
    model.p = value
    with pytest.raises(ValueError, match=f"constraint second: .*{message}"):
        solver.solve(model)
    model.p = 0.1
    solver.solve(model)
    assert model.x.value == Fraction(1, 10)


def test_a_model_that_is_solved_again_starts_from_its_basis():
    model, solver = plan(), LPX()
    solver.solve(model)
    model.stock = 2
    solver.solve(model)
    assert model.x.value == Fraction(2, 3)
    assert solver.result.iterations == 0


def random_change(model, rng):
    def linear():
        return sum(rng.uniform(-5, 5) * x for x in rng.sample(list(model.x.values()), 4))

    x, row = model.x[rng.randrange(len(model.x))], rng.choice([*model.rows.values(), None])
    match rng.randrange(6) if row is not None else 0:
        case 0:
            model.rows.add((rng.choice([None, -9]), linear() + model.p * x, rng.uniform(-1, 9)))
        case 1:
            row.deactivate() if row.active else row.activate()
        case 2:
            x.unfix() if x.fixed else x.fix(rng.uniform(0, 1))
        case 3:
            x.bounds = rng.uniform(-4, 0), rng.uniform(1, 4)
        case 4:
            model.p = rng.uniform(-2, 2)
        case 5:
            model.goal.expr = linear() + model.p
            model.goal.sense = rng.choice([pyo.minimize, pyo.maximize])


@pytest.mark.parametrize("seed", range(3))
def test_after_each_change_the_answer_is_that_of_highs_and_of_a_new_solver(seed):
    rng, solver, model = random.Random(seed), LPX(), pyo.ConcreteModel()
    model.x, model.p = pyo.Var(range(8), bounds=(-3, 3)), pyo.Param(initialize=1, mutable=True)
    model.rows, model.goal = pyo.ConstraintList(), pyo.Objective(expr=sum(model.x.values()))
    for _ in range(25):
        random_change(model, rng)
        ours, new, theirs = (
            each.solve(model, **ANY_OUTCOME) for each in (solver, LPX(), SolverFactory("highs"))
        )
        assert ours.termination_condition == theirs.termination_condition
        assert ours.incumbent_objective == new.incumbent_objective
        if ours.incumbent_objective is None:
            continue
        assert float(ours.incumbent_objective) == pytest.approx(theirs.incumbent_objective)
        for part in "get_duals", "get_reduced_costs":
            expected = getattr(theirs.solution_loader, part)()
            for component, value in getattr(ours.solution_loader, part)().items():
                assert float(value) == pytest.approx(expected[component], abs=1e-7)
