"""HiGHS's raw, sparse and pretty layouts."""

import re
from itertools import dropwhile, takewhile

from lpx.io.answers.listing import Entry, Line, Listing, SolutionFile, no_solution, statuses_in
from lpx.io.errors import quoted

_COLUMNS = re.compile(r"# Columns (-?)\d+")
# Index, status, two bounds, primal, dual, type and name.
_PRETTY_ENTRY = re.compile(
    r"\d+\s+(?:[A-Z]{2}\s+)?\S+\s+\S+\s+(\S+)\s+(?:[-\d]\S*\s+)?"
    r"(?:(?:Continuous|Integer|Semi-\w+)\s+)?(.+)"
)


def read_highs(file: SolutionFile) -> Listing | None:
    first = file.lines[0][1]
    if first == "Model status":
        status = " ".join(line for _, line in file.lines[1:2])
        objective, entries = _after(file, "Objective "), _raw_entries
    elif first == "Columns":
        _, status = _after(file, "Model status:") or (0, "")
        objective, entries = _after(file, "Objective value:"), _pretty_entries
    else:
        return None
    if statuses := statuses_in(status):
        return Listing(statuses=statuses)
    return Listing(entries(file), objective)


def _after(file: SolutionFile, heading: str) -> Line | None:
    """The rest of the first line with this heading."""
    found = (
        (n, line[len(heading) :].strip()) for n, line in file.lines if line.startswith(heading)
    )
    return next(found, None)


def _raw_entries(file: SolutionFile) -> list[Entry]:
    """The primal values, under "# Columns N". A negative N says that each line ends in an index."""
    primal = takewhile(lambda line: not line[1].startswith(("# Rows", "# Dual")), file.lines)
    block = list(dropwhile(lambda line: not _COLUMNS.match(line[1]), primal))
    if not block:
        raise no_solution()
    (number, header), *lines = block
    count = header.split()[2]
    if count.lstrip("-") != str(len(lines)):
        raise file.error(number, f"{quoted(header)} is followed by {len(lines)} values")
    entries = []
    for number, line in lines:
        fields = line.rsplit(None, 1 + count.startswith("-"))
        if len(fields) < 2:
            raise file.error(number, f"expected a name and a value, found {quoted(line)}")
        entries.append(Entry(number, fields[0], fields[1]))
    return entries


def _pretty_entries(file: SolutionFile) -> list[Entry]:
    entries = []
    for number, line in takewhile(lambda line: line[1] != "Rows", file.lines[2:]):
        if not (fields := _PRETTY_ENTRY.fullmatch(line)):
            raise file.error(number, f"expected a column of HiGHS's table, found {quoted(line)}")
        entries.append(Entry(number, fields[2], fields[1]))
    return entries
