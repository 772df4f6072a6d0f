"""Ratio-Circuit (Dadush, Kober and Koh, Oracle 2.1): the circuit of least cost per weight.

For costs u and weights v, w ≥ 0 it solves this LP and its dual:

    min u·z   subject to   A z = 0,   v·z⁺ + w·z⁻ ≤ 1,                                        (10)
    min λ     subject to   Aᵀy + s = u,   −λ v ≤ s ≤ λ w.                                     (11)

The weights change with every call and A does not, so the weight constraint is moved to the costs.
λ is feasible in (11) exactly when

    min (u + λ v)·z⁺ + (−u + λ w)·z⁻   subject to   A z⁺ − A z⁻ = r,   z⁺, z⁻ ≥ 0

is bounded, for any r that makes it feasible. Otherwise the simplex method finds an unbounded
edge, which is a circuit whose ratio exceeds λ; λ rises to that ratio (Dinkelbach's method). Each
call starts from the last one's basis and searches in doubles. Its answer is proven exactly.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import INFINITY, ZERO, Floats, Indices, Mask, Rationals, filled, is_finite
from lpx.core.basis import BASIC, LOWER, Statuses
from lpx.core.matrix import SparseMatrix
from lpx.core.vector import Vector
from lpx.solver.linalg.pseudorandom import uniform
from lpx.solver.linalg.rational.dixon import Singular
from lpx.solver.linalg.rounding import from_doubles, log2_sizes, to_doubles
from lpx.solver.scaling.factors import Scaling
from lpx.solver.simplex.exact_basis import ExactBasis
from lpx.solver.simplex.floating import FloatingSimplex
from lpx.solver.simplex.floating_lp import FloatingLP, clipped
from lpx.solver.simplex.simplex import Simplex
from lpx.solver.simplex.tolerances import HUGE
from lpx.solver.transforms.computational_form import ComputationalForm, ComputationalMatrix

# In doubles, a circuit's weight counts as zero if it is at most this share of the terms in its sum.
NO_WEIGHT = 1e-11
# The most iterations of Dinkelbach's method in doubles. It needs few, unless rounding misleads it.
MOST_CIRCUITS = 200
# The search starts with λ at these shares of the last one in turn, until a circuit beats that.
FIRST_GUESSES = (0.9, 0.7, 0.4, 0.1, 0.0)


@dataclass(frozen=True, eq=False)
class Answer:
    """An optimal z, and an optimal (y, s, λ) with λ = −u·z.

    `z` is None where zero is optimal. If (10) is unbounded, `ratio` is infinite, `z` is a circuit
    of no weight with u·z < 0, and there is no dual.
    """

    z: Vector | None
    ratio: mpq
    y: Vector | None = None
    s: Vector | None = None

    @property
    def unbounded(self) -> bool:
        return self.s is None


@dataclass(frozen=True, eq=False)
class _Instance:
    """One call's costs and weights, by column of [A, −A, I]. Unusable columns have weight 0."""

    cost: Rationals
    weight: Rationals
    usable: Mask

    def cost_at(self, ratio: mpq, columns: Indices | slice) -> Rationals:
        """u + λ·weight, times the denominator of λ."""
        cost, weight = self.cost[columns], self.weight[columns]
        return np.asarray(cost * ratio.denominator + weight * ratio.numerator)

    def admits(self, s: Vector, ratio: mpq) -> bool:
        """Is −λ v ≤ s ≤ λ w?"""
        signs = s.signs()
        used = np.flatnonzero(signs)
        against = used + len(s) * (signs[used] > 0)
        used, against = used[self.usable[against]], against[self.usable[against]]
        weight = Vector.of(self.weight[against])
        sizes = np.abs(s.numerators[used]) * (ratio.denominator * weight.denominator)
        return bool((sizes <= weight.numerators * (ratio.numerator * s.denominator)).all())

    def measure(self, edge: Vector) -> Answer:
        """The circuit as a solution of (10); zero if it is infeasible there or does not improve."""
        used = np.flatnonzero(edge.numerators.astype(bool))
        gain, weight = -edge.dot(self.cost), edge.dot(self.weight)
        if gain <= 0 or not self.usable[used].all() or (edge.numerators[used] < 0).any():
            return Answer(None, ZERO)
        if not weight:
            return Answer(edge, INFINITY)
        total, z = weight * edge.denominator, edge.numerators.copy()
        z[used] *= total.denominator
        return Answer(Vector(z, total.numerator), gain / weight)


