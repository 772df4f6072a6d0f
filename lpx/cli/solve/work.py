"""A worker's part of `lpx solve`: prove one model, and make the files that were asked for."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

from lpx.api.result import Result
from lpx.api.solve import prove
from lpx.api.start import Start
from lpx.cli.batch.job import Job, Outcome, Reporter
from lpx.cli.exits import ExitCode
from lpx.cli.solve.describe import describe
from lpx.cli.solve.request import Request
from lpx.cli.solve.watch import Watcher
from lpx.core.model import Model
from lpx.core.progress import watching_digits, watching_solves
from lpx.io.compression import compressed
from lpx.io.formats import split_suffixes
from lpx.io.text.source import SIZE_LIMIT
from lpx.solver.options import Options
from lpx.solver.run import Run

if TYPE_CHECKING:
    from lpx.io.basis.fitting import Fitted

# Suffixes that promise a format in which `--solution` cannot write. Any other is taken for JSON's.
_OTHER_FORMATS = (
    *(".7z", ".lz4", ".zip", ".zst", ".ods", ".parquet", ".tsv", ".xls", ".xlsx", ".xml"),
    *(".bas", ".lp", ".mps", ".mst", ".vipr"),
)


def work(request: Request, job: Job, reporter: Reporter) -> Outcome:
    options = Options(request.strategy, request.textbook, request.vertex, not request.no_presolve)
    run = Run(on_warning=reporter.warn)
    watcher = Watcher(request, job, reporter, run)
    start = None if request.start is None else Start(partial(_read_start, request, job))
    with (
        reporter.deadline(request.time_limit),
        watching_digits(watcher.on_digits),
        watching_solves(watcher.on_solves),
    ):
        result = prove(
            watcher.load,
            options,
            run,
            request.time_limit,
            repair=request.repair,
            sensitivity=request.sensitivity,
            warm=start,
            on_proven=partial(_keep_optimum, request, job, reporter, "no ranges were found"),
        )
    if job.outputs:
        if result.sensitivity is not None:
            optimum = replace(result, sensitivity=None)
            _keep_optimum(request, job, reporter, "the ranges are not given", optimum)
        reporter.status("writing")
    result, files = _files(result, job, watcher, reporter)
    return replace(_outcome(request, result), files=files)


def _outcome(request: Request, result: Result) -> Outcome:
    details = describe(result, with_values=request.alone) if request.describe else None
    return Outcome(result.record(), _exit_code(result, request), details)


def _keep_optimum(
    request: Request, job: Job, reporter: Reporter, lack: str, result: Result
) -> None:
    """Send a proven optimum ahead of its ranges, so that it outlasts a worker that is killed."""
    unwritten = [f"{path} was not written" for path in job.outputs.values()]
    reporter.interim(_outcome(request, result), [lack, *unwritten])


def _read_start(request: Request, job: Job, model: Model) -> Fitted:
    from lpx.io.basis.reader import read_basis

    if job.start is None:
        return None, [f"{request.start} has no basis file for this model"]
    size_limit = job.start.size_limit or SIZE_LIMIT
    return read_basis(job.start.content(), job.start.label, model, size_limit)


def _exit_code(result: Result, request: Request) -> ExitCode:
    lacks_repair = request.repair and result.status == "infeasible" and result.repair is None
    lacks_ranges = request.sensitivity and result.status == "optimal" and not result.sensitivity
    if result.status == "limit" or lacks_repair or lacks_ranges:
        return ExitCode.LIMIT
    return ExitCode.PROVEN if request.expect in (None, result.status) else ExitCode.REJECTED


def _files(
    result: Result, job: Job, watcher: Watcher, reporter: Reporter
) -> tuple[Result, dict[str, bytes | None]]:
    """The files for the outcome, and the result with a warning for whatever they cannot hold."""
    files: dict[str, bytes | None] = {}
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
            earlier = files.get(path) or b""
            content = compressed((part.encode(errors="backslashreplace") for part in text), path)
            files[path] = reporter.send_ahead(path, chain([earlier], content))
        elif result.proof is not None:
            # The exit code will be 0, so a script would take an older file for this run's.
            files.setdefault(path, None)
    return replace(result, warnings=warnings), files


def _proof_text(
    option: str, path: str, label: str, result: Result
) -> tuple[Iterable[str] | None, list[str]]:
    """The text of a solution, certificate or basis file, or None if it has none; and warnings."""
    from lpx.io import solution_csv, solution_json, solution_sol, vipr

    model, proof = result.model, result.proof
    if model is None or proof is None:
        return None, [f"{path} was not written, since nothing was proven"]
    if option == "--certificate":
        if proof.status == "unbounded":
            return None, [f"{path} was not written: VIPR cannot state that a model is unbounded"]
        return [vipr.certificate_text(model, proof, result.optimum)], []
    if option == "--basis":
        from lpx.io.basis.mps import basis_text

        if proof.basis is None:
            return None, [f"{path} was not written: an {proof.status} model has no optimal basis"]
        text, warnings = basis_text(model, proof.basis)
        return [text], warnings
    suffix = split_suffixes(path)[0]
    if suffix == ".csv":
        return solution_csv.csv_text(result.record(), model, proof), []
    if suffix == ".sol":
        text, warnings = solution_sol.sol_text(model, proof, result.optimum)
        if result.sensitivity is not None:
            warnings = [*warnings, f"{path} holds no ranges: a .json or .csv file would"]
        return [text], warnings
    remark = "--basis writes a basis file" if suffix == ".bas" else f"lpx writes no {suffix}"
    warnings = [f"{path} holds plain JSON: {remark}"] * (suffix in _OTHER_FORMATS)
    return solution_json.solution_text({"file": label, **result.record()}, model, proof), warnings
