"""The search for circuits of large imbalance, in doubles. Nothing that it finds is proven yet.

A climb starts from one circuit and anneals by pivots (`_climb`). Every so often the basis is
factored anew, with the columns scaled by the circuit's own entries. That choice of pivots is what
keeps entries accurate that lie hundreds of digits apart.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lpx.clock import checkpoint
from lpx.model import Floats, Indices, Mask
from lpx.solver.circuits._climb import Climber
from lpx.solver.circuits._factors import Factors
from lpx.solver.circuits._sweep import fundamental_circuit, imbalances
from lpx.solver.circuits.matroid import Matroid, sparsity_weights
from lpx.solver.circuits.pool import Pool, Sketch
from lpx.solver.linalg.basis import Basis, random_residues

# Work is counted in multiply-adds, some 20 ns each. A new basis costs this much besides its own.
_BASIS_WORK = 60_000
# Between two factorisations the climb does this many times the work of one.
_STRIDE = 8
# One climb gets at least this much work per entry of the matrix; any more buys further starts.
_CLIMB_WORK_PER_ENTRY = 2_000
# A climb at first accepts losses of about this share of its circuit's bits, and at last none.
_TEMPERATURES = (0.03, 0.1, 0.01)
_LEAST_BITS = 10.0
# The share of a search's work that may go into looking at one basis.
_SWEEP_SHARE = 0.25
# A basis contributes its most imbalanced circuits, up to so many entries in all.
_KEPT_ENTRIES = 20_000
# Nearly dependent columns look like rounding noise. So many of those are settled exactly.
_SUSPECTS = 2
# Stricter than the usual threshold, since small entries are what the search is after.
_PIVOT_THRESHOLD = 0.3
# Columns outside the circuit are scaled down by these bits, to be eliminated after it.
_OUTSIDE_BITS = 20
# Scaled entries are cut off at 2^±this, within the range that the elimination allows.
_RANGE_BITS = 300


@dataclass(eq=False)
class Search:
    """Looks among the `is_open` columns. All imbalances are taken in the given log₂ units."""

    matroid: Matroid
    component: Indices
    is_open: Mask
    generator: random.Random

    def one_basis(self, units: Floats, work: float) -> Pool:
        """The most imbalanced fundamental circuits of the matroid's own basis."""
        factors = self.matroid.factors(units)
        columns, spreads, trusted = self._sweep(factors, self.is_open, work)
        sketches, entries = [], 0
        for column in columns[trusted].tolist():
            sketches.append(_sketch(factors, column, units))
            entries += len(sketches[-1][0])
            if entries > _KEPT_ENTRIES:
                break
        suspects = [fundamental_circuit(factors, j)[0] for j in columns[~trusted][:_SUSPECTS]]
        settled = Pool.of_exact([self.matroid.exact_circuit(support) for support in suspects])
        return Pool.of_sketches(sketches).joined(settled)

    def across_units(self, units: Floats) -> Pool:
        """A circuit through the two columns whose units are furthest from the natural ones."""
        offset = np.where(self.is_open, self.matroid.natural_units - units, np.nan)
        largest = self.component == np.bincount(self.component[self.is_open]).argmax()
        offset[~largest] = np.nan
        ends = int(np.nanargmin(offset)), int(np.nanargmax(offset))
        sketch = self.matroid.circuit_through(*ends) if ends[0] != ends[1] else None
        return Pool.of_exact([] if sketch is None else [self.matroid.exact_circuit(sketch[0])])

    def climbs(self, start: Sketch | None, units: Floats, work: float) -> Iterator[Sketch]:
        """Circuits met on several climbs: the first from `start`, the others from random bases."""
        least = _CLIMB_WORK_PER_ENTRY * self.matroid.matrix.nonzeros + 4 * _BASIS_WORK
        count = max(1, int(work / least))
        for turn in range(count):
            basis = self._random_basis(start[0] if start is not None and turn == 0 else None)
            factors = self.matroid.factors(units, basis)
            climb = _Climb(self, factors, units)
            within = self.component == self.component[self._random_column()]
            if start is not None and turn == 0:
                climb.resume(start, np.union1d(basis.columns, start[0]))
            elif not climb.restart(within, _SWEEP_SHARE * work / count):
                continue
            yield from climb.anneal(work / count, _TEMPERATURES[turn % len(_TEMPERATURES)])

    def _random_column(self) -> int:
        return int(self.generator.choice(np.flatnonzero(self.is_open)))

    def _noise(self) -> Floats:
        return random_residues(len(self.is_open), self.generator.getrandbits(31)) / 2.0**60

    def _random_basis(self, first: Indices | None) -> Basis:
        """A sparse one that spans the `first` columns with as many of them as it can."""
        basis = Basis(self.matroid.working)
        if first is not None:
            basis.extend(first)
        weights = sparsity_weights(self.matroid.matrix) + 2 * self._noise()
        basis.extend(np.arange(len(weights)), weights)
        return basis

    def _sweep(self, factors: Factors, among: Mask, work: float) -> tuple[Indices, Floats, Mask]:
        """Nonbasic columns by falling imbalance, and whether the doubles can be trusted on it."""
        columns = np.setdiff1d(np.flatnonzero(among), factors.columns)
        columns = columns[np.argsort(self._noise()[columns])]
        spreads, trusted = imbalances(factors, columns, int(work))
        order = np.argsort(-spreads, kind="stable")
        return columns[order], spreads[order], trusted[order]


