"""Fit statuses by name to a model, which need not be the one that they were found for."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from lpx.core.arrays import is_finite
from lpx.core.basis import BASIC, LOWER, NEAREST_ZERO, STATUS_NAMES, UPPER, Basis
from lpx.core.model import Model
from lpx.io.constant_column import is_constant_column
from lpx.io.errors import quoted
from lpx.io.names import positions_by_spelling
from lpx.io.text.document import counted_warning

Kind = Literal["column", "row"]
# A basis, unless nothing fits; and the warnings.
Fitted = tuple[Basis | None, list[str]]

# The status of a column or row that is nonbasic at whichever bound it has.
NONBASIC = -1


class Fitting:
    """A basis in the making. Until they are placed, columns are nonbasic and rows are basic.

    A position counts the columns and then the rows. `label` names the start in warnings.
    """

    def __init__(self, model: Model, label: str) -> None:
        self.model, self._label = model, label
        columns, rows = model.column_names, model.row_names
        by_row = _row_aliases(rows) | positions_by_spelling(rows)
        self._positions = {
            "column": positions_by_spelling(columns),
            "row": {name: len(columns) + i for name, i in by_row.items()},
        }
        self._has_lower, self._has_upper = map(is_finite, model.limits())
        self._status = np.repeat(np.array([NONBASIC, BASIC], np.int8), [len(columns), len(rows)])
        self._placed: set[int] = set()
        self._misfits: dict[str, list[str]] = {}

    def position(self, kind: Kind, name: str) -> int | None:
        return self._positions[kind].get(name)

    def place(self, *members: tuple[Kind, str, int], line: int | None = None) -> None:
        """Give each name its status, or none of them if one is unknown or has a status already."""
        positions = []
        for kind, name, _ in members:
            if (k := self.position(kind, name)) is None:
                if not (kind == "column" and self.model.constant and is_constant_column(name)):
                    self._note(f"a {kind} that the model lacks is skipped", name, line)
                return
            if k in self._placed:
                self._note(f"a second status for a {kind} is skipped", name, line)
                return
            positions.append(k)
        for k, (_, name, status) in zip(positions, members, strict=True):
            if self.lacks_bound(k, status):
                self._note("a status at a bound that the model lacks is changed", name, line)
            self._status[k] = status
            self._placed.add(k)

    def lacks_bound(self, position: int, status: int) -> bool:
        return (
            status in (LOWER, UPPER)
            and not ((self._has_lower if status == LOWER else self._has_upper)[position])
        )

    def finished(self) -> Fitted:
        """A nonbasic member without the stated bound goes to the one that it has, or to zero."""
        warnings = [
            f"{self._label}: {counted_warning(message, len(places), places[0])}"
            for message, places in self._misfits.items()
        ]
        if warnings and not self._placed:
            return None, [*warnings, f"{self._label} is not used: nothing in it fits the model"]
        stated, has_lower, has_upper = self._status, self._has_lower, self._has_upper
        cases = [stated == BASIC, has_upper & ((stated == UPPER) | ~has_lower), has_lower]
        status = np.select(cases, [BASIC, UPPER, LOWER], NEAREST_ZERO).astype(np.int8)
        return Basis.of(status, self.model.matrix.columns), warnings

    def _note(self, message: str, name: str, line: int | None) -> None:
        place = f"for {quoted(name)}" + ("" if line is None else f" on line {line}")
        self._misfits.setdefault(message, []).append(place)


def unnamed_rows(names: list[str]) -> list[int]:
    """The rows whose names are those that the reader gives to the unnamed rows of an LP file."""
    return [i for i, name in enumerate(names) if name == f"R{i + 1}"]


def _row_aliases(names: list[str]) -> dict[str, int]:
    """The unnamed rows of an LP file, by the names that SoPlex, CPLEX and Clp give them."""
    unnamed = unnamed_rows(names)
    return {alias: i for i in unnamed for alias in (f"C{i + 1}", f"c{i + 1}", f"cons{i}")}


def fit_statuses(statuses: Mapping[str, Mapping[str, str]], model: Model) -> Fitted:
    """From the field `basis` of a result."""
    fitting = Fitting(model, "the start")
    kind: Kind
    for kind in ("column", "row"):
        for name, word in statuses[f"{kind}s"].items():
            fitting.place((kind, name, STATUS_NAMES.index(word)))
    return fitting.finished()
