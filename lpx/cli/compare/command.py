"""`lpx compare`: its options, and the job that they give a worker."""

import sys
from functools import partial
from typing import Any

import click

from lpx.cli import options
from lpx.cli.batch.job import Job, Outcome, Reporter
from lpx.cli.batch.printer import Display
from lpx.cli.batch.runner import Workers, run_batch
from lpx.cli.compare import show
from lpx.cli.compare.request import Request
from lpx.cli.outputs import plan_outputs
from lpx.cli.plotting import plot_output
from lpx.cli.sources import as_sources
from lpx.solver.methods import SIMPLEX, STRATEGIES

# The papers' strategies and their control. The simplex method runs only if it is named.
COMPARED = tuple(name for name in STRATEGIES if name != SIMPLEX)


@click.command()
@click.argument("model", type=click.Path(readable=False))
@options.json_option
@click.option(
    "--strategy",
    "strategies",
    type=click.Choice(STRATEGIES),
    multiple=True,
    metavar="NAME",
    help=f"Run only this one; may be repeated.  [default: {', '.join(COMPARED)}]",
)
@options.textbook_option
@options.no_presolve_option
@click.option(
    "--complexity", is_flag=True, help="Add the straight line complexity. For small models."
)
@options.time_limit_option
@options.reading_options
@options.plot_option
def compare(
    *, model: str, strategies: tuple[str, ...], plot: str | None, as_json: bool, **settings: Any
) -> None:
    """Run the strategies side by side: iterations, steps by kind, what finished, and time.

    Each answer is checked exactly. The time limit starts anew for each strategy, and for the
    complexity. Ctrl-C prints the rows that are done.

    \b
    Examples:
      lpx compare bakery.mps --complexity --plot gaps.png
      lpx generate tiered-flow --size 10 --digits 600 | lpx compare - --textbook
    """
    request = Request(strategies=tuple(dict.fromkeys(strategies)) or COMPARED, **settings)
    [source] = as_sources([model], request.reading.size_limit)
    [outputs] = plan_outputs([plot_output(plot)], [source])
    display = Display(show.show, show.blank_record(request), as_json=as_json)
    sys.exit(run_batch(partial(_work, request), [Job(source, outputs)], Workers(), display))


def _work(request: Request, job: Job, reporter: Reporter) -> Outcome:
    """The worker's entry point. It imports late, so that only the worker loads NumPy."""
    from lpx.cli.compare.work import Comparison

    return Comparison(request, job, reporter).outcome()
