# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Tarjan's strongly connected components, and the level of each in the graph that they form.

The search follows the edges backwards, so a component is completed after all that lead to it, and
its level can be set at once.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t

import numpy as np

cdef enum:
    UNSET = -1


def component_levels(Py_ssize_t size, tail, head, sides):
    return _Search(size, tail, head, sides).levels()


@cython.final
@cython.initializedcheck(False)
cdef class _Search:
    # The edges into node j come from source[start[j]:start[j + 1]], and next_edge[j] is the first
    # that the search has not followed.
    cdef int64_t[::1] start, source, next_edge
    # The visited nodes that have no level yet. Each has its place in `pending`, and `low` is the
    # lowest place known to be in its component.
    cdef int64_t[::1] pending, place, low
    cdef Py_ssize_t pending_count
    # The nodes from the search's root to the present one.
    cdef int64_t[::1] path
    cdef int64_t[::1] level
    cdef const uint8_t[::1] sides
    cdef bint has_sides

    def __init__(self, Py_ssize_t size, const int64_t[::1] tail, const int64_t[::1] head, sides):
        self.has_sides = sides is not None
        if self.has_sides:
            self.sides = sides.view(np.uint8)
        self.pending, self.place, self.low, self.path, self.level = np.full(
            (5, size), UNSET, dtype=np.int64
        )
        self.group_by_head(size, tail, head)

    cdef group_by_head(self, Py_ssize_t size, const int64_t[::1] tail, const int64_t[::1] head):
        cdef Py_ssize_t j, k
        self.start = np.zeros(size + 1, dtype=np.int64)
        self.source = np.empty(tail.shape[0], dtype=np.int64)
        for k in range(head.shape[0]):
            self.start[head[k]] += 1
        for j in range(size):
            self.start[j + 1] += self.start[j]
        for k in range(head.shape[0]):
            self.start[head[k]] -= 1
            self.source[self.start[head[k]]] = tail[k]
        self.next_edge = np.array(self.start)

    def levels(self):
        cdef Py_ssize_t root
        for root in range(self.level.shape[0]):
            if self.place[root] == UNSET:
                self.search_from(root)
        return np.asarray(self.level)

    cdef void search_from(self, int64_t root) noexcept:
        cdef Py_ssize_t depth = 0
        cdef int64_t i, j
        self.visit(root, depth)
        while depth >= 0:
            j = self.path[depth]
            if self.next_edge[j] == self.start[j + 1]:
                if self.low[j] == self.place[j]:
                    self.complete(self.place[j])
                depth -= 1
                continue
            i = self.source[self.next_edge[j]]
            if self.place[i] == UNSET:
                # The same edge is met again on the way back.
                depth += 1
                self.visit(i, depth)
                continue
            if self.level[i] == UNSET:
                self.low[j] = min(self.low[j], self.low[i])
            self.next_edge[j] += 1

    cdef inline void visit(self, int64_t node, Py_ssize_t depth) noexcept:
        self.path[depth] = self.pending[self.pending_count] = node
        self.place[node] = self.low[node] = self.pending_count
        self.pending_count += 1

    cdef void complete(self, Py_ssize_t first) noexcept:
        """Give a level to the component that is pending from this place on."""
        cdef Py_ssize_t at, k, on_true_side = 0
        cdef int64_t node, level, last = UNSET
        for at in range(first, self.pending_count):
            node = self.pending[at]
            on_true_side += self.has_sides and self.sides[node]
            for k in range(self.start[node], self.start[node + 1]):
                last = max(last, self.level[self.source[k]])
        if self.has_sides:
            level = max(last, 0)
            level += (level + (2 * on_true_side > self.pending_count - first)) % 2
        else:
            level = last + 1
        for at in range(first, self.pending_count):
            self.level[self.pending[at]] = level
        self.pending_count = first
