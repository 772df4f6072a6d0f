"""The verdict on another solver's answer: what it violates, and how far it is from the proven one.

For an integer model lpx proves only the relaxation. Its optimum is a bound, which a feasible
integer point need not meet.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from gmpy2 import mpq

from lpx.api.exact_values import objective_record
from lpx.api.violations import Violation, fractional_values, violations
from lpx.cli.batch.job import Outcome, Record, Reporter
from lpx.cli.exits import ExitCode
from lpx.cli.numbers import ERROR_DIGITS, approximate, exact_and_decimal, exact_cell
from lpx.cli.terminal import Description, Table, counted
from lpx.cli.verify.request import Request
from lpx.core.model import Model
from lpx.core.vector import Vector
from lpx.io.answers.listing import NO_OPTIMUM
from lpx.io.answers.reader import Answer
from lpx.io.numbers import parse_number
from lpx.io.reader import RELAXED
from lpx.io.solution_sol import DIGITS

if TYPE_CHECKING:
    from lpx.api.result import Result

# The worst violations fill a screen; --json has them all.
MOST_LISTED = 20
# The relative error of a stated objective that is put down to printing. Clp prints eight digits.
_PRINTING_ERROR = mpq(1, 10**7)
_UNDECIDED = "lpx solves only the relaxation, which does not settle this claim"


def audit(
    model: Model, answer: Answer, request: Request, reporter: Reporter, common: Record
) -> Outcome:
    """Measure the answer's violations, and solve the model to judge its status and objective.

    `common` holds the JSON fields that every verdict has.
    """
    from lpx.api.solve import solve

    broken, objective = [], None
    if answer.point is not None:
        point = Vector.of(answer.point)
        broken = violations(model, point) + fractional_values(model, point)
        broken.sort(key=lambda violation: -violation.amount)
        objective = point.dot(model.cost) + model.constant
    record = common | objective_record(objective)
    record["violations"] = [
        {"kind": v.kind, "name": v.name_in(model), "side": v.side, "amount": str(v.amount)}
        for v in broken
    ]
    reporter.known(**record)
    reporter.status("solving the model")
    with reporter.deadline(request.time_limit):
        proven = solve(model, time_limit=request.time_limit)
    verdict = _Verdict(model, answer, request.tolerance, broken, objective, proven)
    # An audit checks integrality, so the reader's warning that it is relaxed does not apply.
    record["warnings"] = [text for text in proven.warnings if not text.startswith(RELAXED)]
    code = ExitCode.LIMIT if verdict.why_undecided else ExitCode.PROVEN
    code = ExitCode.REJECTED if verdict.faults else code
    return Outcome(record | verdict.record(), code, verdict.description())


@dataclass(frozen=True)
class _Verdict:
    """An answer with its violations and its point's objective, beside the proven result."""

    model: Model
    answer: Answer
    tolerance_text: str
    broken: list[Violation]
    objective: mpq | None
    proven: Result

    @cached_property
    def tolerance(self) -> mpq:
        return parse_number(self.tolerance_text)

    @cached_property
    def error(self) -> mpq | None:
        """The point's objective minus the optimum."""
        if self.objective is None or self.proven.optimum is None:
            return None
        return self.objective - self.proven.optimum

    @cached_property
    def faults(self) -> list[str]:
        found = self._worst_violation(), self._false_status(), self._false_objective()
        return list(filter(None, found)) or list(filter(None, [self._misstated_objective()]))

    @property
    def why_undecided(self) -> str | None:
        """Why an answer without faults would still not be verified."""
        if self.proven.limit:
            return self.proven.limit
        is_settled = self.proven.status == "infeasible" or (
            self.proven.status == "unbounded" and self.answer.statuses == NO_OPTIMUM
        )
        is_open = self.model.integer and self.answer.point is None and not is_settled
        return _UNDECIDED if is_open and not self.faults else None

    @property
    def is_proven_optimal(self) -> bool:
        return self.error == 0 and not self.broken and not self.faults

    def record(self) -> Record:
        optimum = self.proven.optimum
        return {
            "verified": not self.faults and not self.why_undecided,
            "status": self.proven.status,
            "reason": "; ".join(self.faults) or None,
            "optimum": None if optimum is None else str(optimum),
            "objective_error": None if self.error is None else str(self.error),
            "proven_optimal": self.is_proven_optimal,
            **({"limit": self.why_undecided} if self.why_undecided else {}),
        }

    def description(self) -> Description:
        status, stated, is_integer = self.proven.status, self.answer.objective, self.model.integer
        fields = [("reason", "; ".join(self.faults))] if self.faults else []
        state = "not solved within the limit" if status == "limit" else f"proven {status}"
        fields.append(("relaxation" if is_integer else "model", state))
        if stated not in (None, self.objective):
            fields.append(("stated", approximate(stated, DIGITS)))
        if self.objective is None:
            return Description([*fields, *self._optimum()])
        fields.append(("objective", f"{approximate(self.objective, DIGITS)} at the file's values"))
        fields += self._optimum()
        if self.error is not None:
            fields.append(("difference", self._distance() if self.error else "none"))
        if is_integer and not self.faults and status != "limit":
            fields.append(("optimal", self._optimality()))
        count = len(self.broken)
        cut = f"; the worst {MOST_LISTED} follow, --json has all" * (count > MOST_LISTED)
        noun = "condition" if is_integer else "bound"
        fields.append(("violated", counted(count, noun) + cut if count else "nothing"))
        advice = "" if self.tolerance else "; --tolerance T allows errors up to T"
        return Description([*fields, ("tolerance", self.tolerance_text + advice)], [self._table()])

    def _worst_violation(self) -> str | None:
        if not (beyond := [each for each in self.broken if each.amount > self.tolerance]):
            return None
        worst, amount = beyond[0], approximate(beyond[0].amount, ERROR_DIGITS)
        fault = f"breaks its {worst.side} bound by {amount}"
        if worst.side == "integer":
            fault = f"must be an integer, but is {amount} away from one"
        others = f" (and {len(beyond) - 1:,} more)" if len(beyond) > 1 else ""
        return f"{worst.kind} {worst.name_in(self.model)} {fault}{others}"

    def _false_status(self) -> str | None:
        status, claimed = self.proven.status, self.answer.statuses
        if status in (*claimed, "limit"):
            return None
        # A feasible relaxation allows for an integer point, and for none.
        if self.model.integer and status != "infeasible" and claimed != ("unbounded",):
            return None
        subject = "relaxation" if self.model.integer else "model"
        if claimed == NO_OPTIMUM:
            return f"the file holds no solution, but the {subject} has an optimum"
        return f"the {subject} is {status}, not {claimed[0]}"

    def _false_objective(self) -> str | None:
        if self.error is None or abs(self.error) <= self.tolerance:
            return None
        is_worse = (self.error < 0) == self.model.maximize
        return None if self.model.integer and is_worse else f"its objective is {self._distance()}"

    def _misstated_objective(self) -> str | None:
        """The values may each be off by the tolerance, and the solver's own objective with them."""
        if (stated := self.answer.objective) is None or self.objective is None:
            return None
        allowed = self.tolerance * (1 + np.abs(self.model.cost).sum())
        if abs(stated - self.objective) <= allowed + _PRINTING_ERROR * max(1, abs(stated)):
            return None
        distance = approximate(abs(stated - self.objective), ERROR_DIGITS)
        return f"the stated objective is {distance} away from that of the file's values"

    def _optimum(self) -> list[tuple[str, str]]:
        if self.proven.optimum is None:
            return []
        label = "bound" if self.model.integer else "optimum"
        return [(label, exact_and_decimal(self.proven.optimum, DIGITS))]

    def _distance(self) -> str:
        assert self.error is not None
        side = "above" if self.error > 0 else "below"
        target = "the relaxation's bound" if self.model.integer else "the optimum"
        return f"{approximate(abs(self.error), ERROR_DIGITS)} {side} {target}"

    def _optimality(self) -> str:
        if self.is_proven_optimal:
            return "proven: this integer point meets the relaxation's bound"
        if self.error is None:
            return "no: with an integer point, an unbounded relaxation means an unbounded model"
        if abs(self.error) <= self.tolerance:
            return "within the tolerance of the relaxation's bound, but not proven exactly"
        return "not proven: a better integer point may lie between this one and the bound"

    def _table(self) -> Table:
        rows = [
            [
                each.kind,
                each.name_in(self.model),
                each.side,
                approximate(each.amount, ERROR_DIGITS),
                exact_cell(each.amount),
            ]
            for each in self.broken[:MOST_LISTED]
        ]
        return Table(["kind", "name", "bound", "by", "exactly"], rows, "<<<>>")
