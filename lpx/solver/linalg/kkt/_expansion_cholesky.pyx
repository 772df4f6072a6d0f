# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Left-looking supernodal Cholesky factorisation L S Lᵀ in floating-point expansions.

S is +1 on the first columns and −1 on the rest. This module orders the work on the panels, and
`_expansion_panels.h` does it.
"""

from libc.stdint cimport int64_t

import numpy as np

from lpx.core.clock import checkpoint


cdef extern from "lpx/solver/linalg/kkt/_expansion_panels.h":
    enum: LANES, MOST_LIMBS

    ctypedef struct Kind:
        int limbs
        bint has_fma

    ctypedef struct Panel:
        double *value
        double *inverse
        const int64_t *row
        int64_t first, width, height
        double sign

    bint has_fma() noexcept
    double *entry(Kind, const Panel *, int64_t i, int64_t j) noexcept
    void factorise_panel(Kind, const Panel *, const double *floor) noexcept
    void update_panel(
        Kind, const Panel *, const Panel *source, int64_t begin, int64_t end, const int64_t *slot
    ) noexcept
    void forward(Kind, const Panel *, double *x) noexcept
    void backward(Kind, const Panel *, double *x, double *sums) noexcept
    void add_multiple(
        Kind, double *out, int step, const int64_t *place, const int64_t *index, double *value,
        int64_t count, const double *factor
    ) noexcept


cdef enum:
    PRODUCTS_PER_CHECKPOINT = 5_000_000


cdef Kind kind_of(int limbs, bint may_fuse) except *:
    if not 2 <= limbs <= MOST_LIMBS:
        raise ValueError(f"an expansion has 2 to {MOST_LIMBS} limbs")
    return Kind(limbs, may_fuse and has_fma())


def add_product(
    double[:, ::1] out,
    const int64_t[::1] start,
    const int64_t[::1] index,
    double[:, ::1] value,
    const double[:, ::1] x,
):
    cdef Kind kind = kind_of(out.shape[1], True)
    cdef Py_ssize_t j, k
    if x.shape[0] != start.shape[0] - 1 or not x.shape[1] == value.shape[1] == kind.limbs:
        raise ValueError("the vector does not fit the matrix")
    for j in range(x.shape[0]):
        k = start[j]
        if x[j, 0]:
            add_multiple(
                kind, &out[0, 0], 1, NULL, &index[k], &value[k, 0], start[j + 1] - k, &x[j, 0]
            )


cdef class ExpansionFactor:
    cdef const int64_t[::1] first, row_start, row
    cdef int64_t[::1] value_start, owner, slot, waiting, following, reached
    cdef double[::1] value, inverse, sums
    cdef Py_ssize_t panels, positives, work
    cdef Kind kind

    def __init__(self, layout, limbs, may_fuse=True):
        self.kind = kind_of(limbs, may_fuse)
        self.first, self.row_start, self.row = layout.first, layout.row_start, layout.row
        self.panels, self.positives = len(layout.first) - 1, layout.positives
        width, tiles = np.diff(layout.first), -(-np.diff(layout.row_start) // LANES)
        self.value_start = np.append(0, np.cumsum(width * tiles * LANES * limbs))
        self.owner = np.repeat(np.arange(self.panels), width)
        self.slot = np.empty(layout.size, dtype=np.int64)
        self.waiting, self.following, self.reached = np.empty((3, self.panels), dtype=np.int64)
        self.value = np.zeros(self.value_start[self.panels])
        self.inverse = np.zeros(layout.size * limbs)
        self.sums = np.empty(width.max(initial=0) * LANES * limbs)

    cdef inline Panel panel(self, Py_ssize_t number) noexcept:
        cdef Panel panel
        panel.first = self.first[number]
        panel.value = &self.value[self.value_start[number]]
        panel.inverse = &self.inverse[panel.first * self.kind.limbs]
        panel.row = &self.row[self.row_start[number]]
        panel.width = self.first[number + 1] - panel.first
        panel.height = self.row_start[number + 1] - self.row_start[number]
        panel.sign = 1 if panel.first < self.positives else -1
        return panel

    cdef inline int count_work(self, Py_ssize_t products) except -1:
        self.work += products
        if self.work > PRODUCTS_PER_CHECKPOINT:
            self.work = 0
            checkpoint()
        return 0

    def reset(self, const double[::1] diagonal):
        cdef Py_ssize_t number, j
        cdef Panel panel
        np.asarray(self.value).fill(0)
        for number in range(self.panels):
            panel = self.panel(number)
            for j in range(panel.width):
                entry(self.kind, &panel, j, j)[0] = diagonal[panel.first + j]

    def put(self, const int64_t[::1] row, const int64_t[::1] column, const double[:, ::1] value):
        cdef Py_ssize_t k, i, limb
        cdef Panel panel
        cdef double *out
        for k in range(value.shape[0]):
            panel = self.panel(self.owner[column[k]])
            i = panel.height - 1
            while panel.row[i] != row[k]:
                i -= 1
            out = entry(self.kind, &panel, i, column[k] - panel.first)
            for limb in range(self.kind.limbs):
                out[limb * LANES] = value[k, limb]

    def add_normal_matrix(self, normal, double[:, ::1] value, const double[:, ::1] weighted):
        cdef const int64_t[::1] start = normal.start, index = normal.index, column = normal.column
        cdef const int64_t[::1] entry_start = normal.row_start, stored = normal.stored
        cdef Py_ssize_t rows = entry_start.shape[0] - 1, number, i, at, k, count
        cdef Panel panel
        for number in range(self.panels):
            panel = self.panel(number)
            for k in range(panel.height):
                self.slot[panel.row[k]] = entry(self.kind, &panel, k, 0) - panel.value
            for i in range(panel.first, min(rows, panel.first + panel.width)):
                for at in range(entry_start[i], entry_start[i + 1]):
                    k = stored[at]
                    count = start[column[at] + 1] - k
                    add_multiple(
                        self.kind, entry(self.kind, &panel, 0, i - panel.first), LANES,
                        &self.slot[0], &index[k], &value[k, 0], count, &weighted[k, 0],
                    )
                    self.count_work(count)

    def factorise(self, const double[::1] floor):
        cdef Py_ssize_t number, earlier, later, k
        cdef Panel panel
        self.waiting[:] = -1
        for number in range(self.panels):
            panel = self.panel(number)
            for k in range(panel.height):
                self.slot[panel.row[k]] = k
            earlier = self.waiting[number]
            while earlier >= 0:
                later = self.following[earlier]
                self.update(&panel, earlier)
                earlier = later
            factorise_panel(self.kind, &panel, &floor[panel.first])
            self.enqueue(number, &panel, panel.width)

    cdef int update(self, Panel *panel, Py_ssize_t earlier) except -1:
        """Apply an earlier panel, and pass it on to the next that it updates."""
        cdef Panel source = self.panel(earlier)
        cdef Py_ssize_t begin = self.reached[earlier], end = begin
        while end < source.height and source.row[end] < panel.first + panel.width:
            end += 1
        update_panel(self.kind, panel, &source, begin, end, &self.slot[0])
        self.enqueue(earlier, &source, end)
        return self.count_work((end - begin) * source.width * (source.height - begin))

    cdef inline void enqueue(self, Py_ssize_t number, Panel *panel, Py_ssize_t reached) noexcept:
        """Link a factorised panel into the list of those that update the owner of its next row."""
        if reached < panel.height:
            self.reached[number] = reached
            self.following[number] = self.waiting[self.owner[panel.row[reached]]]
            self.waiting[self.owner[panel.row[reached]]] = number

    def inverse_roots(self):
        return np.array(self.inverse[:: self.kind.limbs])

    def solve(self, double[:, ::1] x):
        cdef Py_ssize_t number
        cdef Panel panel
        if x.shape[0] != self.owner.shape[0] or x.shape[1] != self.kind.limbs:
            raise ValueError("the vector needs one entry per row, with the factor's limbs")
        for number in range(self.panels):
            panel = self.panel(number)
            forward(self.kind, &panel, &x[0, 0])
        for number in reversed(range(self.panels)):
            panel = self.panel(number)
            backward(self.kind, &panel, &x[0, 0], &self.sums[0])
            self.count_work(2 * panel.width * panel.height)
