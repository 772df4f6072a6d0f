# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""A supernodal factor L D Lᵀ in doubles. Its steps are in `_double_panels.h`."""

cimport cython
from libc.stdint cimport int64_t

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
    cdef const double[::1] diagonal
    cdef const double[:, ::1] product
    cdef double[::1] pivot

    def __init__(self, structure, value, may_fuse=True):
        super().__init__(structure, value.reshape(-1, 1), may_fuse)
        self.pivot = np.empty(self.size)

    def factorise(self, theta, diagonal, floor, product=None):
        self.diagonal, self.product = diagonal, product
        self.factorise_above(theta, floor)

    cdef void assemble(self, const Panel *panel, Workspace *space) noexcept nogil:
        cdef int64_t i, j, node
        cdef double *column
        for j in range(panel.width):
            node, column = panel.first + j, panel.value + j * LANES
            column[space.place[node]] = self.diagonal[node]
            if self.product is not None:
                for i in range(j + 1, panel.height):
                    column[space.place[panel.row[i]]] = self.product[node, panel.row[i]]
        if self.product is None:
            self.add_sparse(panel, space)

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
