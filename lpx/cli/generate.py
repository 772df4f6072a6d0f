"""`lpx generate`: write a model from a family that is hard on a solver."""

import click

from lpx.cli import terminal
from lpx.families import catalogue
from lpx.families.catalogue import FAMILIES, Family


class _ListingFamilies(click.Command):
    """A command whose --help ends with the table of families."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Families"):
            formatter.write_dl([(name, _described(family)) for name, family in FAMILIES.items()])


def _described(family: Family) -> str:
    defaults = ", ".join(f"{option} {value}" for option, value in family.defaults.items())
    return f"{family.summary}  [default: {defaults}]"


@click.command(cls=_ListingFamilies)
@click.argument("family", type=click.Choice(tuple(FAMILIES)), metavar="FAMILY")
@click.option("--size", type=click.IntRange(min=1), metavar="N", help="How large the model is.")
@click.option(
    "--digits", type=click.IntRange(min=0), metavar="K", help="How far apart its numbers are."
)
@click.option("--tiers", type=click.IntRange(min=1), metavar="T", help="How many tiers they form.")
@click.option(
    "--distance", type=click.IntRange(min=1), metavar="D", help="The code's minimum distance."
)
@click.option("--seed", type=click.IntRange(min=0), metavar="N", help="Which random model.")
@click.option(
    "--output",
    "-o",
    type=click.Path(readable=False),
    default="-",
    metavar="FILE",
    help="Write this .mps or .lp file.  [default: MPS on standard output]",
)
def generate(family: str, output: str, **options: int | None) -> None:
    """Write a model from a family that is hard on a solver.

    \b
    Example:
      lpx generate tiered-flow --size 200 --digits 600 | lpx compare -
    """
    from lpx.io.output import ensure_writable
    from lpx.io.writer import write_model

    parameters = _parameters(family, options)
    ensure_writable(output)
    model = catalogue.generate(family, **parameters)
    for warning in write_model(model, output):
        terminal.warning(warning)


def _parameters(name: str, options: dict[str, int | None]) -> dict[str, int]:
    """The given options that the family takes. Any other given option causes a warning."""
    family = FAMILIES[name]
    given = {option: value for option, value in options.items() if value is not None}
    if given.get("size", family.least_size) < family.least_size:
        raise click.UsageError(f"{name} needs a --size of at least {family.least_size}")
    for option in given:
        if option not in family.defaults:
            terminal.warning(f"--{option} has no effect on {name}")
    return {option: value for option, value in given.items() if option in family.defaults}
