"""Sensitivity ranging: how far one cost or one row's limit can move while a basis stays optimal.

Let K be the square kernel of the basis: the nonbasic rows of the basic columns.

    A nonbasic row's limit moves by t.   The basic columns move by t K⁻¹eᵢ, and the basic rows with
                                         them. All must stay within their bounds.
    A basic column's cost moves by t.    The duals of the nonbasic rows move by t K⁻ᵀeⱼ, and the
                                         reduced costs with them. All must keep their signs.

So each range takes one exact solve with K, and one ratio test. Logarithms single out the ratios
that may be least, and cross products compare those. Only the winner is brought to lowest terms.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cmp_to_key, partial
from itertools import count

import numpy as np
from gmpy2 import cmp, mpq, mpz

from lpx.core.arrays import (
    INFINITY,
    ZERO,
    Floats,
    Indices,
    Mask,
    Rationals,
    distinct_indices,
    filled,
    is_finite,
)
from lpx.core.basis import BASIC, LOWER, UPPER, Basis, Statuses
from lpx.core.clock import checkpoint
from lpx.core.matrix import SparseMatrix
from lpx.core.model import Model
from lpx.core.progress import report_solves
from lpx.core.threads import in_parallel
from lpx.core.vector import Vector
from lpx.solver.linalg.rational.vectors import shifted_bounds
from lpx.solver.linalg.rounding import log2_sizes
from lpx.solver.simplex.basis_inverse import inverse_columns

# The low and the high end of a range. None stands for an infinite one.
Interval = tuple[mpq | None, mpq | None]

# Ratios whose log₂ are this close are compared exactly. The logarithms are far more accurate, up to
# numbers of a billion bits.
_LOG2_TIE = 1e-5


@dataclass(frozen=True, eq=False)
class Ranging:
    """The ranges of an optimal basis, in the model's own sense.

    `values` holds x and then the rows' activities, and `duals` the reduced costs and then y.
    `limit_ranges` has None for a row that is at no limit. The vertex is primal degenerate if a
    basic variable is on a bound, and dual degenerate if a nonbasic one could move at no cost.
    """

    values: Vector
    duals: Vector
    cost_ranges: list[Interval]
    limit_ranges: list[Interval | None]
    is_primal_degenerate: bool
    is_dual_degenerate: bool


def ranging(model: Model, basis: Basis, x: Vector, y: Vector) -> Ranging:
    """The ranges of a nonsingular basis whose solution x, y is optimal."""
    matrix, status, (lower, upper) = model.matrix, basis.statuses, model.limits()
    activity, reduced_costs = matrix.product(x), matrix.transposed_residual(model.cost, y)
    values = _Room(Vector.joined(x, activity), lower, upper, status == BASIC)
    dual_bounds = _dual_bounds(status, lower == upper, model.maximize)
    duals = _Room(Vector.joined(reduced_costs, y), *dual_bounds, status != BASIC)
    columns, rows = np.flatnonzero(basis.columns == BASIC), np.flatnonzero(basis.rows != BASIC)
    by_column, by_row = matrix.take_columns(columns), matrix.transposed.take_columns(rows)
    # How all values follow the basic columns', and how all duals follow the nonbasic rows'.
    to_values = _stacked(SparseMatrix.unit_columns(matrix.columns, columns), by_column)
    negated = replace(by_row, value=-by_row.value)
    to_duals = _stacked(negated, SparseMatrix.unit_columns(matrix.rows, rows))
    kernel, solves = by_column.take_rows(rows), count(1)

    def on_solve() -> None:
        report_solves(next(solves), 2 * len(rows))

    limit_steps, cost_steps = in_parallel(
        [
            partial(values.steps_by_row, kernel, to_values, on_solve),
            partial(duals.steps_by_row, kernel.transposed, to_duals, on_solve),
        ]
    )
    return Ranging(
        values.vector,
        duals.vector,
        _cost_ranges(model, duals, dict(zip(columns.tolist(), cost_steps, strict=True))),
        _limit_ranges(model, basis, dict(zip(rows.tolist(), limit_steps, strict=True))),
        is_primal_degenerate=values.is_degenerate,
        is_dual_degenerate=duals.is_degenerate,
    )


class _Room:
    """How far the watched entries of a vector may fall and rise within their bounds.

    The distances to the lower bounds come first, and then those to the upper ones.
    """

    def __init__(self, values: Vector, lower: Rationals, upper: Rationals, watched: Mask) -> None:
        self.vector, self._size = values, len(values)
        below, above = (shifted_bounds(bounds, values) for bounds in (lower, upper))
        self._distances = Vector.joined(below.negated(), above)
        is_limited = is_finite(np.append(lower, upper)) & np.tile(watched, 2)
        self._can_block = is_limited[: self._size] | is_limited[self._size :]
        self._log2 = np.full(2 * self._size, INFINITY)
        self._log2[is_limited] = log2_sizes(self._distances.take(is_limited))
        self.is_degenerate = bool(np.isneginf(self._log2).any())

    def steps_of(self, position: int) -> Interval:
        """How far one entry may fall, and how far it may rise."""
        checkpoint()
        fall, rise = (
            None if self._log2[k] == INFINITY else self._distances[k]
            for k in (position, position + self._size)
        )
        return fall, rise

    def steps_by_row(
        self, square: SparseMatrix, effect: SparseMatrix, on_solve: Callable[[], None]
    ) -> list[Interval]:
        """For each i, how far t may fall and rise as the vector moves by t effect square⁻¹eᵢ."""
        kept = self._can_block[effect.index]
        entries = effect.index[kept], effect.column_of[kept], effect.value[kept]
        effect = SparseMatrix.from_entries((effect.rows, effect.columns), *entries)
        steps = {}
        for i, positions, column in inverse_columns(square):
            moved, rates = _sparse_product(effect.take_columns(positions), column)
            rises, log2_rates = rates.signs() > 0, log2_sizes(rates)
            steps[i] = (
                self._least_ratio(moved + self._size * ~rises, rates, log2_rates),
                self._least_ratio(moved + self._size * rises, rates, log2_rates),
            )
            on_solve()
        return [steps[i] for i in range(square.rows)]

    def _least_ratio(self, sides: Indices, rates: Vector, log2_rates: Floats) -> mpq | None:
        log2_ratios = self._log2[sides] - log2_rates
        if math.isinf(least := log2_ratios.min(initial=INFINITY)):
            return ZERO if least < 0 else None
        near = np.flatnonzero(log2_ratios <= least + _LOG2_TIE)
        distances, rates = self._distances.take(sides[near]), rates.take(near)
        above, below = distances.dividends, np.abs(rates.dividends)
        tops = [_top(*each) for each in zip(above, rates.entry_divisors, below, strict=True)]
        bottoms = [_top(*each) for each in zip(below, distances.entry_divisors, above, strict=True)]
        return mpq(*min(zip(tops, bottoms, strict=True), key=cmp_to_key(_cross_difference)))


def _top(value: mpq, factor: mpz, divisor: mpq) -> mpz:
    """The numerator of value · factor / divisor, with nothing cancelled."""
    return value.numerator * factor * divisor.denominator


def _cross_difference(first: tuple[mpz, mpz], second: tuple[mpz, mpz]) -> int:
    """The sign of one fraction minus another."""
    return int(cmp(first[0] * second[1], second[0] * first[1]))


def _dual_bounds(status: Statuses, is_fixed: Mask, maximize: bool) -> tuple[Rationals, Rationals]:
    """The bounds within which reduced costs and dual values are optimal for these statuses."""
    positive, negative = (UPPER, LOWER) if maximize else (LOWER, UPPER)
    lower, upper = filled(len(status)), filled(len(status))
    lower[(status == negative) | is_fixed] = -INFINITY
    upper[(status == positive) | is_fixed] = INFINITY
    return lower, upper


def _stacked(top: SparseMatrix, bottom: SparseMatrix) -> SparseMatrix:
    """The block matrix [top; bottom]."""
    return top.transposed.beside(bottom.transposed).transposed


def _sparse_product(matrix: SparseMatrix, x: Vector) -> tuple[Indices, Vector]:
    """The positions and the values of the nonzeros of A x, where most rows of A may be empty."""
    rows = distinct_indices(matrix.index)
    target = np.empty(matrix.rows, np.int64)
    target[rows] = np.arange(len(rows))
    product = x.sums(len(rows), target[matrix.index], matrix.column_of, matrix.value).values()
    used = product.support()
    return rows[used], product.take(used)


def _cost_ranges(model: Model, duals: _Room, of_basic: dict[int, Interval]) -> list[Interval]:
    """A nonbasic column's cost moves nothing but its own reduced cost."""
    return [
        _around(cost, of_basic[j] if j in of_basic else duals.steps_of(j))
        for j, cost in enumerate(model.cost)
    ]


def _limit_ranges(model: Model, basis: Basis, steps: dict[int, Interval]) -> list[Interval | None]:
    """The range of a limit ends at the row's other limit, but an equation's two move together."""
    ranges: list[Interval | None] = [None] * model.matrix.rows
    for i in np.flatnonzero((basis.rows == LOWER) | (basis.rows == UPPER)).tolist():
        lower, upper, is_at_lower = model.row_lower[i], model.row_upper[i], basis.rows[i] == LOWER
        low, high = _around(lower if is_at_lower else upper, steps[i])
        if is_at_lower and lower < upper < INFINITY:
            high = upper if high is None else min(high, upper)
        if not is_at_lower and -INFINITY < lower < upper:
            low = lower if low is None else max(low, lower)
        ranges[i] = low, high
    return ranges


def _around(value: mpq, steps: Interval) -> Interval:
    fall, rise = steps
    return None if fall is None else value - fall, None if rise is None else value + rise
