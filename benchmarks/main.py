"""The table of subcommands. Each is the `command` of the module that bears its name."""

import importlib

import click

SUBCOMMANDS = (
    "reference",
    "speed",
    "stress",
    "startup",
    "batches",
    "loops",
    "resolves",
    "knockouts",
    "flow-growth",
    "strategies",
    "tiers",
    "scaling",
    "vertices",
    "starts",
    "ranges",
    "kappa",
    "kappa-in-solve",
    "circuit",
    "tardos",
    "reading",
    "certificates",
)


class _LazyGroup(click.Group):
    """Imports only the subcommand that runs, since a child's peak memory includes its parent's."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SUBCOMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in SUBCOMMANDS:
            return None
        module = importlib.import_module(f"benchmarks.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command


@click.group(cls=_LazyGroup, context_settings={"show_default": True, "terminal_width": 100})
def main() -> None:
    """Measure lpx, and print the figures of the docs as Markdown tables.

    INSTANCES is a folder of public models, as docs/performance.md describes it. A subcommand exits
    with 1 if an answer is wrong or a target is missed.
    """
