"""A count of a factorisation's work, which can end it at a limit.

Work is counted and not timed, so a limit falls at the same place on every machine. The unit is one
multiplication and subtraction of a dense elimination, on a double and its residue.
"""

import math
from dataclasses import dataclass

# The same operation on sparse lists, whose entries must be looked up.
SPARSE_OPERATION = 6
# Storing one entry, which is then sorted and copied by each stage of an elimination.
STORED_ENTRY = 150


class WorkLimitError(Exception):
    """A factorisation would pass its limit of work. It is left unfinished and unusable."""


@dataclass
class WorkMeter:
    """The work `spent` so far, and its `limit`."""

    spent: float = 0.0
    limit: float = math.inf

    def add(self, work: float) -> None:
        self.spent += work
        if self.spent > self.limit:
            raise WorkLimitError

    def add_sparse(self, operations: int, entries: int) -> None:
        """Count operations on sparse lists, and the entries that they stored."""
        self.add(SPARSE_OPERATION * operations + STORED_ENTRY * entries)

    def add_dense(self, rows: int, columns: int) -> None:
        """Count the elimination of a dense matrix of full rank."""
        short, long = sorted((rows, columns))
        self.add(short * short * (long / 2 - short / 6) + STORED_ENTRY * short * long)
