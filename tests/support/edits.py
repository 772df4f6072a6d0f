"""Random edits of a `Problem`, made side by side on a plain copy that shares no code with it."""

from fractions import Fraction
from itertools import count

import lpx
from tests.support.models import INF, make_model


class Twins:
    """A problem, and the same LP in dictionaries. `digits` spreads the numbers' sizes."""

    def __init__(self, rng, digits=0):
        self.rng, self.digits, self.problem = rng, digits, lpx.Problem()
        self.columns, self.rows, self.costs, self.entries = {}, {}, {}, {}
        self.maximize, self._serial = False, count()
        for _ in range(rng.randint(1, 6)):
            self.add_column()
        for _ in range(rng.randint(0, 6)):
            self.add_row()

    def edit(self):
        edits = [self.add_column, self.add_row, self.set_objective]
        if self.columns:
            edits += [self.remove_column, self.set_cost, *[self.set_column_bounds] * 3]
        if self.rows:
            edits += [self.remove_row, *[self.set_row_bounds] * 3]
        if self.rows and self.columns:
            edits += [self.set_coefficient] * 2
        self.rng.choice(edits)()

    def model(self):
        table = [[self.entries.get((i, j), 0) for j in self.columns] for i in self.rows]
        sides = [
            [bounds[side] for bounds in axis.values()]
            for axis in (self.rows, self.columns)
            for side in (0, 1)
        ]
        costs = [self.costs.get(j, 0) for j in self.columns]
        return make_model(table, costs, *sides, maximize=self.maximize)

    def add_column(self):
        name, entries = f"x{next(self._serial)}", self._vector(self.rows)
        self.columns[name], self.costs[name] = self._bounds(), self._number()
        self.entries |= {(i, name): value for i, value in entries.items()}
        self.problem.add_column(name, self.costs[name], *self.columns[name], entries)

    def add_row(self):
        name, entries = f"r{next(self._serial)}", self._vector(self.columns)
        self.rows[name] = self._bounds()
        self.entries |= {(name, j): value for j, value in entries.items()}
        self.problem.add_row(name, entries, *self.rows[name])

    def remove_column(self):
        del self.columns[name := self._pick(self.columns)]
        self.problem.remove_column(name)

    def remove_row(self):
        del self.rows[name := self._pick(self.rows)]
        self.problem.remove_row(name)

    def set_column_bounds(self):
        self.columns[name := self._pick(self.columns)] = self._bounds()
        self.problem.set_column_bounds(name, *self.columns[name])

    def set_row_bounds(self):
        self.rows[name := self._pick(self.rows)] = self._bounds()
        self.problem.set_row_bounds(name, *self.rows[name])

    def set_cost(self):
        self.costs[name := self._pick(self.columns)] = self._number()
        self.problem.set_cost(name, self.costs[name])

    def set_objective(self):
        self.costs, self.maximize = self._vector(self.columns), self.rng.random() < 0.5
        self.problem.set_objective(self.costs, self.maximize)

    def set_coefficient(self):
        self.entries[at := (self._pick(self.rows), self._pick(self.columns))] = self._number()
        self.problem.set_coefficient(*at, self.entries[at])

    def _pick(self, axis):
        return self.rng.choice(list(axis))

    def _vector(self, axis):
        return {name: self._number() for name in axis if self.rng.random() < 0.6}

    def _number(self):
        size = Fraction(10) ** self.rng.choice([0, 0, self.digits, -self.digits])
        return Fraction(self.rng.randint(-4, 4), self.rng.choice([1, 1, 1, 3])) * size

    def _bounds(self):
        """Most hold zero, so that the LP is often feasible. A few cross."""
        a, b = self._number(), self._number()
        around_zero = [(-abs(a), abs(b)), (0, INF), (-INF, abs(b)), (-INF, INF), (0, abs(b))]
        others = [(a, a), (a, INF), (-INF, b), (min(a, b), max(a, b)), (a, b)]
        return self.rng.choice(others if self.rng.random() < 0.2 else around_zero)
