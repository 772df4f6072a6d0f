"""Read a file in CPLEX LP format."""

from __future__ import annotations

import re

import numpy as np

from lpx.core.arrays import ONE, ZERO, Indices, filled
from lpx.core.matrix import SparseMatrix
from lpx.core.model import Model
from lpx.io.lp._parser import Role
from lpx.io.lp.contents import Contents, check_listed_names, read_contents
from lpx.io.lp.false_names import refuse_false_names
from lpx.io.lp.ranged_rows import join_ranged_rows
from lpx.io.lp.sections import Part
from lpx.io.lp.statements import Statements, add_up
from lpx.io.lp.suspicious_names import warn_of_names
from lpx.io.names import made_unique
from lpx.io.text.arrays import first_appearances, numbering, repeats
from lpx.io.text.bounds import Bounds
from lpx.io.text.document import Codes, Document, Parsed
from lpx.io.text.typography import DASHES, OPERATORS, Substitution
from lpx.io.text.values import Values

COMMENT = r"\\\*[^\\]*\*\\|\\.*"

# A dash between two characters of a name may belong to the name; any other is a minus.
_WITHIN_NAME = r"[^\s+\-*^<>=:\\]"
_WITHIN_WORD = rf"[^\s+\-*^<>=:\\{DASHES}{''.join(OPERATORS)}]"
_SIGNS = Substitution(
    f"[{''.join(OPERATORS)}]|(?<!{_WITHIN_NAME})[{DASHES}]|[{DASHES}](?!{_WITHIN_NAME})"
    f"|(?<!{_WITHIN_WORD})∞(?!{_WITHIN_WORD})",
    OPERATORS | dict.fromkeys(DASHES, "-") | {"∞": "inf"},
    "a typographic sign, such as a Unicode minus, is read as the plain one",
)
_PROBLEM_NAME = re.compile(rb"(?:\\[^\n]*\n|\n){0,5}?\\ ?Problem name: *([^\n]*)")


def read_lp(document: Document) -> Parsed:
    document = _SIGNS.apply(document, COMMENT)
    contents = read_contents(document)
    words, objective, rows = contents.tokens.words, contents.objective, contents.rows
    values = Values(document, words)
    for statements in objective, rows, contents.bounds:
        statements.check_numbers(values)
    _check_bounds(document, contents.bounds)
    document.raise_first_error()

    codes = _variables(document, contents)
    column_of, names = numbering(codes, words), words.texts(codes)
    refuse_false_names(document, contents, codes, names)
    warn_of_names(document, contents, codes, names)
    rows.warn_of_bare_comparisons(document)
    if contents.sense is None:
        document.warn("the file has no Minimize or Maximize section; the objective is zero")
    cost = filled(len(codes))
    with_cost, amounts = add_up(column_of[objective.terms.variable], objective.terms.values(values))
    cost[with_cost] = amounts
    row_lower, row_upper = rows.limits(values)
    bounds = _bounds(document, contents, values, column_of, len(codes))
    model = Model(
        matrix=_matrix(rows, values, column_of, len(codes)),
        cost=cost,
        lower=bounds.lower,
        upper=bounds.upper,
        row_lower=row_lower.value,
        row_upper=row_upper.value,
        column_names=names,
        row_names=_row_names(document, contents),
        maximize=contents.sense == Part.MAXIMIZE,
        constant=sum(objective.body_constants(values)[1], ZERO),
        name=name[1].decode().strip() if (name := _PROBLEM_NAME.match(document.data)) else "",
        objective_name="".join(words.texts(objective.label)),
        integer=tuple(np.flatnonzero(bounds.integer).tolist()),
    )
    model = join_ranged_rows(document, model, rows.lines)
    return Parsed(model, document, states_sense=contents.sense is not None)


def _variables(document: Document, contents: Contents) -> Codes:
    """The word codes of the variables, in the order of their first use."""
    statements = contents.objective, contents.rows, contents.bounds
    words = contents.tokens.words
    used = first_appearances(np.concatenate([each.terms.variable for each in statements]), words)
    if not len(contents.general) and not len(contents.binary):
        return used
    check_listed_names(document, contents, used)
    listed = contents.general[:, 2], contents.binary[:, 2]
    return first_appearances(np.concatenate([used, *listed]), words)


def _matrix(rows: Statements, values: Values, column_of: Indices, columns: int) -> SparseMatrix:
    positions = rows.terms.statement.astype(np.int64) * columns + column_of[rows.terms.variable]
    positions, entries = add_up(positions, rows.terms.values(values))
    row, column = np.divmod(positions, max(columns, 1))
    return SparseMatrix.from_entries((len(rows), columns), row, column, entries)


def _row_names(document: Document, contents: Contents) -> list[str]:
    codes = contents.rows.label
    labels = contents.tokens.words.texts(codes)
    if codes.all() and not repeats(codes).any():
        return labels
    wanted = [label or f"R{position}" for position, label in enumerate(labels, start=1)]
    names = made_unique(wanted)
    if names is not wanted:
        renamed = [bool(label) and label != name for label, name in zip(labels, names, strict=True)]
        message = "a row label is already taken; both rows are kept, and the later one is renamed"
        document.warn_for_names(message, labels, np.array(renamed))
    return names


def _check_bounds(document: Document, bounds: Statements) -> None:
    """Record an error for a bound that is not on one variable without sign or coefficient."""
    terms, constants = bounds.terms, bounds.constants
    bad = np.bincount(terms.statement, minlength=len(bounds)) != 1
    bad[terms.statement[terms.negative | (terms.number != 0)]] = True
    bad[constants.statement[constants.role == int(Role.BODY)]] = True
    cause = "expected a bound on one variable with no coefficient, such as 0 <= x <= 4 or x free"
    document.check(bad, bounds.lines, lambda _: cause)


def _bounds(
    document: Document, contents: Contents, values: Values, column_of: Indices, columns: int
) -> Bounds:
    bounds, statements = Bounds.default(columns), contents.bounds
    column = column_of[statements.terms.variable]
    for side, limits in zip((-1, 1), statements.limits(values), strict=True):
        stated = limits.is_stated
        bounds.set_side(
            document, side, column[stated], limits.value[stated], statements.lines[stated]
        )
    binary = column_of[contents.binary[:, 2]]
    bounds.lower[binary] = np.maximum(bounds.lower[binary], filled(1, ZERO))
    bounds.upper[binary] = np.minimum(bounds.upper[binary], filled(1, ONE))
    bounds.integer[binary] = bounds.integer[column_of[contents.general[:, 2]]] = True
    return bounds
