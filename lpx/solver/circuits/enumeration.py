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

from lpx.clock import LimitReached, checkpoint
from lpx.solver.circuits.tableau import Circuit, Tableau, cancel

# Work is counted in entries handled. A node, or a circuit handed on, costs this many besides.
_OVERHEAD = 40
# The estimate of the work follows this many nodes at each depth.
_SAMPLE = 24
# An estimate from a sample can be low. The listing gives up at this multiple of its allowance.
_OVERRUN = 4


class TooManyCircuits(LimitReached):
    """Listing them all would take too long."""


@dataclass(frozen=True)
class _Node:
    decided: frozenset[int]
    circuits: dict[int, Circuit]

    @property
    def work(self) -> int:
        return _OVERHEAD + sum(map(len, self.circuits.values()))


# A circuit, or the way to a further node.
_Child = Circuit | Callable[[], _Node]


def least_work(rank: int, nullity: int) -> float:
    """About the work of the top levels alone for a connected matroid. It needs no tableau."""
    depth = min(rank, nullity - 1, 3)
    return float(math.comb(nullity, depth + 1)) * (rank + _OVERHEAD)


def estimated_work(tableau: Tableau, allowance: float) -> float:
    """Knuth's estimate of a search tree, from a sample at each depth. Stops above `allowance`."""
    generator = random.Random(0)
    level, weight, total = [_Node(frozenset(), tableau.circuits)], 1.0, 0.0
    while level:
        checkpoint()
        children = [child for node in level for child in _children(node)]
        further = [child for child in children if callable(child)]
        total += weight * sum(node.work for node in level)
        total += weight * _OVERHEAD * (len(children) - len(further))
        if total > allowance:
            break
        sample = generator.sample(further, min(len(further), _SAMPLE))
        weight *= len(further) / max(len(sample), 1)
        level = [make() for make in sample]
    return total


def all_circuits(tableau: Tableau, allowance: float = math.inf) -> Iterator[Circuit]:
    """Raises `TooManyCircuits` where the work is far beyond the allowance."""
    stack = [_children(_Node(frozenset(), tableau.circuits))]
    work = 0
    while stack:
        child = next(stack[-1], None)
        if child is None:
            stack.pop()
        elif callable(child):
            checkpoint()
            node = child()
            work += node.work
            stack.append(_children(node))
        else:
            work += _OVERHEAD
            yield child
        if work > _OVERRUN * allowance:
            raise TooManyCircuits("there are too many circuits to list them all")


def _children(node: _Node) -> Iterator[_Child]:
    left = dict(node.circuits)
    uses = Counter(chain.from_iterable(left.values()))
    scarcest = min(node.decided, key=uses.__getitem__, default=None)
    for column in [j for j, circuit in left.items() if scarcest is None or scarcest in circuit]:
        circuit = left.pop(column)
        for j in circuit:
            uses[j] -= 1
        # A column that no other circuit can cancel comes with this one.
        leaving = next((j for j in circuit if uses[j] and j not in node.decided), None)
        if leaving is not None:
            decided = node.decided.union(j for j in circuit if not uses[j])
            yield partial(_pivoted, decided, dict(left), circuit, leaving)
        elif node.decided <= circuit.keys():
            yield circuit


def _pivoted(
    decided: frozenset[int], others: dict[int, Circuit], circuit: Circuit, leaving: int
) -> _Node:
    circuits = {
        j: cancel(other, circuit, leaving) if leaving in other else other
        for j, other in others.items()
    }
    return _Node(decided, circuits | {leaving: circuit})
