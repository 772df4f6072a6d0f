# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Orderings of a square sparsity pattern: its block triangular form, and the tearing of a block.

The form is Dulmage and Mendelsohn's: a perfect matching of rows and columns, after Pothen and Fan,
and then the strongly connected components of the matched pattern, after Tarjan.
"""

from libc.stdint cimport int64_t

import numpy as np

from lpx.core.clock import checkpoint

cdef enum:
    # Equations with this many open unknowns, or more, are not told apart.
    MANY = 8
    # So many unknowns are tried for each spike. More would save few spikes.
    TRIALS = 64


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
    """The columns by component, each after those whose rows it meets, and where each starts."""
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
    """A greedy choice of spikes. An unknown is open until it is a spike, or follows from them."""

    # Equations list their unknowns, and `uses` lists each unknown's equations.
    cdef const int64_t[::1] start, index, use_start, uses
    cdef int64_t[::1] open_count, is_known
    # The first `steps` unknowns to be known, and the equation that gave each, or -1 for a spike.
    cdef int64_t[::1] unknowns, equations
    cdef int64_t steps
    # A stack of equations for each count of open unknowns. Those whose count has fallen are stale.
    cdef int64_t[:, ::1] stacks
    cdef int64_t[::1] height

    def __cinit__(self, start, index, use_start, uses):
        cdef int64_t i, size = len(start) - 1
        self.start, self.index, self.use_start, self.uses = start, index, use_start, uses
        self.open_count = np.diff(start)
        self.is_known, self.unknowns, self.equations = np.zeros((3, size), np.int64)
        self.stacks = np.empty((MANY + 1, size), np.int64)
        self.height = np.zeros(MANY + 1, np.int64)
        for i in range(size):
            self.push(i)

    cdef void push(self, int64_t i) noexcept:
        cdef int64_t count = min(self.open_count[i], MANY)
        self.stacks[count, self.height[count]] = i
        self.height[count] += 1

    cdef int64_t propagate(self, int64_t spike, bint is_trial) noexcept:
        """Add a spike and all that follows from it. Returns the number of their entries."""
        cdef int64_t i, j, k, step = self.steps, entries = 0
        self.add_step(-1, spike)
        while step < self.steps:
            j, step = self.unknowns[step], step + 1
            entries += self.use_start[j + 1] - self.use_start[j]
            for k in range(self.use_start[j], self.use_start[j + 1]):
                i = self.uses[k]
                self.open_count[i] -= 1
                if self.open_count[i] == 1:
                    self.add_step(i, self.open_unknown(i))
                elif not is_trial and 1 < self.open_count[i] < MANY:
                    self.push(i)
        return entries

    cdef void add_step(self, int64_t i, int64_t j) noexcept:
        if j >= 0:
            self.equations[self.steps], self.unknowns[self.steps], self.is_known[j] = i, j, True
            self.steps += 1

    cdef int64_t open_unknown(self, int64_t i) noexcept:
        """The equation's open unknown that has the most uses, or -1."""
        cdef int64_t j, k, best = -1, most = 0
        for k in range(self.start[i], self.start[i + 1]):
            j = self.index[k]
            if not self.is_known[j] and self.use_start[j + 1] - self.use_start[j] > most:
                best, most = j, self.use_start[j + 1] - self.use_start[j]
        return best

    cdef int64_t gain(self, int64_t spike) noexcept:
        cdef int64_t j, k, before = self.steps, entries = self.propagate(spike, True)
        while self.steps > before:
            self.steps -= 1
            j = self.unknowns[self.steps]
            self.is_known[j] = False
            for k in range(self.use_start[j], self.use_start[j + 1]):
                self.open_count[self.uses[k]] += 1
        return entries

    cdef int64_t next_spike(self) noexcept:
        """The best of the unknowns of the latest equations that have the fewest open ones."""
        cdef int64_t[TRIALS] recent
        cdef int64_t i, j, gain, count = 1, found = 0, best = -1, most = 0
        while not found:
            count += 1
            while self.height[count] and found < (TRIALS if count == 2 else 1):
                self.height[count] -= 1
                recent[found] = self.stacks[count, self.height[count]]
                found += self.open_count[recent[found]] >= count
        for i in range(found - 1, -1, -1):
            self.push(recent[i])
            j = self.open_unknown(recent[i])
            if (gain := self.gain(j)) >= most:
                best, most = j, gain
        return best


def tear(start, index, use_start, uses):
    cdef Tearing tearing = Tearing(start, index, use_start, uses)
    if (np.diff(start) < 2).any() or (np.diff(use_start) < 2).any():
        raise ValueError("an irreducible block has two entries or more in each row and column")
    while tearing.steps < tearing.unknowns.shape[0]:
        tearing.propagate(tearing.next_spike(), False)
    equations, unknowns = np.asarray(tearing.equations), np.asarray(tearing.unknowns)
    is_spike = equations < 0
    return unknowns[is_spike], equations[~is_spike], unknowns[~is_spike]
