"""The verdict on one of lpx's own files: its proof, and all else that it says of the model."""

from dataclasses import replace

from gmpy2 import mpq

from lpx.api.exact_values import nearest_float, objective_record
from lpx.api.result import size_record
from lpx.certificate import ProofError, check
from lpx.cli.batch.job import Outcome, Record
from lpx.cli.exits import ExitCode
from lpx.cli.numbers import ERROR_DIGITS, approximate, optimum_fields
from lpx.cli.terminal import Description
from lpx.core.model import Model
from lpx.core.vector import Vector
from lpx.io.solution_json import Claim, number_in

# The statuses with which each part of a file can stand.
_STATUSES_OF = {
    "primal": ("optimal", "unbounded"),
    "dual": ("optimal", "infeasible"),
    "ray": ("unbounded",),
    "conflict": ("infeasible",),
    "basis": ("optimal",),
    "sensitivity": ("optimal",),
    "iis": ("infeasible",),
    "repair": ("infeasible",),
}
_FINDINGS = {
    "basis": "nonsingular, and its solution is the proof's",
    "sensitivity": "the values, prices and ranges are those of the basis",
    "iis": "an irreducible conflict",
    "repair": "the least change that makes the model feasible",
}


def judge(model: Model, claim: Claim, label: str, common: Record) -> Outcome:
    """`common` holds the JSON fields that every verdict has."""
    status = claim.solution.status
    record = common | {"status": status, "warnings": common["warnings"] + _sizes(model, claim)}
    try:
        optimum = _checked_optimum(model, claim)
        _check_objective(claim, optimum, label)
        _check_other_fields(model, claim, label)
    except ProofError as error:
        return Outcome(record | {"reason": str(error)}, ExitCode.REJECTED)
    scope = " for the relaxation, without integrality" if model.integer else ""
    fields = [("status", f"{status}{scope}, proven in exact arithmetic")]
    if optimum is not None:
        fields += optimum_fields(optimum, model.maximize)
    fields += [(name, text) for name, text in _FINDINGS.items() if claim.fields.get(name)]
    record |= {"verified": True, **objective_record(optimum)}
    return Outcome(record, details=Description(fields))


def _checked_optimum(model: Model, claim: Claim) -> mpq | None:
    """Check the proof in the model's sense, and also in the file's if that is another."""
    proof, sense = claim.solution, claim.fields.get("sense")
    is_other = sense == ("min" if model.maximize else "max") and proof.status != "infeasible"
    try:
        optimum = check(model, proof)
    except ProofError as error:
        hint = f" (the file was solved in the other sense; to check that, add --{sense}imize)"
        if claim.fields.keys().isdisjoint(("primal", "dual", "conflict")):
            raise ProofError("the file holds no proof, which only --solution writes") from None
        raise ProofError(f"{error}{hint * is_other}") from None
    if is_other:
        try:
            check(replace(model, maximize=not model.maximize), proof)
        except ProofError:
            raise ProofError(f"the file states the sense {sense}, but proves the other") from None
    if proof.conflict is not None and _is_given(proof.dual):
        check(model, replace(proof, conflict=None))
    return optimum


def _check_objective(claim: Claim, optimum: mpq | None, label: str) -> None:
    rounded = claim.fields.get("objective_float")
    if optimum is None:
        if claim.objective is not None or rounded is not None:
            raise ProofError("the file states an objective, but proves that there is no optimum")
        return
    if claim.objective not in (None, optimum):
        distance = approximate(abs(claim.objective - optimum), ERROR_DIGITS)
        raise ProofError(
            f"the stated objective is {distance} away from the one that the file proves"
        )
    if rounded is not None:
        stated, nearest = (
            nearest_float(number_in(rounded, "objective_float", label)),
            nearest_float(optimum),
        )
        if stated is None or stated != nearest:
            raise ProofError("objective_float is not the double nearest to the optimum")


def _check_other_fields(model: Model, claim: Claim, label: str) -> None:
    proof, fields = claim.solution, claim.fields
    for part, statuses in _STATUSES_OF.items():
        if proof.status not in statuses and _is_given(
            getattr(proof, part, None) or fields.get(part)
        ):
            raise ProofError(f"a model that is {proof.status} has no '{part}'")
    if fields.get("relaxed") not in (None, bool(model.integer)):
        kind = "integer variables" if model.integer else "no integer variable"
        raise ProofError(f"the field 'relaxed' is wrong: the model has {kind}")
    # These load parts of the solver, which a plain proof does without.
    basis = None
    if fields.get("basis") is not None:
        from lpx.cli.verify.statuses import check_basis

        basis = check_basis(model, proof, fields["basis"], label)
    if fields.get("sensitivity") is not None:
        from lpx.cli.verify.sensitivity import check_sensitivity

        check_sensitivity(model, proof, basis, fields["sensitivity"], label)
    if fields.get("iis") is not None:
        from lpx.cli.verify.statuses import check_iis

        check_iis(model, fields["iis"], label)
    if fields.get("repair") is not None:
        from lpx.cli.verify.repair import check_repair

        # The proof of infeasibility holds in either sense, but the objective after a repair in one.
        maximize = fields["sense"] == "max" if fields.get("sense") else model.maximize
        check_repair(replace(model, maximize=maximize), fields["repair"], label)


def _is_given(part: object) -> bool:
    return len(part.support()) > 0 if isinstance(part, Vector) else bool(part)


def _sizes(model: Model, claim: Claim) -> list[str]:
    """A warning if the file was written for a model of another size. Its proof may still hold."""
    others = [
        f"{claim.fields[noun]} {noun}, not {size}"
        for noun, size in size_record(model).items()
        if claim.fields.get(noun) not in (None, str(size))
    ]
    return [f"the solution file is for a model with {', and '.join(others)}"] if others else []
