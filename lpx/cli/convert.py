"""`lpx convert`: rewrite a model in another format."""

import click

from lpx.cli import terminal
from lpx.cli.options import reading_options
from lpx.cli.sources import Reading
from lpx.io.errors import quoted
from lpx.io.formats import FORMATS, format_by_name, split_suffixes


@click.command()
@click.argument("source", metavar="IN", type=click.Path(readable=False))
@click.argument("target", metavar="OUT", type=click.Path(readable=False))
@click.option(
    "--to",
    type=click.Choice(FORMATS, case_sensitive=False),
    help="The format to write.  [default: by OUT's name, else mps]",
)
@reading_options
def convert(source: str, target: str, to: str | None, reading: Reading) -> None:
    """Rewrite a model in another format, losing no digit.

    OUT ends in .mps or .lp, and then perhaps in .gz, .bz2 or .xz. "-" is standard input or output.

    \b
    Example:
      lpx convert bakery.mps bakery.lp
      lpx convert model.mps.gz - --to lp
    """
    from lpx.io.output import ensure_writable
    from lpx.io.reader import RELAXED
    from lpx.io.writer import write_model

    ensure_writable(target)
    if not to and not format_by_name(target) and (suffix := split_suffixes(target)[0]):
        raise click.UsageError(
            f"{quoted(suffix)} is no format: end OUT in .mps or .lp, or give --to"
        )
    model = reading.read(source)
    # The written file keeps the integer marks, so nothing is relaxed here.
    assumed = [warning for warning in model.warnings if not warning.startswith(RELAXED)]
    for warning in assumed + write_model(model, target, to):
        terminal.warning(warning)
