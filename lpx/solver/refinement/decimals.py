"""Rounding of a floating-point iterate to exact decimals, which people read best."""

import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import Indices, Rationals
from lpx.solver.linalg.number_types import NumberType, Reals

# Doubles find a count of decimal units with a relative error of about 2⁻⁵⁰ (1 + |power|), which
# stays far below one unit while the count times 1 + |power| is below this.
_MOST_UNITS = 2.0**44
_round = np.frompyfunc(round, 1, 1)


def short_decimals(
    origin: Rationals, moves: Reals, unit: Indices, powers: Indices, numbers: NumberType
) -> Rationals:
    """Each origin + move · 2^unit, rounded to a multiple of 10^power that is less than that away.

    Exact arithmetic, which is several times slower, is kept for the entries that need it.
    """
    with np.errstate(all="ignore"):
        units = np.asarray(moves, dtype=float) * np.exp2(unit - powers * np.log2(10))
    is_accurate = np.abs(units) < _MOST_UNITS / (1 + np.abs(powers))
    is_short = is_accurate & (units != 0) & ~origin.astype(bool)
    counts = np.rint(np.where(is_short, units, 0)).astype(np.int64).astype(object)
    grids = {power: mpq(10) ** power for power in set(powers.tolist())}
    grid = np.fromiter(map(grids.get, powers.tolist()), object, len(powers))
    long = np.flatnonzero(~is_short)
    exact = origin[long] + numbers.to_exact(moves[long], unit[long])
    counts[long] = _round(exact / grid[long])
    return np.asarray(counts * grid)
