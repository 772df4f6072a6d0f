"""Solution files in CSV, for spreadsheets. They hold the same proof as the JSON ones.

A row has the JSON field under `kind`, a row's or column's name if the field has names, a decimal or
a word under `value`, and a number's fraction under `exact`. Of `sensitivity`, the values and duals
are left out, since the proof has them.
"""

import csv
import re
from collections.abc import Iterator, Mapping
from functools import reduce
from io import StringIO
from typing import Any

from gmpy2 import mpq

from lpx.certificate import ProofError
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.io.errors import FileError, quoted, suggestion
from lpx.io.numbers import rounded_text
from lpx.io.solution_json import number_in, proof_parts

HEADER = ("kind", "name", "value", "exact")
# Enough for the nearest double, which is what a spreadsheet keeps.
_DIGITS = 17
# The relative error that a value may have once a spreadsheet has saved it, with 15 digits.
_ROUNDING = mpq(1, 10**14)
# A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe comes
# first. A name that starts with an apostrophe gets one too, so that one can always be taken away.
_FORMULA_STARTS = tuple("=+-@\t\r\n'＝＋－＠")
_BYTE_ORDER_MARK = "\ufeff"
_TRUTH = {"true": True, "false": False}
_NAMED = (
    *("primal", "dual", "ray"),
    *(f"{field} {part}" for field in ("basis", "iis", "repair") for part in ("rows", "columns")),
)
# The kinds that stand for a part of `sensitivity`: whose it is, its field, and the end of a range.
_SENSITIVITY = {
    "reduced_cost": ("columns", "reduced_cost", None),
    "cost_range low": ("columns", "cost_range", 0),
    "cost_range high": ("columns", "cost_range", 1),
    "activity": ("rows", "activity", None),
    "range low": ("rows", "range", 0),
    "range high": ("rows", "range", 1),
}
_DEGENERACY = ("primal_degenerate", "dual_degenerate")
# The infinite end of a range. A spreadsheet would take "-inf" for a formula.
_NO_END = "unlimited"
_KINDS = (
    *_NAMED,
    *_SENSITIVITY,
    *_DEGENERACY,
    "status",
    "sense",
    "relaxed",
    "objective",
    "conflict",
    "repair total",
    "repair objective",
)
# A spreadsheet may save the file with quotes, or with another separator.
_HEADER_LINE = re.compile(r'"?kind"?(?P<separator>[,;\t])"?name"?\1"?value"?\1"?exact"?\n')


def csv_text(record: Mapping[str, Any], model: Model, proof: Solution) -> Iterator[str]:
    """The file's text, a row at a time."""
    if not all(map(str.isascii, [*model.column_names, *model.row_names])):
        yield _BYTE_ORDER_MARK  # Without it, Excel assumes a local code page.
    yield ",".join(HEADER) + "\n"
    for kind, name, value in _items(record, model, proof):
        cells = [value, ""] if isinstance(value, str) else [rounded_text(value, _DIGITS), value]
        safe = f"'{name}" if name.lstrip(" ").startswith(_FORMULA_STARTS) else name
        csv.writer(row := StringIO(), lineterminator="\n").writerow([kind, safe, *cells])
        yield row.getvalue()


def _items(
    record: Mapping[str, Any], model: Model, proof: Solution
) -> Iterator[tuple[str, str, str | mpq]]:
    yield from ((field, "", str(record[field]).lower()) for field in ("status", "sense", "relaxed"))
    if record["objective"] is not None:
        yield "objective", "", mpq(record["objective"])
    if proof.conflict is not None:
        yield "conflict", proof.conflict, ""
    for part, names in proof_parts(model).items():
        if (vector := getattr(proof, part)) is not None:
            yield from ((part, name, vector[k]) for k, name in enumerate(names))
    for field in ("basis", "iis"):
        for kind, words in record.get(field, {}).items():
            yield from ((f"{field} {kind}", name, word) for name, word in words.items())
    for field, value in record.get("repair", {}).items():
        for name, texts in value.items() if isinstance(value, dict) else [("", value or [])]:
            each = [texts] if isinstance(texts, str) else texts
            yield from ((f"repair {field}", name, mpq(text)) for text in each)
    if "sensitivity" in record:
        yield from _sensitivity_items(record["sensitivity"])


def _sensitivity_items(record: Mapping[str, Any]) -> Iterator[tuple[str, str, str | mpq]]:
    yield from ((flag, "", str(record[flag]).lower()) for flag in _DEGENERACY)
    for kind, (part, field, end) in _SENSITIVITY.items():
        for name, entry in record[part].items():
            if entry[field] is not None:
                text = entry[field] if end is None else entry[field][end]
                yield kind, name, _NO_END if text is None else mpq(text)


def is_csv(text: str) -> bool:
    return _HEADER_LINE.match(text) is not None


def csv_content(text: str, label: str) -> dict[str, Any]:
    """The JSON object that the table stands for. A value must be its `exact` one, rounded."""
    header = _HEADER_LINE.match(text)
    assert header is not None
    content: dict[str, Any] = {"format": "1"}
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    rows = csv.reader(StringIO(text), delimiter=header["separator"])
    next(rows)
    for row in (row for row in rows if "".join(row).strip()):
        if len(row) != len(HEADER):
            raise FileError(label, f"expected the cells {', '.join(HEADER)}", rows.line_num)
        kind, name, value = row[0], row[1].removeprefix("'"), row[3] or row[2]
        if kind not in _KINDS:
            cause = f"unknown kind {quoted(kind)}{suggestion(kind, _KINDS)}"
            raise FileError(label, cause, rows.line_num)
        if row[2] and row[3]:
            decimal, exact = (number_in(cell, f"line {rows.line_num}", label) for cell in row[2:])
            if abs(decimal - exact) > _ROUNDING * abs(exact):
                raise ProofError(f"on line {rows.line_num}, the value differs from the exact one")
        *path, key = [*kind.split(), name] if kind in _NAMED else _path(kind, name)
        parent = reduce(lambda parent, step: parent.setdefault(step, {}), path, content)
        item = name if kind == "conflict" else _TRUTH.get(value.lower(), value)
        if key in parent and not (kind in _NAMED and path[0] == "repair"):
            raise FileError(label, f"{quoted(f'{kind} {name}'.strip())} is repeated", rows.line_num)
        parent[key] = [parent[key], item] if key in parent else item
    _pair_ends(content.get("sensitivity", {}), label)
    return content


def _path(kind: str, name: str) -> list[str]:
    """The keys that lead to a value in the JSON object. An end of a range has its kind as a key."""
    if kind in _SENSITIVITY:
        return ["sensitivity", _SENSITIVITY[kind][0], name, kind]
    return ["sensitivity", kind] if kind in _DEGENERACY else kind.split()


def _pair_ends(sensitivity: dict[str, Any], label: str) -> None:
    """Put the two ends of each range into one field, as JSON has them."""
    for part, field in ("columns", "cost_range"), ("rows", "range"):
        for name, entry in sensitivity.get(part, {}).items():
            kinds = [kind for kind in (f"{field} low", f"{field} high") if kind in entry]
            if len(kinds) == 1:
                raise FileError(label, f"the {field} of {quoted(name)} has only one end")
            if ends := [entry.pop(kind) for kind in kinds]:
                entry[field] = [None if end == _NO_END else end for end in ends]
