"""How far the entries of the scaled rows may exceed their pivots, in bits."""

import math
from dataclasses import dataclass

# No scaled entry stays above 2^this. A pivot on a smaller one would gain little volume.
LARGEST_ENTRY_BITS = 4.0


@dataclass(frozen=True)
class Thresholds:
    """Threshold pivoting: how far a pivot may lie below its row's largest weighted entry.

    The `tight` bound holds along chains, where such shortfalls compound. The `loose` one holds if
    the largest entry would cause much fill, and `sparse` for a pivot that is far sparser.
    """

    tight: float = 0.5
    loose: float = 2.5
    sparse: float = 0


# A tableau's first basis need only be sparse, since pivots improve it at once.
FOR_TABLEAU = Thresholds(sparse=math.inf)
FOR_ECHELON = Thresholds()
# A drift of the weights by this much changes no entry of the tableau by more. Beyond it, an echelon
# form is kept only while no row's largest scaled entry has grown by the second number.
DRIFT_BITS = 12.0
GROWTH_BITS = 0.5
