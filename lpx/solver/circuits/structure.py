"""A matrix's components, and all that is proven about κ from above.

A block is settled, with its κ known exactly, in one of two ways.

* It is a network. Its minors are then products of entries, none of which the prime divides, so
  the components found modulo the prime are the true ones.
* The circuits of each of its components have been listed, and each exact rank equals that modulo
  the prime. The ranks then add up to no more than the block's, which proves it their direct sum.

Any other block gets a bound from its subdeterminants, which owes nothing to the prime.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np
from gmpy2 import mpq

from lpx.clock import checkpoint
from lpx.model import ONE, Floats, Indices, Mask
from lpx.solver.circuits.blocks import block_labels, members_by_label, submatrix
from lpx.solver.circuits.enumeration import (
    TooManyCircuits,
    all_circuits,
    estimated_work,
    least_work,
)
from lpx.solver.circuits.matroid import Matroid, UnluckyPrime
from lpx.solver.circuits.minors import Ceilings, minor_bounds
from lpx.solver.circuits.networks import network_factors
from lpx.solver.circuits.pool import Pool
from lpx.solver.circuits.tableau import Tableau, imbalance, tableau_of
from lpx.solver.linalg.rounding import log2_sizes

# Listed circuits are turned into logarithms, and thinned out, in batches of this many.
_BATCH = 20_000
# What setting up one component's tableau costs, in the units of `enumeration`.
_SETUP_WORK = 500


@dataclass(frozen=True)
class Extreme:
    """A settled component's κ, and columns that hold a circuit with it: two, or all of them."""

    kappa: mpq
    columns: Indices
    is_whole: bool


@dataclass(eq=False)
class Structure:
    matroid: Matroid
    block: Indices
    component: Indices
    is_network: Mask
    # log₂ of the units in which a network's circuits are all ones; natural units elsewhere.
    prior: Floats
    # The columns whose circuits are not all known.
    is_open: Mask
    # Circuits that attain every ratio κᵢⱼ of the listed components.
    listed: list[Pool] = field(default_factory=list)
    extreme: Extreme | None = None

    @classmethod
    def of(cls, matroid: Matroid) -> Structure:
        block = block_labels(matroid.matrix)
        factors = network_factors(matroid.matrix, members_by_label(block))
        is_network = factors.astype(bool)
        pairs = block * len(block) + matroid.components(certain=is_network)
        component = np.unique(pairs, return_inverse=True)[1]
        in_circuit = (block >= 0) & (np.bincount(component)[component] > 1)
        prior = np.where(is_network, log2_sizes(factors), matroid.natural_units)
        structure = cls(matroid, block, component, is_network, prior, in_circuit & ~is_network)
        for columns in members_by_label(np.where(in_circuit & is_network, component, -1)):
            ends = columns[[factors[columns].argmin(), factors[columns].argmax()]]
            structure._met(Extreme(factors[ends[1]] / factors[ends[0]], ends, is_whole=False))
        return structure

    @property
    def known_kappa(self) -> mpq:
        return ONE if self.extreme is None else self.extreme.kappa

    @cached_property
    def by_minors(self) -> Ceilings:
        """Over the blocks that are not settled."""
        columns = np.flatnonzero(self.is_unsettled)
        return minor_bounds(submatrix(self.matroid.matrix, columns), self.block[columns])

    @property
    def is_unsettled(self) -> Mask:
        return np.isin(self.block, self.block[self.is_open])

    def open_components(self) -> list[Indices]:
        """Smallest first."""
        return sorted(members_by_label(np.where(self.is_open, self.component, -1)), key=len)

    def list_small_components(self, allowance: float) -> None:
        """List as many components as the allowance of work pays for."""
        for columns in self.open_components():
            tableau, work = self._affordable(columns, allowance)
            if tableau is not None:
                try:
                    self._list(columns, tableau, allowance)
                except TooManyCircuits:
                    return
            allowance -= work

    def list_all_components(self, allowance: float) -> None:
        """Raises `TooManyCircuits`, before any listing, if that would take too much work."""
        plans, left = [], allowance
        for columns in reversed(self.open_components()):
            tableau, work = self._affordable(columns, left)
            if tableau is None:
                raise TooManyCircuits(
                    f"a component of {len(columns):,} columns and rank {self._rank(columns):,} "
                    "has too many circuits to list them all; without --exact you get bounds"
                )
            plans.append((columns, tableau))
            left -= work
        for columns, tableau in plans:
            self._list(columns, tableau, allowance)

    def _rank(self, columns: Indices) -> int:
        return int(self.matroid.is_basic[columns].sum())

    def _affordable(self, columns: Indices, allowance: float) -> tuple[Tableau | None, float]:
        """The tableau if the listing fits the allowance, and the work that is then spent."""
        checkpoint()
        rank = self._rank(columns)
        if _SETUP_WORK + least_work(rank, len(columns) - rank) > allowance:
            return None, 0
        tableau = tableau_of(submatrix(self.matroid.matrix, columns))
        if tableau.rank != rank:
            raise UnluckyPrime
        work = _SETUP_WORK + estimated_work(tableau, allowance)
        return (tableau, work) if work <= allowance else (None, allowance / 4)

    def _list(self, columns: Indices, tableau: Tableau, allowance: float) -> None:
        circuits, pool = all_circuits(tableau, allowance), Pool.of_sketches()
        while batch := list(islice(circuits, _BATCH)):
            best = max(batch, key=imbalance)
            self._met(Extreme(imbalance(best), columns[list(best)], is_whole=True))
            pool = pool.joined(Pool.of_exact(batch))
            if len(pool) > _BATCH / 2 + 2 * len(columns) ** 2:
                pool = pool.thinned()
        self.listed.append(pool.renumbered(columns))
        self.is_open[columns] = False
        vars(self).pop("by_minors", None)

    def _met(self, extreme: Extreme) -> None:
        if self.extreme is None or extreme.kappa > self.extreme.kappa:
            self.extreme = extreme
