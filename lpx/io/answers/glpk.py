"""GLPK's two layouts: the plain one of `glpsol --write`, and the report of `--output`."""

import re
from itertools import dropwhile

from lpx.io.answers.listing import NO_OPTIMUM, Entry, Listing, SolutionFile
from lpx.io.constant_column import CONSTANT_COLUMN
from lpx.io.errors import quoted

# The kind of solution, the numbers of rows and columns, one or two statuses, and the objective.
_SUMMARY = re.compile(r"s (bas|ipt|mip) [0-9]+ ([0-9]{1,10}) ([a-z](?: [a-z])?) (\S+)")
_PLAIN_STATUSES = {
    **dict.fromkeys(("n", "n f", "n i", "n n", "n u"), ("infeasible",)),
    "i n": NO_OPTIMUM,
    "f n": ("unbounded",),
}
_UNBOUNDED_COMMENT = re.compile(r"\nc Status: +UNBOUNDED")
_REPORT_HEADER = re.compile(
    r"\s*Problem:.*\nRows:.*\nColumns: *([0-9]{1,10}).*\nNon-zeros:.*\nStatus: *(.*)\n"
    r"Objective: *(?:.* = )?(\S+)"
)
_REPORT_STATUSES = {
    **dict.fromkeys(("INFEASIBLE (FINAL)", "INTEGER EMPTY"), ("infeasible",)),
    "UNBOUNDED": ("unbounded",),
}
_BASIS_HEADING = re.compile(r"Column name +St ")
# An index, a name, a basis status or the star of an integer column, and the value.
_REPORT_ENTRY = re.compile(r"[0-9]+ (\S+)\s+(?:(?:B|N[LUFS]|\*)\s+)?(\S+)")


def read_glpk_plain(file: SolutionFile) -> Listing | None:
    """This layout has no names, so its columns are taken in the model's order."""
    lines = list(dropwhile(lambda line: line[1].split()[0] == "c", file.lines))
    if not lines or not (summary := _SUMMARY.fullmatch(lines[0][1])):
        return None
    kind, count, status, objective = summary.groups()
    # HiGHS, which imitates this layout, says so only in a comment.
    if _UNBOUNDED_COMMENT.search(file.text):
        return Listing(statuses=("unbounded",))
    # Status "u" is undefined. The interior point method calls an unbounded model infeasible.
    if status[0] == "u" or (kind, status) == ("ipt", "n"):
        return Listing(statuses=NO_OPTIMUM)
    if status in _PLAIN_STATUSES:
        return Listing(statuses=_PLAIN_STATUSES[status])
    names = file.model.column_names
    if file.model.constant and int(count) == len(names) + 1:
        names = [*names, CONSTANT_COLUMN]
    if int(count) != len(names):
        raise file.error(lines[0][0], f"it has {count} columns, but the model has {len(names)}")
    entries, at = list[Entry](), 3 if kind == "bas" else 2
    for number, line in (each for each in lines if each[1].startswith("j ")):
        fields, position = line.split(), len(entries)
        if len(fields) <= at or fields[1] != str(position + 1) or position == len(names):
            raise file.error(number, f"expected column {position + 1}, found {quoted(line)}")
        entries.append(Entry(number, names[position], fields[at]))
    return _whole(file, Listing(entries, (lines[0][0], objective)), len(names))


def read_glpk_report(file: SolutionFile) -> Listing | None:
    if not (header := _REPORT_HEADER.match(file.text)):
        return None
    status = header[2].strip()
    is_interior = not _BASIS_HEADING.search(file.text)
    if status.endswith("UNDEFINED") or (status == "INFEASIBLE (FINAL)" and is_interior):
        return Listing(statuses=NO_OPTIMUM)
    if status in _REPORT_STATUSES:
        return Listing(statuses=_REPORT_STATUSES[status])
    table = list(dropwhile(lambda line: not line[1].startswith("No. Column name"), file.lines))
    entries, rest = [], iter(table[2:])
    for number, line in rest:
        if not line[0].isdigit():
            break
        if len(line.split()) == 2:  # A long name has a line to itself.
            line += " " + next(rest, (0, ""))[1]
        if not (fields := _REPORT_ENTRY.match(line)):
            raise file.error(number, f"expected a column of GLPK's report, found {quoted(line)}")
        entries.append(Entry(number, fields[1], fields[2]))
    return _whole(file, Listing(entries, (file.lines[5][0], header[3])), int(header[1]))


def _whole(file: SolutionFile, listing: Listing, columns: int) -> Listing:
    if len(listing.entries) != columns:
        cause = f"it lists {len(listing.entries)} of its {columns} columns, so it may be cut off"
        raise file.error(file.lines[-1][0], cause)
    return listing
