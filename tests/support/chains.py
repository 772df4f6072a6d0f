"""Models over many periods, in which a rate compounds from each period to the next."""

import random

from gmpy2 import mpq

from tests.support.nasty.draft import Draft


def stock(periods, kept):
    """Meet each period's demand from production or from a stock that decays."""
    rng, draft = random.Random(0), Draft()
    before = draft.add_column(lower=5, upper=5)
    for _ in range(periods):
        made, held = draft.add_column(rng.randint(10, 90), upper=20), draft.add_column(1)
        draft.add_equation({before: mpq(kept), made: 1, held: -1}, rng.randint(1, 9))
        before = held
    return draft


def battery(periods, kept):
    """Buy power when it is cheap, with losses on the way in, at rest and on the way out."""
    rng, draft = random.Random(0), Draft()
    before = draft.add_column(lower=5, upper=5)
    for _ in range(periods):
        bought, held = draft.add_column(rng.randint(10, 90)), draft.add_column(upper=30)
        into, out = draft.add_column(upper=5), draft.add_column(upper=5)
        draft.add_equation({held: 1, before: -mpq(kept), into: mpq("-0.9"), out: mpq("1.1")}, 0)
        draft.add_equation({bought: 1, out: 1, into: -1}, rng.randint(1, 9))
        before = held
    return draft


def spending(periods, growth):
    """Spend a growing capital, within a limit for each period."""
    rng, draft = random.Random(0), Draft(maximize=True)
    before = draft.add_column(upper=100)
    for _ in range(periods):
        left = draft.add_column()
        spent = draft.add_column(rng.randint(1, 9), upper=rng.randint(3, 9))
        draft.add_equation({left: 1, spent: 1, before: -mpq(growth)}, 0)
        before = left
    return draft


def saving(periods, growth):
    """Add to a growing capital. The solution itself compounds."""
    draft = Draft(maximize=True)
    before = draft.add_column(1, upper=1)
    for _ in range(periods):
        held = draft.add_column(1)
        draft.add_row({held: 1, before: -mpq(growth)}, upper=1)
        before = held
    return draft


def investing(periods, growth):
    """Split a capital between a fixed and a changing rate, for the most at the end."""
    rng, draft = random.Random(0), Draft(maximize=True)
    returns = {draft.add_column(upper=100): -1}
    for period in range(1, periods + 1):
        fixed, changing = (draft.add_column(int(period == periods)) for _ in range(2))
        draft.add_equation({fixed: 1, changing: 1} | returns, 0)
        returns = {fixed: -mpq(growth), changing: -mpq(rng.randint(95, 110), 100)}
    return draft
