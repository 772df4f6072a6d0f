"""A simplex basis, as the status of each column and each row."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Statuses = NDArray[np.int8]
# The basis statuses. A nonbasic column is at its LOWER bound, at its UPPER bound, or at the value
# NEAREST_ZERO that its bounds allow. In a result only free columns have the last status.
BASIC, LOWER, UPPER, NEAREST_ZERO = range(4)
STATUS_NAMES = ("basic", "lower", "upper", "free")


@dataclass(frozen=True, eq=False)
class Basis:
    """The basis statuses of the columns and of the rows. As many are basic as there are rows."""

    columns: Statuses
    rows: Statuses

    @classmethod
    def of(cls, statuses: Statuses, columns: int) -> "Basis":
        """From the statuses of so many columns, and then of the rows."""
        return cls(statuses[:columns], statuses[columns:])

    @property
    def statuses(self) -> Statuses:
        """The statuses of the columns of [A I], where a logical column stands for each row."""
        return np.concatenate([self.columns, self.rows])
