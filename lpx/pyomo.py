"""A solver for Pyomo: once this is imported, `SolverFactory("lpx").solve(model)`."""

from __future__ import annotations

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from fractions import Fraction
from importlib.metadata import version
from typing import Any

from lpx.api.exact_values import LongFraction
from lpx.api.problem import Problem
from lpx.api.result import Result
from lpx.core.extras import require

require("pyomo", "lpx.pyomo")

from pyomo.common.config import Bool, ConfigValue  # noqa: E402
from pyomo.common.numeric_types import RegisterNumericType  # noqa: E402
from pyomo.common.timing import HierarchicalTimer  # noqa: E402
from pyomo.contrib.solver.common import base, util  # noqa: E402
from pyomo.contrib.solver.common.config import SolverConfig  # noqa: E402
from pyomo.contrib.solver.common.factory import SolverFactory  # noqa: E402
from pyomo.core.staleflag import StaleFlagManager  # noqa: E402

from lpx.plugins.pyomo_model import Snapshot, snapshot, update  # noqa: E402
from lpx.plugins.pyomo_results import results_of  # noqa: E402

__all__ = ["LPX"]

# Pyomo prints what its own loggers get.
_logger = logging.getLogger("pyomo.contrib.solver.lpx")


class LPX(base.SolverBase):  # type: ignore[misc]
    """Solves a Pyomo model exactly. Its floats are read as they print: 0.1 is 1/10.

    Values, duals, reduced costs and the objective are Fractions, or floats with `fractions=False`.
    `solver_options` are keywords of `lpx.solve`, and `result` holds the last proof. A model that
    is solved again, after any changes, starts from its last basis. A model with integer variables
    is refused, unless `relax_integrality=True` asks for its relaxation.

    Use `fractions=False` if the model goes on to another solver: Pyomo writes a Fraction into
    that solver's file as `2/3`, which CBC reads as 2.
    """

    CONFIG = SolverConfig()
    CONFIG.declare(
        "fractions", ConfigValue(True, Bool, description="Give Fractions rather than floats.")
    )
    CONFIG.declare(
        "relax_integrality",
        ConfigValue(False, Bool, description="Solve the relaxation of a model with integers."),
    )

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.result: Result | None = None
        self._last: tuple[Any, Snapshot, Problem] | None = None

    def available(self) -> Any:
        return base.Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in version("lpx").split(".") if part.isdigit())

    def solve(self, model: Any, **settings: Any) -> Any:
        """Returns Pyomo's `Results`. Keywords overrule `config` for this call."""
        started, began = datetime.now(UTC), time.perf_counter()
        config = self.config(value=settings, preserve_implicit=True)
        timer = config.timer or HierarchicalTimer()
        self.result = None
        with _timed(timer, "translate"):
            lp = snapshot(model, config.relax_integrality)
            problem = self._problem_of(model, lp)
        options = {"time_limit": config.time_limit, "threads": config.threads or 1, "vertex": True}
        with _timed(timer, "optimize"):
            result = problem.solve(**options | config.solver_options.value())
        self.result = result = _marked(result, lp)
        results = results_of(model, lp, result, _unchanged if config.fractions else float)
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config = config
        results.solver_log = _report(lp, result, config.tee)
        StaleFlagManager.mark_all_as_stale()
        if result.status != "optimal":
            self._without_optimum(config)
        elif config.load_solutions:
            results.solution_loader.load_solution()
        results.timing_info.start_timestamp = started
        results.timing_info.wall_time = time.perf_counter() - began
        results.timing_info.timer = timer
        return results

    def _problem_of(self, model: Any, lp: Snapshot) -> Problem:
        """The last problem brought up to date if the model is the same, and else a new one."""
        last, self._last = self._last, None  # An interrupted update must not be built on.
        _, old, problem = last if last and last[0] is model else (model, Snapshot(), Problem())
        update(problem, old, lp)
        self._last = model, lp, problem
        return problem

    def _without_optimum(self, config: Any) -> None:
        if config.raise_exception_on_nonoptimal_result:
            raise util.NoOptimalSolutionError()
        if config.load_solutions:
            raise util.NoFeasibleSolutionError()


class LegacyLPX(base.LegacySolverWrapper, LPX):  # type: ignore[misc]
    """What `pyomo.environ.SolverFactory("lpx")` gives."""

    def _without_optimum(self, config: Any) -> None:
        """As with that factory's GLPK and CBC, the caller reads the termination condition."""
        if config.raise_exception_on_nonoptimal_result:
            raise util.NoOptimalSolutionError()


@contextmanager
def _timed(timer: Any, stage: str) -> Iterator[None]:
    timer.start(stage)
    try:
        yield
    finally:
        timer.stop(stage)


def _marked(result: Result, lp: Snapshot) -> Result:
    """The result with the integer variables marked in its model, so that it is `relaxed`."""
    if result.model is None or not lp.integers:
        return result
    integer = tuple(j for j, name in enumerate(result.model.column_names) if name in lp.integers)
    return replace(result, model=replace(result.model, integer=integer))


def _unchanged(value: Fraction) -> Fraction:
    return value


def _report(lp: Snapshot, result: Result, streams: list[Any]) -> str:
    """Log the warnings, and write the outcome to the streams of `tee`. Returns that text."""
    rounded = [f"{name} of a constant was rounded to a float" for name in sorted(lp.rounded)]
    for warning in (*rounded, *result.warnings):
        _logger.warning("lpx: %s", warning)
    objective = "" if result.objective is None else f" {result.objective}"
    text = f"lpx: {result.status}{objective}{' (relaxation)' * result.relaxed}\n"
    for stream in streams:
        stream.write(text)
    return text


# Pyomo would register them on first sight, with a warning.
RegisterNumericType(Fraction)
RegisterNumericType(LongFraction)
SolverFactory.register("lpx", doc="Exact answers to linear programs")(LPX, LegacyLPX)
