# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Where a Cholesky factor has entries. A graph is given as neighbour lists, without loops."""

from libc.stdint cimport int64_t

import numpy as np

from lpx.core._sparse import grouped

from lpx.core.clock import checkpoint

cdef enum:
    NODES_PER_CHECKPOINT = 1024


def tail_patterns(const int64_t[::1] start, const int64_t[::1] column, Py_ssize_t columns):
    # A trie of the columns' rows, read from the last. Its nodes are numbered from 1 as they are
    # found. `tail` has each column's node so far, and `longer` each node's latest child.
    cdef Py_ssize_t rows = start.shape[0] - 1, i, k, j, found = 0
    counts, labels = np.zeros(rows + 1, dtype=np.int64), np.empty(column.shape[0], dtype=np.int64)
    cdef int64_t[::1] count = counts, label = labels, tail = np.zeros(columns, dtype=np.int64)
    cdef int64_t[::1] longer = np.zeros(column.shape[0] + 1, dtype=np.int64)
    for i in reversed(range(rows)):
        for k in range(start[i], start[i + 1]):
            j = column[k]
            if longer[tail[j]] <= count[i + 1]:
                found += 1
                longer[tail[j]] = found
            label[k] = longer[tail[j]]
            tail[j] = label[k]
        count[i] = found
    return found - labels, found - counts


def clique_graph(Py_ssize_t size, const int64_t[::1] start, const int64_t[::1] index):
    cdef Py_ssize_t i, entry, j, k, found = 0
    cdef const int64_t[::1] entry_start, stored
    stored, entry_start = grouped(index, size)
    cdef const int64_t[::1] clique = np.repeat(np.arange(start.shape[0] - 1), np.diff(start))
    starts = np.zeros(size + 1, dtype=np.int64)
    neighbours = np.empty(2 * index.shape[0] + size, dtype=np.int64)
    cdef int64_t[::1] neighbour_start = starts, neighbour = neighbours, seen = np.full(size, -1)
    for i in range(size):
        if i % NODES_PER_CHECKPOINT == 0:
            checkpoint()
        if found + size > neighbour.shape[0]:
            neighbour = neighbours = np.concatenate([neighbours, np.empty_like(neighbours)])
        seen[i] = i
        for entry in range(entry_start[i], entry_start[i + 1]):
            if found - neighbour_start[i] == size - 1:
                break
            j = clique[stored[entry]]
            for k in range(start[j], start[j + 1]):
                neighbour[found] = index[k]
                found += seen[index[k]] != i
                seen[index[k]] = i
        neighbour_start[i + 1] = found
    return starts, neighbours[:found].copy()


cdef enum:
    # A row has not had its turn, waits for a column, or is placed. So is a column, until a row
    # takes it as its own.
    AHEAD, WAITING, PLACED, TAKEN


def after_own_columns(
    const int64_t[::1] start, const int64_t[::1] neighbour, const int64_t[::1] order, bare_rows
):
    cdef Py_ssize_t size = order.shape[0], k, entry, node, other, placed = 0
    cdef int64_t[::1] state = np.full(size, AHEAD), columns_ahead = np.diff(start)
    cdef int64_t[::1] is_bare = np.bincount(bare_rows, minlength=size)
    result = np.empty(size, dtype=np.int64)
    cdef int64_t[::1] delayed = result
    for k in range(size):
        node = order[k]
        state[node] = WAITING if is_bare[node] and columns_ahead[node] else PLACED
        if is_bare[node]:
            for entry in range(start[node], start[node + 1]):
                if state[neighbour[entry]] == PLACED:
                    state[node], state[neighbour[entry]] = PLACED, TAKEN
                    break
        if state[node] == PLACED:
            delayed[placed] = node
            placed += 1
        if is_bare[node]:
            continue
        for entry in range(start[node], start[node + 1]):
            other = neighbour[entry]
            columns_ahead[other] -= 1
            if state[other] == WAITING and (state[node] == PLACED or not columns_ahead[other]):
                state[node], state[other], delayed[placed] = TAKEN, PLACED, other
                placed += 1
    return result


def elimination_tree(const int64_t[::1] start, const int64_t[::1] neighbour, order):
    cdef Py_ssize_t size = len(order), k, entry, node, above
    cdef const int64_t[::1] pivot = order
    cdef int64_t[::1] position = np.argsort(order)
    parents = np.full(size, -1)
    cdef int64_t[::1] parent = parents, ancestor = np.full(size, -1)
    for k in range(size):
        for entry in range(start[pivot[k]], start[pivot[k] + 1]):
            node = position[neighbour[entry]]
            while 0 <= node < k:
                above = ancestor[node]
                ancestor[node] = k
                if above < 0:
                    parent[node] = k
                node = above
    return parents


