"""The worker's part of `lpx compare`: read the model once, and prove it by each strategy."""

import time
from dataclasses import asdict, replace

from lpx.api.result import model_record
from lpx.api.solve import prove
from lpx.cli.batch.job import TICK_SECONDS, Job, Outcome, Record, Reporter, run_job
from lpx.cli.compare.request import Request
from lpx.cli.exits import ExitCode
from lpx.cli.solve.show import blank_record
from lpx.core import clock
from lpx.solver.methods import METHODS
from lpx.solver.options import Options
from lpx.solver.papers.circuit_augmentation.complexity import straight_line_complexity
from lpx.solver.run import Event, Run
from lpx.solver.transforms.standard_form import crossed_bounds, to_standard_form


class Comparison:
    def __init__(self, request: Request, job: Job, reporter: Reporter) -> None:
        self._request, self._job, self._reporter = request, job, reporter
        self._began = time.perf_counter()
        self._next_report = 0.0
        self._histories: dict[str, list[Event]] = {name: [] for name in request.strategies}
        reporter.status("reading")
        with reporter.deadline(request.time_limit):
            self._model = request.reading.read(job.source)
        self._record: Record = {"strategies": [], "warnings": list(self._model.warnings)}
        self._code = ExitCode.PROVEN

    def outcome(self) -> Outcome:
        self._publish(**model_record(self._model))
        # Imported before any clock starts, or the first strategy would pay for the others.
        for name in self._request.strategies:
            METHODS[name](self._request.textbook)
        for name in self._request.strategies:
            self._publish(strategies=[*self._record["strategies"], self._row(name)])
        if self._request.complexity:
            self._publish(complexity=self._complexity())
        files = {}
        if path := self._job.outputs.get("--plot"):
            from lpx.cli.compare.plot import picture

            rows = self._record["strategies"]
            files[path] = picture(self._job.source.label, rows, self._histories, path)
        seconds = round(time.perf_counter() - self._began, 6)
        return Outcome(self._record | {"seconds": seconds}, self._code, files=files)

    def _publish(self, **fields: object) -> None:
        """Add fields to the record, and send them ahead so that they survive a killed worker."""
        self._record |= fields
        self._reporter.known(**fields)

    def _warn(self, text: str) -> None:
        self._record["warnings"].append(text)
        self._reporter.warn(text)

    def _row(self, name: str) -> Record:
        """The record of `lpx solve`, less what all strategies share. A failure costs one row."""
        outcome = run_job(lambda *_: self._solve(name), self._job, self._reporter)
        self._code = max(self._code, outcome.code)
        row = blank_record(name) | outcome.record
        for text in row.pop("warnings"):
            if text not in self._model.warnings:
                self._warn(f"{name}: {text}")
        return {field: value for field, value in row.items() if field not in model_record(None)}

    def _solve(self, name: str) -> Outcome:
        request = self._request
        options = Options(name, request.textbook, presolve=not request.no_presolve)
        run = Run(listener=lambda event: self._on_step(name, event))
        self._reporter.status(name)
        with self._reporter.deadline(request.time_limit):
            result = prove(
                lambda: self._model, options, run, request.time_limit, explains_miss=False
            )
        return Outcome(result.record(), ExitCode.PROVEN if result.proof else ExitCode.LIMIT)

    def _on_step(self, name: str, event: Event) -> None:
        if "--plot" in self._job.outputs:
            step = replace(event.step, log10_delta=None, circuit=None, objective=None)
            self._histories[name].append(replace(event, step=step))
        if time.monotonic() >= self._next_report:
            self._next_report = time.monotonic() + TICK_SECONDS
            self._reporter.status(f"{name}, iteration {event.iteration:,}")

    def _complexity(self) -> Record | None:
        self._reporter.status("straight line complexity")
        limit, found = self._request.time_limit, None
        try:
            with self._reporter.deadline(limit), clock.time_limit(limit):
                if crossed_bounds(self._model) is None:
                    found = straight_line_complexity(to_standard_form(self._model))
        except clock.LimitReached as reached:
            self._warn(f"no straight line complexity: {reached}")
            self._code = max(self._code, ExitCode.LIMIT)
            return None
        if found is None:
            self._warn("no straight line complexity: the model has no optimum")
            return None
        return asdict(found)