class _Climb:
    def __init__(self, search: Search, factors: Factors, units: Floats) -> None:
        self._search, self._factors, self._units = search, factors, units
        by_row = search.matroid.matrix.transposed
        self._climber = Climber(factors, by_row, search.generator.getrandbits(64))
        self._basis_work = _BASIS_WORK + 2 * factors.work
        self._spent = 0

    def restart(self, among: Mask, work: float) -> bool:
        """Go to the best fundamental circuit of the present basis."""
        columns, _, trusted = self._search._sweep(self._factors, among, work)
        return bool(trusted.any()) and self._climber.start(columns[trusted][0])

    def resume(self, circuit: Sketch, spanning: Indices) -> None:
        """Go to a circuit, with its smallest entry nonbasic. `spanning` is a basis with it."""
        columns, sizes = circuit
        anchor = columns[np.argmin(sizes - self._units[columns])]
        basis = _basis_scaled_by(circuit, spanning[spanning != anchor], self._search.matroid)
        before = self._factors.work
        self._factors.factor(basis.rows, basis.columns)
        self._basis_work = _BASIS_WORK + 2 * (self._factors.work - before)
        if not self._climber.start(anchor):
            near = np.zeros(len(self._units), dtype=bool)
            near[self._search.is_open] = True
            self.restart(near, self._basis_work)

    def anneal(self, work: float, temperature: float) -> Iterator[Sketch]:
        climber, factors = self._climber, self._factors
        overhead, best = 0.0, -math.inf
        while (left := work - factors.work - overhead) > 0 and climber.is_started:
            checkpoint()
            heat = temperature * max(climber.spread, _LEAST_BITS) * left / work
            climber.run(int(min(_STRIDE * self._basis_work, left)), heat)
            if climber.best_spread > best:
                best = climber.best_spread
                yield self._in_model_units(climber.best())
            overhead += self._basis_work
            if factors.work + overhead < work:
                current = self._in_model_units(climber.current())
                yield current
                self.resume(current, np.union1d(factors.columns, current[0]))

    def _in_model_units(self, sketch: Sketch) -> Sketch:
        return sketch[0], sketch[1] + self._units[sketch[0]]


def _sketch(factors: Factors, column: int, units: Floats) -> Sketch:
    columns, sizes = fundamental_circuit(factors, column)
    return columns, sizes + units[columns]


def _basis_scaled_by(circuit: Sketch, columns: Indices, matroid: Matroid) -> Basis:
    """Pivots for the matrix in which the circuit is all ones and each of its rows reaches 1."""
    matrix, (mantissa, exponent) = matroid.matrix, matroid.entries
    stored, _ = matrix.entries_of(columns)
    row, column = matrix.index[stored], matrix.column_of[stored]
    unit = np.full(matrix.columns, -np.inf)
    unit[circuit[0]] = circuit[1]
    row_top = np.full(matrix.rows, -np.inf)
    np.maximum.at(row_top, row, exponent[stored] + unit[column])
    met = np.isfinite(row_top[row])
    stored, column = stored[met], column[met]
    size = exponent[stored] - row_top[row[met]]
    column_top = np.full(matrix.columns, -np.inf)
    np.maximum.at(column_top, column, size)
    size += np.where(np.isfinite(unit), unit, -column_top - _OUTSIDE_BITS)[column]
    values = matroid.working.values.copy()
    values[stored] = mantissa[stored] * np.exp2(size.clip(-_RANGE_BITS, _RANGE_BITS))
    basis = Basis(replace(matroid.working, values=values), _PIVOT_THRESHOLD)
    basis.extend(columns)
    return basis
