"""Solve a model through its standard form, and check the proof against the model itself."""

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


def checked_proof(model: Model, options: Options, run: Run) -> tuple[Solution, mpq | None]:
    """The proof, and the optimum if there is one."""
    clock.checkpoint()
    with run.stage("read"):
        proof = crossed_bounds(model)
    if proof is None:
        standardised = Standardised(model)
        with run.stage("read"):
            form = standardised.form
        proof = methods.solve(form, options, run)
        run.set_located(proof.status == "optimal")
        with run.stage("presolve"):
            proof = standardised.postsolve(proof)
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


def derived_proof(model: Model, vertex: bool = False) -> tuple[Solution, mpq | None]:
    """The same for an LP that lpx has made from the user's. Its steps are not reported."""
    return checked_proof(model, Options(methods.DEFAULT_STRATEGY, vertex=vertex), Run())
