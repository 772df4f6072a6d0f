"""Exact data from arrays, sparse matrices and the numbers that Python programs hold.

A float is read as the shortest decimal that gives it back, which is how it prints and how it was
most likely typed: 0.1 is 1/10. For its binary value, pass `Fraction(0.1)`.
"""

import math
from collections import defaultdict
from decimal import Decimal
from numbers import Rational
from typing import Any

import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import ZERO, Rationals
from lpx.core.matrix import SparseMatrix
from lpx.io.numbers import parse_number


def exact_number(value: Any, label: str) -> mpq:
    """A finite number as a rational. Anything else raises a ValueError that starts with `label`."""
    if isinstance(value, Rational):
        return mpq(int(value.numerator), int(value.denominator))
    if isinstance(value, np.bool_):
        return mpq(int(value))
    if not isinstance(value, float | np.floating | Decimal | str):
        raise ValueError(f"{label}: expected a number, found {type(value).__name__}")
    try:
        return parse_number(_digits(value))
    except ValueError as error:
        raise ValueError(f"{label}: {error}") from None


def _digits(value: float | np.floating[Any] | Decimal | str) -> str:
    """The number as text. For a NumPy float, `str` would obey NumPy's print options."""
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, np.floating):
        return np.format_float_scientific(value, unique=True)
    return str(value).strip()


def exact_bound(value: Any, missing: float, label: str) -> mpq | float:
    """A bound as a rational, or else `missing`: this side's infinity, for which None stands too."""
    if value is None:
        return missing
    if (infinity := as_infinity(value)) is None:
        return exact_number(value, label)
    if infinity != missing:
        raise ValueError(f"{label}: no value can meet a bound of {value} on this side")
    return missing


def as_infinity(value: Any) -> float | None:
    """±inf if the value, which may be text, is that; else None."""
    if isinstance(value, Rational) or str(value).strip("+- ").lower() not in ("inf", "infinity"):
        return None
    return math.copysign(math.inf, float(value))


def entries(vector: Any, label: str) -> list[Any]:
    """The entries of a scalar, a sequence, or a matrix with one row or column."""
    if vector is None:
        return []
    array = _as_array(vector.toarray() if hasattr(vector, "toarray") else vector)
    if sum(length > 1 for length in array.shape) > 1:
        raise ValueError(f"{label} must have one dimension, but has shape {array.shape}")
    return list(array.flat)


def exact_vector(vector: Any, label: str) -> Rationals:
    values = [exact_number(v, f"{label}[{k}]") for k, v in enumerate(entries(vector, label))]
    return np.fromiter(values, dtype=object, count=len(values))


def exact_matrix(matrix: Any, columns: int, label: str) -> SparseMatrix:
    """A matrix from nested sequences, an array or a SciPy sparse matrix. None has no rows."""
    shape, triples = _triples([] if matrix is None else matrix, columns, label)
    if shape[1] != columns:
        raise ValueError(f"{label} has {shape[1]} columns, but c has {columns} entries")
    sums: defaultdict[tuple[int, int], mpq] = defaultdict(lambda: ZERO)
    for i, j, value in triples:
        sums[i, j] += exact_number(value, f"{label}[{i}, {j}]")
    return matrix_of(shape, sums)


def matrix_of(shape: tuple[int, int], values: dict[tuple[int, int], mpq]) -> SparseMatrix:
    row, column = np.array(list(values), dtype=np.int64).reshape(-1, 2).T
    exact = np.fromiter(values.values(), dtype=object, count=len(values))
    return SparseMatrix.from_entries(shape, row, column, exact)


def _triples(matrix: Any, columns: int, label: str) -> tuple[tuple[int, int], Any]:
    """The shape, and (row, column, value) for each entry that may be nonzero."""
    if hasattr(matrix, "tocoo") and matrix.ndim == 2:
        sparse = matrix.tocoo()
        return sparse.shape, zip(sparse.row.tolist(), sparse.col.tolist(), sparse.data, strict=True)
    array = _as_array(matrix)
    if array.shape == (0,):
        return (0, columns), []
    if array.ndim != 2:
        raise ValueError(f"{label} must have two dimensions, with rows of one length")
    row, column = np.nonzero(array != 0)
    return array.shape, zip(row.tolist(), column.tolist(), array[row, column], strict=True)


def _as_array(values: Any) -> Any:
    """An array whose entries keep their types; NumPy would round a list of ints and floats."""
    if hasattr(values, "__array__"):
        return np.asarray(values)
    if isinstance(values, list | tuple):
        values = [list(v) if isinstance(v, np.ndarray) and v.ndim == 1 else v for v in values]
    return np.array(values, dtype=object)
