"""Every circuit of a matrix, once each, in exact arithmetic.

A node of the search holds the fundamental circuits of a basis, and some basic columns that are
decided to be in the circuit sought. Each of those must be reached by a nonbasic column. So the
node tries these in turn: the column joins the decided ones, and those tried before it are deleted.
"""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain

from lpx.solver.circuits.budget import Budget
from lpx.solver.circuits.tableau import Circuit, Tableau, cancel

# The work of a node, or of a circuit handed on, besides that on its entries.
_OVERHEAD = 40
# The estimate of the work follows this many nodes at each depth.
_SAMPLE = 24


@dataclass(frozen=True)
class _Node:
    decided: frozenset[int]
    circuits: dict[int, Circuit]


# A circuit, or the way to a further node.
_Child = Circuit | Callable[[], _Node]


def least_work(rank: int, nullity: int) -> float:
    """About the work of the top levels alone for a connected matroid. It needs no tableau."""
    depth = min(rank, nullity - 1, 3)
    return float(math.comb(nullity, depth + 1)) * (rank + _OVERHEAD)


def estimated_work(tableau: Tableau, budget: Budget) -> float:
    """Knuth's estimate of a search tree, from a sample at each depth.

    Raises `OverBudget` as soon as it exceeds what is left.
    """
    generator = random.Random(0)
    level: list[Callable[[], _Node]] = [partial(_Node, frozenset(), tableau.circuits)]
    weight, total = 1.0, 0.0
    while level:
        further = []
        for make in level:
            before = budget.spent
            further += [child for child in _children(make(), budget) if callable(child)]
            total += weight * (budget.spent - before)
            budget.require(total)
        level = generator.sample(further, min(len(further), _SAMPLE))
        weight *= len(further) / max(len(level), 1)
    return total


def all_circuits(tableau: Tableau, budget: Budget) -> Iterator[Circuit]:
    stack = [_children(_Node(frozenset(), tableau.circuits), budget)]
    while stack:
        child = next(stack[-1], None)
        if child is None:
            stack.pop()
        elif callable(child):
            stack.append(_children(child(), budget))
        else:
            yield child


def _children(node: _Node, budget: Budget) -> Iterator[_Child]:
    left = dict(node.circuits)
    uses = Counter(chain.from_iterable(left.values()))
    budget.spend(_OVERHEAD + uses.total())
    scarcest = min(node.decided, key=uses.__getitem__, default=None)
    for column in [j for j, circuit in left.items() if scarcest is None or scarcest in circuit]:
        circuit = left.pop(column)
        for j in circuit:
            uses[j] -= 1
        # A column that no other circuit can cancel comes with this one.
        leaving = next((j for j in circuit if uses[j] and j not in node.decided), None)
        if leaving is not None:
            decided = node.decided.union(j for j in circuit if not uses[j])
            yield partial(_pivoted, decided, dict(left), circuit, leaving, budget)
        elif node.decided <= circuit.keys():
            budget.spend(_OVERHEAD)
            yield circuit


def _pivoted(
    decided: frozenset[int],
    others: dict[int, Circuit],
    circuit: Circuit,
    leaving: int,
    budget: Budget,
) -> _Node:
    circuits = {
        j: cancel(other, circuit, leaving, budget) if leaving in other else other
        for j, other in others.items()
    }
    return _Node(decided, circuits | {leaving: circuit})
