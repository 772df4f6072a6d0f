"""Row and column names made unique, and made legal for the format that is being written."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterable
from dataclasses import replace

from lpx.core.model import Model
from lpx.io.errors import quoted
from lpx.io.text.document import counted_warning

# In bytes. Hardly any solver reads a longer name.
_LONGEST_NAME = 255
# With names up to this length, a line of MPS still fits the buffers of CBC and SoPlex.
PORTABLE_NAME = 100
# What a shortened name keeps of each end. With a checksum and a suffix it is then portable.
_KEPT_BYTES = 40


class Namespace:
    """A set of names in use. `claim` adds one, with `_2`, `_3` and so on if it is taken."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._last_suffix: dict[str, int] = {}

    def claim(self, wanted: str) -> str:
        name = wanted
        while name in self._taken:
            self._last_suffix[wanted] = suffix = self._last_suffix.get(wanted, 1) + 1
            name = f"{wanted}_{suffix}"
        self._taken.add(name)
        return name


def made_unique(names: list[str]) -> list[str]:
    """The same list if its names are distinct, else one in which later ones have a suffix."""
    if len(set(names)) == len(names):
        return names
    return list(map(Namespace().claim, names))


def as_word(name: str) -> str:
    """The name with `_` for each blank, control or invisible character."""
    if name.isprintable() and " " not in name:
        return name or "_"
    return "".join(c if c.isprintable() and c != " " else "_" for c in name)


def made_legal(names: list[str], legal_name: Callable[[str], str]) -> list[str]:
    """The names after `legal_name`, all distinct. In a collision, an unchanged name wins."""
    legal = list(map(legal_name, names))
    if changed := [k for k, name in enumerate(names) if legal[k] != name]:
        space = Namespace(new for old, new in zip(names, legal, strict=True) if old == new)
        for k in changed:
            legal[k] = space.claim(legal[k])
    return made_unique(legal)


def positions_by_spelling(names: list[str]) -> dict[str, int]:
    """Each name's position, also by the name without its blanks or with `_` for them."""
    spellings = [name.replace(" ", "") for name in names], made_legal(names, as_word), names
    return {name: k for spelling in spellings for k, name in enumerate(spelling)}


def shortened(name: str, longest: int = _LONGEST_NAME) -> str:
    """The name, or if it is too long its two ends round a checksum of the whole."""
    data = name.encode()
    if len(data) <= longest:
        return name
    head, tail = (end.decode(errors="ignore") for end in (data[:_KEPT_BYTES], data[-_KEPT_BYTES:]))
    return f"{head}_{zlib.crc32(data):08x}_{tail}"


def with_legal_names(model: Model, legal_name: Callable[[str], str], warnings: list[str]) -> Model:
    """The model with legal names and a named objective. Appends a warning if a name changes."""

    def fitting(name: str) -> str:
        legal = legal_name(name)
        short = shortened(legal)
        return legal if short == legal else legal_name(short)

    rows, columns = made_legal(model.row_names, fitting), made_legal(model.column_names, fitting)
    objective = Namespace(rows).claim(fitting(model.objective_name or "obj"))
    old = [*model.column_names, *model.row_names, model.objective_name or objective]
    new = [*columns, *rows, objective]
    if changes := [pair for pair in zip(old, new, strict=True) if pair[0] != pair[1]]:
        example = f"{quoted(changes[0][0])} by {quoted(changes[0][1])}"
        message = "a name that this format cannot hold is replaced"
        warnings.append(counted_warning(message, len(changes), example))
    long = [name for name in new if len(name.encode()) > PORTABLE_NAME]
    warn_of_kept(f"a name of more than {PORTABLE_NAME} bytes", long, warnings)
    return replace(model, row_names=rows, column_names=columns, objective_name=objective)


def warn_of_kept(kind: str, names: list[str], warnings: list[str]) -> None:
    """Warn of names that are legal, and so stay, but that not all solvers read."""
    if names:
        message = f"{kind} is kept, though some solvers refuse or misread it"
        warnings.append(counted_warning(message, len(names), f"for {quoted(names[0])}"))
