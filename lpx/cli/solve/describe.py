"""Put a proof into words and tables. This runs in the worker, which has the exact numbers."""

import numpy as np
from gmpy2 import mpq

from lpx.api.result import Result
from lpx.cli.numbers import approximate, exact_cell, optimum_fields, shortened
from lpx.cli.solve.describe_repair import describe_repair
from lpx.cli.terminal import Description, Table, counted
from lpx.core.arrays import Rationals
from lpx.core.basis import BASIC, STATUS_NAMES, Basis
from lpx.core.model import Model
from lpx.core.solution import IIS, Side, Solution
from lpx.io.numbers import number_text

# Values are listed while they fit on a screen.
MOST_LISTED = 30
# The digits of the decimal beside an exact value, with which a row still fits 80 characters.
_CELL_DIGITS = 12


def describe(result: Result, *, with_values: bool) -> Description:
    model, proof = result.model, result.proof
    if model is None or proof is None:
        return Description()
    fields = [] if result.optimum is None else optimum_fields(result.optimum, model.maximize)
    fields.append(("proof", f"checked exactly: {_argument(proof)}"))
    if model.integer:
        fields.append(
            ("relaxed", f"{counted(len(model.integer), 'integer column')} may be fractional")
        )
    if proof.iis is not None or result.repair is not None:
        conflict = Description() if proof.iis is None else _describe_conflict(model, proof.iis)
        repair = Description() if result.repair is None else describe_repair(model, result.repair)
        return Description(
            [*fields, *conflict.fields, *repair.fields], [*conflict.tables, *repair.tables]
        )
    if proof.basis is not None:
        fields.append(("basis", _basis_size(proof.basis)))
    if proof.basis is not None and result.sensitivity is not None:
        from lpx.cli.solve.describe_sensitivity import describe_sensitivity

        ranges = describe_sensitivity(result.sensitivity, proof.basis)
        return Description([*fields, *ranges.fields], ranges.tables)
    if not with_values:
        return Description(fields)
    tables = _basis(model, proof) if proof.basis is not None else _values(model, proof)
    if tables is None:
        return Description([*fields, ("values", "too many to list; --solution FILE writes them")])
    return Description(fields, tables)


def _argument(proof: Solution) -> str:
    if proof.status == "optimal":
        return "a feasible point meets the dual bound"
    if proof.status == "unbounded":
        return "a feasible ray improves the objective without end"
    if proof.conflict is not None:
        return f"the lower bound of {proof.conflict} is above its upper bound"
    return "a weighted sum of the rows contradicts the bounds"


def _values(model: Model, proof: Solution) -> list[Table] | None:
    """The nonzero entries that a reader wants for this status, or None if they are too many."""
    listed = {
        "optimal": [("column", "value", model.column_names, proof.primal)],
        "infeasible": [("row", "weight", model.row_names, proof.dual)],
        "unbounded": [
            ("column", "point", model.column_names, proof.primal),
            ("column", "ray", model.column_names, proof.ray),
        ],
    }[proof.status]
    tables = []
    for kind, title, names, vector in listed:
        if vector is None:
            continue
        if len(vector.support()) > MOST_LISTED:
            return None
        rows = [[names[k], *_cells(value)] for k, value in vector.nonzero_entries()]
        tables.append(Table([kind, title, "exactly"], rows or [["(all)", "0", "0"]], "<>>"))
    return tables


def _basis(model: Model, proof: Solution) -> list[Table] | None:
    if (
        proof.primal is None
        or proof.basis is None
        or max(model.matrix.rows, model.matrix.columns) > MOST_LISTED
    ):
        return None
    activity = model.matrix.product(proof.primal)
    tables = []
    for kind, names, statuses, values in (
        ("column", model.column_names, proof.basis.columns, proof.primal.reduced()),
        ("row", model.row_names, proof.basis.rows, activity.reduced()),
    ):
        rows = [
            [name, STATUS_NAMES[status], *_cells(value)]
            for name, status, value in zip(names, statuses.tolist(), values, strict=True)
        ]
        tables.append(Table([kind, "status", "value", "exactly"], rows, "<<>>"))
    return tables


def _cells(value: mpq) -> list[str]:
    return [approximate(value, _CELL_DIGITS), exact_cell(value)]


def _basis_size(basis: Basis) -> str:
    columns, rows = (int(np.count_nonzero(part == BASIC)) for part in (basis.columns, basis.rows))
    return f"a vertex with {counted(columns, 'basic column')} and {counted(rows, 'basic row')}"


def _describe_conflict(model: Model, iis: IIS) -> Description:
    bounds = f"the bounds of {counted(len(iis.columns), 'column')}"
    size = f"{counted(len(iis.rows), 'row')} and {bounds}"
    rows = [
        [kind, names[k], _limits(side, lower, upper, k)]
        for kind, names, sides, lower, upper in (
            ("row", model.row_names, iis.rows, model.row_lower, model.row_upper),
            ("column", model.column_names, iis.columns, model.lower, model.upper),
        )
        for k, side in sides.items()
    ]
    return Description(
        [("conflict", f"{size}, all needed")], [Table(["kind", "name", "limit"], rows)]
    )


def _limits(side: Side, lower: Rationals, upper: Rationals, k: int) -> str:
    bounds = [(">=", lower[k])] * (side != "upper") + [("<=", upper[k])] * (side != "lower")
    if side == "both" and lower[k] == upper[k]:
        bounds = [("=", lower[k])]
    return " and ".join(f"{sign} {shortened(number_text(bound))}" for sign, bound in bounds)
