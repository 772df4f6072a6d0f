"""The settings of an optlang model."""

from __future__ import annotations

from functools import partial
from typing import Any

from optlang import interface

# cobrapy's defaults. It also takes the first as the size below which a flux counts as zero.
_TOLERANCES = dict.fromkeys(("feasibility", "optimality", "integrality"), 1e-7)


class Configuration(interface.MathematicalProgrammingConfiguration):  # type: ignore[misc]
    """`timeout` is in seconds, and a `verbosity` of 2 or more prints each outcome.

    Tolerances have no effect. They are kept for cobrapy, and for a change to another solver.
    """

    # optlang's `clone` copies the attributes that are descriptors, as slots are.
    __slots__ = ("presolve", "timeout", "verbosity")

    def __init__(
        self,
        problem: Any = None,
        presolve: bool | str = "auto",
        verbosity: int = 0,
        timeout: float | None = None,
        tolerances: dict[str, float] | None = None,
    ) -> None:
        self.presolve, self.verbosity, self.timeout = presolve, verbosity, timeout
        super().__init__(problem)
        for name, value in (tolerances or {}).items():
            setattr(self.tolerances, name, value)

    def _tolerance_functions(self) -> dict[str, Any]:
        values = dict(_TOLERANCES)
        return {key: (partial(values.get, key), partial(values.__setitem__, key)) for key in values}

    def __getstate__(self) -> dict[str, Any]:
        settings = {name: getattr(self, name) for name in Configuration.__slots__}
        return settings | {"tolerances": self.tolerances.to_dict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Configuration.__init__(self, **state)
