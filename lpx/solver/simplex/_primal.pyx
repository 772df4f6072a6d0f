# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""The primal simplex method in doubles, with bounds. It proposes a basis and proves nothing.

It uses Devex pricing and Harris's ratio test. While a bound is violated, the costs are those of
phase 1, the sum of the violations. Random bound perturbation leads away from a degenerate vertex,
and is removed at the end.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int8_t, int64_t

from lpx.solver.simplex._floating_basis cimport BASIC, LOWER, UPPER, FloatingBasis, largest
from lpx.solver.simplex._iterate cimport DUAL_TOLERANCE, HUGE, LARGEST_X, PRIMAL_TOLERANCE, Iterate
from lpx.solver.simplex._ratio_tests cimport Block, Breakpoint, first_bound, turning_point

import numpy as np

from lpx.solver.simplex._iterate import Breakdown
from lpx.solver.simplex.floating_lp import Edge

# The share of a sum's terms, and of the largest dual value, that may be rounding error.
cdef double SUM_NOISE = 1e-11
cdef double SOLVE_NOISE = 1e-14
# Devex weights only grow. Past this they say little, and start afresh.
cdef double STALE_WEIGHT = 1e8
# Bounds are perturbed by about this much, which is well above the tolerance.
cdef double PERTURBATION = 1e-5
# How often the perturbation is removed. The pivots that follow may need another, a tenth as large.
cdef int CLEANUPS = 3


