"""Put the repair of an infeasible model into words and a table."""

from gmpy2 import mpq

from lpx.api.repair import Repair
from lpx.cli.numbers import approximate, exact_and_decimal, exact_cell
from lpx.cli.terminal import Description, Table, counted
from lpx.core.model import Model

# The largest changes fill a screen; --json has them all.
MOST_LISTED = 30
_DIGITS = 6


def describe_repair(model: Model, repair: Repair) -> Description:
    changes = [
        (kind, name, mpq(amount))
        for kind, by_name in (("row", repair.rows), ("column", repair.columns))
        for name, change in by_name.items()
        for amount in (change if isinstance(change, tuple) else [change])
    ]
    changes.sort(key=lambda change: -abs(change[2]))
    cut = f"; the largest {MOST_LISTED} follow, --json has all" * (len(changes) > MOST_LISTED)
    total = exact_and_decimal(mpq(repair.total), _DIGITS)
    after = "the model is unbounded"
    if repair.objective is not None:
        optimum = "maximum" if model.maximize else "minimum"
        after = f"the {optimum} is {exact_and_decimal(mpq(repair.objective))}"
    rows = [
        [
            kind,
            name,
            "lower" if amount < 0 else "upper",
            "+" * (amount > 0) + approximate(amount, _DIGITS),
            exact_cell(amount),
        ]
        for kind, name, amount in changes[:MOST_LISTED]
    ]
    return Description(
        [
            ("repair", f"move {counted(len(changes), 'limit')} by {total} in all{cut}"),
            ("after it", after),
        ],
        [Table(["kind", "name", "limit", "change", "exactly"], rows, "<<<>>")],
    )
