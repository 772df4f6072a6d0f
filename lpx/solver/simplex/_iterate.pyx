# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""What the primal and the dual simplex method share: the LP in doubles, a point, and a budget."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY, fabs, frexp, isinf, ldexp
from libc.stdint cimport int8_t

from lpx.solver.simplex._floating_basis cimport (
    BASIC, LOWER, NEAREST_ZERO, UPPER, FloatingBasis, largest,
)
from lpx.solver.simplex._ratio_tests cimport Breakpoint

import numpy as np

from lpx.solver.simplex import tolerances

PRIMAL_TOLERANCE, DUAL_TOLERANCE = tolerances.PRIMAL_TOLERANCE, tolerances.DUAL_TOLERANCE
HUGE = tolerances.HUGE
# The largest size of x at which its rounding error stays below the tolerance. A larger x is scaled
# down, with a few halvings to spare so that the next pivots need not scale it again.
LARGEST_X = 2.0**17
cdef int SPARE_HALVINGS = 3
# Bounds or costs are perturbed after this many degenerate pivots in a row.
cdef int DEGENERATE_PIVOTS = 12
# A pivot is weak if it is this far below its column's largest entry. It needs fresh LU factors.
cdef double WEAK_PIVOT = 1e-7
# The iteration limit, per column. A healthy run takes a pivot or two for each.
cdef int PIVOTS_PER_COLUMN = 20
# A weak pivot counts as this many, since it costs a factorisation, and many of them mean noise.
cdef int WEAK_PIVOT_COST = 100


class Breakdown(Exception):
    """The run ends early, on overflow or at the iteration limit."""


cdef class Iterate:
    def __init__(self, FloatingBasis basis, lp, on_pivot):
        self.basis, self.on_pivot = basis, on_pivot
        self.rows, self.columns = basis.rows, basis.columns
        self.budget = PIVOTS_PER_COLUMN * self.columns
        self.breakpoints = <Breakpoint *>PyMem_Malloc(self.columns * sizeof(Breakpoint))
        if self.breakpoints == NULL:
            raise MemoryError
        self.rhs, self.work = lp.rhs.copy(), np.empty(self.rows)
        self.objective, self.weight = lp.cost.copy(), np.ones(self.columns)
        self.lower, self.true_lower = lp.lower.copy(), lp.lower.copy()
        self.upper, self.true_upper = lp.upper.copy(), lp.upper.copy()
        self.x = np.zeros(self.columns) if lp.x is None else lp.x.copy()
        lengths = len(self.objective), len(self.lower), len(self.upper), len(self.x)
        if lengths != (self.columns,) * 4 or len(self.rhs) != self.rows:
            raise ValueError("the LP's vectors do not fit its matrix")
        if lp.x is None:
            self.put_on_bounds()
        self.correct()

    def __dealloc__(self):
        PyMem_Free(self.breakpoints)

    cdef double value_of(self, Py_ssize_t j) noexcept:
        """The value that a column's status names."""
        cdef int8_t status = self.basis.status[j]
        if status == NEAREST_ZERO:
            return min(max(self.lower[j], 0.0), self.upper[j])
        return self.x[j] if status == BASIC else self.lower[j] if status == LOWER else self.upper[j]

    cdef void put_on_bounds(self) noexcept:
        """Give each nonbasic column a bound that it has: its own, or else that nearer to zero."""
        cdef Py_ssize_t j
        cdef int8_t *status = &self.basis.status[0]
        for j in range(self.columns):
            if status[j] == NEAREST_ZERO or status[j] != BASIC and isinf(self.value_of(j)):
                if isinf(self.lower[j]) and isinf(self.upper[j]):
                    status[j] = NEAREST_ZERO
                else:
                    status[j] = LOWER if fabs(self.lower[j]) <= fabs(self.upper[j]) else UPPER
            self.x[j] = self.value_of(j)

    cdef double correct(self) noexcept:
        """Make the basic values fit the nonbasic ones, and return the largest change."""
        cdef Py_ssize_t i, j
        cdef double *residual = &self.work[0]
        cdef int count
        for i in range(self.rows):
            residual[i] = self.rhs[i]
        for j in range(self.columns):
            if self.x[j] != 0:
                self.basis.add_column(j, -self.x[j], residual)
        self.basis.factors.ftran(residual)
        for i in range(self.rows):
            self.x[self.basis.basic[i]] += residual[i]
        cdef double size = largest(&self.x[0], self.columns)
        if LARGEST_X < size < INFINITY:
            frexp(size / LARGEST_X, &count)
            self.halve(count + SPARE_HALVINGS)
        return largest(residual, self.rows)

    cdef void halve(self, int count) noexcept:
        """Divide x and its bounds by 2^count."""
        cdef Py_ssize_t k
        self.halvings += count
        for k in range(self.rows):
            self.rhs[k] = ldexp(self.rhs[k], -count)
        for k in range(self.columns):
            self.x[k] = ldexp(self.x[k], -count)
            self.lower[k] = ldexp(self.lower[k], -count)
            self.upper[k] = ldexp(self.upper[k], -count)
            self.true_lower[k] = ldexp(self.true_lower[k], -count)
            self.true_upper[k] = ldexp(self.true_upper[k], -count)

    cdef int spend(self, bint is_weak) except -1:
        """Count a pivot against the iteration limit."""
        self.budget -= 1 + is_weak * WEAK_PIVOT_COST
        if self.budget <= 0:
            raise Breakdown
        return 0

    cdef bint is_weak(self, double pivot, double largest) noexcept:
        return fabs(pivot) < WEAK_PIVOT * largest

    cdef bint stalls(self, bint is_degenerate) noexcept:
        """Count a step, and say whether it is time to perturb."""
        self.degenerate = self.degenerate + 1 if is_degenerate else 0
        if self.degenerate <= DEGENERATE_PIVOTS:
            return False
        self.degenerate = 0
        return True

    cdef double random(self) noexcept:
        """A pseudorandom number between 1 and 2, from a linear congruential generator."""
        self.seed = self.seed * 6364136223846793005ULL + 1442695040888963407ULL
        return 1 + ldexp(<double>(self.seed >> 11), -53)
