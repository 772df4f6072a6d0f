"""The values of one solve as optlang gives them out: the nearest floats, made when asked for."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, Literal

from lpx.api.exact_values import ValuesByName
from lpx.api.result import Result
from lpx.plugins.optlang_numbers import as_float

Part = Literal["primal", "reduced_cost", "activity", "dual"]


class Values:
    """A variable or constraint without a value gets NaN, as all do if there is no optimum.

    None would not do: cobrapy subtracts the values of an infeasible model.
    """

    def __init__(self, result: Result) -> None:
        self.result = result
        # The names under which the result has what was renamed since.
        self.former_names: dict[Any, str] = {}
        self._parts: dict[Part, dict[str, float]] = {}

    def of(self, owners: Iterable[Any], part: Part) -> list[float]:
        if part not in self._parts:
            self._parts[part] = self._by_name(part) if self.result.status == "optimal" else {}
        values, former = self._parts[part], self.former_names
        # Hashing a SymPy symbol costs more than all the rest.
        names = (former.get(each, each.name) if former else each.name for each in owners)
        return [values.get(name, math.nan) for name in names]

    def _by_name(self, part: Part) -> dict[str, float]:
        exact: ValuesByName = getattr(self.result, part)
        names = list(exact)
        nonzero = {names[k]: as_float(value) for k, value in exact.vector.nonzero_entries()}
        return dict.fromkeys(names, 0.0) | nonzero
