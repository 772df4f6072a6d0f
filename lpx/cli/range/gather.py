"""Put the workers' shares of the columns together into one record."""

import time
from collections.abc import Sequence

from lpx.cli.batch.job import INTERRUPTED, Message, Outcome, Record, failed
from lpx.cli.exits import ExitCode
from lpx.cli.range.request import Request
from lpx.cli.terminal import counted

# The fields that map the names of columns to values.
_BY_NAME = ("ranges", "primal", "curves")


def blank_record(request: Request) -> Record:
    """The JSON fields of `lpx range`, with the values that they keep if the work fails."""
    return {
        **dict.fromkeys(("status", "sense", "objective", "objective_float", "gap")),
        **dict.fromkeys(name for name in _BY_NAME if request.curve or name != "curves"),
        **dict.fromkeys(("relaxed", "rows", "columns", "nonzeros")),
        "solves": 0,
        "seconds": None,
        "warnings": [],
    }


def how_far(record: Record, asked: int) -> str:
    """Such as "3 of 3 ranges proven, 1 with curves"."""
    state = f"{len(record['ranges']):,} of {counted(asked, 'range')} proven"
    return f"{state}, {len(record['curves']):,} with curves" if "curves" in record else state


class Gathering:
    """What the workers have proven so far. They all read the same model and find one optimum."""

    def __init__(self, request: Request) -> None:
        self._began = time.perf_counter()
        self._record = blank_record(request)
        self._found: dict[str, Record] = {name: {} for name in _BY_NAME if name in self._record}
        self._names: Sequence[str] = ()
        self._solves: dict[int, int] = {}
        self._worst: Outcome | None = None

    @property
    def has_failed(self) -> bool:
        """Whether a worker met an error, after which the others need not go on."""
        return self._worst is not None and "error" in self._worst.record

    def take(self, share: int, update: Message | Outcome | None) -> None:
        if isinstance(update, Outcome):
            self._add(share, update.record)
            if self._worst is None or "error" in update.record or update.code > self._worst.code:
                self._worst = update
        elif update is not None:
            self._add(share, update[1])

    def interrupt(self) -> None:
        self._worst = failed(ExitCode.LIMIT, INTERRUPTED, 0)

    def progress(self) -> str:
        if self._record["objective"] is None:
            return "reading" if self._record["rows"] is None else "finding the optimum"
        solves = counted(sum(self._solves.values()), "solve")
        return f"{how_far(self._found, len(self._names))}, {solves}"

    def outcome(self) -> Outcome:
        """The record with the worst status of any share. Its details are the number of columns."""
        assert self._worst is not None
        ending = self._worst.record
        record = self._record | {k: ending[k] for k in ("status", "limit", "error") if k in ending}
        if record["status"] in ("optimal", "limit"):
            for field, found in self._found.items():
                record[field] = {name: found[name] for name in self._names if name in found}
        record["solves"] = sum(self._solves.values())
        record["seconds"] = round(time.perf_counter() - self._began, 6)
        return Outcome(record, self._worst.code, len(self._names))

    def _add(self, share: int, news: Record) -> None:
        self._names = news.get("column_names", self._names)
        self._solves[share] = news.get("solves", self._solves.get(share, 0))
        for field, known in self._record.items():
            if field in self._found:
                self._found[field] |= news.get(field) or {}
            elif field == "warnings":
                known[:] = dict.fromkeys([*known, *news.get(field, ())])
            elif known is None:
                self._record[field] = news.get(field)
