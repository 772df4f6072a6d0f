"""Follow a run: report its progress, and keep what the trace file and the plot need."""

import math
import threading
import time
from dataclasses import replace
from typing import Any

from lpx.api.result import finite, model_record, step_counts, unproven_objective
from lpx.api.trace import trace_record
from lpx.cli.batch.job import TICK_SECONDS, Job, Reporter
from lpx.cli.numbers import power_of_ten, scientific
from lpx.cli.solve.request import Request
from lpx.core.model import Model
from lpx.solver.run import Event, Run, Step

# A plot follows about this many variables; more would only cost memory and ink.
PLOTTED_COLUMNS = 400
# A row of the trace lists this many layer sizes at most.
SHOWN_LAYERS = 8
# The progress gives the unproven objective to so many digits, about as many as are right.
SHOWN_DIGITS = 7
# The stages that take no steps and may be long, by their names in the progress. The second table
# holds once the optimum is located.
_STAGES = {
    "presolve": "presolve",
    "finish": "exact finish",
    "check": "exact check",
    "repair": "measuring the miss",
}
_LAST_STAGES = _STAGES | {"presolve": "postsolve"}

_ROW = "{:>5} {:>5}  {:<7} {:>9} {:>8} {:>9}  {}"


class Watcher:
    """The listener of one solve."""

    def __init__(self, request: Request, job: Job, reporter: Reporter, run: Run) -> None:
        self.trace: list[dict[str, Any]] = []
        self.history: list[Event] = []
        self._request = request
        self._job = job
        self._reporter = reporter
        self._run = run
        run.wants_delta = "--plot" in job.outputs
        self._next_report = 0.0
        # The stage that the progress shows, if it shows no iteration, and the text that follows it.
        self._stage: str | None = None
        self._remark = ""
        self._digits = 0
        self._was_located = False
        # Digits come from any thread, and two messages must not mingle in the pipe.
        self._sending = threading.Lock()

    def load(self) -> Model:
        """Read the model, report its size and warnings, and start listening to the run."""
        self._reporter.status("reading")
        model = self._request.reading.read(self._job.source)
        self._reporter.status("solving")
        self._reporter.known(**model_record(model), unproven_objective=None, optimum_located=False)
        for warning in model.warnings:
            self._reporter.warn(warning)
        self._run.listener = lambda event: self._on_step(model, event)
        self._run.on_stage = lambda name: self._on_stage(model, name)
        return model

    def on_digits(self, digits: int) -> None:
        """Show the most digits of this stage, since each block's lifting starts from none."""
        with self._sending:
            self._digits = max(self._digits, digits)
            if self._stage is not None and self._is_report_due():
                self._reporter.status(f"{self._stage}, {self._digits:,} digits{self._remark}")

    def on_solves(self, done: int, total: int) -> None:
        with self._sending:
            if self._is_report_due():
                self._reporter.status(f"ranges, {done:,} of {total:,}")

    def _on_stage(self, model: Model, name: str) -> None:
        """Report a new stage at once, since the worker may be killed before it can say more."""
        is_located = self._run.is_located
        stage = (_LAST_STAGES if is_located else _STAGES).get(name)
        if (stage, is_located) == (self._stage, self._was_located):
            return
        self._stage, self._was_located, self._digits = stage, is_located, 0
        objective = self._report_known(model)
        is_shown = objective is not None and self._run.phase == 2
        self._remark = f", unproven objective {objective:.{SHOWN_DIGITS}g}" if is_shown else ""
        self._reporter.status(f"{stage or 'solving'}{self._remark}")

    def _on_step(self, model: Model, event: Event) -> None:
        if self._request.trace:
            self._print_row(event)
        if "--trace-file" in self._job.outputs:
            self.trace.append(trace_record(model, event))
        if "--plot" in self._job.outputs:
            self.history.append(_thinned(event))
        if self._is_report_due():
            step = event.step
            gap = "" if step.log10_gap is None else f", gap {_gap(step)}"
            self._reporter.status(f"iteration {event.iteration:,}, {step.kind}{gap}")
            self._report_known(model)

    def _is_report_due(self) -> bool:
        if is_due := time.monotonic() >= self._next_report:
            self._next_report = time.monotonic() + TICK_SECONDS
        return is_due

    def _report_known(self, model: Model) -> float | None:
        """Send what the record needs if the run is cut short. Returns the unproven objective."""
        run = self._run
        objective = unproven_objective(model, run)
        self._reporter.known(
            iterations=run.iterations,
            steps=step_counts(run),
            log10_kappa=finite(run.log10_kappa),
            unproven_objective=objective,
            optimum_located=run.is_located,
        )
        return objective

    def _print_row(self, event: Event) -> None:
        step, kappa = event.step, finite(event.log10_kappa)
        if event.iteration == 1:
            if not self._request.alone:
                self._reporter.trace(self._job.source.label)
            headers = ("iter", "phase", "step", "gap", "length", "imbalance", "layers")
            self._reporter.trace(_ROW.format(*headers))
        row = _ROW.format(
            event.iteration,
            event.phase,
            step.kind,
            _gap(step),
            "-" if step.length is None else f"{step.length:#.4g}",
            "-" if kappa is None else power_of_ten(kappa),
            "  ".join(_remarks(step)),
        )
        self._reporter.trace(row.rstrip())


def _gap(step: Step) -> str:
    if (log10 := finite(step.log10_gap)) is not None:
        return scientific(log10)
    return "0" if step.log10_gap == -math.inf else "-"


def _remarks(step: Step) -> list[str]:
    remarks = []
    if layers := step.layers:
        more = [f"... ({len(layers)} layers)"] * (len(layers) > SHOWN_LAYERS)
        remarks.append(" | ".join([*map(str, layers[:SHOWN_LAYERS]), *more]))
    if step.rule:
        remarks.append(f"rule: {step.rule}")
    if step.note:
        remarks.append(step.note)
    return remarks


def _thinned(event: Event) -> Event:
    """The event with only what a plot needs: a sample of δ, and no exact numbers."""
    delta = event.step.log10_delta
    if delta is not None:
        delta = delta[:: 1 + len(delta) // PLOTTED_COLUMNS].copy()
    return replace(event, step=replace(event.step, log10_delta=delta, circuit=None, objective=None))
