"""`Result`: the answer to one model, with values by name, and its JSON record."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, get_args

from gmpy2 import mpfr, mpq

from lpx.api.exact_values import ValuesByName, nearest_float, objective_record, to_fraction
from lpx.api.repair import Repair
from lpx.api.sensitivity import Sensitivity
from lpx.core.basis import STATUS_NAMES, Basis
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.io.numbers import rounded_text
from lpx.solver.run import Finisher, Run, StepKind
from lpx.solver.transforms.standard_form import Standardised

# A basis status or a side of an IIS for each name, under "columns" and "rows".
StatusesByName = dict[str, dict[str, str]]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The result of a solve: a proven status, or `limit`. Fields are as in `lpx solve --json`."""

    status: Literal["optimal", "infeasible", "unbounded", "limit"]
    strategy: str
    seconds: float
    # None only if a limit was reached while the file was read.
    model: Model | None
    steps: dict[StepKind, int]
    warnings: list[str]
    stage_seconds: dict[str, float]
    # The largest circuit imbalance met on the way, as estimated in doubles.
    log10_kappa: float | None
    finished_by: Finisher | None = None
    # Which limit was reached, and the objective's last approximation before that.
    limit: str | None = None
    unproven_objective: float | None = None
    # Whether it was reached while the optimum's exact point was being computed or checked.
    optimum_located: bool = False
    # The certificate that the checker accepted and its optimum, before conversion to `Fraction`s.
    proof: Solution | None = None
    optimum: mpq | None = None
    # How often the solver used each of its recoveries, by name. Not part of the JSON record.
    recoveries: dict[str, int] = field(default_factory=dict)
    # For an infeasible model: the least change that makes it feasible, if that was asked for; and
    # the size of that change, if rounding in the data would explain it.
    repair: Repair | None = None
    rounding_miss: mpq | None = None
    # For an optimum: the ranges of its basis, if they were asked for.
    sensitivity: Sensitivity | None = None

    @property
    def relaxed(self) -> bool:
        """Whether the model has integer variables, so that this is its relaxation's result."""
        return self.model is not None and bool(self.model.integer)

    @property
    def objective(self) -> Fraction | None:
        """The optimum in the model's own sense, constant included."""
        return None if self.optimum is None else to_fraction(self.optimum)

    @property
    def objective_float(self) -> float | None:
        return None if self.optimum is None else nearest_float(self.optimum)

    @property
    def iterations(self) -> int:
        return sum(self.steps.values())

    @cached_property
    def primal(self) -> Mapping[str, Fraction] | None:
        """By column: an optimal point, or the feasible point from which the ray starts."""
        return self._named("primal")

    @cached_property
    def dual(self) -> Mapping[str, Fraction] | None:
        """By row: the dual values (shadow prices), or the Farkas multipliers if infeasible."""
        return self._named("dual")

    @cached_property
    def ray(self) -> Mapping[str, Fraction] | None:
        """By column: a direction in which the objective improves without end."""
        return self._named("ray")

    @cached_property
    def activity(self) -> Mapping[str, Fraction] | None:
        """By row: its value A x at `primal`."""
        if self.model is None or self.proof is None or self.proof.primal is None:
            return None
        return ValuesByName(self.model.row_names, self.model.matrix.product(self.proof.primal))

    @cached_property
    def reduced_cost(self) -> Mapping[str, Fraction] | None:
        """By column, at an optimum: c − Aᵀy, the objective's change per unit of the column."""
        model, proof = self.model, self.proof
        if model is None or proof is None or proof.dual is None or proof.status != "optimal":
            return None
        reduced = model.matrix.transposed_residual(model.cost, proof.dual)
        return ValuesByName(model.column_names, reduced)

    @property
    def conflict(self) -> str | None:
        """The row or column whose bounds cross, if that is why the model is infeasible."""
        return None if self.proof is None else self.proof.conflict

    @property
    def basis(self) -> StatusesByName | None:
        """With `vertex`: each column's and row's basis status at the optimal vertex."""
        if self.model is None or self.proof is None or (basis := self.proof.basis) is None:
            return None
        return statuses_by_name(self.model, basis)

    @property
    def iis(self) -> StatusesByName | None:
        """With `vertex`: an irreducible infeasible subsystem of rows and bounds."""
        if self.model is None or self.proof is None or (iis := self.proof.iis) is None:
            return None
        return _by_name(self.model, iis.columns, iis.rows)

    def record(self) -> dict[str, Any]:
        """The object that `lpx solve --json` prints, but for `format` and `file`."""
        record = {
            "status": self.status,
            "sense": None,
            **objective_record(self.optimum),
            "strategy": self.strategy,
            "finished_by": self.finished_by,
            "iterations": self.iterations,
            "steps": self.steps,
            "log10_kappa": self.log10_kappa,
            **model_record(self.model),
            "seconds": round(self.seconds, 6),
            "warnings": self.warnings,
        }
        record |= {name: part for name, part in (("basis", self.basis), ("iis", self.iis)) if part}
        if self.repair is not None:
            record["repair"] = self.repair.record()
        if self.sensitivity is not None:
            record["sensitivity"] = self.sensitivity.record()
        if self.status == "limit":
            record |= {
                "limit": self.limit,
                "unproven_objective": self.unproven_objective,
                "optimum_located": self.optimum_located,
            }
        return record

    def __repr__(self) -> str:
        objective = "" if self.optimum is None else f", objective={self.objective!r}"
        return f"Result(status={self.status!r}{objective}{', relaxed=True' * self.relaxed})"

    def _named(self, part: str) -> ValuesByName | None:
        vector: Vector | None = getattr(self.proof, part, None)
        if vector is None or self.model is None:
            return None
        return ValuesByName(
            self.model.row_names if part == "dual" else self.model.column_names, vector
        )


def statuses_by_name(model: Model, basis: Basis) -> StatusesByName:
    columns, rows = (
        {k: STATUS_NAMES[code] for k, code in enumerate(part.tolist())}
        for part in (basis.columns, basis.rows)
    )
    return _by_name(model, columns, rows)


def _by_name(model: Model, columns: Mapping[int, str], rows: Mapping[int, str]) -> StatusesByName:
    return {
        "columns": {model.column_names[j]: word for j, word in columns.items()},
        "rows": {model.row_names[i]: word for i, word in rows.items()},
    }


def model_record(model: Model | None) -> dict[str, Any]:
    if model is None:
        return dict.fromkeys(("sense", "relaxed", "rows", "columns", "nonzeros"))
    sense = "max" if model.maximize else "min"
    return {"sense": sense, "relaxed": bool(model.integer), **size_record(model)}


def size_record(model: Model) -> dict[str, int]:
    matrix = model.matrix
    return {"rows": matrix.rows, "columns": matrix.columns, "nonzeros": matrix.nonzeros}


def rounding_note(miss: mpq) -> str:
    return (
        f"the model misses feasibility by only {rounded_text(miss, 3)} in all, which rounding in "
        "its data would explain; lpx.solve(..., repair=True), or --repair on the command line, "
        "gives the least change that mends it"
    )


def step_counts(run: Run) -> dict[StepKind, int]:
    return {kind: run.steps[kind] for kind in get_args(StepKind)}


def unproven_objective(model: Model | None, run: Run) -> float | None:
    """The run's last approximate objective in the model's own sense, if it fits a double."""
    if model is None or run.estimate is None:
        return None
    return finite(Standardised(model).objective(mpfr(run.estimate)))


def finite(value: float | mpfr | None) -> float | None:
    """The value as a float, or None for NaN and infinity, which JSON cannot hold."""
    return float(value) if value is not None and math.isfinite(value) else None
