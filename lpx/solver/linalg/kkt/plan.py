"""Which columns stay in the KKT matrix that is factorised, chosen by counted work.

Eliminating a column before its rows makes a clique of them, which a minimum degree ordering can no
longer take apart. Two plans are weighed: the normal equations of all columns but the dense ones,
and the augmented system of all but the shortest. The normal equations are the more accurate, so
they give way only to a clear gain. No graph is ordered unless that could be won back.

Costs are times per iteration, in units of one multiplication in a large panel.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lpx.core.arrays import Indices, Mask
from lpx.solver.linalg.kkt._symbolic import after_own_columns, clique_graph
from lpx.solver.linalg.kkt.layout import Layout
from lpx.solver.linalg.kkt.ordering import Graph, Ordering, minimum_degree, nested_dissection

# The cost of a multiplication in the sparse assembly, of an entry of the factor with its part in
# the solves, and of a node.
_PER_PRODUCT = 15
_PER_FACTOR_ENTRY = 80
_PER_NODE = 1500
# The cost of a multiplication in a dense matrix product, and of copying an entry of that product.
# Below the third cost an assembly takes no time either way.
_PER_DENSE_PRODUCT = 1.2
_PER_COPIED = 60
_LEAST_DENSE_COST = 1e7
# The cost of the rest of an iteration, for each column and each entry of A.
_REST_PER_COLUMN = 2500
_REST_PER_ENTRY = 200
# The cost of an ordering, spread over a run of some thirty iterations: a part for each edge, and
# for nested dissection a part for each node and one for the import of METIS.
_ORDERING_PER_EDGE = 75
_DISSECTION_PER_NODE = 5000
_DISSECTION_FIXED = 1e7
# A second ordering may not help, so it is tried only on a factor that costs this many times as
# much. Nested dissection helps more often than the augmented system.
_AUGMENTED_ODDS = 4
_DISSECTION_ODDS = 2
# The augmented system is less accurate, which can add a third to the solves of an iteration and a
# third to the iterations. So it must make an iteration faster by this factor and by this amount.
_SMALLEST_SPEEDUP = 1.75
_SMALLEST_SAVING = 5e6
# If it beats the normal equations by this factor under minimum degree, it is dissected before the
# two are weighed. Cliques hide separators, so it may gain far more from that than they would.
_PROMISING = 1.25
# A shorter column's clique has no more edges than the column has as a node.
_SHORTEST_KEPT = 4
# Dense columns must cut the multiplications that the lengths foretell by this number and factor.
_SMALLEST_DENSE_SAVING = 2e6
_SMALLEST_DENSE_SPEEDUP = 4

# The planner of each live pattern, by the identity of its arrays. The choice between an LP and its
# dual and every run on the chosen one ask for the same plan, which takes an ordering.
_planners: dict[tuple[int, int, int], Planner] = {}


@dataclass(frozen=True, eq=False)
class Split:
    """A's pattern, and the columns to keep. Their nodes follow those of the rows."""

    rows: int
    lengths: Indices
    index: Indices
    is_kept: Mask

    @cached_property
    def size(self) -> int:
        return self.rows + int(np.count_nonzero(self.is_kept))

    @cached_property
    def kept_entries(self) -> int:
        return int(self.lengths[self.is_kept].sum())

    @cached_property
    def assembly(self) -> float:
        """The multiplications that form the normal equations of the other columns."""
        return float(np.square(self.lengths[~self.is_kept], dtype=float).sum()) / 2

    @cached_property
    def _dense_assembly_cost(self) -> float:
        columns = int(np.count_nonzero(self.lengths[~self.is_kept] > 1))
        per_entry = _PER_DENSE_PRODUCT * columns + _PER_COPIED
        return max(per_entry * self.size**2 / 2, _LEAST_DENSE_COST)

    @property
    def is_dense(self) -> bool:
        """Whether those normal equations are best formed as one product of dense matrices."""
        return self._dense_assembly_cost < _PER_PRODUCT * self.assembly

    @cached_property
    def least_cost(self) -> float:
        """What the factor costs at least, by the lengths alone."""
        clique = float(self.lengths[~self.is_kept].max(initial=0))
        return self.cost(clique**3 / 6, clique**2 / 2 + self.kept_entries)

    def may_cost_less_than(self, cost: float) -> bool:
        """Whether the factor might, its ordering included."""
        left = cost - self.least_cost
        return left > 0 and left > _ORDERING_PER_EDGE * len(self.graph.neighbour)

    def cost(self, work: float, entries: float) -> float:
        """The cost of a factor with so many multiplications and entries."""
        assembly = min(_PER_PRODUCT * self.assembly, self._dense_assembly_cost)
        return float(work + _PER_FACTOR_ENTRY * entries + _PER_NODE * self.size + assembly)

    @cached_property
    def graph(self) -> Graph:
        """A clique for each eliminated column, and an edge for each entry of a kept one."""
        in_kept = np.repeat(self.is_kept, self.lengths)
        node = np.repeat(np.arange(self.rows, self.size), self.lengths[self.is_kept])
        edges = np.stack([self.index[in_kept], node], axis=1).ravel()
        sizes = np.concatenate([[0], self.lengths[~self.is_kept], np.full(len(node), 2)])
        members = np.append(self.index[~in_kept], edges)
        return Graph(*clique_graph(self.size, np.cumsum(sizes), members))


