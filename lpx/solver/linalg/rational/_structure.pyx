# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Orderings of a square sparsity pattern: its block triangular form, and the tearing of a block.

The form is Dulmage and Mendelsohn's: a perfect matching of rows and columns, after Pothen and Fan,
and then the strongly connected components of the matched pattern, after Tarjan.
"""

from libc.stdint cimport int64_t

import numpy as np

from lpx.core.clock import checkpoint

cdef enum:
    # An equation adds to the scores of its open unknowns once it has no more than this many.
    NEARLY_SOLVED = 4
    # Higher scores than this are not told apart.
    TOP_SCORE = 255


cdef class Matching:
    """A matching that grows along augmenting paths, which are disjoint within one phase."""

    cdef const int64_t[::1] start, index
    cdef int64_t[::1] row_of, column_of, unseen, visited, path, tried
    cdef int64_t phase

    def __cinit__(self, start, index):
        self.start, self.index, self.unseen = start, index, start.copy()
        self.row_of, self.column_of, self.visited, self.path, self.tried = np.full(
            (5, len(start) - 1), -1, np.int64
        )

    cdef bint complete(self) except -1:
        cdef int64_t j, left = self.row_of.shape[0], before = -1
        while left and left != before:
            checkpoint()
            self.phase, before = self.phase + 1, left
            for j in range(self.row_of.shape[0]):
                if self.row_of[j] < 0:
                    left -= self.augment(j)
        return left == 0

    cdef bint augment(self, int64_t root) noexcept:
        cdef int64_t j, row, depth = 0
        self.path[0], self.tried[0] = root, 0
        while (row := self.free_row(self.path[depth])) < 0:
            while (j := self.next_column(depth)) < 0:
                if depth == 0:
                    return False
                depth -= 1
            depth += 1
            self.path[depth], self.tried[depth] = j, 0
        for depth in range(depth, -1, -1):
            j = self.path[depth]
            self.column_of[row] = j
            self.row_of[j], row = row, self.row_of[j]
        return True

    cdef int64_t free_row(self, int64_t j) noexcept:
        while self.unseen[j] < self.start[j + 1]:
            if self.column_of[self.index[self.unseen[j]]] < 0:
                return self.index[self.unseen[j]]
            self.unseen[j] += 1
        return -1

    cdef int64_t next_column(self, int64_t depth) noexcept:
        """An unvisited column that the path can go on to. Phases search from alternate ends."""
        cdef int64_t j = self.path[depth], first = self.start[j], stop = self.start[j + 1], k, row
        while (k := self.tried[depth]) < stop - first:
            self.tried[depth] += 1
            row = self.index[first + k if self.phase & 1 else stop - 1 - k]
            if self.visited[row] != self.phase:
                self.visited[row] = self.phase
                return self.column_of[row]
        return -1


cdef tuple components(const int64_t[::1] start, const int64_t[::1] index, int64_t[::1] column_of):
    """The columns by component, each after those whose rows it meets, and the components' starts."""
    cdef int64_t size = column_of.shape[0], root, j, other, depth, waiting = 0, done = 0, count = 0
    cdef int64_t[::1] order, bounds, stack, path, at, number, low
    # A column's number is its height on the stack: 0 before its visit, above all once it is done.
    order, bounds, stack, path, at, number, low = table = np.zeros((7, size + 1), np.int64)
    for root in range(size):
        depth, path[0] = -1 if number[root] else 0, root
        while depth >= 0:
            j = path[depth]
            if not number[j]:
                stack[waiting], at[j] = j, start[j]
                number[j] = low[j] = waiting = waiting + 1
            if at[j] < start[j + 1]:
                other = column_of[index[at[j]]]
                if number[other]:
                    low[j], at[j] = min(low[j], low[other]), at[j] + 1
                else:
                    depth += 1
                    path[depth] = other
                continue
            depth -= 1
            if low[j] == number[j]:
                while waiting >= number[j]:
                    waiting -= 1
                    order[done], done = stack[waiting], done + 1
                    number[stack[waiting]] = low[stack[waiting]] = size + 1
                count += 1
                bounds[count] = done
    return table[0, :size], table[1, : count + 1]


