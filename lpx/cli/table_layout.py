"""Lay a table out within a width, with each cell whole and under its heading.

A long name pushes the rest of its row to the next line. A table that is still too wide is printed
in parts, one below the other, and each part repeats the labels of the rows.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

# A text and its style.
Cell = tuple[str, str]

_GAP = 2
# A column of names is not made narrower than this to let the others fit.
_NARROWEST = 8


def table_lines(rows: Sequence[Sequence[Cell]], sides: str, room: int) -> Iterator[list[Cell]]:
    """Each line's cells with their padding. `sides` holds "<" or ">" for each column.

    The first row holds the headings. The leading columns on the left side are the labels.
    """
    widths = [max(len(text) for text, _ in column) for column in zip(*rows, strict=True)]
    labels = range(min(max(len(sides) - len(sides.lstrip("<")), 1), len(sides) - 1))
    for count, part in enumerate(_parts(widths, sides, labels, room)):
        if count:
            yield []
        columns = [*labels, *part]
        own_sides = "".join(sides[k] for k in columns)
        own_widths = _narrowed([widths[k] for k in columns], own_sides, room)
        for row in rows:
            if any(row[k][0] for k in (part if count else columns)):
                yield from _lines_of([row[k] for k in columns], own_widths, own_sides, room)


def _parts(widths: list[int], sides: str, labels: range, room: int) -> list[range]:
    """The columns after the labels, in the fewest even parts that fit, or else one by one."""

    def fits(columns: list[int]) -> bool:
        own = _narrowed([widths[k] for k in columns], "".join(sides[k] for k in columns), room)
        return sum(own) + _GAP * len(own) <= room

    rest = range(len(labels), len(widths))
    for count in range(1, len(rest) + 1):
        cuts = (len(rest) * k // count for k in range(count + 1))
        parts = [rest[start:stop] for start, stop in pairwise(cuts)]
        if all(fits([*labels, *part]) for part in parts):
            break
    return parts


def _narrowed(widths: list[int], sides: str, room: int) -> list[int]:
    """The widths, with that of the names cut down as far as the room requires."""
    names = max(range(len(widths)), key=lambda k: widths[k] * (sides[k] == "<"))
    excess = sum(widths) + _GAP * len(widths) - room
    if excess <= 0 or sides[names] != "<":
        return widths
    narrowed = max(widths[names] - excess, min(widths[names], _NARROWEST))
    return [*widths[:names], narrowed, *widths[names + 1 :]]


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
