"""Options that several commands share. Each is a decorator."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any

import click

from lpx.cli.sources import Reading
from lpx.core.extras import require
from lpx.io.formats import FORMATS

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


def _check_seconds(ctx: click.Context, param: click.Parameter, value: float | None) -> float | None:
    if value is not None and not value >= 0:
        raise click.BadParameter("it must be a number of seconds, zero or more")
    return None if value == math.inf else value


def _check_count(ctx: click.Context, param: click.Parameter, value: int | None) -> int | None:
    if value is not None and value < 1:
        raise click.BadParameter("it must be 1 or more")
    return value


def _check_plot(ctx: click.Context, param: click.Parameter, value: str | None) -> str | None:
    if value is not None and not ctx.resilient_parsing:
        require("plot", "--plot")
    return value


models_argument = click.argument(
    "models", nargs=-1, required=True, metavar="MODEL...", type=click.Path(readable=False)
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, a line per result.")
quiet_option = click.option(
    "--quiet", "-q", is_flag=True, help="Print only a line per model, and errors."
)
textbook_option = click.option(
    "--textbook", is_flag=True, help="Run the paper's listing as printed. For small models."
)
no_presolve_option = click.option(
    "--no-presolve", is_flag=True, help="Give the strategy the model as it is."
)
time_limit_option = click.option(
    "--time-limit",
    type=float,
    metavar="S",
    callback=_check_seconds,
    help="Stop after S seconds per model.",
)
plot_option = click.option(
    "--plot",
    type=click.Path(readable=False),
    metavar="FILE",
    callback=_check_plot,
    help="Draw a picture: .png, .svg or .pdf.",
)


def jobs_option(effect: str) -> Decorator:
    return click.option(
        "--jobs",
        "-j",
        type=int,
        callback=_check_count,
        default=1,
        metavar="N",
        help=f"{effect}  [default: 1]",
    )


def reading_options(command: Command) -> Command:
    """--maximize, --minimize, --format and --size-limit, received as one argument, `reading`."""

    @functools.wraps(command)
    def bundled(
        *args: Any,
        format: str | None,
        size_limit: int | None,
        maximize: bool,
        minimize: bool,
        **others: Any,
    ) -> Any:
        if maximize and minimize:
            raise click.UsageError("--maximize and --minimize exclude each other")
        limit = None if size_limit is None else size_limit * 2**20
        reading = Reading(format, maximize if maximize or minimize else None, limit)
        return command(*args, reading=reading, **others)

    return _decorated(bundled, _READING_OPTIONS)


def batch_options(command: Command) -> Command:
    """--jobs, --threads and --scheduler. The command receives them as one argument, `workers`."""

    @functools.wraps(command)
    def bundled(*args: Any, jobs: int, threads: int, scheduler: str | None, **others: Any) -> Any:
        from lpx.cli.batch.runner import Workers

        if scheduler is not None:
            require("cluster", "--scheduler")
        return command(*args, workers=Workers(jobs, threads, scheduler), **others)

    return _decorated(bundled, _BATCH_OPTIONS)


def _decorated(command: Command, options: list[Decorator]) -> Command:
    for option in reversed(options):
        command = option(command)
    return command


_READING_OPTIONS: list[Decorator] = [
    click.option("--maximize", is_flag=True, help="Maximise, whatever the file says."),
    click.option("--minimize", is_flag=True, help="Minimise, whatever the file says."),
    click.option(
        "--format",
        type=click.Choice(FORMATS, case_sensitive=False),
        help="Read the model as this format.",
    ),
    click.option(
        "--size-limit",
        type=int,
        callback=_check_count,
        metavar="MIB",
        help="Refuse a model that unpacks to more than this.",
    ),
]
_BATCH_OPTIONS: list[Decorator] = [
    jobs_option("Work on N models at a time."),
    click.option(
        "--threads",
        type=int,
        callback=_check_count,
        default=1,
        metavar="N",
        help="Use N threads for each model.  [default: 1]",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers."),
]
