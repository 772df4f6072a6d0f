"""Row generation, with its subsets solved by a plain exact simplex or by the driver."""

from fractions import Fraction

import pytest

import lpx
from lpx.certificate import check
from lpx.solver.prepared import PreparedLP
from lpx.solver.run import Run
from lpx.solver.tall.row_generation import generate_rows
from tests.support.models import INF, as_model, make_model
from tests.support.reference import reference_answer, solve_reference
from tests.support.tall_forms import tall_form


def statuses_of_rounds(form):
    """Check the proof that row generation ends with, and return the status of each subset."""
    statuses = []

    def solve(lp):
        solution = solve_reference(as_model(lp.form))
        statuses.append(solution.status)
        return solution

    solution, model = generate_rows(PreparedLP(form), 1, solve, Run()), as_model(form)
    assert (solution.status, check(model, solution)) == reference_answer(model)
    return statuses


def test_subsets_of_every_status_lead_to_the_proof_for_all_rows():
    runs = [statuses_of_rounds(tall_form(seed, 14, (0,) * 20 + (1,))) for seed in range(400)]
    assert {(run[0], run[-1]) for run in runs if len(run) > 1} == {
        ("optimal", "optimal"),
        ("optimal", "infeasible"),
        ("unbounded", "optimal"),
        ("unbounded", "infeasible"),
        ("unbounded", "unbounded"),
    }


def band(width, points=2400):
    """A line within `width` of t², on a grid in [0, 1]. The least width is 1/8."""
    grid = [Fraction(k, points) for k in range(points + 1)]
    lower, upper = ([t * t + sign * width for t in grid] for sign in (-1, 1))
    return make_model([[1, t] for t in grid], [0, 1], lower, upper, [-INF] * 2, [INF] * 2)


def rows_solved(trace):
    notes = (record.get("note", "").split() for record in trace)
    return [int(words[1]) for words in notes if words[2:4] == ["of", "2401"]]


@pytest.mark.parametrize(
    ("width", "status", "optimum"),
    [
        (Fraction(1, 8), "optimal", 1),
        (Fraction(1, 8) - Fraction(1, 10**9), "infeasible", None),
    ],
)
def test_a_very_tall_model_is_solved_on_a_small_share_of_its_rows(width, status, optimum):
    trace = []
    result = lpx.solve(band(width), on_step=trace.append)
    assert (result.status, result.optimum) == (status, optimum)
    assert 0 < sum(rows_solved(trace)) < 600


def test_the_basis_of_a_vertex_covers_the_rows_that_were_left_out():
    result = lpx.solve(band(Fraction(1, 4)), vertex=True)
    assert (result.status, len(result.proof.basis.rows)) == ("optimal", 2401)
