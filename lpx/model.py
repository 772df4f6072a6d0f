"""Exact data: a model as read, its standard form, and a solution with its proof.

Numbers are gmpy2 rationals in NumPy object arrays, in which equal entries may share one object.
A missing bound is the float ±inf, the only float that such an array ever holds.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any, Literal

import numpy as np
from gmpy2 import lcm, mpq, mpz
from numpy.typing import NDArray

Rationals = NDArray[np.object_]
Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]
Status = Literal["optimal", "infeasible", "unbounded"]
Place = Literal["basic", "lower", "upper", "free", "both"]

INFINITY = math.inf
ZERO = mpq(0)
ONE = mpq(1)

# A common denominator may be this much longer than twice the longest of those that it replaces.
_SPARE_BITS = 512
# Products of long numbers are summed in batches that stay in the cache.
_TERMS_AT_ONCE = 512

numerators_of = np.frompyfunc(attrgetter("numerator"), 1, 1)
denominators_of = np.frompyfunc(attrgetter("denominator"), 1, 1)
_lcm = np.frompyfunc(lcm, 2, 1)
_type_of = np.frompyfunc(type, 1, 1)


def rationals(values: Iterable[Any]) -> Rationals:
    """An exact array from integers, fractions or floats (at their binary value); ±inf is kept."""
    exact = [v if isinstance(v, float) and math.isinf(v) else mpq(v) for v in values]
    return np.fromiter(exact, dtype=object, count=len(exact))


def filled(size: int, value: Any = ZERO) -> Rationals:
    array = np.empty(size, dtype=object)
    array.fill(value)
    return array


def is_finite(bounds: Rationals) -> Mask:
    return np.asarray(_type_of(bounds) != float, dtype=bool)  # noqa: E721


def clear_denominators(start: Indices, values: Rationals) -> tuple[Rationals, Rationals]:
    """Multiply each run `values[start[k]:start[k + 1]]` by the lcm of its denominators.

    Returns the integers and each run's multiplier.
    """
    lengths = np.diff(start)
    denominators = denominators_of(values)
    multipliers = filled(len(lengths), mpz(1))
    multipliers[lengths > 0] = _lcm.reduceat(denominators, start[:-1][lengths > 0])
    return numerators_of(values) * (np.repeat(multipliers, lengths) // denominators), multipliers


def _starts(lengths: Indices | Mask) -> Indices:
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Vector:
    """The exact vector `scaled / denominator`, with a positive denominator.

    An optimum's entries share one long denominator, and reducing each of them would cost more than
    the solve. So `scaled` holds integers where it can, and otherwise rationals.
    """

    scaled: Rationals
    denominator: mpz = mpz(1)  # noqa: RUF009 (an mpz is immutable)

    @classmethod
    def of(cls, values: Rationals, denominator: mpz = mpz(1)) -> Vector:  # noqa: B008
        """values / denominator, in integers unless their common denominator is needlessly long."""
        if set(map(type, values)) <= {mpz}:
            return cls(values, denominator)
        addresses = np.fromiter(map(id, values), np.int64, len(values))
        _, first, which = np.unique(addresses, return_index=True, return_inverse=True)
        below = denominators_of(values[first])
        distinct, common = set(below), mpz(1)
        longest = _SPARE_BITS + 2 * max(distinct, default=1).bit_length()
        for factor in distinct:
            common = lcm(common, factor)
            if common.bit_length() > longest:
                return cls(values, denominator)
        integers = numerators_of(values[first])
        if common != 1:
            integers = integers * (common // below)
        return cls(integers[which], denominator * common)

    def __len__(self) -> int:
        return len(self.scaled)

    def take(self, positions: Indices | Mask | slice) -> Vector:
        return Vector(self.scaled[positions], self.denominator)

    def minus(self, other: Vector) -> Vector:
        common = lcm(self.denominator, other.denominator)
        difference = self.over(common).scaled
        used = np.flatnonzero(other.scaled.astype(bool))
        difference[used] -= other.take(used).over(common).scaled
        return Vector(difference, common)

    def over(self, denominator: mpz) -> Vector:
        """A copy with the given denominator, a multiple of this one."""
        scaled = self.scaled.copy()
        if denominator != self.denominator:
            scaled[scaled.astype(bool)] *= denominator // self.denominator
        return Vector(scaled, denominator)

    def signs(self) -> Indices:
        signs = self.scaled.astype(bool).astype(np.int64)
        used = np.flatnonzero(signs)
        signs[used[self.scaled[used] < 0]] = -1
        return signs

    def compared(self, bounds: Rationals) -> Indices:
        """The sign of each entry minus its bound, which may be infinite."""
        finite = is_finite(bounds)
        signs = np.empty(len(self), dtype=np.int64)
        signs[~finite] = -np.sign(bounds[~finite].astype(float))
        signs[finite] = self.take(finite).minus(Vector.of(bounds[finite])).signs()
        return signs

    def dot(self, weights: Rationals) -> mpq:
        used = np.flatnonzero(weights.astype(bool) & self.scaled.astype(bool))
        factors = Vector.of(weights[used])
        total = np.dot(factors.scaled, self.scaled[used]) if len(used) else ZERO
        return mpq(total) / (self.denominator * factors.denominator)

    def reduced(self) -> Rationals:
        """The entries in lowest terms."""
        values, used = filled(len(self)), self.scaled.astype(bool)
        values[used] = self.scaled[used] / mpq(self.denominator)
        return values


@dataclass(frozen=True, eq=False)
class SparseMatrix:
    """Compressed columns: column j has `value[k]` in row `index[k]`, start[j] ≤ k < start[j + 1].

    No stored value is zero and no row occurs twice in a column. Rows come in any order.
    """

    rows: int
    start: Indices
    index: Indices
    value: Rationals

    @classmethod
    def from_entries(
        cls, shape: tuple[int, int], row: Indices, column: Indices, value: Rationals
    ) -> SparseMatrix:
        """Build from distinct positions in any order. Zeros are left out."""
        kept = np.flatnonzero(value.astype(bool))
        kept = kept[np.argsort(column[kept], kind="stable")]
        start = _starts(np.bincount(column[kept], minlength=shape[1]))
        return cls(shape[0], start, row[kept].astype(np.int64), value[kept])

    @classmethod
    def from_dense(cls, table: Any) -> SparseMatrix:
        dense = np.array(table, dtype=object)
        row, column = np.nonzero(dense)
        return cls.from_entries(dense.shape, row, column, rationals(dense[row, column]))

    @classmethod
    def units(cls, rows: int, at: Indices, value: Any = ONE) -> SparseMatrix:
        """One column for each row in `at`, holding `value` there."""
        return cls(rows, np.arange(len(at) + 1), at.astype(np.int64), filled(len(at), value))

    @property
    def columns(self) -> int:
        return len(self.start) - 1

    @property
    def nonzeros(self) -> int:
        return len(self.index)

    @cached_property
    def column_of(self) -> Indices:
        """The column of each stored entry."""
        return np.repeat(np.arange(self.columns), np.diff(self.start))

    @cached_property
    def transposed(self) -> SparseMatrix:
        order = np.argsort(self.index, kind="stable")
        start = _starts(np.bincount(self.index, minlength=self.rows))
        return SparseMatrix(self.columns, start, self.column_of[order], self.value[order])

    def entries_of(self, columns: Indices) -> tuple[Indices, Indices]:
        """Where the given columns' entries are stored, and where each column starts among them."""
        lengths = self.start[columns + 1] - self.start[columns]
        start = _starts(lengths)
        return np.repeat(self.start[columns] - start[:-1], lengths) + np.arange(start[-1]), start

    def take_columns(self, columns: Indices) -> SparseMatrix:
        entries, start = self.entries_of(columns)
        return SparseMatrix(self.rows, start, self.index[entries], self.value[entries])

    def take_rows(self, rows: Indices) -> SparseMatrix:
        """The matrix of the given distinct rows, numbered in that order."""
        position = np.full(self.rows, -1)
        position[rows] = np.arange(len(rows))
        kept = position[self.index] >= 0
        start = _starts(kept)[self.start]
        return SparseMatrix(len(rows), start, position[self.index[kept]], self.value[kept])

    def beside(self, other: SparseMatrix) -> SparseMatrix:
        return SparseMatrix(
            self.rows,
            np.concatenate([self.start, other.start[1:] + self.nonzeros]),
            np.concatenate([self.index, other.index]),
            np.concatenate([self.value, other.value]),
        )

    def to_dense(self) -> Rationals:
        dense = filled(self.rows * self.columns).reshape(self.rows, self.columns)
        dense[self.index, self.column_of] = self.value
        return dense

    def product(self, x: Vector) -> Vector:
        """A x."""
        return self._sums(self.rows, self.index, self.column_of, x)

    def transposed_product(self, y: Vector) -> Vector:
        """Aᵀ y."""
        return self._sums(self.columns, self.column_of, self.index, y)

    def times(self, x: Rationals) -> Rationals:
        return self.product(Vector.of(x)).reduced()

    def transposed_times(self, y: Rationals) -> Rationals:
        return self.transposed_product(Vector.of(y)).reduced()

    @cached_property
    def _coefficients(self) -> Vector:
        return Vector.of(self.value)

    def _sums(self, size: int, target: Indices, source: Indices, x: Vector) -> Vector:
        coefficients, sums = self._coefficients, filled(size, mpz(0))
        used = np.flatnonzero(x.scaled.astype(bool)[source])
        for first in range(0, len(used), _TERMS_AT_ONCE):
            k = used[first : first + _TERMS_AT_ONCE]
            np.add.at(sums, target[k], coefficients.scaled[k] * x.scaled[source[k]])
        return Vector(sums, coefficients.denominator * x.denominator)


