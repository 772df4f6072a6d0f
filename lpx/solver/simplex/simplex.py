"""The simplex method with exact answers. It ends on every LP, with a proof of any status.

Doubles do the bulk of the pivoting, and their basis is solved exactly. If it holds no proof, LP
iterative refinement follows: the LP is shifted to that vertex, its violations are magnified, and
doubles go on from there. Where that gains nothing, exact pivots take over, under Bland's rule once
they stall. A vertex is only ever given up for a strictly better one, and each failure of the
doubles doubles the number of exact pivots that follow, so the method is finite.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from lpx.core.arrays import Indices
from lpx.core.basis import Basis
from lpx.core.clock import checkpoint
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.linalg.rational.dixon import Singular
from lpx.solver.linalg.rational.triangular_form import MOST_SHORT_ROWS
from lpx.solver.linalg.rounding import log2_sizes, to_doubles
from lpx.solver.options import Options
from lpx.solver.prepared import PreparedLP
from lpx.solver.run import Run
from lpx.solver.simplex.budget import PATIENCE, PIVOT, OutOfPivots, counted_pivots
from lpx.solver.simplex.crash import first_basis
from lpx.solver.simplex.exact_basis import ExactBasis
from lpx.solver.simplex.floating import FloatingSimplex
from lpx.solver.simplex.floating_lp import FloatingLP, clipped
from lpx.solver.simplex.vertex import Vertex
from lpx.solver.transforms.computational_form import ComputationalForm

# Correcting the duals may violate a bound slightly and the reverse, so this many rounds of
# refinement may lose ground.
_SETBACKS = 3
# Bland's rule is slow, so it waits for this many exact pivots in a row that gain nothing.
DEGENERATE_PIVOTS = 8
# Where every basis has a small kernel, so many exact pivots cost less than a cold solve.
_FEW_EXACT = 15


def solve(lp: PreparedLP, options: Options, run: Run) -> Solution:
    """The strategy `simplex` on a standard form. An optimum comes with its basis."""
    with run.stage("pivots"):
        form = lp.computational_form
        start = None if options.start is None else ExactBasis(form.matrix, options.start.statuses)
        simplex = Simplex(start, partial(run.record, PIVOT))
        solution = simplex.with_basis(simplex.solve(form))
    run.finish_by_simplex()
    return solution


def solve_by_simplex(lp: PreparedLP, run: Run, near: Vector | None = None) -> Solution:
    """Solve the LP, and record each pivot on the run. `near` is an approximate optimum."""
    with run.stage("pivots"):
        solution = Simplex(on_pivot=partial(run.record, PIVOT)).solve(lp.computational_form, near)
    run.finish_with("pivots")
    return solution


def try_simplex(lp: PreparedLP, run: Run, near: Vector, most_pivots: int) -> Solution | None:
    """The same, but None if it would take an exact pivot, or too many in doubles."""
    simplex = Simplex(on_pivot=counted_pivots(run, most_pivots))
    with run.stage("pivots"), suppress(OutOfPivots):
        if (solution := simplex.try_solve(lp.computational_form, near)) is not None:
            run.finish_with("pivots")
            return solution
    return None


def try_mending(lp: PreparedLP, start: Basis, run: Run) -> Solution | None:
    """The proof and its basis, if pivots soon reach one from a basis that is nearly right.

    The pivots that the run has already taken count against the limit.
    """
    with run.stage("pivots"), suppress(OutOfPivots):
        form = lp.computational_form
        on_pivot = counted_pivots(run, PATIENCE - run.steps["pivot"])
        simplex = Simplex(ExactBasis(form.matrix, start.statuses), on_pivot)
        lengths = np.diff(lp.form.matrix.start)
        is_narrow = min(lp.form.matrix.rows, int(np.count_nonzero(lengths > 1))) <= MOST_SHORT_ROWS
        if (solution := simplex.try_solve(form, None, _FEW_EXACT * is_narrow)) is not None:
            run.finish_by_simplex()
            return simplex.with_basis(solution)
    return None


class Simplex:
    """Solves LPs that share one matrix. Each solve starts from `basis`, and leaves its own there.

    A basis that is passed in may be singular or infeasible, which costs only pivots.
    """

    def __init__(
        self, basis: ExactBasis | None = None, on_pivot: Callable[[], None] = checkpoint
    ) -> None:
        self.basis, self._on_pivot = basis, on_pivot

    def solve(self, form: ComputationalForm, near: Vector | None = None) -> Solution:
        """A proof on the structural columns. `near` guides the choice of a first basis."""
        solution = self.try_solve(form, near, inf)
        assert solution is not None
        return solution

    def try_solve(
        self, form: ComputationalForm, near: Vector | None = None, most_exact: float = 0
    ) -> Solution | None:
        """The proof, if it takes no more than so many exact pivots."""
        vertex, exact_pivots = self._descend_in_doubles(self._first_vertex(form, near)), 1
        while (solution := vertex.proof()) is None and exact_pivots <= most_exact:
            vertex, solution = self._pivot_exactly(vertex, exact_pivots)
            if solution is not None:
                break
            most_exact -= exact_pivots
            vertex, exact_pivots = self._descend_in_doubles(vertex), 2 * exact_pivots
        self.basis = vertex.basis
        return solution and form.postsolve(solution)

    def with_basis(self, solution: Solution) -> Solution:
        """The last solve's solution, with its basis if it is optimal."""
        if self.basis is None or solution.status != "optimal":
            return solution
        return replace(solution, basis=Basis.of(self.basis.status, self.basis.matrix.structurals))

    def _first_vertex(self, form: ComputationalForm, near: Vector | None) -> Vertex:
        return _vertex_at(form, self.basis or first_basis(form, near, self._on_pivot))

    def _descend_in_doubles(self, vertex: Vertex) -> Vertex:
        """A vertex with a proof, or one that doubles cannot improve."""
        while vertex.proof() is None and (better := self._refine_in_doubles(vertex)) is not None:
            vertex = better
        return vertex

    def _refine_in_doubles(self, start: Vertex) -> Vertex | None:
        """A better vertex or one with a proof, by rounds of LP iterative refinement.

        Rounds go on through vertices worse than the start, as long as each gains on the last.
        """
        form, vertex, setbacks = start.form, start, 0
        matrix, primal, dual = form.matrix, form.primal, form.dual
        while setbacks < _SETBACKS:
            if vertex.is_feasible:
                reduced = vertex.reduced_costs
            else:
                reduced = vertex.basis.duals(form.cost)[1]
                violated = np.flatnonzero(vertex.violation_signs)
                primal = _magnification(vertex.violations, violated, -matrix.column_exponent)
            if len(improving := vertex.improving_for(reduced)):
                dual = _magnification(reduced, improving, matrix.column_exponent)
            cost = clipped(to_doubles(reduced, dual + matrix.column_exponent))
            correction = FloatingLP.around(vertex, primal, cost)
            simplex = FloatingSimplex(matrix, vertex.basis.status, correction, self._on_pivot)
            simplex.solve()
            if np.array_equal(simplex.status, vertex.basis.status):
                return None
            primal -= simplex.halvings
            last, vertex = vertex, _vertex_at(form, ExactBasis(matrix, simplex.status))
            if vertex.merit < start.merit or vertex.proof() is not None:
                return vertex
            setbacks += vertex.merit >= last.merit
        return None

    def _pivot_exactly(self, vertex: Vertex, most: int) -> tuple[Vertex, Solution | None]:
        """Take up to `most` exact pivots. A solution is returned if an edge is unbounded."""
        degenerate = 0
        for _ in range(most):
            if not len(vertex.improving):
                break
            by_bland = degenerate >= DEGENERATE_PIVOTS
            following = vertex.pivot(
                int(vertex.improving[0]) if by_bland else vertex.dantzig_choice()
            )
            if isinstance(following, Solution):
                return vertex, following
            self._on_pivot()
            degenerate = degenerate + 1 if following.merit == vertex.merit else 0
            vertex = following
        return vertex, None


def _vertex_at(form: ComputationalForm, basis: ExactBasis) -> Vertex:
    """The basic solution, after repairing a basis that rounding error made singular."""
    try:
        return Vertex.at(form, basis)
    except Singular:
        return Vertex.at(form, basis.repaired())


def _magnification(values: Vector, among: Indices, exponent: Indices) -> int:
    """The k for which the largest of some values, each times 2^(exponent + k), is near 1."""
    sizes = log2_sizes(values.numerators[among]) + exponent[among]
    return int(values.denominator.bit_length() - sizes.max())
