"""`lpx solve`: its options, and the jobs that they give the workers."""

import sys
from functools import partial
from typing import Any

import click

from lpx.cli import options
from lpx.cli.batch.job import Job, Outcome, Reporter, Work, failed
from lpx.cli.batch.printer import Display
from lpx.cli.batch.runner import Workers, plan_jobs, run_batch
from lpx.cli.exits import ExitCode
from lpx.cli.outputs import Output
from lpx.cli.plotting import plot_output
from lpx.cli.solve import show
from lpx.cli.solve.request import Request
from lpx.cli.solve.starts import BASIS_SUFFIX, with_starts
from lpx.io.errors import FileError
from lpx.solver.methods import DEFAULT_STRATEGY, STRATEGIES

_output_option = partial(click.option, type=click.Path(readable=False), metavar="FILE")


@click.command()
@options.models_argument
@options.json_option
@_output_option("--solution", help="Write the proof as JSON or .csv, or the values alone as .sol.")
@_output_option("--certificate", help="Write a VIPR certificate, for an outside checker.")
@click.option("--vertex", is_flag=True, help="Give a vertex and basis, or an irreducible conflict.")
@click.option("--sensitivity", is_flag=True, help="Give a vertex's prices and their ranges.")
@_output_option("--basis", help="Write the optimal basis, in the MPS basis format.")
@click.option(
    "--start",
    type=click.Path(readable=False),
    metavar="FILE",
    help="Start from this basis, in the MPS basis format or HiGHS's.",
)
@click.option("--repair", is_flag=True, help="If infeasible, give the least change that mends it.")
@click.option(
    "--expect",
    type=click.Choice(("optimal", "infeasible", "unbounded"), case_sensitive=False),
    metavar="STATUS",
    help="Exit with 1 if what is proven is not this: optimal, infeasible or unbounded.",
)
@options.time_limit_option
@options.reading_options
@click.option(
    "--strategy",
    type=click.Choice(STRATEGIES),
    default=DEFAULT_STRATEGY,
    metavar="NAME",
    help=f"One of {', '.join(STRATEGIES)}.  [default: {DEFAULT_STRATEGY}]",
)
@options.textbook_option
@options.no_presolve_option
@click.option("--trace", is_flag=True, help="Print a row per iteration on standard error.")
@_output_option("--trace-file", help="Write a line of JSON per iteration.")
@options.plot_option
@options.batch_options
@options.quiet_option
def solve(
    *,
    models: tuple[str, ...],
    solution: str | None,
    certificate: str | None,
    basis: str | None,
    trace_file: str | None,
    plot: str | None,
    workers: Workers,
    as_json: bool,
    quiet: bool,
    **settings: Any,
) -> None:
    """Prove the optimum of each model, or that there is none.

    A MODEL is an MPS or LP file, plain or compressed; a directory of them; or - for standard
    input. With many models, the options that write a FILE take a directory.
    --start takes such a directory too, or one file for all.

    \b
    Examples:
      lpx solve bakery.mps --solution proof.json
      lpx solve models/ --jobs 4 --time-limit 60 --json > results.jsonl
    """
    if settings["start"] is not None and settings["textbook"]:
        raise click.UsageError("--start runs the simplex method, so it cannot go with --textbook")
    outputs = [
        Output("--solution", solution, ".json"),
        Output("--certificate", certificate, ".vipr"),
        Output("--basis", basis, BASIS_SUFFIX),
        Output("--trace-file", trace_file, ".jsonl"),
        plot_output(plot),
    ]
    size_limit = settings["reading"].size_limit
    jobs = plan_jobs(models, outputs, size_limit)
    settings["vertex"] |= settings["sensitivity"] or basis is not None
    request = Request(**settings, describe=not (as_json or quiet), alone=len(jobs) == 1)
    work: Work = partial(_work, request)
    if request.start is not None:
        try:
            jobs = with_starts(jobs, request.start, size_limit)
        except FileError as error:
            work = partial(_without_start, str(error))
    blank = show.blank_record(request.strategy)
    display = Display(partial(show.show, request), blank, show.summarise, as_json, quiet)
    sys.exit(run_batch(work, jobs, workers, display))


def _without_start(message: str, job: Job, reporter: Reporter) -> Outcome:
    """A start that cannot be read fails each model, as a malformed one does."""
    return failed(ExitCode.FILE, message, 0)


def _work(request: Request, job: Job, reporter: Reporter) -> Outcome:
    """The worker's entry point. It imports late, so that only the worker loads NumPy."""
    from lpx.cli.solve.work import work

    return work(request, job, reporter)
