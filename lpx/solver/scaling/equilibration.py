"""The default scaling: a power of two for each row and column, which brings the data near 1.

It is computed on logarithms and rounded only at the end, so numbers beyond the range of a double
are scaled too. Each stage gives the same scaled LP however its rows and columns came scaled:

1. Curtis and Reid's least squares bring the entries of A near 1, outliers aside.
2. Drift correction. In a chain of periods such as xₜ₊₁ = 0.9 xₜ + uₜ, stage 1 scales period t by
   0.9ᵗ, although the solution seldom shrinks like that. If costs, right-hand sides or bounds drift
   apart in this way, and evening them out hardly changes A, they are evened out.
3. Equilibration: rows, then columns, are divided by their largest entry.
4. Balancing. Multiplying the rows of a connected component of A by a factor, and dividing its
   columns by it, changes only b and c. Those factors, and one each for the whole primal and the
   whole dual, bring b and c near 1.

Where b or c span more than a double can tell apart, the largest tier of sizes sets the scale. The
smaller tiers are lost to rounding, and LP iterative refinement or the basis engine recovers them.
"""

import numpy as np

from lpx.core.arrays import Floats, Indices
from lpx.core.model import StandardForm
from lpx.solver.linalg._rounding import split
from lpx.solver.linalg.groups import group_maxima
from lpx.solver.linalg.kkt._symbolic import components
from lpx.solver.linalg.rounding import log2_sizes
from lpx.solver.scaling.factors import Scaling
from lpx.solver.scaling.log_fit import (
    DataSizes,
    converged_fit,
    drift_correction,
    extent,
    robust_fit,
)

# Sizes within this many bits of the largest are one tier: a double still sees them beside it.
_TIER_BITS = 40
# Sizes that drift apart by more bits along a chain defeat an interior point run in doubles.
DRIFT_BITS = 20


def find_scaling(form: StandardForm) -> Scaling:
    size = log2_sizes(form.matrix.value)
    row, column = robust_fit(form.matrix, size)
    bounds = np.array([log2_sizes(form.lower), log2_sizes(form.upper)]) - column
    data = DataSizes(
        rows=log2_sizes(form.rhs) + row,
        costs=log2_sizes(form.cost) + column,
        columns=np.where(np.isfinite(bounds), bounds, -np.inf).max(axis=0),
    )
    is_uneven = max(map(extent, data)) > DRIFT_BITS
    if is_uneven and (correction := drift_correction(form.matrix, data, DRIFT_BITS)) is not None:
        row, column = row + correction[0], column + correction[1]
    return equilibrated(form, size, row, column)


def compounding_scaling(form: StandardForm, default: Scaling) -> Scaling | None:
    """The scaling that gives period t of a chain such as xₜ₊₁ = 1.1 xₜ + uₜ the size 1.1ᵗ.

    It is None if it differs too little from the default to matter.
    """
    size = log2_sizes(form.matrix.value)
    scaling = equilibrated(form, size, *converged_fit(form.matrix, size))
    return scaling if extent(scaling.column - default.column) > DRIFT_BITS else None


def equilibrated(form: StandardForm, size: Floats, row: Floats, column: Floats) -> Scaling:
    """Equilibrate and balance, from log₂ of A's entries and the exponents so far."""
    matrix = form.matrix
    scaled = size + row[matrix.index] + column[matrix.column_of]
    row = row - group_maxima(scaled, matrix.index, matrix.rows, empty=0)
    scaled = size + (row[matrix.index] + column[matrix.column_of])
    return balanced(
        form, row, column - group_maxima(scaled, matrix.column_of, matrix.columns, empty=0)
    )


def balanced(form: StandardForm, row: Floats, column: Floats) -> Scaling:
    """Balance b against c in each connected component (`part`), and round the exponents."""
    matrix = form.matrix
    part = components(matrix.rows, matrix.start, matrix.index)
    row_part, column_part = part[: matrix.rows], part[matrix.rows :]
    parts = int(part.max(initial=0)) + 1
    primal = _primal_levels(form, row, column, part, parts)
    dual = _levels(log2_sizes(form.cost) + column, column_part, parts)
    shift, excess = _shifts(primal, dual, np.bincount(part, minlength=parts))
    # The whole primal takes the mean shift, so that the exponents of rows stay small.
    common = round(float(shift[part].mean())) if len(part) else 0
    return Scaling(
        np.rint(row + shift[row_part] - common).astype(np.int64),
        np.rint(column - shift[column_part] + common).astype(np.int64),
        primal=common,
        dual=-excess - common,
    )


def _levels(size: Floats, group: Indices, groups: int) -> Floats:
    """The mean size of each group's top tier, or NaN for a group without a finite size."""
    finite = np.isfinite(size)
    size, group = size[finite], group[finite]
    top = size >= group_maxima(size, group, groups, empty=0)[group] - _TIER_BITS
    count = np.bincount(group[top], minlength=groups)
    return np.bincount(group[top], size[top], groups) / np.where(count > 0, count, np.nan)


def _primal_levels(
    form: StandardForm, row: Floats, column: Floats, part: Indices, parts: int
) -> Floats:
    """The size of x in each part: that of its right-hand sides and of the bounds that exclude 0.

    Other bounds may be mere stand-ins for infinity. They count only in a part that has nothing
    else, and there the smallest tier does.
    """
    bound = np.concatenate([log2_sizes(form.lower) - column, log2_sizes(form.upper) - column])
    bound_part = np.tile(part[len(row) :], 2)
    forcing = np.concatenate([split(form.lower)[0] > 0, split(form.upper)[0] < 0])
    size = np.concatenate([log2_sizes(form.rhs) + row, bound[forcing]])
    forced = _levels(size, np.concatenate([part[: len(row)], bound_part[forcing]]), parts)
    return np.where(np.isnan(forced), -_levels(-bound, bound_part, parts), forced)


def _shifts(primal: Floats, dual: Floats, weight: Indices) -> tuple[Floats, int]:
    """For each part the s that scales b by 2^s and c by 2^−s; and log₂ of a divisor of all costs.

    A part's two levels have a sum that no shift changes, the size of its share of the objective.
    The top tier of those sums is brought to 0, and each part splits what it has left evenly.
    """
    total = primal + dual
    top = total >= np.nanmax(total, initial=-np.inf) - _TIER_BITS
    excess = round(float(np.average(total[top], weights=weight[top]))) if top.any() else 0
    left = total - excess
    # A part far below the others keeps its primal visible, since feasibility comes first.
    target = np.maximum(left / 2, -_TIER_BITS / 4)
    shift = np.where(
        np.isnan(dual), -primal, np.where(np.isnan(primal), dual - excess, target - primal)
    )
    return np.nan_to_num(shift), excess
