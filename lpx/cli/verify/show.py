"""Print the verdict of `lpx verify` for people."""

from lpx.cli import terminal
from lpx.cli.batch.job import Outcome, Record


def blank_record(solution: str) -> Record:
    """The JSON fields of `lpx verify`, with the values that they keep if the work fails."""
    return {
        "verified": False,
        "solution": solution,
        **dict.fromkeys(("status", "sense", "relaxed", "objective", "objective_float", "reason")),
        "warnings": [],
    }


def show(outcome: Outcome) -> None:
    record = outcome.record
    if record["status"] == "error":
        return
    verdict = (f"undecided: {record.get('limit')}", "bold yellow")
    if record["verified"]:
        verdict = ("verified", "bold green")
    elif record["reason"]:
        verdict = ("rejected", "bold red")
    # An audit's details open with the reason, where it has room to wrap.
    reason = f": {record['reason']}" if record["reason"] and outcome.details is None else ""
    terminal.line((record["solution"], "bold"), ": ", verdict, reason, _scope(record))
    if outcome.details is not None:
        terminal.describe(outcome.details)


def _scope(record: Record) -> str:
    """What exactly has been verified of an integer model."""
    if not (record["verified"] and record["relaxed"]):
        return ""
    if "violations" not in record:
        return terminal.relaxation_mark(record)
    if record["objective"] is None:
        return ""
    if record["proven_optimal"]:
        return " (an integer point, proven optimal)"
    if record["violations"]:
        return " (feasible and integer only within the tolerance, not proven optimal)"
    return " (a feasible integer point, not proven optimal)"
