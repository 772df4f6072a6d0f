"""The greatest probability of reaching a goal in a Markov decision process with rare events.

These probabilities are the least solution x of

    0 ≤ x ≤ 1,   xₛ ≥ P(goal | s, a) + Σₜ P(t | s, a) xₜ   for each action a of each state s.

Each model minimises x at the initial state, which is its first column.
"""

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from gmpy2 import mpq

from lpx.core.arrays import ONE, filled
from lpx.core.model import Model
from lpx.families.rows import Row, model_of

# The chain's first step goes towards the goal with this probability, which is also its optimum.
_TOWARDS_GOAL = mpq(7, 10)
# Few actions and successors keep a process sparse, and still give each state a choice.
_ACTIONS = 3
_SUCCESSORS = 3
# Weights of successors and of rare events have one digit.
_LARGEST_WEIGHT = 9


def haddad_monmege(size: int) -> Model:
    """Haddad and Monmege's chain, on which value iteration stops far from the answer, 7/10.

    The initial state enters one of two arms of `size` states. Each of these moves on or falls back
    to the initial state, with probability 1/2. One arm ends in the goal, the other in a trap.
    """
    half = mpq(1, 2)
    rows = [_action(0, [(1, _TOWARDS_GOAL), (size + 1, 1 - _TOWARDS_GOAL)], 0)]
    for first, to_goal in ((1, half), (size + 1, 0)):
        last = first + size - 1
        rows += [_action(state, [(0, half), (state + 1, half)], 0) for state in range(first, last)]
        rows.append(_action(last, [(0, half)], to_goal))
    return _reachability("markov", 2 * size + 1, rows)


def rare_mdp(size: int, digits: int, seed: int) -> Model:
    """A random process on `size` states, with odds of about 10^−digits on the goal and on a trap.

    An action's other successors are the next state on a cycle through all, and some random ones.
    """
    rng = random.Random(seed)
    rows = []
    for state in range(size):
        for _ in range(_ACTIONS):
            targets = [(state + 1) % size, *rng.choices(range(size), k=_SUCCESSORS - 1)]
            goal, trap, *weights = (rng.randint(1, _LARGEST_WEIGHT) for _ in range(2 + _SUCCESSORS))
            unit = mpq(1, 2 * _LARGEST_WEIGHT * 10**digits)
            share = (1 - (goal + trap) * unit) / sum(weights)
            moves = [(t, weight * share) for t, weight in zip(targets, weights, strict=True)]
            rows.append(_action(state, moves, goal * unit))
    return _reachability("rare-mdp", size, rows)


def _action(state: int, moves: Sequence[tuple[int, mpq]], to_goal: mpq) -> Row:
    terms = Counter({state: ONE})
    for target, probability in moves:
        terms[target] -= probability
    return Row(dict(terms), ">=", to_goal)


def _reachability(name: str, states: int, rows: Sequence[Row]) -> Model:
    return replace(model_of(name, [1] + [0] * (states - 1), rows), upper=filled(states, ONE))
