"""Solve a model, and check the proof against the model itself."""

from contextlib import suppress
from dataclasses import replace

from gmpy2 import mpq

from lpx.certificate import ProofError, check
from lpx.core import clock
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.solver import methods
from lpx.solver.options import Options
from lpx.solver.run import Run
from lpx.solver.transforms.standard_form import Standardised, crossed_bounds
from lpx.solver.warm_start import WarmStart

# A proof, and the optimum if there is one.
Checked = tuple[Solution, mpq | None]


def checked_proof(
    model: Model, options: Options, run: Run, warm: WarmStart | None = None
) -> Checked:
    """With `warm`, pivots are tried before the strategy, and the last basis is left there."""
    clock.checkpoint()
    with run.stage("read"):
        conflict = crossed_bounds(model)
    if conflict is not None:
        return _checked(model, conflict, options, run)
    is_simplex = options.strategy == methods.SIMPLEX
    warm = warm or (WarmStart() if is_simplex else None)
    if warm is None:
        return _checked(model, _through_standard_form(model, options, run), options, run)
    start = warm.basis
    if is_simplex or warm.suits(model):
        proposal = warm.propose(model, options.vertex, run, is_patient=is_simplex)
        # The check is also what confirms the basis. One that fails it is mended below.
        with suppress(ProofError):
            if proposal is not None:
                run.set_located(proposal.status == "optimal")
                checked = _checked(model, proposal, options, run)
                run.finish_by_simplex()
                return checked
    # On an ill-conditioned model doubles stray from a good start, so exact methods go back to it.
    proof = _through_standard_form(model, replace(options, start=start or warm.basis), run)
    checked = _checked(model, proof, options, run)
    warm.keep(model, proof, run)
    return checked


def derived_proof(model: Model, vertex: bool = False) -> Checked:
    """The same for an LP that lpx has made from the user's. Its steps are not reported."""
    return checked_proof(model, Options(methods.DEFAULT_STRATEGY, vertex=vertex), Run())


def _through_standard_form(model: Model, options: Options, run: Run) -> Solution:
    standardised = Standardised(model)
    with run.stage("read"):
        form = standardised.form
    if options.start is not None:
        options = replace(options, start=standardised.standard_basis(options.start))
    proof = methods.solve(form, options, run)
    run.set_located(proof.status == "optimal")
    with run.stage("presolve"):
        return standardised.postsolve(proof)


def _checked(model: Model, proof: Solution, options: Options, run: Run) -> Checked:
    if not options.vertex:
        proof = replace(proof, basis=None, iis=None)
    with run.stage("check"):
        try:
            optimum = check(model, proof)
        except ProofError:
            run.set_located(False)
            raise
    run.set_located(False)
    return proof, optimum
