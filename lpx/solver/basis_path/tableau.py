"""The rows of [A b] and c in long floats, kept in the coordinates of a maximum-weight basis.

Residues modulo a prime tell which entries are exactly zero, and each entry has an estimate of its
error. A pivot must have the accuracy of a double, and any other entry an error that is negligible
once the rows are scaled. If not, the precision rises, and the rows are computed again from the
exact data. To ask a relative accuracy of all would cost several times as much, since the tiniest
entries owe the most to cancellation.

The weight of a column is d = √(x/s). Free columns outweigh all others, so they enter the basis and
stay, and their rows drop out of the LP.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from lpx.core.arrays import Floats, Indices, is_finite
from lpx.core.matrix import SparseMatrix
from lpx.core.model import StandardForm
from lpx.solver.basis_path._long_rows import DIGIT_BITS, LongRows
from lpx.solver.basis_path.coordinates import Coordinates
from lpx.solver.basis_path.projection import Pattern
from lpx.solver.basis_path.thresholds import (
    DRIFT_BITS,
    FOR_ECHELON,
    FOR_TABLEAU,
    GROWTH_BITS,
    LARGEST_ENTRY_BITS,
    Thresholds,
)
from lpx.solver.basis_path.wide import Wide
from lpx.solver.linalg.lu.modular_matrix import ModularMatrix

# The first precision, in digits of 56 bits. Each raise doubles it.
_FIRST_DIGITS = 5
# log₂ of the error that a scaled entry may have. It is as small as the rounding of its logarithm.
_LOG2_NEGLIGIBLE = -45.0
# A weight of so many bits outranks any ratio of two entries, yet leaves them comparable.
_OUTRANKING_BITS = 2.0**32


class Rows:
    """The rows of an LP whose columns are nonnegative or free. The costs are the last row.

    `basic` holds each row's basic column, and -1 for a row that depends on the others.
    `on_raise` is told each new precision, in bits.
    """

    is_reduced: bool
    _thresholds: Thresholds

    def __init__(
        self,
        form: StandardForm,
        log2_weight: Floats,
        primes_below: int = 2**61,
        on_raise: Callable[[int], None] = lambda bits: None,
    ) -> None:
        self.is_free = ~is_finite(form.lower)
        self._data = ModularMatrix.of(_bordered_rows(form), below=primes_below)
        self._on_raise = on_raise
        self._loaded = self._load(_FIRST_DIGITS)
        self._choose_basis(self._weights(log2_weight))
        self.rebalance(log2_weight)

    def rebalance(self, log2_weight: Floats, slack_bits: float = 0) -> None:
        """Change the basis if an entry of the scaled rows is far above 1.

        The weights are those of the columns that are not free.
        """
        raise NotImplementedError

    def keep_accurate(self, log2_weight: Floats, log2_tau_weight: float) -> bool:
        """Raise the precision if a scaled entry has a noticeable error. Returns whether it rose.

        b and c are scaled by the weight of τ. If that is infinite, they need a relative accuracy.
        """
        rows, weights = self._live_rows, self._weights(log2_weight)
        basic, scaled = self.basic[rows], np.append(weights[:-1], log2_tau_weight)
        log2_pivots = self._rows.log2_sizes(rows, basic) + weights[basic]
        errors = (
            self._rows.largest_error(rows, -log2_pivots, scaled),
            self._rows.largest_error(self._cost_row, np.array([log2_tau_weight]), weights),
        )
        if max(errors) > _LOG2_NEGLIGIBLE:
            self._recompute(weights)
        return max(errors) > _LOG2_NEGLIGIBLE

    @cached_property
    def coordinates(self) -> Coordinates:
        """The LP that is left without the free columns and their rows."""
        rows, count = self._live_rows, len(self.is_free)
        row, column, sign, log2 = self._rows.rounded(np.append(rows, self._cost_row))
        entries, basic = Wide(sign, log2), np.append(self.basic[rows], -1)
        pivots = Wide.of(np.ones(len(basic)))
        pivots[row[column == basic[row]]] = entries[column == basic[row]]
        entries = entries * Wide(pivots.sign, -pivots.log2)[row]
        is_rhs, is_cost = column == count, row == len(rows)
        rhs, cost = Wide.zeros(len(rows) + 1), Wide.zeros(count + 1)
        rhs[row[is_rhs]], cost[column[is_cost]] = entries[is_rhs], entries[is_cost]
        inner, number = ~(is_rhs | is_cost), np.cumsum(~self.is_free) - 1
        kept = np.flatnonzero(~self.is_free)
        return Coordinates(
            Pattern(
                len(kept), number[basic[:-1]], row[inner], number[column[inner]], self.is_reduced
            ),
            entries[inner],
            rhs[np.arange(len(rows))],
            cost[kept],
            -rhs[np.array([-1])],
        )

    def inconsistent_rows(self) -> Indices:
        """The rows that depend on the others in A, but not in b."""
        dependent = np.flatnonzero(self.basic < 0)
        return dependent[self._rows.rounded(dependent)[0]]

    def unbounded_columns(self) -> Indices:
        """The free columns that depend on other free ones in A, but not in c."""
        column = self._rows.rounded(self._cost_row)[1]
        return column.compress(np.append(self.is_free, False)[column])

    @property
    def _live_rows(self) -> Indices:
        return np.flatnonzero(np.append(~self.is_free, False)[self.basic])

    @property
    def _cost_row(self) -> Indices:
        return np.array([len(self.basic)])

    def _weights(self, log2_weight: Floats) -> Floats:
        """The weights of all columns and of b, which is never basic."""
        weights = np.full(len(self.is_free) + 1, log2_weight.max(initial=0) + _OUTRANKING_BITS)
        weights[:-1][~self.is_free], weights[-1] = log2_weight, -np.inf
        return weights

    def _load(self, digits: int) -> LongRows:
        data = self._data.exact
        rows = LongRows(data.columns, data.rows, digits, self._data.prime)
        rows.load(data.start, data.index, data.value, self._data.residues)
        return rows

    def _raise_precision(self) -> None:
        self._loaded = self._load(2 * self._loaded.digits)
        self._on_raise(self._loaded.digits * DIGIT_BITS)

    def _recompute(self, weights: Floats) -> None:
        """Compute the rows again, at a higher precision."""
        self._raise_precision()
        self._choose_basis(weights)

    def _choose_basis(self, weights: Floats) -> None:
        """Eliminate from the data, at a precision that is enough for it."""
        self.__dict__.pop("coordinates", None)
        settles = (self.is_free | (not self.is_reduced)).astype(np.uint8)
        while True:
            self._rows = self._loaded.copy()
            basic = self._rows.choose_basis(weights, self._thresholds, settles)
            if basic is not None:
                self.basic = basic
                return
            self._raise_precision()

    def _largest_ratios(self, weights: Floats) -> tuple[Indices, Floats]:
        """The column of each row's largest scaled entry, and log₂ of that entry."""
        column, log2_ratio = np.zeros_like(self.basic), np.zeros(len(self.basic) + 1)
        self._rows.largest_ratios(self._live_rows, self.basic, weights, column, log2_ratio)
        return column, log2_ratio


