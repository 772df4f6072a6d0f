"""The optlang interface, beside optlang's own for GLPK."""

import copy
import json
import math
import pickle
import random
from fractions import Fraction

import pytest

glpk = pytest.importorskip("optlang.glpk_interface")

import lpx  # noqa: E402
import lpx.optlang as ours  # noqa: E402
from lpx.optlang import Constraint, Model, Objective, Variable  # noqa: E402
from tests.support.command import SAMPLES  # noqa: E402

THIRD = Fraction(1, 3)


def plan():
    """The optimum is x = 1/9, y = 0, with the value 1/9 + 1/10."""
    x, y = Variable("x", lb=0), Variable("y", lb=0)
    first = Constraint(3 * x + 0.7 * y, ub=THIRD, name="first")
    return Model(constraints=[first], objective=Objective(x + 0.1 * y + 0.1, direction="max"))


def optimum(model):
    assert model.optimize() == model.status == "optimal"
    return model.result.objective


def test_values_are_the_nearest_floats_and_the_result_is_exact():
    model = plan()
    x, first = model.variables.x, model.constraints.first
    assert model.status is model.result is model.objective.value is x.primal is None
    assert optimum(model) == Fraction(19, 90)
    assert (x.primal, x.dual, first.primal, first.dual) == (1 / 9, 0, 1 / 3, 1 / 3)
    assert model.primal_values == {"x": 1 / 9, "y": 0}
    assert model.reduced_costs == {"x": 0, "y": -2 / 15}
    assert model.shadow_prices == model.constraint_values == {"first": 1 / 3}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("stock", range(1, 6))
def test_the_optimum_can_be_required_of_the_objective(sign, stock):
    model = plan()
    x = model.variables.x
    model.constraints.first.ub = Fraction(stock, 7)
    model.objective = Objective(sign * x, direction="max" if sign > 0 else "min")
    exact, value = optimum(model), model.objective.value
    assert abs(value - float(exact)) <= math.ulp(value)
    assert sign * Fraction(repr(value)) <= sign * exact
    model.add(Constraint(sign * x, lb=1.0 * value, ub=value))
    assert optimum(model) == exact


def test_a_model_without_an_optimum_has_its_status_and_no_values():
    model = plan()
    x, y = model.variables
    model.configuration.timeout = 0
    assert model.optimize() == "time_limit"
    model.configuration.timeout, x.lb = None, 1
    assert model.optimize() == "infeasible"
    assert model.objective.value is None and math.isnan(x.primal)
    y.lb = None
    assert model.optimize() == "unbounded"


def test_a_miss_that_comes_from_rounding_gets_a_warning():
    model = plan()
    model.constraints.first.ub, model.variables.x.lb = 1, 0.33333333333333337
    with pytest.warns(UserWarning, match="misses feasibility by only"):
        assert model.optimize() == "infeasible"


COPIES = {
    "deepcopy": copy.deepcopy,
    "pickle": lambda model: pickle.loads(pickle.dumps(model)),
    "clone": Model.clone,
    "clone without JSON": lambda model: Model.clone(model, use_json=False),
    "JSON": lambda model: Model.from_json(json.loads(json.dumps(model.to_json()))),
    "LP": lambda model: Model.from_lp(model.to_lp()),
    "Problem": lambda model: Model(problem=model.problem),
}


@pytest.mark.filterwarnings("ignore:lpx")
@pytest.mark.parametrize("way", COPIES)
def test_a_copy_is_exact_and_has_a_life_of_its_own(way):
    model = plan()
    model.constraints.first.set_linear_coefficients({model.variables.x: Fraction(1, 7)})
    exact, other = optimum(model), COPIES[way](model)
    assert optimum(other) == exact == Fraction(7, 3) + Fraction(1, 10)
    other.variables.x.ub = 1
    assert optimum(other) < exact == optimum(model)


@pytest.mark.parametrize("way", ["deepcopy", "pickle", "clone"])
def test_a_copy_keeps_the_settings(way):
    model = plan()
    model.configuration.timeout, model.configuration.tolerances.feasibility = 5, 1e-9
    settings = COPIES[way](model).configuration
    assert (settings.timeout, settings.tolerances.feasibility) == (5, 1e-9)


def test_a_model_goes_to_glpk_and_back():
    theirs = glpk.Model.clone(plan())
    theirs.optimize()
    assert theirs.objective.value == pytest.approx(19 / 90)
    assert float(optimum(Model.clone(theirs))) == pytest.approx(19 / 90)


def test_a_model_can_come_from_a_file():
    assert optimum(Model(problem=lpx.Problem(SAMPLES / "bakery.mps"))) == Fraction(26690, 43)


