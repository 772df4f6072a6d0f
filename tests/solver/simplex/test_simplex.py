from dataclasses import replace

import pytest

from lpx.certificate import check
from lpx.core.clock import LimitReached, time_limit
from lpx.core.vector import Vector
from lpx.families.catalogue import generate
from lpx.solver.crossover.crossover import to_vertex
from lpx.solver.linalg.rational import systems
from lpx.solver.prepared import PreparedLP
from lpx.solver.run import Run
from lpx.solver.simplex import simplex
from lpx.solver.simplex.exact_basis import ExactBasis
from lpx.solver.simplex.floating import FloatingSimplex
from lpx.solver.simplex.simplex import Simplex, solve_by_simplex
from lpx.solver.transforms.standard_form import to_standard_form
from tests.support import nasty
from tests.support.models import as_model, exact, make_form
from tests.support.reference import reference_answer
from tests.support.small_forms import small_form


def solved(form, **hints):
    """The checked solution, and the number of pivots."""
    run = Run()
    solution = solve_by_simplex(PreparedLP(form), run, **hints)
    assert (solution.status, check(as_model(form), solution)) == reference_answer(as_model(form))
    assert run.finished_by == "pivots"
    return solution, run.steps["pivot"]


@pytest.fixture
def without_doubles(monkeypatch):
    monkeypatch.setattr(FloatingSimplex, "solve", lambda self: None)


@pytest.mark.parametrize("digits", [0, 25, 400])
@pytest.mark.parametrize("seed", range(20))
def test_every_status_is_proven(seed, digits):
    solved(small_form(seed, digits))


@pytest.mark.parametrize("kind", [kind for kind in nasty.KINDS if kind != "crossed_bounds"])
def test_nasty_models_end_in_a_proof_by_dixons_lifting_too(kind, monkeypatch):
    monkeypatch.setattr(systems, "MOST_SHORT_ROWS", 0)
    solved(to_standard_form(nasty.generate(kind, 1)))


@pytest.mark.parametrize("seed", range(20, 40))
def test_exact_pivots_alone_reach_a_proof(seed, without_doubles):
    solved(small_form(seed))


@pytest.mark.parametrize("patience", [0, simplex.DEGENERATE_PIVOTS])
def test_beales_example_does_not_cycle(patience, without_doubles, monkeypatch):
    monkeypatch.setattr(simplex, "DEGENERATE_PIVOTS", patience)
    rows = [[1, 0, 0, "1/4", -8, -1, 9], [0, 1, 0, "1/2", -12, "-1/2", 3], [0, 0, 1, 0, 0, 1, 0]]
    solved(make_form(rows, [0, 0, 1], [0, 0, 0, "-3/4", 20, "-1/2", 6]))


def test_an_optimal_start_needs_no_pivot():
    form = make_form([[1, 2, 1, 0], [3, 1, 0, 1]], [4, 7], [-1, -1, 0, 0])
    solution, cold = solved(form)
    assert cold > 0
    assert solved(form, near=solution.primal)[1] == 0


@pytest.mark.parametrize("seed", range(10))
def test_a_wild_start_does_no_harm(seed):
    form = small_form(seed)
    solved(form, near=Vector(exact((-10) ** (90 * j) for j in range(len(form.cost)))))


def test_a_singular_basis_is_repaired():
    form = make_form([[1, 2, 1], [2, 4, 1]], [2, 3], [1, 1, 1])
    program = PreparedLP(form).computational_form
    singular = ExactBasis.around(program.matrix).exchanged(0, 3, 1).exchanged(1, 4, 1)
    assert check(as_model(form), Simplex(singular).solve(program)) == exact(["3/2"])[0]


def test_the_time_limit_stops_the_pivots():
    form = make_form([[1, 2, 1, 0], [3, 1, 0, 1]], [4, 7], [-1, -1, 0, 0])
    program = PreparedLP(form).computational_form
    with pytest.raises(LimitReached), time_limit(0):
        Simplex().solve(program)


@pytest.mark.parametrize("seed", range(6))
def test_the_basis_of_a_solution_comes_back_in_and_needs_no_pivot(seed):
    lp = PreparedLP(to_standard_form(generate("tiered-flow", size=20, digits=2, seed=seed)))
    first = solved(lp.form)[0]
    form, pivots = lp.computational_form, []
    basis = ExactBasis(form.matrix, to_vertex(lp, first, Run()).basis.statuses)
    again = Simplex(basis, lambda: pivots.append(1)).solve(form)
    assert check(as_model(lp.form), again) == check(as_model(lp.form), first)
    assert not pivots


def test_a_solve_goes_on_from_the_last_basis():
    form = make_form([[1, 2, 1, 0], [3, 1, 0, 1]], [4, 7], [-1, -1, 0, 0])
    first, pivots = PreparedLP(form).computational_form, []
    method = Simplex(on_pivot=lambda: pivots.append(1))
    assert method.solve(first).primal.reduced().tolist() == [2, 1, 0, 0]
    pivots.clear()
    changed = replace(first, cost=first.matrix.padded(exact([-1, 0, 0, 0])))
    assert method.solve(changed).primal.reduced()[0] == exact(["7/3"])[0]
    assert len(pivots) == 1
