"""Print the results of `lpx range` for people."""

from gmpy2 import mpq

from lpx.cli import terminal
from lpx.cli.batch.job import Outcome, Record
from lpx.cli.numbers import approximate, duration, exact_and_decimal, optimum_fields
from lpx.cli.range.gather import how_far
from lpx.cli.range.request import Request
from lpx.cli.terminal import Description, Table, counted

# What stands for a missing end, by side.
_INFINITE = {"low": "-inf", "high": "inf"}
_STYLES = {"optimal": "bold green", "limit": "bold yellow"}
# The digits of a decimal, and the length of an exact value, with which two of each fit a row.
_CELL_DIGITS = 10
_LONGEST_EXACT = 17


def show(request: Request, outcome: Outcome) -> None:
    record = outcome.record
    if record["status"] == "error":
        return
    status = record["status"], _STYLES.get(record["status"], "bold cyan")
    mark = terminal.relaxation_mark(record), "bold"
    value = f" {record['objective']}" if request.quiet and status[0] == "optimal" else ""
    terminal.line((record["file"], "bold"), ": ", status, value, mark)
    if request.quiet:
        _list_exactly(record)
        return
    tables = [_ranges_table(record["ranges"] or {}), _curves_table(record.get("curves") or {})]
    fields = [*_about_optimum(request, record), *_about_ranges(record, outcome.details)]
    if any(table.rows and not table.headers[-1].startswith("exact") for table in tables):
        fields.append(("values", "rounded here; --quiet and --json print them exactly"))
    if record["rows"] is not None:
        fields.append(("model", terminal.model_size(record)))
    effort = f"{duration(record['seconds'])}, {counted(record['solves'], 'checked solve')}"
    terminal.describe(Description([*fields, ("time", effort)], tables))


def _list_exactly(record: Record) -> None:
    for name, (low, high) in (record["ranges"] or {}).items():
        terminal.line(f"{name} {low or _INFINITE['low']} {high or _INFINITE['high']}")
    for name, curves in (record.get("curves") or {}).items():
        for side, curve in curves.items():
            for gap, end in curve:
                terminal.line(f"{name} {side} {gap} {end or _INFINITE[side]}")


def _about_optimum(request: Request, record: Record) -> list[tuple[str, str]]:
    if record["objective"] is None:
        return []
    gap = exact_and_decimal(mpq(record["gap"]), _CELL_DIGITS)
    if request.gap.is_percentage:
        gap += f", which is {approximate(request.gap.amount)}%"
    return [*optimum_fields(mpq(record["objective"]), record["sense"] == "max"), ("gap", gap)]


def _about_ranges(record: Record, asked: int) -> list[tuple[str, str]]:
    ranges = record["ranges"]
    if ranges is None:
        return [("ranges", "none, since the model has no optimum")]
    if record["status"] == "limit":
        state = "nothing is proven" if record["objective"] is None else how_far(record, asked)
        return [("stopped", f"{record['limit']}; {state}")]
    unbounded = sum(None in ends for ends in ranges.values())
    fixed = sum(low is not None and low == high for low, high in ranges.values())
    kinds = {"can move": len(ranges) - fixed - unbounded, "unbounded": unbounded, "fixed": fixed}
    tally = ", ".join(f"{count:,} {kind}" for kind, count in kinds.items() if count)
    return [("ranges", f"{len(ranges):,} proven" + (f": {tally}" if tally else ""))]


def _ranges_table(ranges: Record) -> Table:
    rows = [([name], [low or "-inf", high or "inf"]) for name, (low, high) in ranges.items()]
    return _table(["column"], ["low", "high"], rows)


def _curves_table(curves: Record) -> Table:
    rows = [
        (["", ""] if k else [name, side], [gap, end or _INFINITE[side]])
        for name, sides in curves.items()
        for side, curve in sides.items()
        for k, (gap, end) in enumerate(curve)
    ]
    return _table(["column", "end"], ["gap", "value"], rows)


def _table(labels: list[str], titles: list[str], rows: list[tuple[list[str], list[str]]]) -> Table:
    """Labels and decimals, and then the exact values if all of those are short."""
    fits = all(len(text) <= _LONGEST_EXACT for _, exact in rows for text in exact)
    headers = [*titles, *(f"exact {title}" for title in titles if fits)]
    cells = [[*names, *map(_decimal, exact), *(exact if fits else ())] for names, exact in rows]
    return Table([*labels, *headers], cells, "<" * len(labels) + ">" * len(headers))


def _decimal(exact: str) -> str:
    return exact if exact in _INFINITE.values() else approximate(mpq(exact), _CELL_DIGITS)
