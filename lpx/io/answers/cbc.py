"""The layout of CBC and Clp: a status, then an index, a name, a value and a dual value a line."""

import re

from lpx.io.answers.listing import Entry, Listing, SolutionFile, no_solution, statuses_in
from lpx.io.errors import quoted

_HEADER = re.compile(r"([A-Z].*?) - objective value\s+(\S+)")
# Two stars mark a value outside its bounds.
_ENTRY = re.compile(r"(?:\*\*\s*)?([0-9]{1,10})\s+(.*\S)\s+(\S+)\s+\S+")


def read_cbc(file: SolutionFile) -> Listing | None:
    (first, heading), *lines = file.lines
    if not (header := _HEADER.fullmatch(heading)):
        return None
    if statuses := statuses_in(header[1]):
        return Listing(statuses=statuses)
    if "no integer solution" in header[1]:
        raise no_solution()
    entries, last = list[Entry](), -1
    for number, line in lines:
        if not (fields := _ENTRY.fullmatch(line)):
            cause = f"expected an index, a name and two values, found {quoted(line)}"
            raise file.error(number, cause)
        # If the rows are listed too they come first, and the columns are counted from 0 again.
        if int(fields[1]) <= last:
            entries.clear()
        last = int(fields[1])
        entries.append(Entry(number, fields[2], fields[3]))
    only_rows = set(file.model.row_names) - set(file.columns)
    entries = [entry for entry in entries if entry.column not in only_rows]
    # Some versions state a maximum with the opposite sign.
    return Listing(entries, (first, header[2]), is_unsigned=file.model.maximize)
