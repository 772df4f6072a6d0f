"""Ranged rows, which lpx writes to an LP file as two inequalities and joins again on reading.

Most solvers cannot read `l <= sum <= u`. So the writer puts out `sum >= l` and then `sum <= u`, and
marks the second row with a comment. That has a line of its own, since GLPK refuses one after a row.
The first release put it on the row's first line, where it counts too.
"""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from lpx.core.arrays import is_finite, other_indices
from lpx.core.matrix import SparseMatrix
from lpx.core.model import Model
from lpx.io.text.document import Codes, Document

UPPER_LIMIT_MARK = "\\ upper limit of the row above"


def join_ranged_rows(document: Document, model: Model, row_lines: Codes) -> Model:
    """The model with each marked `<=` row merged into the `>=` row before it.

    A pair whose coefficients differ, as after an edit, stays two rows.
    """
    offsets = [
        mark.start() for mark in re.finditer(re.escape(UPPER_LIMIT_MARK.encode()), document.data)
    ]
    if not offsets:
        return model
    lines = [document.line_at(at) + (document.data[at - 1 : at] == b"\n") for at in offsets]
    second = 1 + np.flatnonzero(np.isin(row_lines[1:], lines))
    has_lower, has_upper = is_finite(model.row_lower), is_finite(model.row_upper)
    second = second[has_lower[second - 1] & ~has_upper[second - 1] & ~has_lower[second]]
    by_row = model.matrix.transposed
    agrees = [_repeats_previous(by_row, row) for row in second.tolist()]
    second = second[np.flatnonzero(agrees)]
    upper = model.row_upper.copy()
    upper[second - 1] = upper[second]
    kept = other_indices(model.matrix.rows, second)
    return replace(
        model,
        matrix=model.matrix.take_rows(kept),
        row_lower=model.row_lower[kept],
        row_upper=upper[kept],
        row_names=[model.row_names[row] for row in kept.tolist()],
    )


def _repeats_previous(by_row: SparseMatrix, row: int) -> bool:
    before, start, end = by_row.start[row - 1 : row + 2]
    return all(
        entries[before:start].tolist() == entries[start:end].tolist()
        for entries in (by_row.index, by_row.value)
    )
