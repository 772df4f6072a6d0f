"""`lpx verify`: its options, and its verdict for people."""

import sys
from dataclasses import dataclass

import click

from lpx.cli import options, terminal
from lpx.cli.batch import Display, Job, Outcome, Record, Reporter, Workers, run_batch
from lpx.cli.sources import Reading, Source, as_sources

_BLANK = dict.fromkeys(("solution", "status", "sense", "objective", "objective_float", "reason"))


@dataclass(frozen=True)
class Request:
    reading: Reading
    solution: Source
    tolerance: str
    time_limit: float | None

    def __call__(self, job: Job, reporter: Reporter) -> Outcome:
        from lpx.cli.verify.work import work

        return work(self, job, reporter)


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
@options.reading_options()
@click.option(
    "--tolerance",
    default="0",
    metavar="T",
    callback=_check_tolerance,
    help="For a .sol file: accept errors up to T.  [default: 0]",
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

    A JSON file from `lpx solve --solution` holds a proof, which is checked without solving. A .sol
    file from HiGHS, SCIP or Gurobi holds only values: lpx lists what they violate, and solves the
    model to say how far their objective is from the optimum.

    \b
    Examples:
      lpx verify bakery.mps proof.json
      lpx verify bakery.mps highs.sol --tolerance 1e-9
    """
    model_source, solution_source = as_sources([model, solution], reading.size_limit)
    request = Request(reading, solution_source, tolerance, time_limit)
    blank: Record = {"verified": False, **_BLANK, "solution": solution, "warnings": []}
    display = Display(_show, blank, as_json=as_json)
    sys.exit(run_batch(request, [Job(model_source, {})], Workers(), display))


def _show(outcome: Outcome) -> None:
    record = outcome.record
    if record["status"] == "error":
        return
    verdict = (f"undecided: {record.get('limit')}", "bold yellow")
    if record["verified"]:
        verdict = ("verified", "bold green")
    elif record["reason"]:
        verdict = ("rejected", "bold red")
    # An audit's details open with the reason, where it has room to wrap.
    reason = f": {record['reason']}" if record["reason"] and outcome.details is None else ""
    terminal.line((record["solution"], "bold"), ": ", verdict, reason)
    if outcome.details is not None:
        terminal.describe(outcome.details)
