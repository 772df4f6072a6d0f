"""The approximate solver (§8.1–8.2): path following on Init-LP, in as many bits as ε needs.

Init-LP is the paper's big-M extension of the LP: it charges M_P for each unit of negative x, and
keeps x below M_D. It and its dual are strictly feasible, and for M ≥ κ neither limit binds unless
the LP is infeasible.
"""

import gmpy2
import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import INFINITY, ONE, ZERO, Rationals, filled, rationals
from lpx.core.matrix import SparseMatrix
from lpx.core.model import StandardForm
from lpx.solver.ipm.follower import Follower
from lpx.solver.ipm.problem import Problem
from lpx.solver.papers.tardos.dense.big_float_kkt import BigFloatKKT
from lpx.solver.papers.tardos.dense.big_floats import big_float_arithmetic
from lpx.solver.papers.tardos.dense.proximity import cancel, check_basic_lift, shorten
from lpx.solver.papers.tardos.dense.subspace import Subspace
from lpx.solver.papers.tardos.guess import GuessTooSmall, OracleFailed, Thresholds
from lpx.solver.papers.tardos.spaces import Infeasible, norm1
from lpx.solver.scaling.factors import Scaling

# The normal equations need twice the bits of the accuracy δ. This many more cover rounding errors.
_SPARE_BITS = 96
# If the interior point run does not reach δ all the same, the precision is doubled this often.
_DOUBLINGS = 2
# From this precision a solve takes seconds even on a dozen columns.
_SLOW_BITS = 4000
_SLOW = f"the guess of κ asks for over {_SLOW_BITS} bits in the textbook mode: this may take long"


class Farkas(Infeasible):
    """A proof of infeasibility: `vector` is a y ∈ W⊥ with y ≥ 0 and ⟨d, y⟩ < 0."""

    def __init__(self, vector: Rationals) -> None:
        self.vector = vector


def near_feasible(space: Subspace, d: Rationals, thresholds: Thresholds, epsilon: mpq) -> Rationals:
    """Theorem 5.2: x ∈ W + d with ‖x⁻‖₁ ≤ ε ‖d/W‖₁. Raises `Farkas` or `GuessTooSmall`."""
    d = space.shortest(d)
    if norm1(d) == 0:
        return d
    x, s = _solve_extended(space, d, filled(len(d)), thresholds, epsilon)
    if _is_nearly_nonnegative(x, d, epsilon):
        return x
    farkas = cancel(space.complement, s, s < 0, thresholds.M)
    if d @ farkas >= 0:
        raise OracleFailed("the extended system's answer proves nothing")
    raise Farkas(farkas)


def near_optimal(
    space: Subspace, d: Rationals, c: Rationals, thresholds: Thresholds, epsilon: mpq
) -> tuple[Rationals, Rationals]:
    """Theorem 5.3: nearly feasible, nearly optimal x and s of a primal and dual feasible LP.

    That is the paper's outcome (M1). Its outcome (M4) is raised as `GuessTooSmall`.
    """
    d, c = space.shortest(d), space.complement.shortest(c)
    if norm1(c) == 0 or norm1(d) == 0:
        x = near_feasible(space, d, thresholds, epsilon)
        return x, near_feasible(space.complement, c, thresholds, epsilon)
    x, s = _solve_extended(space, d, c, thresholds, epsilon)
    for side, shortest, answer in ((space, d, x), (space.complement, c, s)):
        if not _is_nearly_nonnegative(answer, shortest, epsilon):
            # Case II. With M ≥ κ, a short move to near feasibility would have cost less than the
            # penalty. The search for that move yields the lifting certificate.
            feasible = near_feasible(side, shortest, thresholds, epsilon / 4)
            box = np.maximum(np.maximum(answer, feasible), 2 * thresholds.M * norm1(shortest))
            below = np.maximum(-feasible, ZERO)
            shorten(side, answer - feasible, answer - box, answer + below, thresholds.M)
            raise GuessTooSmall("a limit of the extended system binds")
    return x, s


