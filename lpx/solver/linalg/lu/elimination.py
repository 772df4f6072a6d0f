"""Rank-revealing Gaussian elimination with threshold pivoting, in three stages.

Row and column singletons go first. Markowitz's rule then chooses pivots for sparsity, until the
Schur complement is dense enough for a dense elimination.
"""

import numpy as np

from lpx.core.arrays import Floats
from lpx.solver.linalg.lu._dense_elimination import eliminate_dense
from lpx.solver.linalg.lu._markowitz import eliminate_sparse
from lpx.solver.linalg.lu._singletons import peel
from lpx.solver.linalg.lu.entries import ENTRY, NO_ENTRIES, Elimination, Entries, grouped
from lpx.solver.linalg.lu.work import STORED_ENTRY, WorkMeter


def eliminate(
    entries: Entries, rows: int, weight: Floats, threshold: float, prime: int, meter: WorkMeter
) -> Elimination:
    """Eliminate until nothing is left, so that the number of pivots is the rank modulo the prime.

    After each column is multiplied by its weight, a pivot is at least `threshold` times the largest
    entry of its row. With threshold 0 only sparsity counts, and the doubles mean nothing.
    """
    stages = [_singletons(entries, rows, weight, threshold)]
    if len(stages[-1].rest):
        parts = eliminate_sparse(stages[-1].rest, rows, weight, threshold, prime, meter)
        stages.append(Elimination.from_bytes(parts))
    if len(stages[-1].rest):
        stages.append(_dense(stages[-1].rest, weight, threshold > 0, prime, meter))
    return Elimination(
        joined([stage.pivots for stage in stages]),
        joined([stage.lower for stage in stages]),
        joined([stage.upper for stage in stages]),
        NO_ENTRIES,
    )


def joined(parts: list[Entries]) -> Entries:
    """The concatenation, copied as raw words: NumPy is several times slower on records."""
    return np.concatenate([part.view(np.uint64) for part in parts]).view(ENTRY)


def _singletons(entries: Entries, rows: int, weight: Floats, threshold: float) -> Elimination:
    row, column = entries["row"], entries["column"]
    chosen = peel(entries, *grouped(row, rows), *grouped(column, len(weight)), weight, threshold)
    row_pivot, column_pivot = np.full(rows, len(chosen)), np.full(len(weight), len(chosen))
    row_pivot[row[chosen]] = column_pivot[column[chosen]] = np.arange(len(chosen))
    by_row, by_column = row_pivot[row], column_pivot[column]
    return Elimination(
        entries.take(chosen),
        entries.compress(by_column < by_row),
        entries.compress(by_row < by_column),
        entries.compress(np.minimum(by_row, by_column) == len(chosen)),
    )


def _dense(
    entries: Entries, weight: Floats, with_values: bool, prime: int, meter: WorkMeter
) -> Elimination:
    rows, row = np.unique(entries["row"], return_inverse=True)
    columns, column = np.unique(entries["column"], return_inverse=True)
    short, long = sorted((len(rows), len(columns)))
    meter.add(short * short * (long / 2 - short / 6) + STORED_ENTRY * short * long)
    # The shortest rows go first, which spares some fill.
    by_length = np.argsort(np.bincount(row), kind="stable")
    rows, row = rows[by_length], np.argsort(by_length)[row]
    values = np.zeros((len(rows), len(columns)))
    residues = np.zeros(values.shape, dtype=np.uint64)
    values[row, column], residues[row, column] = entries["value"], entries["residue"]
    pivot_rows, order = eliminate_dense(values, residues, weight[columns], with_values, prime)

    row, column = np.nonzero(residues)
    found = np.empty(len(row), dtype=ENTRY)
    found["row"], found["column"] = rows[row], columns[order][column]
    found["value"], found["residue"] = values[row, column], residues[row, column]
    pivot_of_row = np.full(len(rows), len(columns))
    pivot_of_row[pivot_rows] = np.arange(len(pivot_rows))
    from_diagonal = column - pivot_of_row[row]
    return Elimination(
        found.compress(from_diagonal == 0),
        found.compress(from_diagonal < 0),
        found.compress(from_diagonal > 0),
        NO_ENTRIES,
    )
