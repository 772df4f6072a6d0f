"""Ways to disguise a model that keep its optimum."""

import random

from gmpy2 import mpq

from tests.support.models import INF
from tests.support.nasty.draft import Draft, Row, scaled_bounds, sign, small_integer, ten_to


def shuffle(rng, draft):
    order = rng.sample(range(len(draft.columns)), len(draft.columns))
    place = {old: new for new, old in enumerate(order)}
    draft.columns = [draft.columns[j] for j in order]
    rng.shuffle(draft.rows)
    for row in draft.rows:
        row.entries = {place[j]: a for j, a in row.entries.items()}
    return draft


def rescale(rng, draft, digits=None):
    """Change the unit of each row and column by up to `digits` powers of ten, and maybe sign."""
    digits = digits or rng.choice((3, 8, 20))
    return change_units(draft, lambda: sign(rng) * ten_to(rng.randint(-digits, digits)))


def in_other_units(model, seed, digits=9):
    """A `Model`, shuffled and rescaled."""
    rng = random.Random(seed)
    return rescale(rng, shuffle(rng, Draft.of(model)), digits).model(model.name)


def change_units(draft, draw_factor):
    units = [draw_factor() for _ in draft.columns]
    for column, unit in zip(draft.columns, units, strict=True):
        column.cost *= unit
        column.lower, column.upper = scaled_bounds(column, 1 / unit)
    draft.rows = [
        _multiple(
            Row({j: a * units[j] for j, a in row.entries.items()}, row.lower, row.upper),
            draw_factor(),
        )
        for row in draft.rows
    ]
    return draft


def duplicate_rows(rng, draft):
    for row in rng.choices(draft.rows, k=1 + len(draft.rows) // 4):
        draft.rows.insert(rng.randrange(len(draft.rows)), _multiple(row, small_integer(rng)))
    return draft


def _multiple(row, factor):
    return Row({j: a * factor for j, a in row.entries.items()}, *scaled_bounds(row, factor))


def dualise(rng, draft):
    """The dual has a row for each column, and a column for each finite bound."""
    maximize = draft.maximize
    if maximize:
        draft.turn_round()
    rows = [Row({}, column.cost, column.cost) for column in draft.columns]
    dual = Draft(rows=rows, maximize=True, constant=draft.constant)
    for row in draft.rows:
        _add_multipliers(dual, row, row.entries)
    for j, column in enumerate(draft.columns):
        if (column.lower, column.upper) == (0, INF):
            rows[j].lower = -INF
        else:
            _add_multipliers(dual, column, {j: mpq(1)})
    if maximize:
        dual.turn_round()
    return dual


def _add_multipliers(dual, item, entries):
    sides = [(item.lower, 0, INF), (item.upper, -INF, 0)]
    for bound, lower, upper in [(item.lower, -INF, INF)] if item.lower == item.upper else sides:
        if abs(bound) != INF:
            k = dual.add_column(bound, lower, upper)
            for j, a in entries.items():
                dual.rows[j].entries[k] = a
