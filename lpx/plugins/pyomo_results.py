"""A `Result` as Pyomo's `Results`, and the loader that puts its values into the model."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader

from lpx.api.result import Result
from lpx.core.clock import OUT_OF_MEMORY
from lpx.plugins.pyomo_model import Snapshot

# What becomes of an exact value on its way out: it stays as it is, or is rounded to a float.
Conversion = Callable[[Fraction], Fraction | float]

_CONDITIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "limit": TerminationCondition.maxTimeLimit,
}


def results_of(block: Any, lp: Snapshot, result: Result, convert: Conversion) -> Results:
    results = Results()
    results.solution_loader = Loader(block, lp, result, convert)
    is_out_of_memory = result.limit == OUT_OF_MEMORY
    results.termination_condition = (
        TerminationCondition.error if is_out_of_memory else _CONDITIONS[result.status]
    )
    if result.objective is not None:
        results.solution_status = SolutionStatus.optimal
        for name in ("incumbent_objective", "objective_bound") if lp.has_objective else ():
            results.get(name).set_domain(convert)  # Pyomo's own domain is `float`.
            results[name] = result.objective
    return results


class Loader(SolutionLoader):  # type: ignore[misc]
    """The values of one solve, which later solves leave as they are.

    A dual value or reduced cost is the objective's rate of change with its limit, in either sense.
    """

    def __init__(self, block: Any, lp: Snapshot, result: Result, convert: Conversion) -> None:
        self._pyomo_model = block
        self._variables, self._constraints = lp.variables, lp.constraints
        self._result, self._convert = result, convert

    def get_number_of_solutions(self) -> int:
        return int(self._result.status == "optimal")

    def get_vars(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        if not self.get_number_of_solutions():
            raise util.NoSolutionError()
        return self._values(self._result.primal, self._variables, vars_to_load)

    def get_duals(self, cons_to_load: Iterable[Any] | None = None) -> dict[Any, Any]:
        if not self.get_number_of_solutions():
            raise util.NoDualsError()
        return dict(self._values(self._result.dual, self._constraints, cons_to_load).items())

    def get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        if not self.get_number_of_solutions():
            raise util.NoReducedCostsError()
        return self._values(self._result.reduced_cost, self._variables, vars_to_load)

    def load_import_suffixes(self) -> None:
        """Without a solution, only clear the values of an earlier one."""
        if self.get_number_of_solutions():
            super().load_import_suffixes()
        else:
            self._collect_and_clear_import_suffixes()

    def _values(
        self,
        values: Mapping[str, Fraction] | None,
        components: dict[str, Any],
        wanted: Iterable[Any] | None,
    ) -> Any:
        """The values of the wanted components, or of all. Those outside the LP have none."""
        assert values is not None
        ids = None if wanted is None else set(map(id, wanted))
        return ComponentMap(
            (component, self._convert(values[name]))
            for name, component in components.items()
            if ids is None or id(component) in ids
        )
