"""Ranks, circuits, κ and κ* from their definitions. None of it uses the solver's code.

A table is a list of dense rows of rationals, and a circuit maps columns to its nonzero entries.
"""

import math
from itertools import combinations

import flint
import numpy as np
from gmpy2 import mpq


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