def column_counts(
    const int64_t[::1] start, const int64_t[::1] neighbour, order, const int64_t[::1] parent
):
    cdef Py_ssize_t size = len(order), k, entry, node
    cdef const int64_t[::1] pivot = order
    cdef int64_t[::1] position = np.argsort(order), seen = np.arange(size)
    counts = np.ones(size, dtype=np.int64)
    cdef int64_t[::1] count = counts
    for k in range(size):
        if k % NODES_PER_CHECKPOINT == 0:
            checkpoint()
        for entry in range(start[pivot[k]], start[pivot[k] + 1]):
            node = position[neighbour[entry]]
            while node < k and seen[node] != k:
                seen[node] = k
                count[node] += 1
                node = parent[node]
    return counts


def postorder(const int64_t[::1] parent, const int64_t[::1] count):
    cdef Py_ssize_t size = parent.shape[0], k, node, placed = 0
    cdef int64_t[::1] subtree = np.ones(size, dtype=np.int64), offset = np.zeros(size, np.int64)
    cdef int64_t[::1] used = np.zeros(size, np.int64)
    cdef int64_t[::1] by_count = np.argsort(count, kind="stable")
    for node in range(size):
        if parent[node] >= 0:
            subtree[parent[node]] += subtree[node]
        else:
            offset[node] = placed
            placed += subtree[node]
    for k in range(size):
        node = by_count[k]
        if parent[node] >= 0:
            offset[node] = used[parent[node]]
            used[parent[node]] += subtree[node]
    result = np.empty(size, dtype=np.int64)
    cdef int64_t[::1] order = result
    for node in reversed(range(size)):
        if parent[node] >= 0:
            offset[node] += offset[parent[node]]
        order[offset[node] + subtree[node] - 1] = node
    return result


cdef inline bint worth_merging(int64_t width, int64_t zeros, int64_t stored) noexcept:
    """Narrow panels cost more in bookkeeping than in arithmetic, so they may hold more zeros."""
    if width <= 4:
        return 3 * zeros <= stored
    return (6 if width <= 16 else 20) * zeros <= stored


def supernode_starts(const int64_t[::1] parent, const int64_t[::1] count, Py_ssize_t widest):
    cdef Py_ssize_t size = parent.shape[0], first = 0, end, run = 0, found = 0
    cdef int64_t entries = 0, run_entries, width, stored
    starts = np.zeros(size + 1, dtype=np.int64)
    cdef int64_t[::1] start = starts
    while run < size:
        end, run_entries = run + 1, count[run]
        while (
            end < size and end - run < widest
            and parent[end - 1] == end and count[end - 1] == count[end] + 1
        ):
            run_entries += count[end]
            end += 1
        width = end - first
        stored = width * (count[end - 1] - 1) + width * (width + 1) // 2
        if not (
            run > 0 and parent[run - 1] == run and width <= widest
            and worth_merging(width, stored - entries - run_entries, stored)
        ):
            first, entries = run, 0
            start[found] = run
            found += 1
        entries += run_entries
        run = end
    start[found] = size
    return starts[: found + 1].copy()


def supernode_rows(
    const int64_t[::1] start,
    const int64_t[::1] neighbour,
    order,
    const int64_t[::1] parent,
    first_columns,
    row_starts,
):
    cdef Py_ssize_t size = len(order), panels = len(first_columns) - 1, k, entry, node, panel
    cdef const int64_t[::1] pivot = order, first = first_columns
    cdef int64_t[::1] position = np.argsort(order), seen = np.full(panels, -1)
    cdef int64_t[::1] owner = np.repeat(np.arange(panels), np.diff(first_columns))
    cdef int64_t[::1] free = row_starts.copy()
    rows = np.empty(row_starts[panels], dtype=np.int64)
    cdef int64_t[::1] row = rows
    for k in range(size):
        seen[owner[k]] = k
        row[free[owner[k]]] = k
        free[owner[k]] += 1
        for entry in range(start[pivot[k]], start[pivot[k] + 1]):
            node = position[neighbour[entry]]
            while node < k and seen[owner[node]] != k:
                panel = owner[node]
                seen[panel] = k
                row[free[panel]] = k
                free[panel] += 1
                node = parent[first[panel + 1] - 1]
    return rows


def subtree_sums(const int64_t[::1] parent, weights):
    sums = np.array(weights, dtype=float)
    cdef double[::1] total = sums
    cdef Py_ssize_t node
    for node in range(parent.shape[0]):
        if parent[node] >= 0:
            total[parent[node]] += total[node]
    return sums


cdef inline int64_t root_of(int64_t *link, int64_t node) noexcept:
    while link[node] != node:
        link[node] = link[link[node]]
        node = link[node]
    return node


def components(Py_ssize_t rows, const int64_t[::1] start, const int64_t[::1] index):
    cdef Py_ssize_t columns = start.shape[0] - 1, j, k, found = 0
    cdef int64_t a, b
    cdef int64_t[::1] link = np.arange(rows + columns)
    for j in range(columns):
        for k in range(start[j], start[j + 1]):
            a, b = root_of(&link[0], index[k]), root_of(&link[0], rows + j)
            link[max(a, b)] = min(a, b)
    labels = np.empty(rows + columns, dtype=np.int64)
    cdef int64_t[::1] label = labels
    for k in range(rows + columns):
        label[k] = found if link[k] == k else label[link[k]]
        found += link[k] == k
    return labels