@dataclass(frozen=True, eq=False)
class Plan:
    """A split of the columns, and an elimination order for its nodes."""

    split: Split
    ordering: Ordering

    @classmethod
    def of(cls, split: Split, method: Callable[[Graph], Indices] = minimum_degree) -> Plan:
        """A row with entries in kept columns only has no pivot before one of them is eliminated."""
        graph, order = split.graph, method(split.graph)
        if split.size > split.rows:
            is_bare = np.ones(split.rows, dtype=bool)
            is_bare[split.index[~np.repeat(split.is_kept, split.lengths)]] = False
            order = after_own_columns(graph.start, graph.neighbour, order, np.flatnonzero(is_bare))
        return cls(split, Ordering.of(graph, order))

    @cached_property
    def cost(self) -> float:
        """A leaf column is counted as `pruned` would leave it: as part of the assembly."""
        count = self.ordering.count.astype(float)
        leaf = count[self._is_leaf_column[self.ordering.order]]
        moved = (_PER_PRODUCT - 1) * leaf**2 / 2 - _PER_FACTOR_ENTRY * leaf - _PER_NODE
        return self.split.cost(self.ordering.work, count.sum()) + float(moved.sum())

    @cached_property
    def _is_leaf_column(self) -> Mask:
        """Whether each node is a column that comes before all its rows."""
        is_leaf, parent = np.arange(self.split.size) >= self.split.rows, self.ordering.parent
        is_leaf[self.ordering.order[parent[parent >= 0]]] = False
        return is_leaf

    @cached_property
    def layout(self) -> Layout:
        return Layout.of(self.ordering, self.split.rows)

    def dissected(self) -> Plan:
        """The plan with nested dissection, if that is worth trying and costs less."""
        graph = self.ordering.graph
        price = _DISSECTION_PER_NODE * graph.size + _ORDERING_PER_EDGE * len(graph.neighbour)
        if self.ordering.work < _DISSECTION_ODDS * (price + _DISSECTION_FIXED):
            return self
        return min(self, Plan.of(self.split, nested_dissection), key=lambda plan: plan.cost)

    def pruned(self) -> Plan:
        """The same factor without the kept columns that come before all their rows anyway."""
        rows, ordering, is_needed = self.split.rows, self.ordering, ~self._is_leaf_column
        if is_needed.all():
            return self
        is_kept = self.split.is_kept.copy()
        is_kept[self.split.is_kept] = is_needed[rows:]
        split = replace(self.split, is_kept=is_kept)
        order = (np.cumsum(is_needed) - 1)[ordering.order[is_needed[ordering.order]]]
        return Plan(split, Ordering.of(split.graph, order))


