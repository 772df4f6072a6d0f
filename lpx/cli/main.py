"""The `lpx` command: the table of its subcommands, and the exit code for whatever they raise.

A command's module is imported only when that command runs, and imports NumPy later still.
"""

import atexit
import gc
import importlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import click

from lpx.cli import terminal
from lpx.cli.blas import keep_blas_on_one_thread
from lpx.cli.exits import ExitCode, diagnose
from lpx.io.errors import printable, quoted, suggestion


class _Entry(NamedTuple):
    """The module that defines a command under the command's own name, and its line in --help."""

    module: str
    summary: str


COMMANDS = {
    "solve": _Entry(
        "lpx.cli.solve.command", "Prove the optimum of each model, or that there is none."
    ),
    "verify": _Entry("lpx.cli.verify.command", "Check a solution file in exact arithmetic."),
    "range": _Entry(
        "lpx.cli.range.command", "Prove how far each variable can move near the optimum."
    ),
    "kappa": _Entry("lpx.cli.kappa.command", "Bound the circuit imbalance and show its cause."),
    "compare": _Entry("lpx.cli.compare.command", "Run the strategies side by side."),
    "convert": _Entry("lpx.cli.convert", "Rewrite a model in another format, losing no digit."),
    "generate": _Entry("lpx.cli.generate", "Write a model from a family that is hard on a solver."),
}


class LazyGroup(click.Group):
    """Loads commands on demand, and turns whatever they raise into a message and an exit code."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = importlib.import_module(COMMANDS[cmd_name].module)
        command: click.Command = getattr(module, cmd_name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, entry.summary) for name, entry in COMMANDS.items()])

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name = args[0]
        if name not in COMMANDS and not name.startswith("-") and not ctx.resilient_parsing:
            advice = suggestion(name, COMMANDS)
            if os.path.exists(name):
                advice = f". To solve it, run: lpx solve {printable(name)}"
            ctx.fail(f"{quoted(name)} is not a command{advice}")
        return super().resolve_command(ctx, args)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        terminal.mute_closed_streams()
        with _failures_reported(ctx):  # --help and --version are printed here.
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        keep_blas_on_one_thread()
        # Python's last garbage collections would only free what the system is about to.
        atexit.register(gc.freeze)
        with _failures_reported(ctx):
            return super().invoke(ctx)


@contextmanager
def _failures_reported(ctx: click.Context) -> Iterator[None]:
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except (click.ClickException, click.exceptions.Exit):
        raise
    except BrokenPipeError:
        code = ExitCode.CLOSED_PIPE
    except (KeyboardInterrupt, click.Abort):
        code = ExitCode.INTERRUPTED
        with suppress(OSError):
            terminal.note("Interrupted.")
    except Exception as error:
        code, message = diagnose(error)
        with suppress(OSError):
            terminal.error(message)
    else:
        return
    terminal.abandon_output()
    ctx.exit(code)


@click.group(
    name="lpx",
    cls=LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="lpx", message="lpx %(version)s")
def main() -> None:
    """Exact answers to linear programs, with proofs.

    \b
    Example:
      lpx solve bakery.mps --solution proof.json
      lpx verify bakery.mps proof.json
    """
