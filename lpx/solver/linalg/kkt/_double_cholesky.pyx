# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""A supernodal factor L D Lᵀ in doubles: its assembly, and its steps from `_double_panels.h`."""

cimport cython
from libc.stdint cimport int32_t, int64_t

import numpy as np

from lpx.solver.linalg.kkt._panel_factor cimport LANES, Kind, Panel, PanelFactor, Pivots, Workspace


cdef extern from "lpx/solver/linalg/kkt/_double_panels.h" nogil:
    void update_panel(
        Kind, const Panel *, const Panel *source, int64_t begin, int64_t end, const double *pivot,
        const int64_t *place, double *unused
    ) noexcept
    void factorise_panel(
        Kind, const Panel *, const Pivots *, double *pivot, const int64_t *place, double *unused
    ) noexcept
    void substitute(Kind, const Panel *, int64_t count, const double *inverse, double *x) noexcept


@cython.final
cdef class DoubleFactor(PanelFactor):
    # For each entry of a sparse column but its last, by rows: where it is stored, where its column
    # ends, and which column that is.
    cdef const int64_t[::1] term_start
    cdef const int32_t[:, ::1] terms
    cdef const int32_t[::1] sparse_row
    cdef const int64_t[::1] coupling_start, coupling_row
    cdef const double[::1] sparse_value, coupling_value, theta, diagonal
    cdef const double[:, ::1] product
    cdef double[::1] pivot

    def __init__(self, structure, value, may_fuse=True):
        super().__init__(structure.layout, 1, may_fuse)
        sparse, coupling = structure.sparse, structure.coupling
        self.sparse_row, self.sparse_value = sparse.row.astype(np.int32), value[sparse.stored]
        self.coupling_start, self.coupling_row = coupling.start, coupling.row
        self.coupling_value = value[coupling.stored]
        by_rows = structure.by_rows
        end = sparse.start[1:][by_rows.row]
        has_more = by_rows.stored + 1 < end
        self.term_start = np.append(0, np.cumsum(has_more))[by_rows.start]
        terms = [part[has_more] for part in (by_rows.stored, end, by_rows.row)]
        self.terms = np.stack(terms, axis=1, dtype=np.int32)
        self.pivot = np.empty(self.size)

    def factorise(self, theta, diagonal, floor, product=None):
        self.theta, self.diagonal, self.product = theta, diagonal, product
        self.factorise_above(floor)

    cdef int64_t assemble(self, const Panel *panel, Workspace *space) noexcept nogil:
        cdef const int64_t *place = space.place
        cdef int64_t i, j, k, node, work = 0
        cdef double *column
        for j in range(panel.width):
            node, column = panel.first + j, panel.value + j * LANES
            if self.product is None:
                work += self.add_terms(node, column, place)
            else:
                for i in range(j, panel.height):
                    column[place[panel.row[i]]] = self.product[node, panel.row[i]]
            for k in range(self.coupling_start[node], self.coupling_start[node + 1]):
                column[place[self.coupling_row[k]]] = self.coupling_value[k]
            column[place[node]] = self.diagonal[node]
        return work

    cdef inline int64_t add_terms(
        self, int64_t node, double *column, const int64_t *place
    ) noexcept nogil:
        """Add the node's column of Aₛ Θ Aₛᵀ, below the diagonal."""
        cdef const int32_t *row = &self.sparse_row[0]
        cdef const double *value = &self.sparse_value[0]
        cdef int64_t term, k, stored, end, work = 0
        cdef double factor
        for term in range(self.term_start[node], self.term_start[node + 1]):
            stored, end = self.terms[term, 0], self.terms[term, 1]
            factor = self.theta[self.terms[term, 2]] * value[stored]
            work += end - stored
            for k in range(stored + 1, end):
                column[place[row[k]]] += factor * value[k]
        return work

    cdef void update(
        self, const Panel *panel, const Panel *source, int begin, int end, Workspace *space
    ) noexcept nogil:
        update_panel(self.kind, panel, source, begin, end, &self.pivot[0], space.place, space.unused)

    cdef void eliminate(self, const Panel *panel, Workspace *space) noexcept nogil:
        factorise_panel(self.kind, panel, &self.pivots, &self.pivot[0], space.place, space.unused)

    def solve(self, rhs):
        padded = np.zeros(self.size + LANES)
        solution = padded[: self.size]
        solution[:] = rhs
        cdef double[::1] x = padded
        substitute(self.kind, self.panel, self.panels, &self.inverse[0], &x[0])
        return solution
