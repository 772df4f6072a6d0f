"""The repair of an infeasible model: changes to its limits that make it feasible."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from lpx.api.fields import Fields

# A negative change lowers the lower limit, and a positive one raises the upper limit. Limits that
# cross may need both, and then have the pair.
Change = Fraction | tuple[Fraction, Fraction]


@dataclass(frozen=True, eq=False)
class Repair(Fields):
    """The changes by name, the sum of their sizes, and the optimum after them if there is one."""

    _FIELDS = ("total", "rows", "columns", "objective")

    total: Fraction
    rows: Mapping[str, Change]
    columns: Mapping[str, Change]
    objective: Fraction | None

    def record(self) -> dict[str, Any]:
        def texts(changes: Mapping[str, Change]) -> dict[str, str | list[str]]:
            return {
                name: list(map(str, change)) if isinstance(change, tuple) else str(change)
                for name, change in changes.items()
            }

        return {
            "total": str(self.total),
            "rows": texts(self.rows),
            "columns": texts(self.columns),
            "objective": None if self.objective is None else str(self.objective),
        }
