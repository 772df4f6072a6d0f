"""κ and κ* from their definitions, and a check of a witness. None of it uses the solver's code.

A table is a list of dense rows of rationals, and a circuit maps columns to its nonzero entries.
"""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import combinations

import flint
import numpy as np
from gmpy2 import mpq

# Columns that are independent modulo a prime are truly so. The solver never uses this one.
_PRIME = 2**62 - 57


def kernel(table, columns):
    """A basis of the kernel of the given columns."""
    entries = []
    for row in table:
        multiple = math.lcm(*(row[j].denominator for j in columns))
        entries += [int(row[j] * multiple) for j in columns]
    vectors, nullity = flint.fmpz_mat(len(table), len(columns), entries).nullspace()
    return [[mpq(int(vectors[i, k])) for i in range(len(columns))] for k in range(nullity)]


def rank(table, columns):
    return len(columns) - len(kernel(table, columns))


def circuits(table, width):
    """Try every set of columns."""
    found = []
    for size in range(1, rank(table, range(width)) + 2):
        for columns in combinations(range(width), size):
            vectors = kernel(table, columns)
            if len(vectors) == 1 and all(vectors[0]):
                found.append(dict(zip(columns, vectors[0], strict=True)))
    return found


def ratios(found):
    """κᵢⱼ for each pair of columns that share a circuit."""
    largest = {}
    for circuit in found:
        for i in circuit:
            for j in circuit:
                largest[i, j] = max(largest.get((i, j), 0), abs(circuit[j] / circuit[i]))
    return largest


def kappa(found):
    return max(ratios(found).values(), default=mpq(1))


def log10(value):
    return math.log10(int(value.numerator)) - math.log10(int(value.denominator))


def log10_kappa_star(found, width):
    """The largest mean of a closed walk, over every length up to the number of columns."""
    weight = np.full((width, width), -np.inf)
    for pair, ratio in ratios(found).items():
        weight[pair] = log10(ratio)
    best, walks = 0.0, weight
    for length in range(1, width + 1):
        best = max(best, walks.diagonal().max() / length)
        walks = (walks[:, :, None] + weight).max(axis=1)
    return best


def components(found, width):
    """By Proposition 2.19, any two columns of a component share a circuit."""
    return {frozenset({j}.union(*(g for g in found if j in g))) for j in range(width)}


def check_witness(model, witness, kappa_lower):
    """The witness, by name, is a circuit of the model with its slacks, and has that imbalance."""
    position = {name: j for j, name in enumerate(model.column_names)}
    matrix, activity, columns = model.matrix, defaultdict(Fraction), []
    for name, value in witness["columns"].items():
        stored = range(*matrix.start[position[name] : position[name] + 2])
        columns.append({model.row_names[matrix.index[k]]: _exact(matrix.value[k]) for k in stored})
        for row, entry in columns[-1].items():
            activity[row] += entry * value
    assert {row: value for row, value in activity.items() if value} == witness["rows"]
    bounds = zip(model.row_names, model.row_lower, model.row_upper, strict=True)
    assert not witness["rows"].keys() & {name for name, low, high in bounds if low == high}
    sizes = [abs(value) for part in witness.values() for value in part.values()]
    assert max(sizes) / min(sizes) == kappa_lower
    slacks = [{row: Fraction(1)} for row in witness["rows"]]
    assert _are_independent([*columns, *slacks][1:])


def _exact(value):
    return Fraction(int(value.numerator), int(value.denominator))


def _are_independent(columns):
    """Sparse elimination modulo the prime, shortest column first."""
    left = {
        j: {i: a.numerator * pow(a.denominator, -1, _PRIME) % _PRIME for i, a in column.items()}
        for j, column in enumerate(columns)
    }
    users = defaultdict(set)
    for j, column in left.items():
        for i in column:
            users[i].add(j)
    while left:
        j = min(left, key=lambda k: len(left[k]))
        column = left.pop(j)
        for i in column:
            users[i].remove(j)
        row = min((i for i in column if column[i]), key=lambda i: len(users[i]), default=None)
        if row is None:
            return False
        inverse = pow(column.pop(row), -1, _PRIME)
        for k in users.pop(row):
            multiple = left[k].pop(row) * inverse
            for i, entry in column.items():
                left[k][i] = (left[k].get(i, 0) - multiple * entry) % _PRIME
                users[i].add(k)
    return True
