"""Models that defeat floating point: ties, near ties, thin and huge sets, and extreme numbers."""

from gmpy2 import mpq

from tests.support.models import INF
from tests.support.nasty.draft import (
    Draft,
    Row,
    combination,
    hair,
    moved,
    nearby,
    short_decimal,
    sign,
    small_integer,
    ten_to,
)
from tests.support.nasty.planted import STATUSES, plant_optimum, planted
from tests.support.nasty.variants import rescale


def degenerate(rng, size):
    return planted(rng, size, rng.choice(STATUSES))


def rank_deficient(rng, size):
    return planted(rng, size, rng.choice(STATUSES), dependent=rng.choice((0.2, 0.5)))


def nudged(rng, size):
    """A tied model in which a few bounds, costs or coefficients are moved by a hair."""
    draft = planted(rng, size, rng.choice(STATUSES), rng.choice((0, 0.3)), margin=0)
    for _ in range(rng.randint(1, 2 + size // 10)):
        amount = sign(rng) * hair(rng)
        row, column = rng.choice(draft.rows), rng.choice(draft.columns)
        part = rng.choice(("row", "column", "cost", "entry"))
        if part == "cost":
            column.cost += amount
        elif part == "entry" and row.entries:
            row.entries[rng.choice(list(row.entries))] += amount
        else:
            item = row if part == "row" else column
            item.lower, item.upper = moved(item.lower, amount), moved(item.upper, amount)
    return draft


def by_a_hair(rng, size):
    """Feasible or infeasible, bounded or unbounded, by a hair."""
    return planted(rng, size, rng.choice(STATUSES[1:]), margin=sign(rng) * hair(rng))


def no_interior(rng, size):
    """Several inequalities together force equality, though none does alone."""
    draft = planted(rng, size, "infeasible", margin=0)
    for row in list(draft.rows):
        if row.lower == row.upper and rng.random() < 0.5:
            extra = draft.add_column(cost=small_integer(rng))
            draft.add_row(row.entries | {extra: 1}, upper=row.upper)
            row.upper = INF
    return draft


def huge_face(rng, size):
    """The optimal face has a ray, which a far bound may cut off."""
    draft = planted(rng, size, "unbounded", margin=0)
    if rng.random() < 0.6:
        far = ten_to(rng.randint(8, 30))
        for column in draft.columns:
            column.lower, column.upper = max(column.lower, -far), min(column.upper, far)
        draft.columns[-1].cost -= rng.choice((0, 0, 1, hair(rng)))
    return draft


def nearly_dependent(rng, size):
    """Some rows are a hair away from combinations of others."""
    base = planted(rng, size, dependent=0.4)
    draft = Draft(rows=[Row(row.entries) for row in base.rows])
    amount = hair(rng)
    for row in draft.rows:
        if row.entries and rng.random() < min(0.5, 10 / size):
            row.entries[rng.choice(list(row.entries))] += sign(rng) * amount
    plant_optimum(rng, draft, [mpq(rng.randint(0, 3)) for _ in base.columns])
    return draft


def wide_range(rng, size):
    """Coefficients over forty orders of magnitude, in a way that no scaling undoes."""

    def coefficient(rng):
        extreme = rng.random() < min(0.7, 15 / size)
        return short_decimal(rng) * ten_to(rng.randint(-20, 20) if extreme else 0)

    return planted(rng, size, rng.choice(("optimal", *STATUSES)), coefficient=coefficient)


def beyond_doubles(rng, size):
    """Numbers near 1e±400, through the units or in the matrix itself."""
    status = rng.choice(("optimal", *STATUSES))
    if rng.random() < 0.5:
        return rescale(rng, planted(rng, size, status), digits=400)

    def coefficient(rng):
        extreme = rng.random() < min(0.2, 1 / size)
        return small_integer(rng) * ten_to(sign(rng) * rng.randint(310, 420) if extreme else 0)

    margin = rng.choice((1, ten_to(-400)))
    return planted(rng, size, status, coefficient=coefficient, margin=margin)


def hilbert(rng, size):
    """Blocks of Hilbert matrices, whose condition number grows thirtyfold with each row."""
    draft, n = Draft(), 0
    while len(draft.rows) < size:
        order = min(size, rng.randint(4, 14))
        width = order + rng.randint(0, 4)
        link = nearby(rng, n, n, 1)
        for i in range(order):
            block = {n + j: mpq(1, i + j + 1) for j in range(width)}
            draft.add_row(combination([(1, block), (i == 0, dict.fromkeys(link, 1))]))
        n += width
    plant_optimum(rng, draft, [mpq(rng.randint(0, 3)) for _ in range(n)])
    return draft
