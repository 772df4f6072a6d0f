"""The augmented system of `structure` at any precision, for doubles or for gmpy2 floats.

Normal equations square the condition number, so they may need twice the digits of their data.
Here they get them from fixed-point numbers, which are many times faster than long floats and lose
nothing: B = D A √Θ is scaled to rows of length 1, so that BBᵀ and its factor lie within [−1, 1],
and a Cholesky factorisation's errors are relative to the diagonal in floating point too. With
dx = √Θ v and dy = D w the system is

    −v + Bᵀw = √Θ f,    B v = D g.

The scalings are done in the caller's numbers, which only perturbs A by its own rounding. Vectors
have twice the digits of the factor, since w may exceed the right-hand side by 1 / (least pivot).
"""

from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from lpx.model import Indices
from lpx.solver.linalg._wide_cholesky import WideCholesky
from lpx.solver.linalg._wide_products import add_normal_matrix, add_product
from lpx.solver.linalg.structure import Structure

Numbers = NDArray[Any]

DIGIT_BITS = 56
_BASE = 2.0**DIGIT_BITS
# The last bits of a pivot are the rounding errors of the updates that led to it.
_NOISE_BITS = 14
_object_roots = np.frompyfunc(gmpy2.sqrt, 1, 1)


def digits_for(bits: int) -> int:
    return -(-bits // DIGIT_BITS)


def to_digits(values: Numbers, digits: int) -> Indices:
    """Numbers within [−1, 1] in fixed point, one to a row."""
    result = np.empty((len(values), digits), dtype=np.int64)
    for place in range(digits):
        values = values * _BASE
        result[:, place] = values
        values = values - result[:, place]
    return result


def from_digits(digits: Indices, unit: Any) -> Numbers:
    """The fixed-point numbers times `unit`, in the type of `unit`."""
    total: Numbers = np.full(len(digits), 0 * unit)
    for place in reversed(range(digits.shape[1])):
        total = (total + digits[:, place]) / _BASE
    return np.asarray(total * unit)


class WideSystem:
    """Like `AugmentedSystem`, with `digits` digits of 56 bits, for data of `bits` bits."""

    def __init__(self, structure: Structure, value: Numbers, digits: int, bits: int) -> None:
        self.structure, self._value = structure, value
        self._one = gmpy2.mpfr(1) if value.dtype == object else np.float64(1)
        self._root = _object_roots if value.dtype == object else np.sqrt
        # Rows that differ only by the rounding of the data are dependent too.
        self._floor_bits = min(digits * DIGIT_BITS, 2 * bits) - _NOISE_BITS
        # The rows' pivots are raised by δ, the floor, so a border grows by 1/√δ at most. It is
        # shrunk by as much beforehand, and that takes as many digits again.
        self._digits = 2 * digits if len(structure.dense) else digits
        self._border_bits = (self._floor_bits + structure.rows.bit_length() + 1) // 2
        self._factor = WideCholesky(structure.layout, self._digits)

    def factorise(self, h: Numbers) -> None:
        structure, sparse, border = self.structure, self.structure.sparse, self.structure.border
        self._column_scale = 1 / self._root(h)
        squares = np.full(structure.rows, 0 * self._one)
        for entries in (sparse, border):
            weighted = self._value[entries.stored] * self._column_scale[entries.column]
            np.add.at(squares, entries.row, weighted * weighted)
        self._row_scale = 1 / self._root(np.where(squares > 0, squares, self._one))
        self._column_scale[structure.dense] *= (self._one / 2) ** self._border_bits
        self._matrix = self._scaled(sparse)
        self._factor.values.fill(0)
        add_normal_matrix(self._factor.values, structure.layout, structure.normal, self._matrix)
        floor = 1 << (self._digits * DIGIT_BITS - self._floor_bits)
        if len(structure.dense):
            self._add_border()
            floor = 0
        self._factor.factorise(floor)

    def _scaled(self, entries: Any) -> Indices:
        scale = self._row_scale[entries.row] * self._column_scale[entries.column]
        return to_digits(self._value[entries.stored] * scale, self._digits)

    def _add_border(self) -> None:
        structure, values, half = self.structure, self._factor.values, self._one / 2
        layout, nodes = structure.layout, np.arange(structure.layout.size)
        places = layout.places(structure.border_node, structure.border.row, by_rows=True)
        values[places] = self._scaled(structure.border)
        shifts = np.array([half**self._floor_bits, -(half ** (2 * self._border_bits))])
        kind = (nodes >= structure.rows).astype(np.int64)
        values[layout.places(nodes, nodes, by_rows=True)] += to_digits(shifts, self._digits)[kind]

    def solve(self, f: Numbers, g: Numbers) -> tuple[Numbers, Numbers]:
        structure, sparse = self.structure, self.structure.sparse
        u = self._column_scale * f
        rhs = np.concatenate([self._row_scale * g[structure.order], u[structure.dense]])
        size = self._one * max(np.abs(rhs).max(initial=0), np.abs(u).max(initial=0))
        if not 0 < size < np.inf:
            return size * f, size * g
        w, v = self._with_headroom(rhs / size), self._with_headroom(u / size)
        add_product(w, sparse.row, self._matrix, sparse.column, v)
        self._factor.solve(w)
        v = -v
        add_product(v, sparse.column, self._matrix, sparse.row, w)
        v[structure.dense] = w[structure.rows :]
        unit = size * (self._one * _BASE) ** self._digits
        dy = self._row_scale * from_digits(w[: structure.rows], unit)
        return self._column_scale * from_digits(v, unit), dy[structure.position]

    def _with_headroom(self, values: Numbers) -> Indices:
        digits = to_digits(values, self._digits)
        return np.hstack([np.zeros_like(digits), digits])
