"""Lay a table out within a width. A row that does not fit is broken between cells, never in one."""

from collections.abc import Iterator, Sequence

# A text and its style.
Cell = tuple[str, str]

_GAP = 2
# A column of names is not made narrower than this to let the others fit.
_NARROWEST = 8


def table_lines(rows: Sequence[Sequence[Cell]], sides: str, room: int) -> Iterator[list[Cell]]:
    """Each line's cells with their padding. `sides` holds "<" or ">" for each column."""
    widths = [max(len(text) for text, _ in column) for column in zip(*rows, strict=True)]
    names = max(range(len(widths)), key=lambda k: widths[k] * (sides[k] == "<"))
    excess = sum(widths) + _GAP * len(widths) - room
    if excess > 0 and sides[names] == "<":
        widths[names] = max(widths[names] - excess, min(widths[names], _NARROWEST))
    for row in rows:
        yield from _lines_of(row, widths, sides, room)


def _lines_of(
    row: Sequence[Cell], widths: list[int], sides: str, room: int
) -> Iterator[list[Cell]]:
    line: list[Cell] = []
    used = edge = 0
    for (text, style), side, width in zip(row, sides, widths, strict=True):
        start = edge + _GAP + (width - len(text) if side == ">" else 0)
        edge += _GAP + width
        if not text:
            continue
        start = max(min(start, room - len(text)), 0)
        if line and start < used + _GAP:
            yield line
            line, used = [], 0
        line.append((" " * (start - used) + text, style))
        used = start + len(text)
    yield line
