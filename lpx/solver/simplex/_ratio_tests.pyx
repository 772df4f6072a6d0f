# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""The ratio tests of the simplex method in doubles, which choose how far a step goes."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libc.stdlib cimport qsort

from lpx.solver.simplex._floating_basis cimport largest

# An entry this far below the largest of its column is taken for zero.
cdef double NEGLIGIBLE = 1e-12
# A long step is cut short rather than end on a pivot below this share of one that it has passed.
cdef double PIVOT_LOSS = 0.1


cdef inline double room(double x, double lower, double upper, double rate, double tol) noexcept:
    """The distance to the bound ahead. A bound that is already violated stops nothing."""
    cdef double distance = upper - x if rate > 0 else x - lower
    return INFINITY if distance < -tol else distance


cdef Block first_bound(
    const int64_t *basic, const double *rates, Py_ssize_t count, const double *x,
    const double *lower, const double *upper, double tolerance,
) noexcept:
    """Harris's ratio test for x[basic] + step · rates: the largest rate among the near ties."""
    cdef Py_ssize_t i, j
    cdef Block block = Block(-1, INFINITY)
    cdef double floor = NEGLIGIBLE * largest(rates, count)
    cdef double distance, limit = INFINITY, best_rate = 0
    for i in range(count):
        if fabs(rates[i]) > floor:
            j = basic[i]
            distance = room(x[j], lower[j], upper[j], rates[i], tolerance)
            limit = min(limit, (distance + 0.5 * tolerance) / fabs(rates[i]))
    limit = max(limit, 0.0)
    for i in range(count):
        if fabs(rates[i]) > max(floor, best_rate):
            j = basic[i]
            distance = room(x[j], lower[j], upper[j], rates[i], tolerance)
            if distance < INFINITY and distance / fabs(rates[i]) <= limit:
                best_rate = fabs(rates[i])
                block = Block(i, max(distance, 0.0) / best_rate)
    return block


def ratio_test(
    const int64_t[::1] basic, const double[::1] rates, const double[::1] x,
    const double[::1] lower, const double[::1] upper, double tolerance,
):
    cdef Block block = first_bound(
        &basic[0], &rates[0], basic.shape[0], &x[0], &lower[0], &upper[0], tolerance
    )
    return block.position, block.step


cdef int by_step(const void *left, const void *right) noexcept nogil:
    cdef const Breakpoint *a = <const Breakpoint *>left
    cdef const Breakpoint *b = <const Breakpoint *>right
    cdef double first = a.room / a.rate, second = b.room / b.rate
    return (first > second) - (first < second) or (a.index > b.index) - (a.index < b.index)


cdef Block turning_point(Breakpoint *points, Py_ssize_t count, double slope) noexcept:
    """The first breakpoint at which a negative slope is used up, or else the last."""
    cdef Py_ssize_t k
    qsort(points, count, sizeof(Breakpoint), by_step)
    for k in range(count):
        slope += points[k].rate * points[k].width
        if slope >= 0 or k == count - 1:
            return Block(points[k].index, points[k].room / points[k].rate)
    return Block(-1, INFINITY)


cdef Py_ssize_t long_step(
    Breakpoint *points, Py_ssize_t count, double slope, double tolerance, Py_ssize_t *passed
) noexcept:
    """The bound-flipping ratio test, with Harris's near ties taken group by group.

    Returns the breakpoint to pivot on, or -1 if the slope stays negative past all. The points are
    reordered, and the first `passed` of them are those to flip.
    """
    cdef Py_ssize_t first = 0, end, k, best, chosen = -1
    cdef double strongest = 0
    end = count = nearest(points, count, slope, tolerance)
    while first < count:
        end = gather(points, first, end, harris_limit(points, first, end, tolerance), &slope)
        if end == first:
            break
        best = first
        for k in range(first, end):
            if points[k].rate > points[best].rate:
                best = k
        if points[best].rate >= min(PIVOT_LOSS * strongest, 1.0):
            chosen, passed[0] = best, first
            strongest = max(strongest, points[best].rate)
        if slope >= 0:
            return chosen
        # Most steps end in the first group. Sorted, the later ones need no pass over all points.
        if first == 0:
            qsort(points + end, count - end, sizeof(Breakpoint), by_step)
        first, end = end, end_of_group(points, end, count, tolerance)
    return -1


cdef Py_ssize_t end_of_group(
    const Breakpoint *points, Py_ssize_t first, Py_ssize_t count, double tolerance
) noexcept:
    """Where the near ties with the first end, among points that are sorted by their steps."""
    cdef double limit = INFINITY
    while first < count and points[first].room / points[first].rate <= limit:
        limit = min(limit, (points[first].room + tolerance) / points[first].rate)
        first += 1
    return first


cdef Py_ssize_t nearest(
    Breakpoint *points, Py_ssize_t count, double slope, double tolerance
) noexcept:
    """Bring to the front enough of the nearest breakpoints to use up the slope, and count them."""
    cdef Py_ssize_t end = 0, first = -1
    cdef double limit
    while first < end < count and slope < 0:
        first = end
        limit = 10 * harris_limit(points, first, count, tolerance)
        end = gather(points, first, count, limit, &slope)
    return end


cdef double harris_limit(
    const Breakpoint *points, Py_ssize_t first, Py_ssize_t count, double tolerance
) noexcept:
    """The longest step that passes no breakpoint by more than the tolerance."""
    cdef Py_ssize_t k
    cdef double limit = INFINITY
    for k in range(first, count):
        if points[k].room + tolerance < limit * points[k].rate:
            limit = (points[k].room + tolerance) / points[k].rate
    return limit


cdef Py_ssize_t gather(
    Breakpoint *points, Py_ssize_t first, Py_ssize_t count, double limit, double *slope
) noexcept:
    """Move the points within the limit up to `first`, and pass them. Returns where they end."""
    cdef Py_ssize_t k, end = first
    for k in range(first, count):
        if points[k].room / points[k].rate <= limit:
            slope[0] += points[k].rate * points[k].width
            points[end], points[k] = points[k], points[end]
            end += 1
    return end
