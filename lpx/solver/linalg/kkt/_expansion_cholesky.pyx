# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""A supernodal factor L S Lᵀ in expansions: its assembly, and its steps from `_expansion_panels.h`."""

from libc.stdint cimport int64_t

import numpy as np

from lpx.core.clock import checkpoint

from lpx.solver.linalg.kkt._panel_factor cimport (
    LANES, Kind, Panel, PanelFactor, Pivots, Workspace, entry, has_fma
)


cdef extern from "lpx/solver/linalg/kkt/_expansion_panels.h" nogil:
    enum: MOST_LIMBS

    void factorise_panel(Kind, const Panel *, const Pivots *) noexcept
    void update_panel(
        Kind, const Panel *, const Panel *source, int64_t begin, int64_t end, const Pivots *,
        const int64_t *place, double *unused
    ) noexcept
    void forward(Kind, const Panel *, const Pivots *, double *x) noexcept
    void backward(Kind, const Panel *, const Pivots *, double *x) noexcept
    void add_multiple(
        Kind, double *out, int step, const int64_t *place, const int64_t *index, double *value,
        int64_t count, const double *factor
    ) noexcept


cdef int checked(int limbs) except -1:
    if not 2 <= limbs <= MOST_LIMBS:
        raise ValueError(f"an expansion has 2 to {MOST_LIMBS} limbs")
    return limbs


def add_product(
    double[:, ::1] out,
    const int64_t[::1] start,
    const int64_t[::1] index,
    double[:, ::1] value,
    const double[:, ::1] x,
):
    cdef Kind kind = Kind(checked(out.shape[1]), has_fma())
    cdef Py_ssize_t j, k
    if x.shape[0] != start.shape[0] - 1 or not x.shape[1] == value.shape[1] == kind.limbs:
        raise ValueError("the vector does not fit the matrix")
    for j in range(x.shape[0]):
        k = start[j]
        if x[j, 0]:
            add_multiple(
                kind, &out[0, 0], 1, NULL, &index[k], &value[k, 0], start[j + 1] - k, &x[j, 0]
            )


cdef class ExpansionFactor(PanelFactor):
    cdef const int64_t[::1] sparse_start, sparse_row, term_start, term_stored, term_column
    cdef const int64_t[::1] coupling_start, coupling_row
    cdef double[:, ::1] sparse_value
    cdef const double[:, ::1] coupling_value, weighted
    cdef const double[::1] shift

    def __init__(self, structure, value, may_fuse=True):
        super().__init__(structure.layout, checked(value.shape[1]), may_fuse)
        sparse, coupling, by_rows = structure.sparse, structure.coupling, structure.by_rows
        self.sparse_start, self.sparse_row = sparse.start, sparse.row
        self.term_start, self.term_column = by_rows.start, by_rows.row
        self.term_stored = by_rows.stored
        self.coupling_start, self.coupling_row = coupling.start, coupling.row
        self.sparse_value, self.coupling_value = value[sparse.stored], value[coupling.stored]

    def factorise(self, weighted, shift, floor):
        self.weighted, self.shift = weighted, shift
        self.factorise_above(floor)

    cdef int64_t assemble(self, const Panel *panel, Workspace *space) noexcept nogil:
        cdef const int64_t *place = space.place
        cdef int64_t j, k, term, limb, node, count, work = 0
        cdef double *column
        for j in range(panel.width):
            node, column = panel.first + j, entry(self.kind, panel, 0, j)
            column[place[node]] = self.shift[node]
            for k in range(self.coupling_start[node], self.coupling_start[node + 1]):
                for limb in range(self.kind.limbs):
                    column[place[self.coupling_row[k]] + limb * LANES] = self.coupling_value[k, limb]
            for term in range(self.term_start[node], self.term_start[node + 1]):
                k = self.term_stored[term]
                count = self.sparse_start[self.term_column[term] + 1] - k
                add_multiple(
                    self.kind, column, LANES, place, &self.sparse_row[k], &self.sparse_value[k, 0],
                    count, &self.weighted[k, 0],
                )
                work += count
        return work

    cdef void update(
        self, const Panel *panel, const Panel *source, int begin, int end, Workspace *space
    ) noexcept nogil:
        update_panel(self.kind, panel, source, begin, end, &self.pivots, space.place, space.unused)

    cdef void eliminate(self, const Panel *panel, Workspace *space) noexcept nogil:
        factorise_panel(self.kind, panel, &self.pivots)

    def inverse_roots(self):
        return np.array(self.inverse[:: self.kind.limbs])

    def solve(self, double[:, ::1] x):
        cdef Py_ssize_t number
        if x.shape[0] != self.size or x.shape[1] != self.kind.limbs:
            raise ValueError("the vector needs one entry per row, with the factor's limbs")
        checkpoint()
        for number in range(self.panels):
            forward(self.kind, self.panel + number, &self.pivots, &x[0, 0])
        for number in reversed(range(self.panels)):
            backward(self.kind, self.panel + number, &self.pivots, &x[0, 0])
