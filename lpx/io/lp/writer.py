"""Write a model in CPLEX LP format, keeping to the part of it that other solvers read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import compress

import numpy as np

from lpx.core.arrays import is_finite
from lpx.core.model import Model
from lpx.io.constant_column import MARK, with_constant_as_column
from lpx.io.errors import printable
from lpx.io.lp.false_names import FUNCTIONS
from lpx.io.lp.ranged_rows import UPPER_LIMIT_MARK
from lpx.io.lp.sections import KEYWORDS, VENDOR_SECTIONS
from lpx.io.names import Namespace, as_word, shortened, warn_of_kept, with_legal_names
from lpx.io.number_formatter import INFINITE_ROW_LIMIT, NumberFormatter
from lpx.io.text.typography import DASHES, OPERATORS

# Lines are wrapped between terms at this width. Old readers stop at 255 characters.
LINE_WIDTH = 100

_BRACKETS = str.maketrans("[]", "()")
_OPERATOR = re.compile(rf"[-+*^<>=:\\/{DASHES}{''.join(OPERATORS)}]")
# HiGHS also takes a leading "inf" or "nan" for a number, and ";" for a comment. The brackets, "#"
# and the functions are those that lpx takes for arithmetic or a comment.
_BAD_START = re.compile(rf"[0-9.;(|#∞]|inf|nan|$|(?:{'|'.join(FUNCTIONS)})\(", re.IGNORECASE)
_RESERVED = {*(keyword.split()[0] for keyword in KEYWORDS), *VENDOR_SECTIONS, "problem"}
_BRACKET = re.compile(r"[(){}]")
# CPLEX takes a variable that starts like this for the exponent of its coefficient.
_LIKE_EXPONENT = re.compile(r"[eE](?:[eE0-9.]|$)")
_NO_ROWS = "the model has no row, and GLPK refuses such an LP file; it reads the same model in MPS"


def lp_lines(model: Model, warnings: list[str]) -> Iterator[str]:
    """Generate the file's lines. `warnings` is complete once the generator is exhausted."""
    if model.name:
        yield f"\\Problem name: {printable(model.name)}"
    if model.constant:
        yield f"\\ {MARK}"
    model = with_legal_names(with_constant_as_column(model), _legal_name, warnings)
    _warn_of_unportable(model, warnings)
    formatter = NumberFormatter()
    yield "Maximize" if model.maximize else "Minimize"
    yield from _objective(model, formatter)
    yield "Subject To"
    yield from _rows(model, formatter)
    if bounds := list(_bounds(model, formatter)):
        yield from ("Bounds", *bounds)
    if model.integer:
        yield "General"
        yield from _wrapped("", (model.column_names[j] for j in model.integer))
    yield "End"
    warnings += formatter.warnings()


def _warn_of_unportable(model: Model, warnings: list[str]) -> None:
    names = [*model.column_names, *model.row_names, model.objective_name]
    foreign = [name for name in names if not name.isascii() or "|" in name]
    warn_of_kept("a name with | or a character outside ASCII", foreign, warnings)
    exponents = list(filter(_LIKE_EXPONENT.match, model.column_names))
    warn_of_kept("a name that starts like an exponent", exponents, warnings)
    is_bounded = model.lower.astype(bool) | is_finite(model.upper)
    dotted = [name for name in compress(model.column_names, is_bounded) if "." in name]
    warn_of_kept("a name with a point in it, under Bounds,", dotted, warnings)
    if not model.row_names:
        warnings.append(_NO_ROWS)


def _legal_name(name: str) -> str:
    name = as_word(name)
    if not name.isalnum():
        name = _OPERATOR.sub("_", name.translate(_BRACKETS))
        if _has_lone_bracket(name):
            name = _BRACKET.sub("_", name)
    return f"_{name}" if _BAD_START.match(name) or name.lower() in _RESERVED else name


def _has_lone_bracket(name: str) -> bool:
    depth = 0
    for bracket in _BRACKET.findall(name):
        depth += 1 if bracket in "({" else -1
        if depth < 0:
            break
    return depth != 0


def _signed(coefficient: str, name: str) -> str:
    sign, size = ("-", coefficient[1:]) if coefficient[0] == "-" else ("+", coefficient)
    return f"{sign} {name}" if size == "1" else f"{sign} {size} {name}"


def _wrapped(head: str, pieces: Iterable[str]) -> Iterator[str]:
    line = head
    for piece in pieces:
        if line == head:
            piece = piece.removeprefix("+ ")
        elif len(line) + len(piece) >= LINE_WIDTH:
            yield line
            line = "  "
        line = f"{line} {piece}"
    yield line


def _objective(model: Model, formatter: NumberFormatter) -> Iterator[str]:
    """The lines of the objective.

    A reader numbers the columns as it meets them. So zero costs are listed too if the columns would
    otherwise be lost or reordered, or if all costs are zero.
    """
    with_cost, by_row = np.flatnonzero(model.cost.astype(bool)), model.matrix.transposed
    met = list(dict.fromkeys([*with_cost.tolist(), *by_row.index.tolist()]))
    in_order = len(with_cost) > 0 and met == list(range(model.matrix.columns))
    terms = [
        _signed(cost, name)
        for cost, name in zip(formatter.coefficients(model.cost), model.column_names, strict=True)
        if cost != "0" or not in_order
    ]
    return _wrapped(f" {model.objective_name}:", terms)


def _rows(model: Model, formatter: NumberFormatter) -> Iterator[str]:
    by_row, names = model.matrix.transposed, model.column_names
    entries = zip(formatter.coefficients(by_row.value), by_row.index.tolist(), strict=True)
    terms, start = [_signed(entry, names[j]) for entry, j in entries], by_row.start.tolist()
    no_terms = [f"0 {name}" for name in names[:1]]
    space = Namespace([*model.row_names, model.objective_name])
    limits = formatter.limits(model.row_lower), formatter.limits(model.row_upper)
    for i, (name, lower, upper) in enumerate(zip(model.row_names, *limits, strict=True)):
        body = terms[start[i] : start[i + 1]] or no_terms
        if not lower:
            yield from _wrapped(f" {name}:", [*body, f"<= {upper or INFINITE_ROW_LIMIT}"])
            continue
        yield from _wrapped(f" {name}:", [*body, f"= {lower}" if lower == upper else f">= {lower}"])
        if upper and upper != lower:
            yield UPPER_LIMIT_MARK
            second = space.claim(shortened(f"{name}_upper"))
            yield from _wrapped(f" {second}:", [*body, f"<= {upper}"])


def _bounds(model: Model, formatter: NumberFormatter) -> Iterator[str]:
    limits = formatter.limits(model.lower), formatter.limits(model.upper)
    for name, lower, upper in zip(model.column_names, *limits, strict=True):
        if lower == upper:
            yield f" {name} = {lower}" if lower else f" {name} free"
        elif upper:
            yield f" {lower or '-inf'} <= {name} <= {upper}"
        elif lower != "0":
            yield f" {name} >= {lower}"
