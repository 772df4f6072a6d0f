"""A cobrapy knockout loop on lpx, beside GLPK and beside cold solves of lpx.

The models are those that cobrapy ships. Reactions spread evenly over each are knocked out in turn,
with a `slim_optimize` for each. A cold solve is `lpx.solve` of the same LP. Times are CPU
milliseconds for one knockout, after a first solve. The run fails if a warm answer is not the cold
one, or is far from GLPK's.
"""

import math
from collections.abc import Callable
from importlib.resources import files
from typing import Any, TypeVar

import click

import lpx
from benchmarks.shared import options
from benchmarks.shared.table import Number, Row, code, print_as_measured, ratio
from benchmarks.shared.timing import cpu_timed

T = TypeVar("T")

MODELS = ("textbook", "iJO1366", "salmonella")
# Ten times GLPK's tolerance for feasibility.
GLPK_ERROR = 1e-6
HEADER = ("Model", "Reactions", "Knockouts", "lpx", "GLPK", "lpx ÷ GLPK", "Cold", "lpx ÷ cold")


def knockouts(model: Any, names: list[str], outcome: Callable[[], T]) -> list[T]:
    found = []
    for name in names:
        with model:
            model.reactions.get_by_id(name).knock_out()
            found.append(outcome())
    return found


def measure(name: str, count: int) -> Row:
    import cobra  # It has no build for some Pythons, on which the other benchmarks run.

    import lpx.optlang as interface

    model = cobra.io.read_sbml_model(str(files("cobra.data") / f"{name}.xml.gz"))
    names = [each.id for each in model.reactions][:: max(len(model.reactions) // count, 1)][:count]
    model.solver = "glpk"
    model.slim_optimize()
    rounded, glpk = cpu_timed(knockouts, model, names, model.slim_optimize)
    model.solver = interface
    model.slim_optimize()

    def warm_solve() -> tuple[float, Any]:
        return model.slim_optimize(), model.solver.result.optimum

    answers, warm = cpu_timed(knockouts, model, names, warm_solve)
    exact, cold = cpu_timed(
        knockouts, model, names, lambda: lpx.solve(model.solver.problem.model).optimum
    )
    for reaction, (growth, optimum), theirs, ours in zip(
        names, answers, rounded, exact, strict=True
    ):
        if optimum != ours or not is_near(growth, theirs):
            raise click.ClickException(f"the answers differ without {reaction} in {name}")
    lpx_cell, glpk_cell, cold_cell = (
        Number(1000 * total / len(names), 2, " ms") for total in (warm, glpk, cold)
    )
    sizes = len(model.reactions), len(names)
    return code(name), *sizes, lpx_cell, glpk_cell, ratio(warm, glpk), cold_cell, ratio(warm, cold)


def is_near(growth: float, other: float) -> bool:
    """NaN stands for an infeasible model."""
    return math.isnan(other) if math.isnan(growth) else abs(growth - other) <= GLPK_ERROR


@click.command(help=__doc__)
@click.option("--name", "names", type=click.Choice(MODELS), multiple=True, default=MODELS)
@click.option("--knockouts", "count", type=options.POSITIVE, default=100, help="In each model.")
def command(names: tuple[str, ...], count: int) -> None:
    print_as_measured(HEADER, (measure(name, count) for name in names), lambda row: row)
