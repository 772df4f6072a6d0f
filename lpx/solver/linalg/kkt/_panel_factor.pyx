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


cdef enum:
    # Divided by four for each limb, which is about what it adds to a multiplication's cost.
    PRODUCTS_PER_CHECKPOINT = 800_000_000


cdef class PanelFactor:
    def __init__(self, layout, limbs, may_fuse):
        cdef const int64_t[::1] first = layout.first, row_start = layout.row_start, row = layout.row
        cdef Py_ssize_t number, i, stored = 0, listed = 0
        cdef Panel *panel
        if np.diff(layout.first).max(initial=0) > WIDEST_PANEL:
            raise ValueError(f"a panel has at most {WIDEST_PANEL} columns")
        self.kind = Kind(limbs, may_fuse and has_fma())
        self.size, self.panels, self.schedule = layout.size, len(first) - 1, layout.schedule
        self.update_start, self.updates = self.schedule.update_start, self.schedule.updates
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

    cdef factorise_above(self, const double[::1] floor):
        """Assemble and factorise, and drop each unknown whose pivot is no larger than its floor."""
        if floor.shape[0] != self.size:
            raise ValueError("the floor needs one entry per row")
        threads = allowed_threads() if self.schedule.pays_for_threads(self.kind.limbs) else 1
        self.tasks = self.schedule.tasks if threads > 1 else np.array([[0, self.panels]])
        self.pivots.floor = &floor[0]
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
        cdef int64_t i, earlier, begin, end, patience = PRODUCTS_PER_CHECKPOINT >> 2 * self.kind.limbs
        for i in range(panel.height):
            space.place[panel.row[i]] = entry(self.kind, panel, i, 0) - panel.value
        memset(panel.value, 0, sizeof(double) * padded_height(panel) * panel.width * self.kind.limbs)
        space.work += self.assemble(panel, space)
        for i in range(self.update_start[number], self.update_start[number + 1]):
            earlier, begin, end = self.updates[i, 0], self.updates[i, 1], self.updates[i, 2]
            while not atomic_load(&self.is_done[earlier], ACQUIRE):
                if atomic_load(&self.is_stopped, ACQUIRE):
                    return False
                sched_yield()
            source = self.panel + earlier
            self.update(panel, source, begin, end, space)
            space.work += (end - begin) * source.width * (source.height - begin)
            if space.work > patience:
                space.work = 0
                with gil:
                    checkpoint()
        self.eliminate(panel, space)
        atomic_store(&self.is_done[number], True, RELEASE)
        return True

    cdef int64_t assemble(self, const Panel *panel, Workspace *space) noexcept nogil:
        return 0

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
