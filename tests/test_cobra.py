"""cobrapy on `lpx.optlang`, beside GLPK, with the E. coli core model that cobrapy ships."""

import copy
import math
import pickle
import re
import subprocess
import sys
from importlib.resources import files

import pytest
from click.testing import CliRunner

from benchmarks import knockouts

cobra = pytest.importorskip("cobra")

from cobra.flux_analysis import flux_variability_analysis, pfba, single_gene_deletion  # noqa: E402

import lpx.optlang  # noqa: E402


@pytest.fixture(scope="module")
def textbook():
    model = cobra.io.read_sbml_model(str(files("cobra.data") / "textbook.xml.gz"))
    model.solver = "glpk"
    return model


@pytest.fixture
def model(textbook):
    model = textbook.copy()
    model.solver = "lpx"
    assert model.problem is lpx.optlang
    return model


def test_the_fluxes_are_glpks_and_balance_exactly(model, textbook):
    ours, theirs = model.optimize(), textbook.optimize()
    assert ours.objective_value == pytest.approx(theirs.objective_value)
    assert ours.fluxes["PGI"] == pytest.approx(theirs.fluxes["PGI"])
    assert ours.reduced_costs["EX_glc__D_e"] == pytest.approx(theirs.reduced_costs["EX_glc__D_e"])
    assert ours.shadow_prices["glc__D_e"] == pytest.approx(theirs.shadow_prices["glc__D_e"])
    assert set(model.solver.constraint_values.values()) == {0}
    assert "Biomass_Ecoli_core" in str(model.summary(ours))


def test_gene_knockouts_agree_with_glpk(model, textbook):
    ours, theirs = (
        {min(row.ids): row for row in single_gene_deletion(each, processes=1).itertuples()}
        for each in (model, textbook)
    )
    assert {row.status for row in ours.values()} == {"optimal", "infeasible"}
    for gene, row in theirs.items():
        assert ours[gene].status == row.status
        assert ours[gene].growth == pytest.approx(row.growth, abs=1e-7, nan_ok=True)


def test_knocking_out_an_idle_reaction_takes_no_step(model):
    growth = model.slim_optimize()
    assert model.solver.result.iterations > 0
    with model:
        model.reactions.EX_fru_e.knock_out()
        assert model.slim_optimize() == growth
        assert model.solver.result.iterations == 0


@pytest.mark.parametrize(
    "options", [{}, {"fraction_of_optimum": 0.9}, {"pfba_factor": 1.1}, {"processes": 2}], ids=str
)
def test_flux_variability_agrees_with_glpk(model, textbook, options):
    names = ["FRD7", "SUCDi", "PGI", "EX_ac_e", "EX_o2_e"]
    ours, theirs = (
        flux_variability_analysis(each, names, **{"processes": 1} | options).to_numpy()
        for each in (model, textbook)
    )
    assert ours == pytest.approx(theirs, abs=1e-6)


def test_parsimonious_fba_agrees_with_glpk_and_keeps_the_whole_optimum(model, textbook):
    model.slim_optimize()
    growth = model.solver.result.objective
    assert pfba(model).objective_value == pytest.approx(pfba(textbook).objective_value)
    assert model.solver.result.primal["Biomass_Ecoli_core"] == growth


def test_a_starved_model_is_infeasible(model):
    model.reactions.EX_glc__D_e.lower_bound = 0
    assert math.isnan(model.slim_optimize())
    with pytest.warns(UserWarning, match="infeasible"):
        assert model.optimize().status == "infeasible"


def test_changes_to_the_network_are_undone_with_their_context(model, textbook):
    def growth_when_changed(each):
        with each:
            each.remove_reactions(["PGI"])
            each.add_boundary(each.metabolites.pyr_c, type="sink", lb=-1)
            each.reactions.ATPM.add_metabolites({"h_c": 0.5})
            return each.slim_optimize()

    growth = model.slim_optimize()
    assert growth_when_changed(model) == pytest.approx(growth_when_changed(textbook.copy()))
    assert model.slim_optimize() == growth


@pytest.mark.parametrize(
    "duplicate", [cobra.Model.copy, copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))]
)
def test_a_copy_stays_on_lpx_and_has_a_life_of_its_own(model, duplicate):
    growth, other = model.slim_optimize(), duplicate(model)
    assert other.problem is lpx.optlang and other.slim_optimize() == growth
    other.reactions.PGI.knock_out()
    assert other.slim_optimize() < growth == model.slim_optimize()


def test_a_model_goes_back_to_glpk(model):
    growth, model.solver = model.slim_optimize(), "glpk"
    assert model.slim_optimize() == pytest.approx(growth)


def test_the_name_is_known_if_cobra_is_imported_second():
    script = "import lpx.optlang, cobra; cobra.Configuration().solver = 'lpx'; "
    script += "print(cobra.Model().problem.__name__)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "lpx.optlang\n"


def test_the_knockout_benchmark_prints_a_row():
    run = CliRunner().invoke(knockouts.command, ["--name", "textbook", "--knockouts", "3"])
    assert run.exit_code == 0 and re.search(r"`textbook` +\| +95 \| +3 \|", run.output)
