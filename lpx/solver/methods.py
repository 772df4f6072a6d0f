"""The table of strategies, and the solver's entry point.

A strategy's code is imported only when it is asked for, so that the command line can list the
strategies without loading NumPy.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lpx.core.model import StandardForm
    from lpx.core.solution import Solution
    from lpx.solver.lls.rules.base import Rule
    from lpx.solver.options import Options
    from lpx.solver.prepared import PreparedLP
    from lpx.solver.run import Run

    # Proves the status of an LP, and records its steps on the run.
    Method = Callable[[PreparedLP, Options, Run], Solution]


def _path_following(rule: type[Rule], textbook: bool) -> Method:
    """The interior point method with the given LLS rule, in either mode."""
    if textbook:
        from lpx.solver.papers.textbook.solve import solve
    else:
        from lpx.solver.driver import solve
    return partial(solve, rule)


def _vavasis_ye(textbook: bool) -> Method:
    from lpx.solver.lls.rules.vy import VavasisYe

    return _path_following(VavasisYe, textbook)


def _scaling_invariant(textbook: bool) -> Method:
    from lpx.solver.lls.rules.scaling_invariant import ScalingInvariant

    return _path_following(ScalingInvariant, textbook)


def _subspace(textbook: bool) -> Method:
    from lpx.solver.lls.rules.subspace import Subspace

    return _path_following(Subspace, textbook)


def _affine(textbook: bool) -> Method:
    from lpx.solver.lls.rules.affine import Affine

    return _path_following(Affine, textbook)


def _circuit_augmentation(textbook: bool) -> Method:
    from lpx.solver.papers.circuit_augmentation.solve import solve

    return solve


def _tardos(textbook: bool) -> Method:
    from lpx.solver.papers.tardos.solve import solve

    return solve


def _simplex(textbook: bool) -> Method:
    from lpx.solver.simplex.simplex import solve

    return solve


SIMPLEX = "simplex"
# Each strategy's name, and the function that imports its method for the default or textbook mode.
METHODS: dict[str, Callable[[bool], Method]] = {
    "vy": _vavasis_ye,
    "scaling-invariant": _scaling_invariant,
    "subspace": _subspace,
    "circuit": _circuit_augmentation,
    "tardos": _tardos,
    "affine": _affine,
    SIMPLEX: _simplex,
}
STRATEGIES = tuple(METHODS)
# The three LLS strategies take about the same time. This one's layers do not depend on the scaling
# of the columns, and it needs no guess of χ̄.
DEFAULT_STRATEGY = "scaling-invariant"


def solve(form: StandardForm, options: Options, run: Run) -> Solution:
    """Prove a status. With `vertex`, add a basis to an optimum, or an IIS to a Farkas proof."""
    from lpx.solver.prepared import PreparedLP

    lp = PreparedLP(form)
    solution = None
    if options.start is not None and options.strategy != SIMPLEX:
        from lpx.solver.simplex.simplex import try_mending

        solution = try_mending(lp, options.start, run)
    solution = solution or METHODS[options.strategy](options.textbook)(lp, options, run)
    if solution.status == "optimal" and options.vertex:
        from lpx.solver.crossover.crossover import to_vertex

        return to_vertex(lp, solution, run)
    if solution.status == "infeasible" and options.vertex:
        from lpx.solver.crossover.iis import to_iis

        return to_iis(form, solution, run)
    return solution
