"""One approximate solve in doubles, around the current vectors and on the scale of their errors.

Like the paper's Init-LP, the problem is limited on both sides, so that it always has an optimum:
x stays in a box, and each equation may be broken at a price, which keeps y in a box. The sides
that the minor has set aside bound the region too, if they are near. An answer that one of them
holds back is no answer for the minor, and shows that it was set aside too early.
"""

import math
from dataclasses import dataclass

import numpy as np

from lpx.clock import checkpoint
from lpx.model import Floats, Indices, Mask, Rationals, Vector
from lpx.solver.linalg.rounding import from_doubles, to_doubles
from lpx.solver.path.follower import Follower
from lpx.solver.path.state import Problem
from lpx.solver.strategies.tardos.journal import Journal
from lpx.solver.strategies.tardos.sparse.minor import Minor
from lpx.solver.strategies.tardos.sparse.vectors import DualVector, PrimalVector, rounded

# Both boxes have this radius, in bits above the scale. A wider one costs as many bits of accuracy.
RADIUS_BITS = 12
# A column with a cost this far above the scale stays on its bound wherever y goes in its box.
_FAR_COST = 2.0 ** (RADIUS_BITS + 6)
# Without a region, bounds are cut off here, where their squares are still doubles.
_HUGE = 1e60
# A narrower box is widened to this, which is no more than the solve would be off anyway.
_NARROWEST = 1e-11
# About what doubles can reach. The follower stalls by itself where they cannot.
_TOLERANCE = 1e-13
# The answer is rounded this many bits below the scale, past the last one that the solve gets right.
_KEPT_BITS = 56


@dataclass(frozen=True)
class Scales:
    """log₂ of the sizes, in scaled units, that become 1 in the primal and in the dual."""

    primal: int
    dual: int


@dataclass(frozen=True, eq=False)
class Answer:
    """x is within its bounds, and on those that y prices. `error` is the solver's own measure."""

    primal: PrimalVector
    dual: DualVector
    error: float
    held_back: bool


@dataclass(frozen=True, eq=False)
class Centre:
    minor: Minor
    primal: PrimalVector
    dual: DualVector


def solve_near(centre: Centre, scales: Scales | None, journal: Journal) -> Answer:
    """Solve in the region of the given scales. Without any, solve the form as it is."""
    journal.flush()
    minor, limited, scales = centre.minor, scales is not None, scales or Scales(0, 0)
    gaps = to_doubles(centre.primal.gaps, -scales.primal)
    respected = minor.open | minor.fixed | minor.projected & (gaps > 0)
    radius = 2.0**RADIUS_BITS if limited else _HUGE
    room = np.where(respected, np.minimum(gaps, radius), radius if limited else np.inf)
    cost = _cost(centre, scales.dual)
    staying = respected & (gaps == 0) & (np.concatenate([cost, -cost]) >= _FAR_COST) & limited
    columns = np.flatnonzero(~minor.scaled.pinned & ~np.logical_or(*np.split(staying, 2)))
    problem = _problem(
        centre, scales, columns, room, cost.clip(-_FAR_COST, _FAR_COST) if limited else cost
    )
    follower = _follow(_with_penalties(problem) if limited else problem, limited, journal, scales)
    point, own = follower.point, slice(len(columns))
    price = (point.lower_dual - point.upper_dual)[own]
    reached = staying.copy()
    reached[columns] = point.lower_gap[own] < price
    reached[len(cost) + columns] = point.upper_gap[own] < -price
    reached &= respected & (gaps <= radius)
    change = np.zeros(len(cost))
    change[columns] = point.x[own]
    scaled = minor.scaled
    x = _moved(centre.primal.x, change, scaled.x_exponent, scales.primal)
    y = _moved(centre.dual.y, point.y, scaled.y_exponent, scales.dual)
    return Answer(
        centre.primal.at(Vector(_placed(x, centre.primal, respected, reached))),
        centre.dual.at(Vector(y)),
        math.inf if follower.diverging else float(follower.progress.error),
        held_back=bool((minor.projected & reached | minor.fixed & ~reached).any()),
    )


def _cost(centre: Centre, scale: int) -> Floats:
    """The reduced costs. A fixed column gets a price for leaving its bound, if it has none."""
    cost = to_doubles(centre.dual.reduced, -scale).clip(-_HUGE, _HUGE)
    at_lower, at_upper = np.split(centre.minor.fixed, 2)
    return np.where(at_lower, np.maximum(cost, 1), np.where(at_upper, np.minimum(cost, -1), cost))


def _problem(
    centre: Centre, scales: Scales, columns: Indices, room: Floats, cost: Floats
) -> Problem:
    scaled = centre.minor.scaled
    entries, start = scaled.form.matrix.entries_of(columns)
    down, up = (part[columns] for part in np.split(room, 2))
    return Problem(
        start,
        scaled.form.matrix.index[entries],
        scaled.frame.working.values[entries],
        rhs=to_doubles(centre.primal.residuals, -scales.primal),
        cost=cost[columns],
        lower=-down,
        upper=np.maximum(up, _NARROWEST - down),
    )


def _with_penalties(problem: Problem) -> Problem:
    """Two more columns for each equation, which break it either way."""
    rows = np.arange(len(problem.rhs))
    ones = np.ones(2 * len(rows))
    return Problem(
        np.concatenate([problem.start, problem.start[-1] + 1 + np.arange(len(ones))]),
        np.concatenate([problem.index, rows, rows]),
        np.concatenate([problem.value, np.repeat([1.0, -1.0], len(rows))]),
        problem.rhs,
        np.concatenate([problem.cost, 2.0**RADIUS_BITS * ones]),
        np.concatenate([problem.lower, 0 * ones]),
        np.concatenate([problem.upper, np.inf * ones]),
    )


def _follow(problem: Problem, has_optimum: bool, journal: Journal, scales: Scales) -> Follower:
    with journal.run.stage("path"):
        follower, iterations = Follower(problem), 0
        while not (follower.stalled or follower.progress.error < _TOLERANCE):
            checkpoint()
            if follower.diverging and not has_optimum:
                break
            follower.step()
            iterations += 1
    gap, log2_unit = float(follower.progress.gap), scales.primal + scales.dual
    log10_gap = math.log10(gap) + log2_unit * math.log10(2) if 0 < gap < math.inf else None
    where = f" on the scales 2^{scales.primal} and 2^{scales.dual}" if has_optimum else ""
    journal.solved(log10_gap, f"{iterations} path steps{where}")
    return follower


def _moved(centre: Vector, change: Floats, exponent: Indices, scale: int) -> Rationals:
    shift = from_doubles(np.nan_to_num(change), scale - exponent) * centre.denominator
    return rounded(Vector(centre.scaled + shift, centre.denominator), exponent, scale - _KEPT_BITS)


def _placed(x: Rationals, like: PrimalVector, respected: Mask, reached: Mask) -> Rationals:
    """Exactly on the bounds that were reached, and within the others."""
    lower, upper = np.split(like.bounds, 2)
    (has_lower, has_upper), (at_lower, at_upper) = np.split(respected, 2), np.split(reached, 2)
    x = np.where(at_lower | has_lower & (x < lower) | like.scaled.pinned, lower, x)
    return np.where(at_upper | has_upper & (x > upper), upper, x)
