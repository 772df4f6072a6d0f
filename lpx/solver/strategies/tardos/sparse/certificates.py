"""Lifting certificates for the scaled matrix [A I], from a move that went further than M allows.

The unit columns take up a primal vector's residual, and show a dual vector's y. So the difference
of two primal vectors lies in the kernel of [A I], and that of two dual ones in its row space. In
either space a vector is the only lift of its values on a suitable basis or cobasis.
"""

import numpy as np

from lpx.model import Mask, Rationals, Vector
from lpx.solver.exact.pivots_program import Frame
from lpx.solver.linalg.basis import Basis
from lpx.solver.linalg.rounding import from_doubles, log2_sizes
from lpx.solver.strategies.tardos.guess import Attempt, GuessTooSmall, LiftingCertificate
from lpx.solver.strategies.tardos.sparse.vectors import DualVector, PrimalVector

Move = tuple[PrimalVector, PrimalVector] | tuple[DualVector, DualVector]

# Weights in the choice of the basis are told apart over this many bits.
_WEIGHT_BITS = 200


def too_far(cause: str, attempt: Attempt, *moves: Move) -> GuessTooSmall:
    """The verdict, with the best certificate that the moves yield if that proves M < κ."""
    found = [certificate for move in moves if (certificate := certificate_of(move)) is not None]
    best = max(found, key=lambda certificate: certificate.ratio, default=None)
    return GuessTooSmall(cause, best if best is not None and best.ratio > attempt.M else None)


def certificate_of(move: Move) -> LiftingCertificate | None:
    frame = move[0].scaled.frame
    if isinstance(move[0], PrimalVector):
        change = _difference(move[1].x, move[0].x)
        lift = np.concatenate([change, -move[0].scaled.form.matrix.times(change)])
        lift *= from_doubles(np.ones(len(lift)), -frame.column_exponent)
        given = ~_independent(frame, lift, heaviest=True)
    else:
        lift = frame.matrix.transposed_times(_difference(move[1].y, move[0].y))
        lift *= from_doubles(np.ones(len(lift)), frame.column_exponent)
        given = _independent(frame, lift, heaviest=False)
    return LiftingCertificate(given, lift) if lift.astype(bool).any() else None


def _difference(after: Vector, before: Vector) -> Rationals:
    """A multiple of it: the certificate's ratio does not depend on the scale."""
    return after.scaled * before.denominator - before.scaled * after.denominator


def _independent(frame: Frame, lift: Rationals, heaviest: bool) -> Mask:
    """A basis of [A I] among the lift's largest entries, or among its smallest."""
    sizes = log2_sizes(lift)
    weights = np.maximum(sizes - np.nan_to_num(sizes.max(initial=-np.inf)), -_WEIGHT_BITS)
    basis = Basis(frame.working)
    basis.extend(np.arange(len(lift)), weights if heaviest else -weights)
    chosen = np.zeros(len(lift), dtype=bool)
    chosen[basis.columns] = True
    return chosen