class Planner:
    """The choice of a plan for one pattern. Nothing is ordered before `plan` is asked for."""

    def __init__(self, rows: int, lengths: Indices, index: Indices) -> None:
        self._normal = Split(rows, lengths, index, _dense_columns(rows, lengths))
        is_long = self._normal.is_kept | (lengths >= _SHORTEST_KEPT)
        self._augmented = replace(self._normal, is_kept=is_long)
        self._rest = float(_REST_PER_COLUMN * len(lengths) + _REST_PER_ENTRY * len(index))

    @cached_property
    def plan(self) -> Plan:
        normal, augmented = self._normal, self._augmented
        edges = 2 * (augmented.assembly + augmented.kept_entries)
        price = _ORDERING_PER_EDGE * edges
        bearable = max(self._far_above(augmented.least_cost), _AUGMENTED_ODDS * price)
        if augmented.size == normal.size or self._normal_costs_less_than(bearable):
            return self._normal_plan.dissected()
        other = Plan.of(augmented)
        if not self._normal_costs_less_than(_PROMISING * other.cost):
            other = other.dissected()
        if self._normal_costs_less_than(self._far_above(other.cost)):
            return self._normal_plan.dissected()
        return other.pruned()

    @property
    def is_augmented(self) -> bool:
        """Whether the normal equations have given way."""
        return self.plan.split.assembly < self._normal.assembly

    def gives_way_to(self, other: Planner) -> bool:
        """Whether this needs the augmented system, and the other's normal equations do as well."""
        return self.is_augmented and other._normal_costs_less_than(self._far_above(self.plan.cost))

    @cached_property
    def _normal_plan(self) -> Plan:
        return Plan.of(self._normal)

    def _normal_costs_less_than(self, cost: float) -> bool:
        return self._normal.may_cost_less_than(cost) and self._normal_plan.cost < cost

    def _far_above(self, cost: float) -> float:
        """The cost from which a factor gives way to one of this cost."""
        return _SMALLEST_SPEEDUP * (cost + self._rest) - self._rest + _SMALLEST_SAVING


def planner_of(rows: int, start: Indices, index: Indices) -> Planner:
    """The planner for a pattern in compressed columns. It is remembered while the arrays live."""
    key = rows, id(start), id(index)
    if key not in _planners:
        _planners[key] = Planner(rows, np.diff(start), index.copy())
        for array in (start, index):
            weakref.finalize(array, _planners.pop, key, None)
    return _planners[key]


def factor_work(rows: int, start: Indices, index: Indices) -> float:
    """The multiplications of one factorisation for this pattern, assembly aside."""
    return planner_of(rows, start, index).plan.ordering.work


def _dense_columns(rows: int, lengths: Indices) -> Mask:
    """The columns to treat as dense: the k longest, for the k that promises the least work.

    A column of length L makes a clique, which costs at least L³/6 multiplications, and L²/2 to
    assemble. A border of k columns costs about k²/2 for each row, and k³/6 of its own.
    """
    if not len(lengths):
        return np.zeros(0, dtype=bool)
    ranked = np.sort(lengths)[::-1].astype(float)
    taken = np.arange(len(ranked) + 1.0)
    assembly = np.append(np.cumsum(ranked[::-1] ** 2)[::-1], 0) / 2
    work = np.append(ranked, 0) ** 3 / 6 + assembly + taken**2 * (rows / 2 + taken / 6)
    best = int(work.argmin())
    if work[0] < max(_SMALLEST_DENSE_SPEEDUP * work[best], work[best] + _SMALLEST_DENSE_SAVING):
        return np.zeros(len(lengths), dtype=bool)
    return np.asarray(lengths >= ranked[best - 1])
