"""What the path follower needs from its number type: a precision, products and linear solves."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from lpx.model import Indices
from lpx.solver.linalg._products import Product
from lpx.solver.linalg.augmented import AugmentedSystem
from lpx.solver.path.state import Problem, Reals

# A double or a gmpy2 float.
Real = Any


class Operator(Protocol):
    def times(self, x: Reals) -> Reals: ...

    def transposed_times(self, y: Reals) -> Reals: ...


class LinearSolver(Protocol):
    """Solves −H dx + Aᵀdy = f, A dx = g. The first equation holds up to rounding."""

    def factorise(self, h: Reals) -> None: ...

    def solve(self, f: Reals, g: Reals) -> tuple[Reals, Reals]: ...


@dataclass(frozen=True)
class Arithmetic:
    """Both factories take a number of rows and a matrix's compressed columns."""

    one: Real
    epsilon: Real
    operator: Callable[[int, Indices, Indices, Reals], Operator]
    solver: Callable[[int, Indices, Indices, Reals], LinearSolver]

    def full(self, size: int, value: Real) -> Reals:
        return np.full(size, self.one * value)


def arithmetic_of(problem: Problem) -> Arithmetic:
    return Arithmetic(np.float64(1), 2.0**-52, Product, AugmentedSystem)


def largest(values: Reals) -> Real:
    """The largest absolute value, or 0 if there is none."""
    return np.abs(values).max(initial=0)
