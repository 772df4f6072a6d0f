"""A worker's part of `lpx solve`: prove one model, and make the files that were asked for."""

import json
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from lpx.api.result import Result
from lpx.api.solve import prove
from lpx.cli.batch.job import Job, Outcome, Reporter
from lpx.cli.exits import ExitCode
from lpx.cli.solve.describe import describe
from lpx.cli.solve.request import Request
from lpx.cli.solve.watch import Watcher
from lpx.core.progress import watching_digits
from lpx.solver.options import Options
from lpx.solver.run import Run


def work(request: Request, job: Job, reporter: Reporter) -> Outcome:
    options = Options(request.strategy, request.textbook, request.vertex, not request.no_presolve)
    run = Run(on_warning=reporter.warn)
    watcher = Watcher(request, job, reporter, run)
    with reporter.deadline(request.time_limit), watching_digits(watcher.on_digits):
        result = prove(watcher.load, options, run, request.time_limit)
    if job.outputs:
        reporter.status("writing")
    result, files = _files(result, job, watcher, reporter)
    details = describe(result, with_values=request.alone) if request.describe else None
    return Outcome(result.record(), _exit_code(result, request.expect), details, files)


def _exit_code(result: Result, expected: str | None) -> ExitCode:
    if result.status == "limit":
        return ExitCode.LIMIT
    return ExitCode.PROVEN if expected in (None, result.status) else ExitCode.REJECTED


def _files(
    result: Result, job: Job, watcher: Watcher, reporter: Reporter
) -> tuple[Result, dict[str, bytes]]:
    """The files for the outcome, and the result with a warning for whatever they cannot hold."""
    files: dict[str, bytes] = {}
    warnings = list(result.warnings)
    for option, path in job.outputs.items():
        if option == "--plot":
            from lpx.cli.solve.plot import picture

            files[path] = picture(job.source.label, result, watcher.history, path)
            continue
        if option == "--trace-file":
            text: Iterable[str] | None = (json.dumps(step) + "\n" for step in watcher.trace)
        else:
            text, remarks = _proof_text(option, path, job.source.label, result)
            warnings += remarks
        if text is not None:
            # Several files may go to standard output, one after the other.
            earlier = files.get(path, b"")
            content = (part.encode(errors="backslashreplace") for part in text)
            files[path] = reporter.send_ahead(path, chain([earlier], content))
    return replace(result, warnings=warnings), files


def _proof_text(
    option: str, path: str, label: str, result: Result
) -> tuple[Iterable[str] | None, list[str]]:
    """The text of a --solution or --certificate file, or None if it has none; and warnings."""
    from lpx.io import solution_json, solution_sol, vipr

    model, proof = result.model, result.proof
    if model is None or proof is None:
        return None, [f"{path} was not written, since nothing was proven"]
    if option == "--certificate":
        if proof.status == "unbounded":
            return None, [f"{path} was not written: VIPR cannot state that a model is unbounded"]
        return [vipr.certificate_text(model, proof, result.optimum)], []
    if path.lower().endswith(".sol"):
        text, warnings = solution_sol.sol_text(model, proof, result.optimum)
        return [text], warnings
    return solution_json.solution_text({"file": label, **result.record()}, model, proof), []
