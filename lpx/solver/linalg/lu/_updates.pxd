cimport cython
from libc.stdint cimport int32_t, int64_t


@cython.final
cdef class EtaFile:
    cdef readonly Py_ssize_t updates
    cdef Py_ssize_t count, capacity
    cdef const int64_t[::1] rows
    cdef int64_t[::1] start
    cdef int32_t[::1] row, index
    cdef double[::1] inverse, value, work

    @staticmethod
    cdef EtaFile identity(Py_ssize_t size, Py_ssize_t capacity)
    cdef allocate(self, Py_ssize_t size, Py_ssize_t etas, Py_ssize_t entries)
    cdef load_lower(
        self, const int64_t[::1] start, const int32_t[::1] index, const double[::1] value,
        const double[::1] inverse,
    )
    cdef load_upper(
        self, const int64_t[::1] start, const int32_t[::1] index, const double[::1] value,
        const double[::1] inverse,
    )
    cdef void open(self, int32_t row, double inverse) noexcept
    cdef void put(self, int32_t row, double value) noexcept
    cdef void by_row(self, const double[::1] by_position, double[::1] result) noexcept

    # In these three, a basis position goes by the number of its pivot's row.
    cdef int exchange(
        self, Py_ssize_t row, const double *column, const int64_t *support, Py_ssize_t count
    ) except -1
    cdef void ftran(self, double *x) noexcept
    cdef void btran(self, double *y) noexcept
