"""Solution files in JSON: a result's record, and its proof as maps from name to exact value."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, cast, get_args

from gmpy2 import mpq, mpz

from lpx.certificate import ProofError
from lpx.core.arrays import filled
from lpx.core.model import Model
from lpx.core.solution import Solution, Status
from lpx.core.vector import Vector
from lpx.io.errors import FileError, quoted, unknown_layout
from lpx.io.numbers import parse_number

FORMAT = 1
# Entries share their denominators, so the digits of this many are kept while a file is written.
_KNOWN_DENOMINATORS = 256
# A fraction with so long a denominator is read as it stands, since reducing it is the dearest part.
_LONG_FRACTION = re.compile(r"(-?[0-9]++)/([1-9][0-9]{100,}+)")


@dataclass(frozen=True)
class Claim:
    """The proof and the objective that a solution file states, and all its fields, unchecked.

    In `fields` a JSON number is its text.
    """

    solution: Solution
    objective: mpq | None
    fields: Mapping[str, Any]


def solution_text(record: Mapping[str, Any], model: Model, proof: Solution) -> Iterator[str]:
    """The file's text, a value at a time. All of it may be too long to hold in memory."""
    content = {"format": FORMAT, **record}
    if proof.conflict is not None:
        content["conflict"] = proof.conflict
    yield json.dumps(content, indent=1, allow_nan=False).removesuffix("\n}")
    for part, names in proof_parts(model).items():
        if (vector := getattr(proof, part)) is not None:
            yield from _field(part, names, vector)
    yield "\n}\n"


def _field(part: str, names: list[str], vector: Vector) -> Iterator[str]:
    """The text of a vector's field, laid out as by `json.dumps`."""
    digits, separator = lru_cache(_KNOWN_DENOMINATORS)(str), ""
    yield f',\n "{part}": {{'
    for position, value in vector.nonzero_entries():
        below = "" if value.denominator == 1 else f"/{digits(value.denominator)}"
        yield f'{separator}\n  {json.dumps(names[position])}: "{value.numerator!s}{below}"'
        separator = ","
    yield "\n }" if separator else "}"


def claim_of(content: Mapping[str, Any], label: str, model: Model) -> Claim:
    """What the object in a solution file claims of the model.

    Raises `FileError` if it is malformed or not lpx's, and `ProofError` if its status has no proof
    or it names a row or column that the model lacks.
    """
    status = content.get("status")
    if not isinstance(status, str):
        raise unknown_layout(label, "the field 'status' is missing, or is not a string")
    if "format" not in content and content.keys().isdisjoint([*proof_parts(model), "conflict"]):
        raise unknown_layout(label, "it has neither the field 'format' nor a part of a proof")
    if status not in get_args(Status):
        if "format" not in content and status not in ("limit", "error"):
            raise unknown_layout(label, f"lpx has no status {quoted(status)}")
        raise ProofError(f"the status {quoted(status)} comes with no proof")
    conflict, objective = content.get("conflict"), content.get("objective")
    if not isinstance(conflict, str | None):
        raise FileError(label, "the field 'conflict' is not a name")
    if content.get("sense") not in (None, "min", "max"):
        raise FileError(label, "the field 'sense' is neither min nor max")
    primal, dual, ray = (
        _vector(content.get(part), part, names, label) for part, names in proof_parts(model).items()
    )
    return Claim(
        Solution(cast(Status, status), primal=primal, dual=dual, ray=ray, conflict=conflict),
        None if objective is None else number_in(objective, "the objective", label),
        content,
    )


def proof_parts(model: Model) -> dict[str, list[str]]:
    """The vectors of a proof, each with the names that index it."""
    return {"primal": model.column_names, "dual": model.row_names, "ray": model.column_names}


def json_content(text: str, label: str) -> dict[str, Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        seen: dict[str, Any] = {}
        for name, value in pairs:
            if name in seen:
                raise FileError(label, f"the name {quoted(name)} occurs twice in one object")
            seen[name] = value
        return seen

    try:
        # A bare number is kept as text, to be read as exactly as a quoted one.
        content = json.loads(
            text, object_pairs_hook=without_repeats, parse_int=str, parse_float=str
        )
    except json.JSONDecodeError as error:
        raise FileError(label, f"not valid JSON: {error.msg.lower()}", error.lineno) from None
    except RecursionError:
        raise FileError(label, "not a solution file: it is nested too deeply") from None
    if not isinstance(content, dict):
        raise unknown_layout(label, "expected one JSON object")
    if (version := content.get("format", str(FORMAT))) != str(FORMAT):
        raise FileError(label, f"format {quoted(str(version))} is unknown; lpx reads {FORMAT}")
    return content


def _vector(entries: Any, part: str, names: list[str], label: str) -> Vector:
    values = filled(len(names))
    if entries is None:
        return Vector(values)
    if not isinstance(entries, dict):
        raise FileError(label, f"the field '{part}' is not a map from names to values")
    positions = {name: position for position, name in enumerate(names)}
    divisors, shared = filled(len(names), mpz(1)), cache(mpz)
    for name, text in entries.items():
        if name not in positions:
            kind = "row" if part == "dual" else "column"
            raise ProofError(f"'{part}' names {quoted(name)}, which is no {kind} of the model")
        at = positions[name]
        if isinstance(text, str) and (fraction := _LONG_FRACTION.fullmatch(text)):
            values[at], divisors[at] = mpz(fraction[1]), shared(fraction[2])
        else:
            values[at] = number_in(text, f"{quoted(name)} in '{part}'", label)
    return Vector(values, divisors)


def number_in(text: Any, location: str, label: str) -> mpq:
    """The exact value of a field. `location` names the field in an error."""
    try:
        return parse_number(text if isinstance(text, str) else json.dumps(text))
    except ValueError as error:
        raise FileError(label, f"{location}: {error}") from None
