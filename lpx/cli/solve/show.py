"""Print the results of `lpx solve` for people."""

from collections import Counter

from lpx.cli import terminal
from lpx.cli.batch.job import Outcome, Record
from lpx.cli.exits import ExitCode
from lpx.cli.numbers import duration, power_of_ten, shortened
from lpx.cli.solve.request import Request
from lpx.cli.terminal import Description, Piece, counted
from lpx.core.clock import LOCATED

_STYLES = {
    "optimal": "bold green",
    "infeasible": "bold cyan",
    "unbounded": "bold cyan",
    "limit": "bold yellow",
    "error": "bold red",
}
_FINISHES = {
    "presolve": "presolve alone",
    "step": "its own last step",
    "rounding": "rounding an iterate",
    "zoom": "a zoom",
    "pivots": "exact pivots",
}


def blank_record(strategy: str) -> Record:
    """The JSON fields of `lpx solve`, with the values that they keep if the work fails."""
    return {
        **dict.fromkeys(("status", "sense", "relaxed", "objective", "objective_float")),
        "strategy": strategy,
        "finished_by": None,
        "iterations": 0,
        "steps": dict.fromkeys(("affine", "lls", "circuit", "oracle", "zoom", "pivot"), 0),
        **dict.fromkeys(("log10_kappa", "rows", "columns", "nonzeros", "seconds")),
        "warnings": [],
    }


def show(request: Request, outcome: Outcome) -> None:
    record = outcome.record
    heading: list[Piece] = [(record["file"], "bold"), ": ", _status(record)]
    mark = terminal.relaxation_mark(record), "bold"
    if outcome.code == ExitCode.REJECTED:
        heading.append((f", but {request.expect} was expected", "bold red"))
    if record["status"] == "error":
        if not request.alone:
            terminal.line(*heading)
    elif request.describe:
        fields, tables = outcome.details or Description()
        terminal.line(*heading, mark)
        terminal.describe(Description([*fields, *_limit(record), *_run_summary(record)], tables))
    else:
        terminal.line(*heading, f" {record['objective']}" if record["objective"] else "", mark)


def summarise(records: list[Record]) -> None:
    rows: list[list[Piece]] = [
        [
            record["file"],
            _status(record, terminal.relaxation_mark(record)),
            _objective(record),
            f"{record['iterations']:,}",
            duration(record["seconds"]),
        ]
        for record in records
    ]
    terminal.line(err=True)
    terminal.table(["model", "status", "objective", "iterations", "time"], rows, "<<>>>", err=True)
    counts = Counter(record["status"] for record in records)
    tally = ", ".join(f"{counts[status]:,} {status}" for status in _STYLES if counts[status])
    terminal.line((f"  {counted(len(records), 'model')}: {tally}", "bold"), err=True)


def _status(record: Record, mark: str = "") -> Piece:
    return record["status"] + mark, _STYLES[record["status"]]


def _objective(record: Record) -> str:
    if record["objective_float"]:
        return f"{record['objective_float']:.12g}"
    return shortened(record["objective"] or "")


def _limit(record: Record) -> list[tuple[str, str]]:
    if record["status"] != "limit":
        return []
    state = LOCATED if record.get("optimum_located") else "nothing is proven"
    fields = [("stopped", f"{record['limit']}; {state}")]
    if (estimate := record.get("unproven_objective")) is not None:
        fields.append(("unproven", f"the objective was near {estimate:.10g} at the last iterate"))
    return fields


def _run_summary(record: Record) -> list[tuple[str, str]]:
    method = record["strategy"]
    if record["finished_by"]:
        method += f", finished by {_finish(record)}"
    fields = [("method", method)]
    if record["rows"] is not None:
        fields.append(("model", terminal.model_size(record)))
    if record["log10_kappa"] is not None:
        largest = power_of_ten(record["log10_kappa"])
        fields.append(("kappa", f"the largest circuit imbalance met on the way is {largest}"))
    effort = f"{duration(record['seconds'])}, {counted(record['iterations'], 'iteration')}"
    if kinds := [f"{count:,} {kind}" for kind, count in record["steps"].items() if count]:
        effort += f" ({', '.join(kinds)})"
    return [*fields, ("time", effort)]


def _finish(record: Record) -> str:
    if record["finished_by"] == "step" and record["steps"]["lls"]:
        return "a full LLS step"
    if record["strategy"] == "simplex":
        return "solving its basis exactly"
    return _FINISHES[record["finished_by"]]
