"""Exact data from arrays, sparse matrices and the numbers that Python programs hold.

By default a float is read as the shortest decimal that gives it back, which is how it prints and
how it was most likely typed: 0.1 is 1/10. With `floats="binary"` it is read at its exact value.
"""

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, get_args

import numpy as np
from gmpy2 import mpq, mpz

from lpx.core.arrays import ZERO, Indices, Rationals
from lpx.core.matrix import SparseMatrix
from lpx.io.numbers import parse_number

FloatReading = Literal["decimal", "binary"]
# The rows, columns and values of a matrix's entries, at distinct positions.
Triples = tuple[Indices, Indices, Rationals]

# The types that gmpy2 converts by itself.
_PLAIN = frozenset({int, Fraction, mpz, mpq})
_PLAIN_ITEMS = _PLAIN | {float, list, tuple}
_NO_TRIPLES: Triples = np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, object)
# SymPy writes infinity as oo.
_INFINITIES = ("inf", "infinity", "oo")


def check_float_reading(floats: object) -> None:
    if not isinstance(floats, str) or floats not in get_args(FloatReading):
        raise ValueError(f'floats must be "decimal" or "binary", not {floats!r}')


def exact_number(value: Any, label: str, floats: FloatReading = "decimal") -> mpq:
    """A finite number as a rational. Anything else raises a ValueError that starts with `label`."""
    try:
        return _rational(value, floats)
    except ValueError as error:
        raise ValueError(f"{label}: {error}") from None


def exact_numbers(
    values: Sequence[Any], label: Callable[[int], str], floats: FloatReading = "decimal"
) -> Rationals:
    """The same for many numbers. `label` names the one at a position, and only for an error."""
    if _PLAIN.issuperset(map(type, values)):
        with suppress(SystemError):  # A Fraction may hold another library's integers.
            return np.fromiter(map(mpq, values), dtype=object, count=len(values))
    exact: list[mpq] = []
    try:
        for value in values:
            exact.append(_rational(value, floats))
    except ValueError as error:
        raise ValueError(f"{label(len(exact))}: {error}") from None
    return np.fromiter(exact, dtype=object, count=len(exact))


def _rational(value: Any, floats: FloatReading) -> mpq:
    if isinstance(value, float) and math.isfinite(value):
        return mpq(float(value) if floats == "binary" else float.__repr__(value))
    if hasattr(value, "denominator"):
        with suppress(TypeError, AttributeError):
            return mpq(operator.index(value.numerator), operator.index(value.denominator))
    if isinstance(value, np.floating):
        if floats == "binary" and np.isfinite(value):
            return mpq(*value.as_integer_ratio())
        # `str` would obey NumPy's print options.
        return parse_number(np.format_float_scientific(value, unique=True))
    if isinstance(value, float | Decimal | str):
        return parse_number(str(value).strip())
    with suppress(TypeError):
        return mpq(int(value) if isinstance(value, np.bool_) else operator.index(value))
    raise ValueError(f"expected a number, found {type(value).__name__}")


def exact_bound(
    value: Any, missing: float, label: str, floats: FloatReading = "decimal"
) -> mpq | float:
    """A bound as a rational, or else `missing`: this side's infinity, for which None stands too."""
    if value is None:
        return missing
    if (infinity := as_infinity(value)) is None:
        return exact_number(value, label, floats)
    if infinity != missing:
        raise ValueError(f"{label}: no value can meet a bound of {value} on this side")
    return missing


def exact_bounds(
    values: Sequence[Any], missing: float, label: str, floats: FloatReading
) -> Rationals:
    if _PLAIN.issuperset(map(type, values)):
        return exact_numbers(values, lambda k: f"{label}[{k}]", floats)
    bounds = [exact_bound(v, missing, f"{label}[{k}]", floats) for k, v in enumerate(values)]
    return np.fromiter(bounds, dtype=object, count=len(bounds))


def as_infinity(value: Any) -> float | None:
    """±inf if the value, which may be text, is that; else None."""
    if isinstance(value, float):
        return float(value) if math.isinf(value) else None
    if value is None or hasattr(value, "denominator"):
        return None
    text = str(value).strip().lower()
    if text[text.startswith(("+", "-")) :] not in _INFINITIES:
        return None
    return -math.inf if text.startswith("-") else math.inf


def entries(vector: Any, label: str) -> list[Any]:
    """The entries of a scalar, a sequence, or a matrix with one row or column."""
    if vector is None:
        return []
    if type(vector) is list and _PLAIN.issuperset(map(type, vector)):
        return vector
    array = _as_array(vector.toarray() if hasattr(vector, "toarray") else vector)
    if sum(length > 1 for length in array.shape) > 1:
        raise ValueError(f"{label} must have one dimension, but has shape {array.shape}")
    return _listed(array.ravel())


def exact_vector(vector: Any, label: str, floats: FloatReading = "decimal") -> Rationals:
    return exact_numbers(entries(vector, label), lambda k: f"{label}[{k}]", floats)


def exact_matrix(
    matrix: Any, columns: int, label: str, floats: FloatReading
) -> tuple[int, Triples]:
    """The number of rows and the entries of nested sequences, an array or a SciPy sparse matrix."""
    if matrix is None:
        return 0, _NO_TRIPLES
    is_sparse = hasattr(matrix, "tocoo") and matrix.ndim == 2
    table = matrix.tocoo() if is_sparse else _as_array(matrix)
    if table.shape == (0,):
        table = table.reshape(0, columns)
    if table.ndim != 2:
        raise ValueError(f"{label} must have two dimensions, with rows of one length")
    if table.shape[1] != columns:
        raise ValueError(f"{label} has {table.shape[1]} columns, but c has {columns} entries")
    row, column = (table.row, table.col) if is_sparse else (table != 0).nonzero()
    given = _listed(table.data if is_sparse else table[row, column])
    values = exact_numbers(given, lambda k: f"{label}[{row[k]}, {column[k]}]", floats)
    if not is_sparse:
        return table.shape[0], (row, column, values)
    # SciPy adds the entries that share a position.
    sums: defaultdict[tuple[int, int], mpq] = defaultdict(lambda: ZERO)
    for i, j, value in zip(row.tolist(), column.tolist(), values, strict=True):
        sums[i, j] += value
    return table.shape[0], triples_of(sums)


def triples_of(values: dict[tuple[int, int], mpq]) -> Triples:
    row, column = np.array(list(values), dtype=np.int64).reshape(-1, 2).T
    return row, column, np.fromiter(values.values(), dtype=object, count=len(values))


def matrix_of(shape: tuple[int, int], values: dict[tuple[int, int], mpq]) -> SparseMatrix:
    return SparseMatrix.from_entries(shape, *triples_of(values))


def _as_array(values: Any) -> Any:
    """An array whose entries keep their types; NumPy would round a list of ints and floats."""
    if hasattr(values, "__array__"):
        return np.asarray(values)
    if hasattr(values, "tolist"):  # FLINT's matrices
        values = values.tolist()
    if isinstance(values, list | tuple) and not _PLAIN_ITEMS.issuperset(map(type, values)):
        values = [list(v) if isinstance(v, np.ndarray) and v.ndim == 1 else v for v in values]
    return np.array(values, dtype=object)


def _listed(array: Any) -> list[Any]:
    """The entries as Python's own numbers where those print the same, as a float32 would not."""
    is_plain = array.dtype.kind in "iuO" or array.dtype == np.float64
    return list(array.tolist() if is_plain else array)
