"""HiGHS's basis files: a version, `Valid`, and then the statuses of the columns and of the rows.

Each list follows a heading with its length, such as `# Columns 3`. Version 1 has a list's codes on
one line, in the model's order. Version 2 has a line for each name and its code.
"""

import re

from lpx.core.basis import BASIC, LOWER, UPPER
from lpx.core.clock import checkpoint
from lpx.io.basis.fitting import NONBASIC, Fitting, Kind, unnamed_rows
from lpx.io.errors import FileError, quoted
from lpx.io.text.document import Document

HEADER = re.compile(r"\s*HiGHS(?:_basis_file)?\s+v(\d+)\s*", re.IGNORECASE)
# The last two are `kZero`, of a free variable, and `kNonbasic`.
_STATUSES = {"0": LOWER, "1": BASIC, "2": UPPER, "3": NONBASIC, "4": NONBASIC}
_HEADING = re.compile(r"\s*#\s*(column|row)s\s+(\d{1,18})\s*", re.IGNORECASE)

Lines = list[tuple[int, str]]


def read_highs_basis(document: Document, lines: Lines, fitting: Fitting) -> None:
    """`lines` are those that are not blank, with their numbers."""
    header = HEADER.fullmatch(lines[0][1])
    assert header is not None
    if header[1] not in ("1", "2"):
        raise document.error(lines[0][0], "lpx reads the versions 1 and 2 of HiGHS's basis files")
    if [text.strip().lower() for _, text in lines[1:2]] != ["valid"]:
        raise document.error(lines[:2][-1][0], "the file holds no basis: expected Valid")
    starts = [k for k, (_, text) in enumerate(lines) if _HEADING.fullmatch(text)]
    if starts[:1] != [2] and len(lines) > 2:
        raise document.error(lines[2][0], "expected '# Columns' and their number")
    if len(starts) < 2:
        raise FileError(document.label, "there is no '# Rows': it may be cut off", lines[-1][0])
    _read_list(document, "column", lines[2 : starts[1]], header[1] == "2", fitting)
    _read_list(document, "row", lines[starts[1] :], header[1] == "2", fitting)


def _read_list(
    document: Document, kind: Kind, lines: Lines, has_names: bool, fitting: Fitting
) -> None:
    (first, title), *rest = lines
    heading = _HEADING.fullmatch(title)
    if heading is None or heading[1].lower() != kind:
        raise document.error(first, f"expected the heading of the {kind}s")
    if has_names:
        entries = [_named_entry(document, number, text) for number, text in rest]
    else:
        codes = [(number, code) for number, text in rest for code in text.split()]
        entries = [(number, f"{kind[0]}{k}", code) for k, (number, code) in enumerate(codes)]
    if len(entries) != int(heading[2]):
        raise document.error(first, f"this number is not that of the list below, {len(entries)}")
    names = fitting.model.column_names if kind == "column" else fitting.model.row_names
    listed = [name for _, name, _ in entries]
    made_up = _made_up(kind, listed, fitting) if has_names else range(len(entries))
    for k, (number, name, code) in enumerate(entries):
        checkpoint()
        if code not in _STATUSES:
            raise document.error(number, f"expected a status from 0 to 4, not {quoted(code)}")
        own = names[k] if k in made_up and k < len(names) else name
        fitting.place((kind, own, _STATUSES[code]), line=number)


def _made_up(kind: Kind, listed: list[str], fitting: Fitting) -> set[int]:
    """The positions whose names HiGHS made up, such as `r0` or `HiGHS_R0` for the first row.

    A modeller may choose such names too. So one counts only if the model's row at that position is
    unnamed, or if the whole list is of this form and the model has none of its names.
    """
    candidates = {
        k
        for k, name in enumerate(listed)
        if name in (f"{kind[0]}{k}", f"HiGHS_{kind[0].upper()}{k}")
        and fitting.position(kind, name) is None
    }
    if len(candidates) == len(listed):
        return candidates
    return candidates.intersection(unnamed_rows(fitting.model.row_names) if kind == "row" else ())


def _named_entry(document: Document, number: int, text: str) -> tuple[int, str, str]:
    if len(fields := text.strip().rsplit(maxsplit=1)) != 2:
        raise document.error(number, "expected a name and its status")
    return number, fields[0], fields[1]
