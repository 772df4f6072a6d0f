"""`lpx range`: its options, and the shares of the columns that they give the workers."""

from __future__ import annotations

import sys
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from lpx.cli import options
from lpx.cli.batch.job import Job, Outcome, Reporter
from lpx.cli.batch.printer import Display, Printer
from lpx.cli.outputs import plan_outputs
from lpx.cli.plotting import plot_output
from lpx.cli.range.gather import Gathering, blank_record
from lpx.cli.range.request import Request, Share, shares_of
from lpx.cli.sources import as_sources

if TYPE_CHECKING:
    from lpx.api.ranges.gap import Gap


def _parse_gap(ctx: click.Context, param: click.Parameter, value: str) -> Gap:
    from lpx.api.ranges.gap import Gap

    try:
        return Gap.parse(value)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


@click.command("range")
@click.argument("model", type=click.Path(readable=False))
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="NAME",
    help="Only this column; may be repeated.  [default: all]",
)
@click.option(
    "--gap",
    default="0",
    metavar="G",
    callback=_parse_gap,
    help="Allow this much worse than the optimum: a number, or a share such as 5%.  [default: 0]",
)
@click.option("--curve", is_flag=True, help="Add each end's breakpoints for gaps from 0 to G.")
@options.plot_option
@options.json_option
@click.option("--quiet", "-q", is_flag=True, help="Print only the exact values, and errors.")
@options.time_limit_option
@options.reading_options
@options.jobs_option("Split the columns among N processes.")
def range(*, model: str, plot: str | None, as_json: bool, jobs: int, **settings: Any) -> None:
    """Prove how small and how large each variable can be within a gap of the optimum.

    This is flux variability analysis, or the search for near-optimal alternatives. At gap 0 it
    shows whether the optimal point is unique. A time limit or Ctrl-C keeps the ranges that are
    proven by then.

    \b
    Examples:
      lpx range bakery.mps --gap 5%
      lpx range bakery.mps --column cake --gap 50 --curve --plot cake.png
    """
    from lpx.cli.range.show import show

    request = Request(**settings)
    [source] = as_sources([model], request.reading.size_limit)
    [outputs] = plan_outputs([plot_output(plot)], [source])
    display = Display(partial(show, request), blank_record(request), None, as_json, request.quiet)
    job = Job(source, outputs)
    with closing(Printer(display, [job])) as printer:
        outcome = _gathered(request, shares_of(request, source, jobs), printer)
        printer.take(0, _with_picture(outcome, job))
    sys.exit(printer.code)


def _gathered(request: Request, shares: list[Share], printer: Printer) -> Outcome:
    """Run the workers and show their progress. Ctrl-C prints what is proven."""
    from lpx.cli.batch.processes import run_in_processes

    gathering = Gathering(request)
    try:
        with closing(run_in_processes(partial(_work, request), shares, len(shares))) as updates:
            for position, update in updates:
                gathering.take(position, update)
                if gathering.has_failed:
                    break
                printer.take(0, ("status", gathering.progress()))
    except KeyboardInterrupt:
        gathering.interrupt()
        printer.take(0, gathering.outcome())
        raise
    return gathering.outcome()


def _with_picture(outcome: Outcome, job: Job) -> Outcome:
    path = job.outputs.get("--plot")
    if path is None or outcome.record["status"] == "error":
        return outcome
    from lpx.cli.range.plot import picture

    return replace(outcome, files={path: picture(job.source.label, outcome, path)})


def _work(request: Request, job: Job, reporter: Reporter) -> Outcome:
    """The worker's entry point. It imports late, so that only the worker loads NumPy."""
    from lpx.cli.range.work import work

    assert isinstance(job, Share)
    return work(request, job, reporter)