def _is_nearly_nonnegative(x: Rationals, shortest: Rationals, epsilon: mpq) -> bool:
    return bool(norm1(x[x < 0]) <= epsilon * norm1(shortest))


def _solve_extended(
    space: Subspace, d: Rationals, c: Rationals, thresholds: Thresholds, epsilon: mpq
) -> tuple[Rationals, Rationals]:
    """x − x̲ ∈ W + d and s − s̄ ∈ W⊥ + c, exactly, from a near optimum of Init-LP."""
    _check_tableau(space, thresholds.M)
    n, rank = space.size, space.tableau.rank
    primal_scale, dual_scale = power_of_two_near(norm1(d)), power_of_two_near(norm1(c) or ONE)
    form = _init_lp(space, d / primal_scale, c / dual_scale, thresholds.M)
    delta = epsilon / (13 * n**5 * thresholds.M**2)
    x, y = _follow(form, delta, primal_scale * dual_scale, thresholds)
    primal = space.point_from((x[:n] - x[n : 2 * n]) * primal_scale, d)
    return primal, c - (y[:rank] * dual_scale) @ space.matrix


def _check_tableau(space: Subspace, guess: mpq) -> None:
    """Raise `GuessTooSmall` if an entry of A_B⁻¹A exceeds M, as δ allows for no more."""
    circuits = space.complement.tableau
    for circuit, column in zip(circuits.entries, circuits.basis, strict=True):
        check_basic_lift(circuit, np.arange(space.size) == column, guess)


def _init_lp(space: Subspace, d: Rationals, c: Rationals, guess: mpq) -> StandardForm:
    """Init-LP, on the columns x, x̲ and x̄. If c = 0, the penalty M_P is 1."""
    n, matrix = space.size, space.matrix
    penalty, box = 2 * guess * norm1(c) or ONE, 2 * guess * norm1(d)
    identity = np.identity(n, dtype=int).astype(object) * ONE
    table = np.block([[matrix, -matrix, 0 * matrix], [identity, -identity / 2, identity]])
    return StandardForm(
        SparseMatrix.from_dense(table),
        rhs=np.concatenate([matrix @ d, filled(n, box)]),
        cost=np.concatenate([c, penalty - c, filled(n)]),
        lower=filled(3 * n),
        upper=filled(3 * n, INFINITY),
    )


def _follow(
    form: StandardForm, delta: mpq, objective_scale: mpq, thresholds: Thresholds
) -> tuple[Rationals, Rationals]:
    """x and y with a relative gap and residuals of at most δ, by an interior point run.

    The gap in the trace is multiplied by `objective_scale`, which takes out the scaling of d and c.
    """
    thresholds.journal.flush()
    unscaled = Scaling(np.zeros(form.matrix.rows, int), np.zeros(form.matrix.columns, int), 0, 0)
    needed = 2 * (delta.denominator // delta.numerator).bit_length() + _SPARE_BITS
    if needed > _SLOW_BITS and _SLOW not in thresholds.journal.run.warnings:
        thresholds.journal.run.warn(_SLOW)
    for bits in (needed << k for k in range(_DOUBLINGS + 1)):
        arithmetic = big_float_arithmetic(bits)
        follower = Follower(Problem.of(form, unscaled, arithmetic), kkt_solver=BigFloatKKT)
        iterations = follower.step_until(delta)
        if follower.progress.error <= delta:
            with arithmetic.active():
                log10_gap = float(gmpy2.log10(follower.progress.absolute_gap * objective_scale))
            thresholds.journal.solved(log10_gap, f"{iterations} path steps in {bits} bits")
            return rationals(follower.point.x), rationals(follower.point.y)
    thresholds.journal.solved(None, f"{iterations} path steps in {bits} bits")
    raise OracleFailed("the path was lost")


def power_of_two_near(value: mpq) -> mpq:
    """A power of two between a quarter of the positive value and the value."""
    return mpq(2) ** (value.numerator.bit_length() - value.denominator.bit_length() - 1)
