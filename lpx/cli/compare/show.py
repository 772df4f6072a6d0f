"""Print the table of `lpx compare` for people."""

from lpx.cli import terminal
from lpx.cli.batch.job import Outcome, Record
from lpx.cli.compare.request import Request
from lpx.cli.numbers import duration, shortened
from lpx.cli.terminal import Description, Piece, Table, counted
from lpx.core.clock import LOCATED


def blank_record(request: Request) -> Record:
    """The JSON fields of `lpx compare`, with the values that they keep if the work fails."""
    return {
        **dict.fromkeys(("sense", "relaxed", "rows", "columns", "nonzeros", "seconds")),
        "textbook": request.textbook,
        "strategies": [],
        "complexity": None,
        "warnings": [],
    }


def show(outcome: Outcome) -> None:
    record = outcome.record
    if record.get("status") == "error" and not record["strategies"]:
        return
    result = answer(record["strategies"]) + terminal.relaxation_mark(record)
    terminal.line((record["file"], "bold"), ": ", (result, "bold"))
    fields = [*_about_model(record), *_stops(record)]
    terminal.describe(Description(fields, [_table(record["strategies"])]))


def answer(rows: list[Record]) -> str:
    """The status and optimum of the first row with a proof. Checked proofs cannot differ."""
    for row in rows:
        if row["finished_by"]:
            return f"{row['status']} {shortened(row['objective'] or '')}".rstrip()
    return "nothing is proven"


def _about_model(record: Record) -> list[tuple[str, str]]:
    if record["rows"] is None:
        return []
    fields = [("model", terminal.model_size(record))]
    if record["textbook"]:
        fields.append(("mode", "textbook"))
    if found := record["complexity"]:
        text = (
            f"{counted(found['total'], 'straight line')} for "
            f"{counted(found['coordinates'], 'coordinate')}, "
            f"at most {found['largest']:,} for any one"
        )
        if found["unbounded"]:
            text += f"; {found['unbounded']:,} more left out as unbounded"
        fields.append(("complexity", text))
    return fields


def _stops(record: Record) -> list[tuple[str, str]]:
    """Why there is no proof, once for all the strategies that share the reason."""
    names: dict[str, list[str]] = {}
    for row in record["strategies"]:
        if reason := row.get("limit") or row.get("error"):
            reason += f"; {LOCATED}" if row.get("optimum_located") else ""
            names.setdefault(reason, []).append(row["strategy"])
    stops = [("stopped", f"{', '.join(each)}: {reason}") for reason, each in names.items()]
    if "limit" in record:
        stops.append(("cut short", record["limit"]))
    return stops


def _table(rows: list[Record]) -> Table:
    kinds = [kind for row in rows[:1] for kind in row["steps"]]
    kinds = [kind for kind in kinds if any(row["steps"][kind] for row in rows)]
    cells: list[list[Piece]] = [
        [
            row["strategy"],
            f"{row['iterations']:,}",
            *(f"{row['steps'][kind]:,}" if row["steps"][kind] else "-" for kind in kinds),
            row["finished_by"] or (f"({row['status']})", "yellow"),
            duration(row["seconds"]),
        ]
        for row in rows
    ]
    headers = ["strategy", "iterations", *kinds, "finished by", "time"]
    return Table(headers, cells, "<>" + ">" * len(kinds) + "<>")
