"""Check the `repair` of an infeasible model. The file holds no proof of it, so this solves."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal

from lpx.api.checked import derived_proof
from lpx.api.elastic import ElasticLP
from lpx.api.violations import Violation
from lpx.certificate import ProofError
from lpx.core.model import Model
from lpx.io.errors import FileError, quoted
from lpx.io.solution_json import number_in


def check_repair(model: Model, content: Any, label: str) -> None:
    if not isinstance(content, dict):
        raise FileError(label, "the field 'repair' is not an object")
    changes = [
        *_changes("row", model.row_names, content.get("rows", {}), label),
        *_changes("column", model.column_names, content.get("columns", {}), label),
    ]
    total = number_in(content.get("total"), "the repair's total", label)
    if total != sum(change.amount for change in changes):
        raise ProofError("the repair's changes do not add up to its total")
    proof, optimum = derived_proof(_loosened(model, changes))
    if proof.status == "infeasible":
        raise ProofError("the model is still infeasible after the repair")
    stated = content.get("objective")
    if (None if stated is None else number_in(stated, "the repair's objective", label)) != optimum:
        raise ProofError("the repair's objective is not the optimum after it")
    if ElasticLP(model).total != total:
        raise ProofError("a smaller change than the repair makes the model feasible")


def _changes(
    kind: Literal["row", "column"], names: list[str], given: Any, label: str
) -> Iterator[Violation]:
    if not isinstance(given, dict):
        raise FileError(label, f"the repair's {kind}s are not a map from names to values")
    positions = {name: position for position, name in enumerate(names)}
    for name, texts in given.items():
        if name not in positions:
            raise ProofError(f"'repair' names {quoted(name)}, which is no {kind} of the model")
        for text in texts if isinstance(texts, list) else [texts]:
            change = number_in(text, f"{quoted(name)} in 'repair'", label)
            yield Violation(kind, positions[name], "lower" if change < 0 else "upper", abs(change))


def _loosened(model: Model, changes: Iterable[Violation]) -> Model:
    """The model with each of these limits moved outwards by its amount."""
    lower, upper = model.limits()
    for change in changes:
        k = change.position + (model.matrix.columns if change.kind == "row" else 0)
        side, move = (lower, -change.amount) if change.side == "lower" else (upper, change.amount)
        if not isinstance(side[k], float):
            side[k] += move
    return model.with_limits(lower, upper)