class RatioCircuit:
    """The oracle for one matrix A and costs u. A weight may be infinite, which forbids the move."""

    def __init__(self, matrix: SparseMatrix, basis: ExactBasis, u: Rationals) -> None:
        self._matrix, self._u = matrix, Vector.of(u)
        # The basis is one of [A, −A, I], in which z is split into z⁺ and z⁻.
        self._basis, self._split_matrix = basis, basis.matrix
        self._cost = self._split_matrix.padded(np.concatenate([u, -u]))
        # The last s stands in for u in doubles, which could not tell u + λw from u once λ is small.
        self._last = Answer(None, ZERO, s=self._u)

    @classmethod
    def of(cls, matrix: SparseMatrix, scaling: Scaling, u: Rationals) -> RatioCircuit:
        both = matrix.beside(replace(matrix, value=-matrix.value))
        split_matrix = ComputationalMatrix.of(both, scaling.row, np.tile(scaling.column, 2))
        singletons = np.flatnonzero(np.diff(matrix.start) == 1)
        return cls(matrix, ExactBasis.around(split_matrix, singletons), u)

    def with_costs(self, u: Rationals) -> RatioCircuit:
        """An oracle for other costs, which starts from this one's basis."""
        return RatioCircuit(self._matrix, self._basis, u)

    def __call__(self, v: Rationals, w: Rationals) -> Answer:
        weight = np.concatenate([v, w, filled(self._split_matrix.exact.rows, INFINITY)])
        usable = is_finite(weight)
        instance = _Instance(self._cost, np.where(usable, weight, ZERO), usable)
        with np.errstate(all="ignore"):
            candidate = self._search(instance)
        answer = self._prove(instance, candidate)
        if answer.ratio and not answer.unbounded:
            self._last = answer
        return answer

    def _search(self, instance: _Instance) -> Answer:
        """Dinkelbach's method in doubles. Returns its last circuit exactly, and keeps the basis."""
        matrix, status = self._split_matrix, self._usable_statuses(instance.usable)
        cost, weight = self._in_doubles(instance)
        # Any r will do. This one makes the basis feasible, and random values keep ties away.
        x = np.where((status == BASIC) & instance.usable, _scrambled(len(self._cost)), 0.0)
        upper = np.where(instance.usable, INFINITY, 0.0)
        lp = FloatingLP(matrix.times(x), cost, 0 * x, upper, x)
        simplex = FloatingSimplex(matrix, status, lp)
        best = None
        for guess in FIRST_GUESSES if self._last.ratio else (0.0,):
            simplex.cost = clipped(cost + guess * weight)
            if (best := _raise_ratio(simplex, weight)) is not None:
                break
        self._basis = ExactBasis(matrix, simplex.status)
        if best is None:
            return Answer(None, ZERO)
        if np.array_equal(best[0].status, simplex.status):
            self._basis = best[0]
        try:
            return instance.measure(best[0].circuit(best[1], rising=True))
        except Singular:
            return Answer(None, ZERO)

    def _usable_statuses(self, usable: Mask) -> Statuses:
        """The last basis, with each column that may not be used exchanged for its negative."""
        basic, count = self._basis.basic.copy(), len(self._u)
        own = np.flatnonzero(~usable[basic] & (basic < 2 * count))
        negative = (basic[own] + count) % max(2 * count, 1)
        basic[own] = np.where(usable[negative], negative, basic[own])
        status = np.full(len(usable), LOWER, dtype=np.int8)
        status[basic] = BASIC
        return status

    def _in_doubles(self, instance: _Instance) -> tuple[Floats, Floats]:
        """Costs and weights, scaled so that the median weight is about 1, as is the last λ."""
        exponent, s = self._split_matrix.column_exponent, self._last.s
        assert s is not None
        level = _finite_median(log2_sizes(instance.weight) + exponent)
        mantissa = 1.0
        if self._last.ratio:
            power, fraction = divmod(float(log2_sizes(filled(1, self._last.ratio))[0]), 1)
            cost_level, mantissa = level + int(power), 2**fraction
        else:
            cost_level = _finite_median(log2_sizes(self._cost) + exponent)
        cost = to_doubles(s, exponent[: len(s)] - cost_level) / mantissa
        cost = np.concatenate([cost, -cost, np.zeros(self._split_matrix.exact.rows)])
        return clipped(cost), clipped(to_doubles(instance.weight, exponent - level))

    def _prove(self, instance: _Instance, best: Answer) -> Answer:
        """Dinkelbach's method in exact arithmetic, from the best circuit so far."""
        while best.ratio != INFINITY:
            try:
                y, s = self._dual_of_basis(instance, best.ratio)
            except Singular:
                self._basis = self._basis.repaired()
                continue
            if instance.admits(s, best.ratio):
                best = replace(best, y=y, s=s)
                break
            simplex = Simplex(self._basis)
            solution = simplex.solve(self._program(instance, best.ratio))
            assert simplex.basis is not None
            self._basis = simplex.basis
            if (ray := solution.ray) is not None:
                edge = Vector(self._split_matrix.padded(ray.numerators), ray.denominator)
                best = instance.measure(edge)
        if best.z is None:
            return best
        count = self._matrix.columns
        rise, fall = best.z.take(slice(count)), best.z.take(slice(count, 2 * count))
        return replace(best, z=rise.minus(fall))

    def _dual_of_basis(self, instance: _Instance, ratio: mpq) -> tuple[Vector, Vector]:
        """The y that makes (11) tight on the basis, and s = u − Aᵀy."""
        y = self._basis.system.solve_transposed(instance.cost_at(ratio, self._basis.basic))
        y = Vector(y.numerators, y.denominator * ratio.denominator)
        return y, self._u.minus(self._matrix.transposed_product(y))

    def _program(self, instance: _Instance, ratio: mpq) -> ComputationalForm:
        """The program of the module's docstring, with an r for which the basis is feasible."""
        matrix, cost = self._split_matrix, instance.cost_at(ratio, slice(None))
        inside = (self._basis.status == BASIC) & instance.usable
        x = from_doubles(np.where(inside, _scrambled(len(self._cost)), 0.0), matrix.column_exponent)
        upper = np.where(instance.usable, filled(len(cost), INFINITY), ZERO)
        return ComputationalForm(matrix, matrix.exact.times(x), cost, filled(len(cost)), upper)


def _raise_ratio(simplex: FloatingSimplex, weight: Floats) -> tuple[ExactBasis, int] | None:
    """Raise λ in the costs until they are bounded. The last circuit, as a basis and a column."""
    best = None
    for _ in range(MOST_CIRCUITS):
        if (edge := simplex.find_ray()) is None:
            break
        best = ExactBasis(simplex.basis.matrix, simplex.status), edge.entering
        terms = np.append(weight[simplex.basis.basic_columns] * edge.rates, weight[edge.entering])
        if terms.sum() <= NO_WEIGHT * np.abs(terms).sum():
            break
        simplex.cost = clipped(simplex.cost + min(-edge.slope / terms.sum(), HUGE) * weight)
    return best


def _scrambled(size: int) -> Floats:
    """Pseudorandom numbers between 1 and 2, among which ties are unlikely."""
    return 1 + uniform(size, 0)


def _finite_median(log2_values: Floats) -> int:
    finite = log2_values[np.isfinite(log2_values)]
    return int(np.median(finite)) if len(finite) else 0