def block_triangular_form(start, index):
    cdef Matching matching = Matching(start, index)
    if not matching.complete():
        return None
    columns, bounds = components(start, index, matching.column_of)
    return np.asarray(matching.row_of)[columns], columns, bounds


cdef class Tearing:
    # Equations list their unknowns, and `uses` lists each unknown's equations.
    cdef const int64_t[::1] start, index, use_start, uses
    # An equation's count of open unknowns, and each unknown's score, which is -1 once it is known.
    cdef int64_t[::1] open_count, score, ready
    # A linked stack of unknowns for each score. An unknown is pushed again when its score rises.
    cdef int64_t[::1] top, pushed, below
    cdef int64_t ready_count, pushes, best

    def __cinit__(self, start, index, use_start, uses):
        cdef int64_t i, size = len(start) - 1
        self.start, self.index, self.use_start, self.uses = start, index, use_start, uses
        self.open_count, self.score, self.ready = np.zeros((3, size), np.int64)
        self.pushed, self.below = np.empty((2, size * (1 + NEARLY_SOLVED**2)), np.int64)
        self.top = np.full(TOP_SCORE + 1, -1, np.int64)
        for i in range(size):
            self.raise_score(i, 0)
        for i in range(size):
            self.set_open_count(i, self.start[i + 1] - self.start[i])

    cdef void raise_score(self, int64_t j, int64_t amount) noexcept:
        cdef int64_t score = min(self.score[j] + amount, TOP_SCORE)
        self.pushed[self.pushes], self.below[self.pushes] = j, self.top[score]
        self.score[j], self.top[score], self.best = score, self.pushes, max(self.best, score)
        self.pushes += 1

    cdef void set_open_count(self, int64_t i, int64_t count) noexcept:
        cdef int64_t k, gain = weight(count) - weight(self.open_count[i])
        self.open_count[i] = count
        if count == 1:
            self.ready[self.ready_count] = i
            self.ready_count += 1
        elif gain > 0:
            for k in range(self.start[i], self.start[i + 1]):
                if self.score[self.index[k]] >= 0:
                    self.raise_score(self.index[k], gain)

    cdef void mark_known(self, int64_t j) noexcept:
        cdef int64_t k
        self.score[j] = -1
        for k in range(self.use_start[j], self.use_start[j + 1]):
            self.set_open_count(self.uses[k], self.open_count[self.uses[k]] - 1)

    cdef int64_t ready_equation(self) noexcept:
        """An equation with just one open unknown, or -1."""
        while self.ready_count:
            self.ready_count -= 1
            if self.open_count[self.ready[self.ready_count]] == 1:
                return self.ready[self.ready_count]
        return -1

    cdef int64_t open_unknown(self, int64_t i) noexcept:
        cdef int64_t k = self.start[i]
        while self.score[self.index[k]] < 0:
            k += 1
        return self.index[k]

    cdef int64_t best_unknown(self) noexcept:
        cdef int64_t push
        while True:
            while (push := self.top[self.best]) < 0:
                self.best -= 1
            self.top[self.best] = self.below[push]
            if self.score[self.pushed[push]] >= 0:
                return self.pushed[push]


cdef inline int64_t weight(int64_t open_count) noexcept:
    """An equation's part in the score of an unknown: more, the nearer it is to being solvable."""
    return 1 << 2 * (NEARLY_SOLVED - open_count) if 2 <= open_count <= NEARLY_SOLVED else 0


def tear(start, index, use_start, uses):
    cdef Tearing tearing = Tearing(start, index, use_start, uses)
    cdef int64_t[:, ::1] steps = np.empty((2, len(start) - 1), np.int64)
    cdef int64_t i, j, step
    for step in range(steps.shape[1]):
        i = tearing.ready_equation()
        j = tearing.open_unknown(i) if i >= 0 else tearing.best_unknown()
        steps[0, step], steps[1, step] = i, j
        tearing.mark_known(j)
    equations, unknowns = np.asarray(steps)
    is_spike = equations < 0
    return unknowns[is_spike], equations[~is_spike], unknowns[~is_spike]
