"""Markov decision processes on a square grid, where a move may slip to either side."""

import random
from collections import Counter

from gmpy2 import mpq

from tests.support.nasty.draft import Draft

SLIP = mpq(1, 10)


def _actions(state, width):
    """For each of the four moves, the probability of each next state."""
    row, column = divmod(state, width)
    for a, b in ((0, 1), (1, 0), (0, -1), (-1, 0)):
        odds = Counter()
        for down, right, p in ((a, b, 1 - 2 * SLIP), (b, a, SLIP), (-b, -a, SLIP)):
            inside = [min(max(k, 0), width - 1) for k in (row + down, column + right)]
            odds[inside[0] * width + inside[1]] += p
        yield odds


def _values(width, discount, final):
    """The least values that are the rewards in the `final` states, and no action improves."""
    draft = Draft()
    for state in range(width**2):
        draft.add_column(1, lower=final.get(state, 0))
    for state in sorted(set(range(width**2)) - set(final)):
        for odds in _actions(state, width):
            terms = Counter({state: mpq(1)})
            terms.subtract({target: discount * p for target, p in odds.items()})
            draft.add_row(dict(terms), lower=0)
    return draft


def discounted(width):
    return _values(width, mpq(99, 100), {width**2 - 1: 1})


def reachability(width, seed=0):
    """The greatest probability of reaching a corner without falling into a hole."""
    holes = random.Random(seed).sample(range(width**2 - 1), width**2 // 12)
    return _values(width, 1, dict.fromkeys(holes, 0) | {width**2 - 1: 1})
