# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""Products with a diagonal block M = δ_B B⁻¹ A_N δ_N⁻¹ of the tableau, and with its transpose.

The product with A_N and the solves with L and U are recorded once, as a straight-line program of
steps x[target] += factor · x[source]. The transpose runs it backwards, with source and target
exchanged. Steps that only add zeros, or never reach the layer's own pivots, are left out: for a
layer with few nonbasic columns, or few basic ones, those are most of them.

The work vector x has an entry for each row, and then one for each nonbasic column.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free, malloc, realloc
from libc.string cimport memmove, memset

import numpy as np


ctypedef struct Step:
    int32_t target, source
    double factor


@cython.final
cdef class BlockProduct:
    cdef Step *steps
    cdef int64_t count, rows
    # The row of each basic column's pivot, and what its entry of x is multiplied by in the end.
    cdef const int64_t[::1] basic_row
    cdef const double[::1] scale
    cdef double[::1] x
    # While recording: the entries of x that may be nonzero. Then: those that the result needs.
    cdef unsigned char[::1] is_live

    def __init__(self, lu, pivots, nonbasic, basic_delta, nonbasic_delta):
        matrix, own = lu.matrix.exact, slice(pivots.start, pivots.stop)
        self.rows, self.basic_row = matrix.rows, lu.rows[own]
        self.scale = basic_delta * lu.inverse_value[own]
        self.x = np.empty(self.rows + len(nonbasic))
        self.is_live = np.zeros(len(self.x), dtype=np.uint8)
        most = matrix.nonzeros + len(lu.lower.index) + len(lu.upper.index)
        self.steps = <Step *>malloc((most + 1) * sizeof(Step))
        if self.steps == NULL:
            raise MemoryError
        self.record_columns(matrix.start, matrix.index, lu.matrix.values, nonbasic, nonbasic_delta)
        self.record_factor(lu, True, 0, pivots.stop)
        self.record_factor(lu, False, pivots.start, pivots.stop)
        self.prune()

    def __dealloc__(self):
        free(self.steps)

    cdef inline void record(self, int64_t target, int64_t source, double factor) noexcept:
        self.steps[self.count] = Step(target, source, factor)
        self.count += 1
        self.is_live[target] = True

    cdef record_columns(
        self,
        const int64_t[::1] start,
        const int64_t[::1] index,
        const double[::1] value,
        const int64_t[::1] columns,
        const double[::1] delta,
    ):
        cdef int64_t k, t
        for k in range(columns.shape[0]):
            for t in range(start[columns[k]], start[columns[k] + 1]):
                self.record(index[t], self.rows + k, value[t] / delta[k])

    cdef record_factor(self, lu, bint is_lower, int64_t first, int64_t stop):
        """Record the solve with L, or the one with U, on these pivots."""
        factor = lu.lower if is_lower else lu.upper
        cdef const int64_t[::1] start = factor.start, row = lu.rows
        cdef const int32_t[::1] index = factor.index
        cdef const double[::1] value = factor.value, inverse = lu.inverse_value
        cdef int64_t done, k, t
        for done in range(stop - first):
            k = first + done if is_lower else stop - 1 - done
            if self.is_live[row[k]]:
                for t in range(start[k], start[k + 1]):
                    if is_lower:
                        self.record(index[t], row[k], -value[t] * inverse[k])
                    elif index[t] >= first:
                        self.record(row[index[t]], row[k], -value[t] * inverse[k])

    cdef void prune(self) noexcept:
        """Drop the steps that the result does not need."""
        cdef int64_t k, kept = self.count
        cdef Step step
        self.is_live[:] = False
        for k in range(self.basic_row.shape[0]):
            self.is_live[self.basic_row[k]] = True
        for k in reversed(range(self.count)):
            step = self.steps[kept - 1] = self.steps[k]
            kept -= self.is_live[step.target]
            self.is_live[step.source] |= self.is_live[step.target]
        self.count -= kept
        memmove(self.steps, self.steps + kept, self.count * sizeof(Step))
        # Each layer keeps its steps, so it must not keep room for all of A and the factors.
        cdef void *shrunk = realloc(self.steps, (self.count + 1) * sizeof(Step))
        if shrunk != NULL:
            self.steps = <Step *>shrunk

    def times(self, const double[::1] u):
        result = np.empty(self.basic_row.shape[0])
        cdef double[::1] product = result
        cdef double *x = &self.x[0]
        cdef int64_t k
        memset(x, 0, self.rows * sizeof(double))
        for k in range(u.shape[0]):
            x[self.rows + k] = u[k]
        for k in range(self.count):
            x[self.steps[k].target] += self.steps[k].factor * x[self.steps[k].source]
        for k in range(product.shape[0]):
            product[k] = self.scale[k] * x[self.basic_row[k]]
        return result

    def transposed_times(self, const double[::1] t):
        result = np.zeros(self.x.shape[0])
        cdef double[::1] x = result
        cdef int64_t k
        for k in range(t.shape[0]):
            x[self.basic_row[k]] = self.scale[k] * t[k]
        for k in reversed(range(self.count)):
            x[self.steps[k].source] += self.steps[k].factor * x[self.steps[k].target]
        return result[self.rows :]
