"""Models in which a rate compounds over hundreds of periods."""

import pytest
from gmpy2 import mpq

import lpx
from tests.support import chains
from tests.support.models import INF

IN_A_BASIS = "restart in the coordinates of a basis"


def solved(draft):
    trace = []
    result = lpx.solve(draft.model(), on_step=trace.append)
    assert "simplex" not in result.recoveries
    return result, {
        r["note"] for r in trace if r.get("note", "").startswith(("restart", "working"))
    }


@pytest.mark.parametrize("family", [chains.stock, chains.battery])
def test_a_stock_that_decays_is_solved_by_the_first_run(family):
    result, notes = solved(family(500, "0.5"))
    assert (result.status, notes) == ("optimal", set())
    assert result.iterations < 20


def test_a_solution_that_compounds_is_proven_by_the_basis_engine():
    result, notes = solved(chains.saving(500, "1.5"))
    growth = mpq(3, 2)
    assert result.optimum == sum((growth**t - 1) / (growth - 1) for t in range(1, 502))
    assert notes == {IN_A_BASIS}


def test_so_is_one_whose_rate_the_optimum_chooses():
    result, notes = solved(chains.investing(500, "1.5"))
    assert (result.optimum, IN_A_BASIS in notes) == (100 * mpq(3, 2) ** 499, True)


def test_rates_that_presolve_gathers_in_one_row_cost_no_iteration_each():
    result, notes = solved(chains.spending(500, "1.2"))
    assert (result.status, notes) == ("optimal", {IN_A_BASIS})
    assert result.iterations < 100


def test_a_long_chain_can_be_unbounded():
    draft = chains.investing(300, "1.5")
    draft.columns[0].upper = INF
    assert solved(draft)[0].status == "unbounded"


def test_a_long_chain_can_be_infeasible():
    draft = chains.stock(500, "0.5")
    draft.add_row({j: 1 for j, column in enumerate(draft.columns) if column.upper == 20}, upper=500)
    assert solved(draft)[0].status == "infeasible"
