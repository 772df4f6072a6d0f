# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""A basis of [A I] in doubles, with its factors: the linear algebra of a simplex pivot.

The *kernel* of a basis is the submatrix of its structural columns on the rows whose logical column
is nonbasic. A small kernel is inverted in product form, by pivoting its columns into the logical
basis, which is over before a sparse LU factorisation is set up.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int8_t, int64_t

from lpx.solver.linalg.lu._updates cimport EtaFile

import numpy as np

from lpx.core._sparse import grouped
from lpx.solver.linalg.lu import updates
from lpx.solver.simplex.tolerances import LU_THRESHOLD

cdef Py_ssize_t MOST_UPDATES = updates.MOST_UPDATES
# The product form is used up to this many structural columns,
cdef Py_ssize_t SMALL_KERNEL = 32
# and while each pivot is at least this share of its column's largest entry, and of 1. A smaller one
# may be rounding error, which only the residues of the LU factorisation tell from a true entry.
cdef double SAFE_PIVOT = 1e-4


@cython.final
cdef class FloatingBasis:
    def __init__(self, matrix, values, status):
        self.matrix = matrix
        self.start, self.index, self.value = matrix.exact.start, matrix.exact.index, values
        self.rows, self.columns = matrix.exact.rows, self.start.shape[0] - 1
        self.status = status.copy()
        if self.status.shape[0] != self.columns:
            raise ValueError("each column needs a status")
        self.basic, self.support = np.empty(self.rows, np.int64), np.empty(self.rows, np.int64)
        self.column, self.inverse_row = np.empty(self.rows), np.empty(self.rows)
        self.row = np.empty(self.columns)
        by_row, self.row_start = grouped(matrix.exact.index, self.rows)
        self.row_index, self.row_value = matrix.exact.column_of[by_row], values[by_row]
        self.refactorise()

    @property
    def statuses(self):
        return np.array(self.status)

    @property
    def basic_columns(self):
        return np.array(self.basic)

    cdef int refactorise(self) except -1:
        """Dependent columns leave the basis, and logical ones fill what is missing."""
        self.updates = 0
        if self.reinvert():
            return 0
        status = np.asarray(self.status)
        basic = np.flatnonzero(status == <int>BASIC)
        lu = self.matrix.factorise(basic, threshold=LU_THRESHOLD)
        status[basic] = <int>NEAREST_ZERO
        status[lu.columns] = <int>BASIC
        np.asarray(self.basic)[lu.rows] = lu.columns
        self.factors = EtaFile(lu, MOST_UPDATES)
        return 0

    cdef int reinvert(self) except -1:
        """Find the product form. False if the kernel is large, not square or near singular."""
        cdef Py_ssize_t i, j, best, structurals = self.columns - self.rows, size = 0, logicals = 0
        cdef double pivot
        for j in range(structurals):
            size += self.status[j] == BASIC
        for i in range(self.rows):
            self.basic[i] = structurals + i
            logicals += self.status[structurals + i] == BASIC
        if size > SMALL_KERNEL or size + logicals != self.rows:
            return False
        self.factors = EtaFile.identity(self.rows, size + MOST_UPDATES)
        for j in range(structurals):
            if self.status[j] != BASIC:
                continue
            self.load_column(j)
            best, pivot = -1, SAFE_PIVOT * max(self.column_size, 1.0)
            for i in range(self.rows):
                if self.status[self.basic[i]] != BASIC and pivot < fabs(self.column[i]) < INFINITY:
                    best, pivot = i, fabs(self.column[i])
            if best < 0:
                return False
            self.factors.exchange(best, &self.column[0], &self.support[0], self.count)
            self.basic[best] = j
        return True

    cdef bint is_worn(self) noexcept:
        """Whether the eta file is full, so that the next exchange needs new factors."""
        return self.updates == MOST_UPDATES

    cdef void add_column(self, Py_ssize_t j, double multiple, double *total) noexcept:
        cdef Py_ssize_t k
        for k in range(self.start[j], self.start[j + 1]):
            total[self.index[k]] += multiple * self.value[k]

    cdef void load_column(self, Py_ssize_t j) noexcept:
        """FTRAN: set `column` to column j of the tableau."""
        cdef double *column = &self.column[0]
        cdef int64_t *support = &self.support[0]
        cdef Py_ssize_t i, count = 0
        cdef double size = 0
        self.column[:] = 0
        self.add_column(j, 1, column)
        self.factors.ftran(column)
        for i in range(self.rows):
            support[count] = i
            count += column[i] != 0
        for i in range(count):
            size = max(size, fabs(column[support[i]]))
        self.count, self.column_size = count, size

    cdef void load_row(self, Py_ssize_t position) noexcept:
        """BTRAN: set `inverse_row` to a row of B⁻¹, and `row` to that of the tableau."""
        cdef Py_ssize_t i, k
        cdef double multiple
        self.inverse_row[:] = 0
        self.inverse_row[position] = 1
        self.factors.btran(&self.inverse_row[0])
        self.row[:] = 0
        for i in range(self.rows):
            multiple = self.inverse_row[i]
            if multiple != 0:
                for k in range(self.row_start[i], self.row_start[i + 1]):
                    self.row[self.row_index[k]] += multiple * self.row_value[k]

    cdef void load_duals(self, const double *cost, double *y) noexcept:
        cdef Py_ssize_t i
        for i in range(self.rows):
            y[i] = cost[self.basic[i]]
        self.factors.btran(y)

    cdef int exchange(self, Py_ssize_t position, Py_ssize_t entering, int8_t side) except -1:
        """Pivot on the loaded column. The one that leaves gets the status `side`."""
        self.factors.exchange(position, &self.column[0], &self.support[0], self.count)
        self.status[self.basic[position]] = side
        self.status[entering] = BASIC
        self.basic[position] = entering
        self.updates += 1
        return 0
