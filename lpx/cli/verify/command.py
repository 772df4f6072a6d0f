"""`lpx verify`: its options, and the job that they give a worker."""

import sys
from functools import partial

import click

from lpx.cli import options
from lpx.cli.batch.job import Job, Outcome, Reporter
from lpx.cli.batch.printer import Display
from lpx.cli.batch.runner import Workers, run_batch
from lpx.cli.sources import Reading, as_sources
from lpx.cli.verify import show
from lpx.cli.verify.request import Request


def _check_tolerance(ctx: click.Context, param: click.Parameter, value: str) -> str:
    from lpx.io.numbers import parse_number

    try:
        if parse_number(value) < 0:
            raise click.BadParameter("it cannot be negative")
    except ValueError as error:
        raise click.BadParameter(str(error)) from None
    return value


@click.command()
@click.argument("model", type=click.Path(readable=False))
@click.argument("solution", type=click.Path(readable=False))
@options.json_option
@options.reading_options
@click.option(
    "--tolerance",
    default="0",
    metavar="T",
    callback=_check_tolerance,
    help="For another solver's file: accept errors up to T.  [default: 0]",
)
@options.time_limit_option
def verify(
    model: str,
    solution: str,
    as_json: bool,
    reading: Reading,
    tolerance: str,
    time_limit: float | None,
) -> None:
    """Check a solution file in exact arithmetic.

    A JSON or CSV file from `lpx solve --solution` holds a proof, which is checked without solving.
    A file from CBC, CPLEX, GLPK, Gurobi, HiGHS, SCIP or SoPlex holds only values: lpx lists what
    they violate, integrality included, and solves the model to say how far their objective is from
    the optimum.

    \b
    Examples:
      lpx verify bakery.mps proof.json
      lpx verify bakery.mps highs.sol --tolerance 1e-9
    """
    model_source, solution_source = as_sources([model, solution], reading.size_limit)
    request = Request(reading, solution_source, tolerance, time_limit)
    display = Display(show.show, show.blank_record(solution), as_json=as_json)
    sys.exit(run_batch(partial(_work, request), [Job(model_source, {})], Workers(), display))


def _work(request: Request, job: Job, reporter: Reporter) -> Outcome:
    """The worker's entry point. It imports late, so that only the worker loads NumPy."""
    from lpx.cli.verify.work import work

    return work(request, job, reporter)
