"""A name and a value on each line, as Gurobi, MIPLIB, SCIP and SoPlex write them."""

import re

from lpx.io.answers.listing import (
    NO_OPTIMUM,
    Entry,
    Listing,
    SolutionFile,
    no_solution,
    statuses_in,
)
from lpx.io.errors import quoted, unknown_layout

_STATUS = re.compile(r"solution status:.*|=(infeas|unbounded)=", re.I)
_OBJECTIVE = re.compile(r"(?:=obj=|#?\s*objective value\s*[:=])\s*(\S+)", re.I)
_NO_SOLUTION = re.compile(r"no (solution|primal .*) available\.?", re.I)
_SOPLEX_RAY = "Primal ray (name, value):"
_SOPLEX_FRAME = re.compile(r"Primal solution \(name, value\):|All other variables are zero.*")
_SCIP_COST = re.compile(r"\s+\(obj:[^)]*\)$")
_NUMBER = re.compile(r"[+-]?[0-9.]+(?:[eE][+-]?[0-9]+|/[0-9]+)?")


def read_name_value(file: SolutionFile) -> Listing:
    """This is the layout of last resort, so a line that does not fit it means an unknown one."""
    entries, objective, is_framed = [], None, False
    for number, line in file.lines:
        *name, value = _SCIP_COST.sub("", line).rsplit(None, 1)
        if name and name[0] in file.columns:
            entries.append(Entry(number, name[0], value))
        elif line == _SOPLEX_RAY:
            return Listing(statuses=("unbounded",))
        elif _STATUS.fullmatch(line) and statuses_in(line):
            return Listing(statuses=statuses_in(line))
        elif _NO_SOLUTION.fullmatch(line):
            if is_framed:
                raise no_solution()
            return Listing(statuses=NO_OPTIMUM)
        elif stated := _OBJECTIVE.match(line):
            if stated[1].lstrip("+-") == "infinity":
                return Listing(statuses=("unbounded",))
            objective = objective or (number, stated[1])
        elif _STATUS.fullmatch(line) or _SOPLEX_FRAME.fullmatch(line):
            is_framed = True
        elif line[0] == "#":
            continue
        elif name and _is_word(name[0]) and _NUMBER.fullmatch(value):
            entries.append(Entry(number, name[0], value))
        else:
            cause = f"expected a name and a value, found {quoted(line)}"
            raise unknown_layout(file.label, cause, number)
    if not (entries or objective or is_framed):
        raise unknown_layout(file.label, "it holds only comments")
    return Listing(entries, objective)


def _is_word(text: str) -> bool:
    """Whether the text could be a column of another model: no number, heading or sentence."""
    return len(text.split()) == 1 and not _NUMBER.fullmatch(text) and text[-1] not in ":=,;"
