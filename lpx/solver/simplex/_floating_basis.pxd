cimport cython
from libc.math cimport fabs
from libc.stdint cimport int8_t, int64_t

from lpx.solver.linalg.lu._updates cimport EtaFile

# The statuses of lpx/core/basis.py.
cdef enum:
    BASIC, LOWER, UPPER, NEAREST_ZERO


@cython.final
cdef class FloatingBasis:
    cdef readonly object matrix
    cdef Py_ssize_t rows, columns
    # The scaled matrix by columns, and by rows.
    cdef const int64_t[::1] start, index
    cdef const double[::1] value
    cdef int64_t[::1] row_start, row_index
    cdef double[::1] row_value
    cdef int8_t[::1] status
    # The basic column in each row's position.
    cdef int64_t[::1] basic
    cdef EtaFile factors
    # The exchanges since the last factorisation.
    cdef Py_ssize_t updates
    # The result of `load_column`, the `count` positions of its nonzeros, and their largest size.
    cdef double[::1] column
    cdef int64_t[::1] support
    cdef Py_ssize_t count
    cdef double column_size
    # The results of `load_row`.
    cdef double[::1] inverse_row, row

    cdef int refactorise(self) except -1
    cdef int reinvert(self) except -1
    cdef bint is_worn(self) noexcept
    cdef void add_column(self, Py_ssize_t j, double multiple, double *total) noexcept
    cdef void load_column(self, Py_ssize_t j) noexcept
    cdef void load_row(self, Py_ssize_t position) noexcept
    cdef void load_duals(self, const double *cost, double *y) noexcept
    cdef int exchange(self, Py_ssize_t position, Py_ssize_t entering, int8_t side) except -1


cdef inline double largest(const double *values, Py_ssize_t count) noexcept:
    cdef double size = 0
    cdef Py_ssize_t k
    for k in range(count):
        size = max(size, fabs(values[k]))
    return size
