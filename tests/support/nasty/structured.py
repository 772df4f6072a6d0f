"""Models shaped like those that people solve."""

from gmpy2 import mpq

from tests.support.models import INF
from tests.support.nasty.draft import Draft, Row, hair, nearby, short_decimal, ten_to


def big_m(rng, size):
    """Fixed-charge supply: a site ships at most M times its opening, and shortfalls cost M."""
    big = ten_to(rng.randint(5, 20))
    draft = Draft()
    sites = [Row({}, upper=0) for _ in range(max(1, size // 2))]
    for site in sites:
        site.entries[draft.add_column(rng.randint(10, 500), 0, 1)] = -big
    for customer in range(len(sites)):
        served = {}
        for site in nearby(rng, customer, len(sites), rng.randint(2, 5)):
            j = draft.add_column(rng.randint(1, 9), 0, rng.choice((INF, INF, 20)))
            served[j] = sites[site].entries[j] = 1
        if rng.random() < 0.5:
            served[draft.add_column(big)] = 1
        draft.add_row(served, lower=rng.randint(1, 40))
    draft.rows += sites
    return draft


def metabolic(rng, size):
    """Steady-state fluxes. Growth takes metabolites, and reactions enzymes, at many scales."""
    draft = Draft(rows=[Row({}, 0, 0) for _ in range(size)], maximize=True)
    limit = rng.choice((1000, 10**6, INF))

    def react(stoichiometry, lower, upper, cost=0):
        j = draft.add_column(cost, lower, upper)
        for i, amount in stoichiometry.items():
            draft.rows[i].entries[j] = amount

    for i in range(size):
        if i == 0 or rng.random() < 0.1:
            react({i: -1}, -ten_to(rng.randint(-3, 2)), limit)
        elif rng.random() < 0.6:
            react({i: -1}, 0, limit)
        for _ in range(rng.randint(1, 2) if i else 0):
            made = {k: -rng.randint(1, 2) for k in nearby(rng, i, i, rng.randint(1, 2), reach=8)}
            if rng.random() < 0.3:
                made[rng.randrange(i)] = -ten_to(-rng.randint(3, 9))
            react(made | {i: rng.randint(1, 2)}, rng.choice((0, 0, -limit)), limit)
    needs = rng.sample(range(size), min(size, 2 + size // 10))
    biomass = {i: -abs(short_decimal(rng)) * ten_to(-rng.randint(0, 9)) for i in needs}
    react(biomass, rng.choice((0, 0, hair(rng))), INF, cost=1)
    return draft


def set_partitioning(rng, size):
    draft = Draft(rows=[Row({}, 1, 1) for _ in range(size)])
    subsets = [nearby(rng, rng.randrange(size), size, rng.randint(2, 6)) for _ in range(3 * size)]
    if rng.random() < 0.8:
        subsets += [range(i, min(i + 3, size)) for i in range(0, size, 3)]
    spread, upper = rng.choice((1, 3, 100)), rng.choice((1, INF))
    for subset in subsets:
        j = draft.add_column(rng.randint(1, spread), 0, upper)
        for i in subset:
            draft.rows[i].entries[j] = 1
    return draft


def assignment(rng, size):
    """The rows are dependent, every vertex is degenerate, and costs tie or nearly tie."""
    people = max(2, size // 2)
    draft = Draft(rows=[Row({}, 1, 1) for _ in range(2 * people)])
    spread, tiebreak = rng.choice((1, 3, 100)), rng.choice((0, hair(rng)))
    for person in range(people):
        for task in sorted({person, *nearby(rng, person, people, 8)}):
            j = draft.add_column(rng.randint(1, spread) + tiebreak * rng.randint(0, 9))
            draft.rows[person].entries[j] = draft.rows[people + task].entries[j] = 1
    return draft


def production(rng, size):
    """A staircase plan over periods, with stocks that spoil and a shared capacity."""
    products = rng.randint(2, 5)
    draft, stocks = Draft(), {}
    for _ in range(max(1, size // (products + 1))):
        hours = {draft.add_column(mpq(rng.randint(200, 900), 10), 0, 60): -1}
        for product in range(products):
            made, kept = draft.add_column(abs(short_decimal(rng))), draft.add_column(mpq(1, 4))
            balance = {made: 1, kept: -1, draft.add_column(500): 1}
            if product in stocks:
                balance[stocks[product]] = mpq(rng.randint(90, 100), 100)
            draft.add_equation(balance, rng.randint(0, 30))
            hours[made], stocks[product] = abs(short_decimal(rng)), kept
        draft.add_row(hours, upper=rng.randint(20, 90) * products)
    return draft


def flow(rng, nodes, arcs):
    """A least-cost flow on a random graph. A dear ring without capacities keeps it feasible."""
    supply = [rng.randint(-50, 50) for _ in range(nodes - 1)]
    draft = Draft(rows=[Row({}, s, s) for s in [*supply, -sum(supply)]])
    for arc in range(arcs):
        if arc < nodes:
            tail, head, j = arc, (arc + 1) % nodes, draft.add_column(10_000)
        else:
            tail, head = rng.sample(range(nodes), 2)
            j = draft.add_column(rng.randint(1, 1000), 0, rng.randint(1, 40))
        draft.rows[tail].entries[j], draft.rows[head].entries[j] = 1, -1
    return draft


def network(rng, size):
    return flow(rng, max(2, size), rng.randint(2, 6) * size)
