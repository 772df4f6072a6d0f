# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""The loop of a left-looking supernodal factorisation, for any precision and number of threads.

Threads take up the schedule's tasks in order, and wait where they need a panel that another has not
finished. One thread applies all of a panel's updates, in a fixed order, so the bits of the factor
do not depend on the threads.
"""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.string cimport memset

import numpy as np

from lpx.core.clock import checkpoint
from lpx.core.threads import allowed_threads, in_parallel


cdef extern from "<sched.h>" nogil:
    enum: ACQUIRE "__ATOMIC_ACQUIRE", RELEASE "__ATOMIC_RELEASE"
    int32_t atomic_load "__atomic_load_n"(int32_t *, int) noexcept
    void atomic_store "__atomic_store_n"(int32_t *, int32_t, int) noexcept
    int32_t atomic_add "__atomic_fetch_add"(int32_t *, int32_t, int) noexcept
    int sched_yield() noexcept


cdef extern from "lpx/solver/linalg/kkt/_assembly.h" nogil:
    ctypedef struct Terms:
        const int32_t *tail_start
        const int32_t *term_start
        const int32_t *length
        const int32_t *stored
        const int32_t *column
        const int32_t *row
        const double *value
        const double *theta
        int64_t step

    void add_terms(
        Kind, const Panel *, const Terms *, const int64_t *place, double *unused, int64_t *work
    ) noexcept


cdef enum:
    # Divided by four for each limb, which is about what it adds to a multiplication's cost.
    PRODUCTS_PER_CHECKPOINT = 800_000_000


cdef class PanelFactor:
    def __init__(self, structure, value, may_fuse):
        terms, sparse, coupling = structure.terms, structure.sparse, structure.coupling
        self.kind = Kind(value.shape[1], may_fuse and has_fma())
        self.schedule = structure.layout.schedule
        self.update_start, self.updates = self.schedule.update_start, self.schedule.updates
        self.tail_start, self.term_start = terms.tail_start, terms.term_start
        self.tail_length, self.term_stored, self.term_column = terms.length, terms.stored, terms.column
        self.sparse_row = sparse.row.astype(np.int32)
        padded = np.append(sparse.stored, sparse.stored[:1].repeat(LANES))
        self.sparse_value = np.ascontiguousarray(value.T).take(padded, axis=1)
        self.coupling_start, self.coupling_row = coupling.start, coupling.row
        self.coupling_value = value.take(coupling.stored, axis=0)
        self.allocate(structure.layout)

    cdef allocate(self, layout):
        cdef const int64_t[::1] first = layout.first, row_start = layout.row_start, row = layout.row
        cdef Py_ssize_t number, i, stored = 0, listed = 0
        cdef Panel *panel
        if np.diff(layout.first).max(initial=0) > WIDEST_PANEL:
            raise ValueError(f"a panel has at most {WIDEST_PANEL} columns")
        self.size, self.panels, limbs = layout.size, len(first) - 1, self.kind.limbs
        self.sign, self.inverse = layout.sign, np.zeros(self.size * limbs)
        self.pivots = Pivots(&self.sign[0], NULL, &self.inverse[0])
        self.is_done = np.zeros(self.panels, dtype=np.int32)
        padded = -(-np.diff(layout.row_start) // LANES) * LANES
        self.row = np.empty(padded.sum(), dtype=np.int32)
        self.value = aligned_doubles(padded @ np.diff(layout.first) * limbs)
        self.panel = <Panel *>PyMem_Malloc(self.panels * sizeof(Panel))
        if self.panel == NULL:
            raise MemoryError
        for number in range(self.panels):
            panel = self.panel + number
            panel.value, panel.row = &self.value[stored], &self.row[listed]
            panel.first, panel.width = first[number], first[number + 1] - first[number]
            panel.height = row_start[number + 1] - row_start[number]
            for i in range(padded_height(panel)):
                self.row[listed + i] = (
                    row[row_start[number] + i] if i < panel.height else self.size + i % LANES
                )
            listed += padded_height(panel)
            stored += padded_height(panel) * panel.width * self.kind.limbs

    def __dealloc__(self):
        PyMem_Free(self.panel)

    cdef factorise_above(self, const double[::1] theta, const double[::1] floor):
        """Assemble and factorise, and drop each unknown whose pivot is no larger than its floor."""
        if floor.shape[0] != self.size:
            raise ValueError("the floor needs one entry per row")
        threads = allowed_threads() if self.schedule.pays_for_threads(self.kind.limbs) else 1
        self.tasks = self.schedule.tasks if threads > 1 else np.array([[0, self.panels]])
        self.theta, self.floor, self.pivots.floor = theta, floor, &floor[0]
        self.is_done[:], self.next_task, self.is_stopped = 0, 0, False
        in_parallel([self._take_tasks] * threads)

    def _take_tasks(self):
        cdef int64_t[::1] place = np.zeros(self.size + LANES, dtype=np.int64)
        cdef double[::1] unused = np.zeros(LANES * WIDEST_PANEL * self.kind.limbs)
        cdef Workspace space = Workspace(&place[0], &unused[0], 0)
        try:
            with nogil:
                self.work_off(&space)
        except BaseException:
            atomic_store(&self.is_stopped, True, RELEASE)
            raise

    cdef int work_off(self, Workspace *space) except -1 nogil:
        cdef Py_ssize_t task, number
        while (task := atomic_add(&self.next_task, 1, ACQUIRE)) < self.tasks.shape[0]:
            for number in range(self.tasks[task, 0], self.tasks[task, 1]):
                if not self.compute(number, space):
                    return False
        return True

    cdef int compute(self, Py_ssize_t number, Workspace *space) except -1 nogil:
        """Assemble, update and factorise a panel. False if another thread has been stopped."""
        cdef const Panel *panel = self.panel + number
        cdef const Panel *source
        cdef int64_t i, earlier, begin, end
        for i in range(panel.height):
            space.place[panel.row[i]] = entry(self.kind, panel, i, 0) - panel.value
        memset(panel.value, 0, sizeof(double) * padded_height(panel) * panel.width * self.kind.limbs)
        self.assemble(panel, space)
        self.set_coupling(panel, space.place)
        for i in range(self.update_start[number], self.update_start[number + 1]):
            earlier, begin, end = self.updates[i, 0], self.updates[i, 1], self.updates[i, 2]
            while not atomic_load(&self.is_done[earlier], ACQUIRE):
                if atomic_load(&self.is_stopped, ACQUIRE):
                    return False
                sched_yield()
            source = self.panel + earlier
            self.update(panel, source, begin, end, space)
            space.work += (end - begin) * source.width * (source.height - begin)
            self.check_in(space)
        self.eliminate(panel, space)
        atomic_store(&self.is_done[number], True, RELEASE)
        space.work += <int64_t>panel.height * panel.width * panel.width // 2
        self.check_in(space)
        return True

    cdef int check_in(self, Workspace *space) except -1 nogil:
        """Call `checkpoint` if it is due."""
        if space.work > PRODUCTS_PER_CHECKPOINT >> 2 * self.kind.limbs:
            space.work = 0
            with gil:
                checkpoint()
        return 0

    cdef void add_sparse(self, const Panel *panel, Workspace *space) noexcept nogil:
        """Add the panel's part of Aₛ Θ Aₛᵀ. In doubles, that is without the diagonal."""
        cdef Terms terms = Terms(
            &self.tail_start[0], &self.term_start[0], &self.tail_length[0], &self.term_stored[0],
            &self.term_column[0], &self.sparse_row[0], &self.sparse_value[0, 0], &self.theta[0],
            self.sparse_value.shape[1],
        )
        add_terms(self.kind, panel, &terms, space.place, space.unused, &space.work)

    cdef void set_coupling(self, const Panel *panel, const int64_t *place) noexcept nogil:
        cdef int64_t node, k, limb
        cdef double *to
        for node in range(panel.first, panel.first + panel.width):
            for k in range(self.coupling_start[node], self.coupling_start[node + 1]):
                to = entry(self.kind, panel, 0, node - panel.first) + place[self.coupling_row[k]]
                for limb in range(self.kind.limbs):
                    to[limb * LANES] = self.coupling_value[k, limb]

    cdef void assemble(self, const Panel *panel, Workspace *space) noexcept nogil:
        pass

    cdef void update(
        self, const Panel *panel, const Panel *source, int begin, int end, Workspace *space
    ) noexcept nogil:
        pass

    cdef void eliminate(self, const Panel *panel, Workspace *space) noexcept nogil:
        pass


cdef inline int64_t padded_height(const Panel *panel) noexcept nogil:
    return (panel.height + LANES - 1) & -LANES


cdef aligned_doubles(Py_ssize_t count):
    """An array in which no vector of a tile straddles two cache lines."""
    room = np.empty(count + LANES)
    return room[-room.ctypes.data // room.itemsize % LANES :]
