"""Exact solutions of sparse square systems, block by block.

The matrix is permuted to block triangular form, so that an unknown carries the denominators of its
own block and of those that it depends on, and of no other. Blocks of one entry are solved by
substitution, and so are small ones, through their inverses. In a large block, Dixon's p-adic
lifting finds a few unknowns, substitution the others, and the equations left over prove the result.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from lpx.core.arrays import ONE, Indices, Rationals, clear_denominators, filled, other_indices
from lpx.core.matrix import SparseMatrix
from lpx.core.threads import in_parallel
from lpx.core.vector import Vector
from lpx.solver.linalg.lu.factorisation import LUFactorisation
from lpx.solver.linalg.rational._substitution import Substitution
from lpx.solver.linalg.rational.lifting import KnownDenominator, LiftedEquations, factorisations
from lpx.solver.linalg.rational.triangular_form import Singular as Singular
from lpx.solver.linalg.rational.triangular_form import TriangularForm

# With fewer entries than this, a solve is over before a second thread has started.
_PARALLEL_ENTRIES = 1000


class DixonSystem:
    """Exact solves with a square matrix and its transpose. A singular one raises `Singular`.

    Every solution returned is proven.
    """

    def __init__(self, square: SparseMatrix) -> None:
        self._form = TriangularForm.of(square)
        self._factors = [
            (block.start, _factorised(self._form.diagonal_block(block)), KnownDenominator())
            for block in self._form.large_blocks
        ]

    def solve(self, rhs: Rationals) -> Vector:
        """x with A x = rhs, as integers over one denominator."""
        return _as_integers(self._direct.solve(rhs))

    def solve_transposed(self, rhs: Rationals) -> Vector:
        """y with Aᵀy = rhs, as integers over one denominator."""
        return _as_integers(self._transposed.solve(rhs))

    def solve_both(self, rhs: Rationals, transposed_rhs: Rationals) -> list[Vector]:
        """x and y with a divisor for each block, found side by side if threads allow."""
        tasks = [
            partial(self._direct.solve, rhs),
            partial(self._transposed.solve, transposed_rhs),
        ]
        if self._form.matrix.nonzeros < _PARALLEL_ENTRIES:
            return [task() for task in tasks]
        return in_parallel(tasks)

    @cached_property
    def _direct(self) -> _Sweep:
        form = self._form
        blocks = [(at, LiftedEquations(lu, known, False)) for at, lu, known in self._factors]
        return _Sweep(form.matrix.transposed, form.row_at, form.column_at, blocks[::-1], -1)

    @cached_property
    def _transposed(self) -> _Sweep:
        form = self._form
        blocks = [(at, LiftedEquations(lu, known, True)) for at, lu, known in self._factors]
        return _Sweep(form.matrix, form.column_at, form.row_at, blocks, 1)


@dataclass(frozen=True, eq=False)
class _Sweep:
    """A forward (`step` 1) or backward (-1) substitution in the columns of `equations`.

    `blocks` are the large ones in the order in which they are met, each with its first position.
    """

    equations: SparseMatrix
    equation_at: Indices
    unknown_at: Indices
    blocks: list[tuple[int, LiftedEquations]]
    step: int

    def solve(self, rhs: Rationals) -> Vector:
        matrix = self.equations
        extended = filled(matrix.columns)
        extended[self.equation_at] = rhs
        unknowns = Substitution(matrix.start, matrix.index, matrix.value, extended)
        order, done = np.arange(matrix.columns)[:: self.step], 0
        for first, block in self.blocks:
            reached = first if self.step > 0 else matrix.columns - first - block.size
            unknowns.solve(order[done:reached], order[done:reached])
            _solve_block(unknowns, first, block)
            done = reached + block.size
        unknowns.solve(order[done:], order[done:])
        return Vector(*unknowns.solution()).take(self.unknown_at)


def _solve_block(unknowns: Substitution, first: int, block: LiftedEquations) -> None:
    """Try candidates for the spikes, until the equations that substitution did not use hold."""
    rhs = Vector(*unknowns.residuals(first + np.arange(block.size)))
    if not rhs.dividends.any():
        return
    left_over = first + other_indices(block.size, block.solving)
    for numerators, denominator in block.candidates(rhs):
        unknowns.assign(first + block.spikes, numerators, denominator)
        unknowns.solve(first + block.solving, first + block.solved)
        if not unknowns.residuals(left_over)[0].any():
            return


def kernel_vector(matrix: SparseMatrix) -> Vector | None:
    """A nonzero x with A x = 0, or None if the columns are independent. Both are proven."""
    found = _factors_or_kernel(matrix)
    return found if isinstance(found, Vector) else None


def _factorised(block: SparseMatrix) -> LUFactorisation:
    if isinstance(found := _factors_or_kernel(block), Vector):
        raise Singular
    return found


def _factors_or_kernel(matrix: SparseMatrix) -> LUFactorisation | Vector:
    """The LU factors of all columns modulo a prime, or else a vector of the kernel.

    A column that is dependent modulo the prime need not be so over the rationals. The next prime is
    then tried.
    """
    each = factorisations(matrix)
    while (lu := next(each)).rank < matrix.columns:
        other = other_indices(matrix.columns, lu.columns)[:1]
        column = matrix.take_columns(other).to_dense()[:, 0]
        spanning = matrix.take_columns(lu.columns)
        x = DixonSystem(spanning.take_rows(lu.rows)).solve(column[lu.rows])
        if not spanning.residual(column, x).dividends.any():
            blocks = [(lu.columns, x), (other, Vector(filled(1, -ONE)))]
            return Vector.from_blocks(matrix.columns, blocks)
    return lu


def _as_integers(x: Vector) -> Vector:
    integers, (common,) = clear_denominators(np.array([0, len(x)]), x.numerators)
    return Vector(integers, x.denominator * common)
