from libc.stdint cimport int64_t


# A point on a line search at which the objective's slope changes.
ctypedef struct Breakpoint:
    int64_t index
    # The step to it is `room / rate`, and the slope changes there by `rate * width`.
    double room, rate, width


ctypedef struct Block:
    # The position that blocks, or -1, and the step to it, or infinity.
    Py_ssize_t position
    double step


cdef Block first_bound(
    const int64_t *basic, const double *rates, Py_ssize_t count, const double *x,
    const double *lower, const double *upper, double tolerance,
) noexcept
cdef Block turning_point(Breakpoint *points, Py_ssize_t count, double slope) noexcept
cdef Py_ssize_t long_step(
    Breakpoint *points, Py_ssize_t count, double slope, double tolerance, Py_ssize_t *passed
) noexcept