def test_a_constant_moves_to_the_bounds_without_rounding():
    x = Variable("x")
    constraint = Constraint(x + 0.1, lb=0.3, ub=THIRD)
    assert (constraint.lb, constraint.ub) == (0.2, Fraction(7, 30))
    assert constraint.variables == {x}


def test_arithmetic_in_place_reaches_the_solver():
    model = plan()
    (x, y), first = model.variables, model.constraints.first
    model.remove(y)
    first += x
    first /= 3
    model.objective *= 3
    model.objective -= x
    assert optimum(model) == Fraction(2, 4) + Fraction(3, 10)
    assert model.objective.variables == first.variables == {x}


def test_a_new_name_keeps_the_last_values():
    model = plan()
    (x, y), first = model.variables, model.constraints.first
    exact = optimum(model)
    x.name, y.name, first.name = "z", "x", "second"
    assert (x.primal, y.primal, first.dual) == (1 / 9, 0, 1 / 3)
    with pytest.raises(ValueError, match="already a column named 'z'"):
        y.name = "z"
    model.remove(y)
    y.name = "gone"
    assert optimum(model) == exact
    assert model.primal_values == {"z": 1 / 9}


def test_what_is_no_linear_program_is_refused():
    model = plan()
    x, y = model.variables
    for expression in x * y, x**2, 1 / x:
        with pytest.raises(ValueError, match=r"curved: .* is not linear"):
            Constraint(expression, ub=1, name="curved")
    with pytest.raises(ValueError, match="is not linear"):
        model.objective *= x
    x.type = "integer"
    with pytest.raises(ValueError, match="x is an integer variable"):
        model.optimize()
    x.type = "continuous"
    assert optimum(model) == Fraction(19, 90)


def test_a_bad_number_leaves_the_model_as_it_was():
    model = plan()
    (x, y), first = model.variables, model.constraints.first
    for owner, side in (x, "lb"), (x, "ub"), (first, "lb"), (first, "ub"):
        with pytest.raises(ValueError, match="nan"):
            setattr(owner, side, math.nan)
    with pytest.raises(ValueError, match="first, y"):
        first.set_linear_coefficients({x: 1, y: math.inf})
    with pytest.raises(ValueError, match="z is not a variable of its model"):
        first.set_linear_coefficients({x: 1, Variable("z"): 1})
    assert optimum(model) == Fraction(19, 90)


def random_change(model, rng, name):
    """The same change for any interface, given the same state of `rng`."""
    interface = model.interface
    variables, rows = (sorted(each, key=lambda part: part.name) for each in parts(model))

    def linear():
        return sum(rng.uniform(-5, 5) * x for x in rng.sample(variables, 3))

    x, row = rng.choice(variables), rng.choice([*rows, None])
    match rng.randrange(10) if row is not None else 0:
        case 0 | 1:
            model.add(interface.Constraint(linear() + 1, ub=rng.uniform(-1, 9), name=name))
        case 2:
            model.remove(row)
        case 3:
            model.add(new := interface.Variable(name, lb=-1, ub=rng.choice([None, 2])))
            row.set_linear_coefficients({new: rng.uniform(-5, 5), x: rng.choice([0, 0.3])})
        case 4 if len(variables) > 3:
            model.remove(x)
        case 5:
            x.set_bounds(rng.uniform(-4, 0), rng.uniform(0, 4))
        case 6:
            row.lb = row.ub - rng.uniform(0, 5)
        case 7:
            model.objective = interface.Objective(linear(), direction=rng.choice(["min", "max"]))
        case 8:
            model.objective.set_linear_coefficients({x: rng.uniform(-5, 5)})
        case 9:
            x.name = row.name = name


def parts(model):
    return model.variables, model.constraints


@pytest.mark.parametrize("seed", range(4))
def test_after_each_change_the_answer_is_that_of_glpk_and_of_a_copy(seed):
    model, theirs = (
        each.Model(variables=[each.Variable(f"x{j}", lb=-3, ub=3) for j in range(6)])
        for each in (ours, glpk)
    )
    theirs.objective.direction = "max"  # A new GLPK model says so, but minimises.
    for step in range(40):
        for each in model, theirs:
            random_change(each, random.Random(f"{seed} {step}"), f"new{step}")
        assert model.optimize() == theirs.optimize()
        if model.status == "optimal":
            assert model.result.objective == optimum(copy.deepcopy(model))
            assert model.objective.value == pytest.approx(theirs.objective.value)
            assert model.shadow_prices == pytest.approx(dict(theirs.shadow_prices), abs=1e-7)
            assert model.reduced_costs == pytest.approx(dict(theirs.reduced_costs), abs=1e-7)