class Tableau(Rows):
    """The rows as the tableau B⁻¹[A b], which each change of basis updates by a pivot."""

    is_reduced, _thresholds = True, FOR_TABLEAU

    def rebalance(self, log2_weight: Floats, slack_bits: float = 0) -> None:
        weights = self._weights(log2_weight)
        column, log2_ratio = self._largest_ratios(weights)
        while log2_ratio[i := int(log2_ratio.argmax())] > LARGEST_ENTRY_BITS + slack_bits:
            changed = self._pivot(i, int(column[i]))
            if self._rows.has_accurate_pivots:
                changed = changed[changed < len(self.basic)]
                if self.is_free[self.basic[i]]:
                    log2_ratio[i] = 0
                else:
                    changed = np.append(changed, i)
                self._rows.largest_ratios(changed, self.basic, weights, column, log2_ratio)
            else:
                self._recompute(weights)
                column, log2_ratio = self._largest_ratios(weights)

    def _pivot(self, i: int, j: int) -> Indices:
        """Make column j basic in row i. Returns the other rows that changed."""
        self.__dict__.pop("coordinates", None)
        self.basic[i] = j
        return self._rows.exchange(i, j, self.is_free[j])

    def _recompute(self, weights: Floats) -> None:
        """The basis stays, so that no pivot is made twice."""
        of_basis, basic = np.full(len(weights), -np.inf), self.basic[self.basic >= 0]
        of_basis[basic] = weights[basic]
        super()._recompute(of_basis)


class Echelon(Rows):
    """The rows in echelon form, L⁻¹[A b] for B = L U, which each change of basis computes anew.

    They stay sparse where the tableau would fill in, as along a chain. Each pivot is nearly the
    largest weighted entry of its row, which leaves them well conditioned (Peters and Wilkinson).
    """

    is_reduced, _thresholds = False, FOR_ECHELON

    def rebalance(self, log2_weight: Floats, slack_bits: float = 0) -> None:
        """Entries that have grown a little may compound along a chain. So they count too, once
        the weights have drifted far since the elimination.
        """
        weights = self._weights(log2_weight)
        log2_ratios = self._largest_ratios(weights)[1]
        has_drifted = len(log2_weight) and np.ptp(log2_weight - self._eliminated_at) > DRIFT_BITS
        allowed = (
            self._first_ratios + GROWTH_BITS if has_drifted else LARGEST_ENTRY_BITS + slack_bits
        )
        if (log2_ratios > allowed).any():
            self._choose_basis(weights)

    def _choose_basis(self, weights: Floats) -> None:
        self._eliminated_at = weights[:-1][~self.is_free]
        super()._choose_basis(weights)
        self._first_ratios = self._largest_ratios(weights)[1]


def _bordered_rows(form: StandardForm) -> SparseMatrix:
    """The transpose of [A b] over [c 0]: its columns are the rows, with their entries in order."""
    matrix = form.matrix
    rows, columns = matrix.rows, matrix.columns
    return SparseMatrix.from_entries(
        (columns + 1, rows + 1),
        np.concatenate([matrix.column_of, np.full(rows, columns), np.arange(columns)]),
        np.concatenate([matrix.index, np.arange(rows), np.full(columns, rows)]),
        np.concatenate([matrix.value, form.rhs, form.cost]),
    )