@dataclass(frozen=True, eq=False)
class Model:
    """Optimise cost·x + constant subject to row_lower ≤ A x ≤ row_upper and lower ≤ x ≤ upper.

    No lower bound is +inf and no upper bound is -inf, but finite bounds may cross. `integer` lists
    the columns that the file marks so: it is kept for rewriting the file, and never enforced.
    """

    matrix: SparseMatrix
    cost: Rationals
    lower: Rationals
    upper: Rationals
    row_lower: Rationals
    row_upper: Rationals
    column_names: list[str]
    row_names: list[str]
    maximize: bool = False
    constant: mpq = ZERO
    name: str = ""
    objective_name: str = ""
    integer: tuple[int, ...] = ()
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        matrix = self.matrix
        sizes = f"{matrix.rows} rows, {matrix.columns} columns, {matrix.nonzeros} nonzeros"
        return f"<Model {self.name!r}: {sizes}>"


@dataclass(frozen=True, eq=False)
class StandardForm:
    """Minimise cost·x subject to A x = rhs and lower ≤ x ≤ upper, where no bounds cross."""

    matrix: SparseMatrix
    rhs: Rationals
    cost: Rationals
    lower: Rationals
    upper: Rationals


@dataclass(frozen=True, eq=False)
class Solution:
    """A status and its proof, for a model or a standard form.

    Optimal: `primal` and `dual`. Unbounded: `primal` and `ray`. Infeasible: `dual`, or `conflict`,
    the name of a row or column whose bounds cross.

    `column_places` and `row_places` give, by position, the basis of an optimal vertex or the bounds
    in an irreducible conflict, if one was asked for.
    """

    status: Status
    primal: Vector | None = None
    dual: Vector | None = None
    ray: Vector | None = None
    conflict: str | None = None
    column_places: dict[int, Place] | None = None
    row_places: dict[int, Place] | None = None
