# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""A supernodal factor L S Lᵀ and sparse products, in expansions. See `_expansion_panels.h`."""

from libc.stdint cimport int32_t, int64_t

import numpy as np

from lpx.core.clock import checkpoint

from lpx.solver.linalg.kkt._panel_factor cimport (
    Kind, Panel, PanelFactor, Pivots, Workspace, entry, has_fma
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
    void add_sliced(
        Kind, double *out, int64_t rows, int64_t slices, const int32_t *row, const int32_t *length,
        const int32_t *column, const double *value, double *x
    ) noexcept


cdef int checked(int limbs) except -1:
    if not 2 <= limbs <= MOST_LIMBS:
        raise ValueError(f"an expansion has 2 to {MOST_LIMBS} limbs")
    return limbs


cdef class ExpansionMatrix:
    cdef Kind kind
    cdef Py_ssize_t rows, columns
    cdef const int32_t[::1] row, length, column
    cdef const double[::1] value

    def __init__(self, slices, value):
        limbs = checked(value.shape[1])
        self.kind, self.rows, self.columns = Kind(limbs, has_fma()), slices.rows, slices.columns
        self.row, self.length, self.column = slices.row, slices.length, slices.column
        self.value = slices.placed(value)

    def add_product(self, double[:, ::1] out, double[:, ::1] x):
        fits = out.shape[0] == self.rows and x.shape[0] == self.columns
        if not (fits and out.shape[1] == x.shape[1] == self.kind.limbs):
            raise ValueError("the vectors do not fit the matrix")
        add_sliced(
            self.kind, &out[0, 0], self.rows, self.length.shape[0], &self.row[0], &self.length[0],
            &self.column[0], &self.value[0], &x[0, 0],
        )


cdef class ExpansionFactor(PanelFactor):
    cdef const double[::1] shift

    def __init__(self, structure, value, may_fuse=True):
        checked(value.shape[1])
        super().__init__(structure, value, may_fuse)

    def factorise(self, theta, shift, floor):
        self.shift = shift
        self.factorise_above(theta, floor)

    cdef void assemble(self, const Panel *panel, Workspace *space) noexcept nogil:
        cdef int64_t j
        for j in range(panel.width):
            entry(self.kind, panel, j, j)[0] = self.shift[panel.first + j]
        self.add_sparse(panel, space)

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
