# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""The dual simplex method in doubles, with bounds. It proposes a basis and proves nothing.

It uses dual steepest edge pricing (Forrest and Goldfarb) and the bound-flipping ratio test. A basis
is made dual feasible by flipping bounds and shifting costs, and costs are perturbed against
degeneracy. So it ends at a feasible basis, from which the primal method goes on with the true costs.
"""

from libc.math cimport fabs
from libc.stdint cimport int8_t

from lpx.solver.simplex._floating_basis cimport BASIC, LOWER, UPPER, FloatingBasis
from lpx.solver.simplex._iterate cimport DUAL_TOLERANCE, HUGE, LARGEST_X, PRIMAL_TOLERANCE, Iterate
from lpx.solver.simplex._ratio_tests cimport Breakpoint, long_step

import numpy as np

from lpx.solver.simplex._iterate import Breakdown

# Costs are perturbed by about this share of their size, plus one.
cdef double PERTURBATION = 5e-7
# An entry of the pivot row below this is taken for zero.
cdef double LEAST_PIVOT = 1e-9
# The factors are renewed if the row and the column disagree on the pivot by more than this share.
cdef double PIVOT_ERROR = 1e-7
# The recurrence for the weights can lose all its digits, and must leave them positive.
cdef double LEAST_WEIGHT = 1e-4


cdef class DualSimplex(Iterate):
    cdef double[::1] reduced
    # The position that leaves, and whether its column is above (+1) or below (-1) its bounds.
    cdef Py_ssize_t leaving
    cdef double sign

    def solve(self):
        if not self.price():
            return None
        self.reduced = np.zeros(self.columns)
        self.make_dual_feasible()
        self.perturb_costs()
        try:
            while self.price() or self.sharpen() and self.price():
                if not self.pivot():
                    violations = np.zeros(self.columns, np.int64)
                    violations[self.basis.basic[self.leaving]] = self.sign
                    return violations
        except Breakdown:
            pass
        return None

    cdef inline double excess(self, Py_ssize_t j) noexcept:
        """By how much a column lies outside its bounds, if this is positive."""
        return max(self.x[j] - self.upper[j], self.lower[j] - self.x[j])

    cdef bint price(self) noexcept:
        """Choose the leaving column. False if no bound is violated."""
        cdef Py_ssize_t i, j
        cdef double excess, best_score = 0
        for i in range(self.rows):
            j = self.basis.basic[i]
            excess = self.excess(j)
            if excess > PRIMAL_TOLERANCE and excess * excess > best_score * self.weight[j]:
                best_score = excess * excess / self.weight[j]
                self.leaving, self.sign = i, 1 if self.x[j] > self.upper[j] else -1
        return best_score > 0

    cdef int pivot(self) except -1:
        """One iteration. False if no column can enter, so that the LP is infeasible."""
        cdef FloatingBasis basis = self.basis
        cdef Py_ssize_t flips = 0, leaving = basis.basic[self.leaving]
        basis.load_row(self.leaving)
        cdef Py_ssize_t chosen = long_step(
            self.breakpoints, self.find_breakpoints(), PRIMAL_TOLERANCE - self.excess(leaving),
            DUAL_TOLERANCE, &flips,
        )
        if chosen < 0:
            return basis.updates > 0 and self.restart()
        cdef Py_ssize_t entering = self.breakpoints[chosen].index
        basis.load_column(entering)
        cdef double pivot = basis.column[self.leaving]
        cdef double fastest = basis.column_size
        cdef bint weak = self.is_weak(pivot, fastest)
        weak |= not fabs(pivot - basis.row[entering]) <= PIVOT_ERROR * fabs(pivot)
        if weak and basis.updates:
            return self.restart()
        self.spend(weak)
        if not (fastest < HUGE and pivot * basis.row[entering] > 0):
            raise Breakdown
        self.move_dual(entering)
        self.flip(flips)
        self.update_weights(entering)
        cdef double distance = fabs(self.move_primal(entering)) * max(fastest, 1.0)
        basis.exchange(self.leaving, entering, UPPER if self.sign > 0 else LOWER)
        self.on_pivot()
        if weak or basis.is_worn():
            self.restart()
        elif distance > LARGEST_X:
            self.correct()
        if self.stalls(self.breakpoints[chosen].room <= DUAL_TOLERANCE):
            self.perturb_costs()
        return True

    cdef Py_ssize_t find_breakpoints(self) noexcept:
        """The columns that can move the leaving one towards its bound."""
        cdef Py_ssize_t j, count = 0
        cdef double rate, room
        for j in range(self.columns):
            rate = self.sign * self.basis.row[j]
            if fabs(rate) > LEAST_PIVOT and self.basis.status[j] != BASIC:
                if (self.x[j] < self.upper[j] if rate > 0 else self.x[j] > self.lower[j]):
                    room = max(self.reduced[j] if rate > 0 else -self.reduced[j], 0.0)
                    self.breakpoints[count] = Breakpoint(
                        j, room, fabs(rate), self.upper[j] - self.lower[j]
                    )
                    count += 1
        return count

    cdef void move_dual(self, Py_ssize_t entering) noexcept:
        """Make the entering column's reduced cost zero. One of the wrong sign is shifted away."""
        cdef Py_ssize_t j
        cdef double *row = &self.basis.row[0]
        cdef double step = self.reduced[entering] / row[entering]
        if step * self.sign < 0:
            self.shift_cost(entering, -self.reduced[entering])
            step = 0
        for j in range(self.columns):
            self.reduced[j] -= step * row[j]
        self.reduced[self.basis.basic[self.leaving]] = -step

    cdef void flip(self, Py_ssize_t count) noexcept:
        """Move the columns of the first breakpoints to their other bounds."""
        cdef Py_ssize_t i, j, k
        if not count:
            return
        self.work[:] = 0
        for k in range(count):
            j = self.breakpoints[k].index
            self.basis.status[j] = LOWER + UPPER - self.basis.status[j]
            self.basis.add_column(j, self.x[j] - self.value_of(j), &self.work[0])
            self.x[j] = self.value_of(j)
        self.basis.factors.ftran(&self.work[0])
        for i in range(self.rows):
            self.x[self.basis.basic[i]] += self.work[i]

    cdef double move_primal(self, Py_ssize_t entering) noexcept:
        """Bring the leaving column to its bound, and return the entering one's step."""
        cdef Py_ssize_t i, k, leaving = self.basis.basic[self.leaving]
        cdef double bound = self.upper[leaving] if self.sign > 0 else self.lower[leaving]
        cdef double step = (self.x[leaving] - bound) / self.basis.column[self.leaving]
        for k in range(self.basis.count):
            i = self.basis.support[k]
            self.x[self.basis.basic[i]] -= step * self.basis.column[i]
        self.x[entering] += step
        self.x[leaving] = bound
        return step

    cdef void update_weights(self, Py_ssize_t entering) noexcept:
        """A basic column's weight is the squared norm of its row of B⁻¹, at first taken as 1."""
        cdef FloatingBasis basis = self.basis
        cdef Py_ssize_t i, j, k
        cdef double ratio, norm = 0, pivot = basis.column[self.leaving]
        cdef double *image = &self.work[0]
        for i in range(self.rows):
            image[i] = basis.inverse_row[i]
            norm += image[i] * image[i]
        basis.factors.ftran(image)
        for k in range(basis.count):
            i = basis.support[k]
            j, ratio = basis.basic[i], basis.column[i] / pivot
            self.weight[j] += ratio * (ratio * norm - 2 * image[i])
            self.weight[j] = max(LEAST_WEIGHT, self.weight[j])
        self.weight[entering] = max(LEAST_WEIGHT, norm / (pivot * pivot))

    cdef bint sharpen(self) noexcept:
        """Undo the halvings that x no longer needs, and say whether there were any."""
        cdef Py_ssize_t before = self.halvings
        if before:
            self.halve(-before)
            self.correct()
        return self.halvings < before

    cdef int restart(self) except -1:
        """Renew the factors, and with them the primal and the dual values. Returns True."""
        self.basis.refactorise()
        self.spend(False)
        self.put_on_bounds()
        self.sharpen()
        self.make_dual_feasible()
        return True

    cdef void make_dual_feasible(self) noexcept:
        """Compute the reduced costs. Where one has the wrong sign, flip the bound or shift it."""
        cdef FloatingBasis basis = self.basis
        cdef Py_ssize_t j, k
        cdef double reduced
        basis.load_duals(&self.objective[0], &self.work[0])
        for j in range(self.columns):
            reduced = self.objective[j]
            for k in range(basis.start[j], basis.start[j + 1]):
                reduced -= basis.value[k] * self.work[basis.index[k]]
            self.reduced[j] = reduced
            if basis.status[j] == BASIC or fabs(reduced) <= DUAL_TOLERANCE:
                continue
            if (self.x[j] < self.upper[j] if reduced < 0 else self.x[j] > self.lower[j]):
                if self.upper[j] - self.lower[j] < LARGEST_X:
                    basis.status[j] = UPPER if reduced < 0 else LOWER
                    self.x[j] = self.value_of(j)
                else:
                    self.shift_cost(j, -reduced)
                    self.perturb_cost(j)
        self.correct()

    cdef void perturb_costs(self) noexcept:
        cdef Py_ssize_t j
        for j in range(self.columns):
            self.perturb_cost(j)

    cdef inline void perturb_cost(self, Py_ssize_t j) noexcept:
        """Move a reduced cost that is nearly zero a little to its feasible side."""
        cdef int8_t status = self.basis.status[j]
        cdef double margin = PERTURBATION * (1 + fabs(self.objective[j]))
        if (status == LOWER or status == UPPER) and fabs(self.reduced[j]) < margin:
            self.shift_cost(j, self.random() * (margin if status == LOWER else -margin))

    cdef inline void shift_cost(self, Py_ssize_t j, double change) noexcept:
        self.objective[j] += change
        self.reduced[j] += change
