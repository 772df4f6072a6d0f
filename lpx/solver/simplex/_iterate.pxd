from libc.stdint cimport int64_t, uint64_t

from lpx.solver.simplex._floating_basis cimport FloatingBasis
from lpx.solver.simplex._ratio_tests cimport Breakpoint

cdef double PRIMAL_TOLERANCE, DUAL_TOLERANCE, HUGE, LARGEST_X


cdef class Iterate:
    cdef readonly FloatingBasis basis
    cdef readonly Py_ssize_t halvings
    cdef object on_pivot
    cdef Py_ssize_t rows, columns, degenerate
    cdef int64_t budget
    cdef uint64_t seed
    # By column. `lower` and `upper` may be perturbed, and `weight` is for pricing.
    cdef double[::1] x, objective, lower, upper, true_lower, true_upper, weight
    # By row.
    cdef double[::1] rhs, work
    cdef Breakpoint *breakpoints

    cdef double value_of(self, Py_ssize_t j) noexcept
    cdef void put_on_bounds(self) noexcept
    cdef double correct(self) noexcept
    cdef void halve(self, int count) noexcept
    cdef int spend(self, bint is_weak) except -1
    cdef bint is_weak(self, double pivot, double largest) noexcept
    cdef bint stalls(self, bint is_degenerate) noexcept
    cdef double random(self) noexcept