cdef class PrimalSimplex(Iterate):
    cdef double[::1] gradient
    cdef bint is_feasible
    # The reduced costs, each with the size up to which it counts as zero. In phase 2 they are
    # updated from the pivot row, for as long as `is_priced` holds.
    cdef double[::1] reduced, noise
    cdef bint is_priced
    cdef double perturbation
    # The edge in hand: the entering column moves at the rate `sign`, the basic ones that are
    # `moving` at their `rates`, and the objective at `slope`.
    cdef Py_ssize_t entering
    cdef int64_t[::1] moving
    cdef double[::1] rates
    cdef double sign, slope

    def __init__(self, FloatingBasis basis, lp, on_pivot):
        Iterate.__init__(self, basis, lp, on_pivot)
        self.gradient = np.zeros(self.columns)
        self.moving, self.rates = np.empty(self.rows, np.int64), np.empty(self.rows)
        self.reduced, self.noise = np.zeros(self.columns), np.zeros(self.columns)
        self.perturbation = PERTURBATION

    @property
    def cost(self):
        return np.array(self.objective)

    @cost.setter
    def cost(self, values):
        self.objective = values.copy()

    @property
    def violations(self):
        return None if self.is_feasible else np.asarray(self.gradient).astype(np.int64)

    def solve(self):
        try:
            self.push_superbasics()
            for _ in range(CLEANUPS):
                if self.descend():
                    return self.edge()
                if not self.remove_perturbation():
                    break
        except Breakdown:
            pass
        return None

    def find_ray(self):
        try:
            return self.edge() if self.descend() else None
        except Breakdown:
            return None

    cdef object edge(self):
        rates = -self.sign * np.asarray(self.basis.column)
        return Edge(self.entering, self.sign, rates, self.slope)

    cdef int descend(self) except -1:
        """The main loop: pricing, FTRAN and a pivot. True if an edge is unbounded.

        Updated reduced costs may have drifted, so only fresh ones end it.
        """
        cdef bint is_fresh
        self.is_priced = False
        while True:
            is_fresh = not (self.is_feasible and self.is_priced)
            if not self.is_feasible:
                self.find_violations()
            if is_fresh:
                self.price(&self.objective[0] if self.is_feasible else &self.gradient[0])
            self.choose_entering()
            if self.entering >= 0 and self.follow_to_bound():
                continue
            if is_fresh:
                return self.entering >= 0
            self.is_priced = False

    cdef int follow_to_bound(self) except -1:
        if self.sign > 0:
            return self.follow(self.upper[self.entering], UPPER)
        return self.follow(self.lower[self.entering], LOWER)

    cdef int push_superbasics(self) except -1:
        """Move each superbasic column to the bound that its status names, or into the basis."""
        cdef Py_ssize_t j
        cdef bint has_moved = True
        while has_moved:
            has_moved = False
            for j in range(self.columns):
                # A move may rescale the bounds, or be put off until the factors are fresh.
                while self.value_of(j) != self.x[j]:
                    self.entering, self.slope, has_moved = j, 0, True
                    self.sign = 1 if self.value_of(j) > self.x[j] else -1
                    if not self.follow(self.value_of(j), self.basis.status[j]):
                        raise Breakdown
        return 0

    cdef void find_violations(self) noexcept:
        """Set `gradient` to the costs of phase 1."""
        cdef Py_ssize_t j
        self.is_feasible = True
        for j in range(self.columns):
            self.gradient[j] = <int>(self.x[j] > self.upper[j] + PRIMAL_TOLERANCE)
            self.gradient[j] -= <int>(self.x[j] < self.lower[j] - PRIMAL_TOLERANCE)
            if self.gradient[j] != 0:
                self.is_feasible = False

    cdef void price(self, const double *cost) noexcept:
        """Compute the reduced costs afresh, by BTRAN."""
        cdef FloatingBasis basis = self.basis
        cdef double *y = &self.work[0]
        cdef Py_ssize_t j, k
        cdef double reduced, terms, term
        basis.load_duals(cost, y)
        cdef double tolerance = DUAL_TOLERANCE + SOLVE_NOISE * largest(y, self.rows)
        for j in range(self.columns):
            reduced, terms = 0, fabs(cost[j])
            if basis.status[j] != BASIC and self.lower[j] != self.upper[j]:
                reduced = cost[j]
                for k in range(basis.start[j], basis.start[j + 1]):
                    term = basis.value[k] * y[basis.index[k]]
                    reduced -= term
                    terms += fabs(term)
            self.reduced[j], self.noise[j] = reduced, tolerance + SUM_NOISE * terms
        self.is_priced = self.is_feasible

    cdef void choose_entering(self) noexcept:
        """Choose the entering column by Devex, or -1 if none improves the objective."""
        cdef const double *costs = &self.reduced[0]
        cdef const double *weight = &self.weight[0]
        cdef Py_ssize_t j
        cdef double reduced, best_score = 0
        self.entering = -1
        for j in range(self.columns):
            reduced = costs[j]
            if not reduced * reduced > best_score * weight[j] or fabs(reduced) <= self.noise[j]:
                continue
            if self.basis.status[j] == BASIC or self.lower[j] == self.upper[j]:
                continue
            if (self.x[j] < self.upper[j] if reduced < 0 else self.x[j] > self.lower[j]):
                best_score = reduced * reduced / weight[j]
                self.entering, self.slope = j, -fabs(reduced)
                self.sign = 1 if reduced < 0 else -1

    cdef int follow(self, double end, int8_t side) except -1:
        """Move until a basic column meets a bound or the entering one `end`; False if unbounded."""
        cdef FloatingBasis basis = self.basis
        cdef Py_ssize_t k
        basis.load_column(self.entering)
        for k in range(basis.count):
            self.moving[k] = basis.basic[basis.support[k]]
            self.rates[k] = -self.sign * basis.column[basis.support[k]]
        cdef Block block = self.ratio_test()
        cdef double fastest = basis.column_size
        cdef double reach = fabs(end - self.x[self.entering]), step = min(block.step, reach)
        cdef bint weak = block.step < reach and self.is_weak(self.rates[block.position], fastest)
        self.spend(weak)
        if not (fastest < HUGE and reach >= 0 and block.step >= 0):
            raise Breakdown
        if step == INFINITY:
            return False
        if weak and basis.updates:
            self.refactorise()
            return True
        for k in range(basis.count):
            self.x[self.moving[k]] += step * self.rates[k]
        if block.step < reach:
            self.x[self.entering] += self.sign * step
            self.exchange(basis.support[block.position])
        else:
            self.x[self.entering] = end
            basis.status[self.entering] = side
        self.after_move(step * max(fastest, 1.0), weak)
        return True

    cdef Block ratio_test(self) noexcept:
        """In phase 1, it also stops where the sum of the violations begins to rise."""
        cdef Py_ssize_t i, j, count = 0
        cdef double distance, rate
        cdef Block turn, block = first_bound(
            &self.moving[0], &self.rates[0], self.basis.count, &self.x[0], &self.lower[0],
            &self.upper[0], PRIMAL_TOLERANCE,
        )
        if self.is_feasible or not self.slope < 0:
            return block
        for i in range(self.basis.count):
            j, rate = self.moving[i], self.rates[i]
            distance = self.lower[j] - self.x[j] if rate > 0 else self.x[j] - self.upper[j]
            if distance > PRIMAL_TOLERANCE and fabs(rate) > 0:
                self.breakpoints[count] = Breakpoint(i, distance, fabs(rate), 1)
                count += 1
        turn = turning_point(self.breakpoints, count, self.slope * (1 - DUAL_TOLERANCE))
        return turn if turn.step < block.step else block

    cdef int exchange(self, Py_ssize_t position) except -1:
        """The leaving column's bound moves to where the column is, within the tolerance."""
        cdef Py_ssize_t leaving = self.basis.basic[position]
        cdef double value = self.x[leaving]
        cdef bint at_lower = fabs(value - self.lower[leaving]) <= fabs(self.upper[leaving] - value)
        cdef bint is_fixed = self.lower[leaving] == self.upper[leaving]
        if at_lower or is_fixed:
            self.lower[leaving] = value
        if not at_lower or is_fixed:
            self.upper[leaving] = value
        self.update_prices(position)
        return self.basis.exchange(position, self.entering, LOWER if at_lower else UPPER)

    cdef void update_prices(self, Py_ssize_t position) noexcept:
        """Update the Devex weights and the reduced costs from the pivot row."""
        cdef FloatingBasis basis = self.basis
        cdef Py_ssize_t j
        cdef double pivot = basis.column[position]
        cdef double reference = self.weight[self.entering] / (pivot * pivot)
        if not reference < STALE_WEIGHT:
            self.weight[:] = 1
            self.is_priced = False
            return
        basis.load_row(position)
        cdef const double *row = &basis.row[0]
        cdef double *weight = &self.weight[0]
        cdef double *reduced = &self.reduced[0]
        cdef double step = reduced[self.entering] / pivot
        for j in range(self.columns):
            weight[j] = max(weight[j], row[j] * row[j] * reference)
            reduced[j] -= step * row[j]
        weight[basis.basic[position]] = max(reference, 1.0)
        reduced[self.entering] = 0

    cdef int after_move(self, double distance, bint weak) except -1:
        """Refactorise and perturb as needed, after a move whose largest change was `distance`."""
        self.on_pivot()
        if distance > LARGEST_X or weak or self.basis.is_worn():
            self.refactorise()
            if distance > HUGE / LARGEST_X:
                raise Breakdown  # The bound that was met may be a clipped one.
        if self.stalls(distance <= PRIMAL_TOLERANCE):
            self.perturb_bounds()
        return 0

    cdef int refactorise(self) except -1:
        self.is_feasible = False
        self.basis.refactorise()
        self.correct()
        return 0

    cdef void perturb_bounds(self) noexcept:
        cdef Py_ssize_t i, j
        cdef double margin
        for i in range(self.rows):
            j, margin = self.basis.basic[i], self.perturbation * self.random()
            if self.lower[j] < self.upper[j]:
                if self.x[j] - self.lower[j] < margin / 2:
                    self.lower[j] -= margin
                if self.upper[j] - self.x[j] < margin / 2:
                    self.upper[j] += margin

    cdef int remove_perturbation(self) except -1:
        """Go back to the true bounds. Returns whether the answer has to be confirmed."""
        cdef Py_ssize_t j
        cdef double shift = 0
        for j in range(self.columns):
            self.lower[j], self.upper[j] = self.true_lower[j], self.true_upper[j]
            if self.basis.status[j] == LOWER or self.basis.status[j] == UPPER:
                shift = max(shift, fabs(self.x[j] - self.value_of(j)))
                self.x[j] = self.value_of(j)
        self.perturbation /= 10
        if not shift and not self.basis.updates:
            return False
        # A small correction shows that the factors are still good.
        if not self.correct() < PRIMAL_TOLERANCE / 100:
            self.refactorise()
            return True
        if not self.is_feasible:
            return False
        self.find_violations()
        return not self.is_feasible
