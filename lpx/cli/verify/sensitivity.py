"""Check the `sensitivity` of an optimum, by computing it anew from the file's basis."""

from typing import Any

from lpx.api.sensitivity import Sensitivity
from lpx.certificate import ProofError
from lpx.core.basis import Basis
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.io.errors import FileError, quoted
from lpx.io.solution_json import number_in
from lpx.solver.simplex.ranging import ranging


def check_sensitivity(
    model: Model, proof: Solution, basis: Basis | None, content: Any, label: str
) -> None:
    """Require all that the field states. The proof and its basis have been checked."""
    if basis is None:
        raise ProofError("the file has a 'sensitivity', but not the 'basis' that it belongs to")
    assert proof.primal is not None and proof.dual is not None
    found = Sensitivity(model, ranging(model, basis, proof.primal, proof.dual))
    actual = found.record(spell=lambda value: value)
    stated = _object(content, "the field 'sensitivity'", label)
    for flag in ("primal_degenerate", "dual_degenerate"):
        if stated.get(flag, actual[flag]) is not actual[flag]:
            raise ProofError(f"the field '{flag}' is wrong: it should be {actual[flag]}".lower())
    for kind in ("column", "row"):
        entries = _object(stated.get(f"{kind}s", {}), f"'{kind}s' in 'sensitivity'", label)
        for name, entry in entries.items():
            if name not in actual[f"{kind}s"]:
                cause = f"names {quoted(name)}, which is no {kind} of the model"
                raise ProofError(f"'sensitivity' {cause}")
            fields = _object(entry, f"{quoted(name)} in 'sensitivity'", label)
            for field, value in actual[f"{kind}s"][name].items():
                subject = f"the {field} of {kind} {name}"
                if field in fields and _numbers(fields[field], subject, label) != value:
                    raise ProofError(f"{subject} is not that of the basis")


def _object(content: Any, subject: str, label: str) -> dict[str, Any]:
    if not isinstance(content, dict):
        raise FileError(label, f"{subject} is not an object")
    return content


def _numbers(content: Any, subject: str, label: str) -> Any:
    """The exact value of a number or of each end of a range. A null stays None."""
    if isinstance(content, list):
        return [None if end is None else number_in(end, subject, label) for end in content]
    return None if content is None else number_in(content, subject, label)
