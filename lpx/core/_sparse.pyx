# cython: language_level=3, wraparound=False
"""The index work of compressed sparse matrices, in one pass and with every index checked."""

from libc.stdint cimport int64_t

import numpy as np


def grouped(keys, Py_ssize_t count):
    cdef const int64_t[:] key = np.asarray(keys, np.int64)
    members, starts = np.empty(key.shape[0], np.int64), np.zeros(count + 1, np.int64)
    cdef int64_t[::1] member = members, start = starts
    cdef Py_ssize_t k
    for k in range(key.shape[0]):
        if not 0 <= key[k] < count:
            raise ValueError("a key is out of range")
        start[key[k]] += 1
    for k in range(count):
        start[k + 1] += start[k]
    for k in reversed(range(key.shape[0])):
        start[key[k]] -= 1
        member[start[key[k]]] = k
    return members, starts


def entries_in_columns(const int64_t[:] start, columns):
    cdef const int64_t[:] column = np.asarray(columns, np.int64)
    starts = np.zeros(column.shape[0] + 1, np.int64)
    cdef int64_t[::1] new_start = starts
    cdef Py_ssize_t j, k
    for j in range(column.shape[0]):
        new_start[j + 1] = new_start[j] + start[column[j] + 1] - start[column[j]]
    entries = np.empty(new_start[column.shape[0]], np.int64)
    cdef int64_t[::1] entry = entries
    for j in range(column.shape[0]):
        for k in range(new_start[j], new_start[j + 1]):
            entry[k] = start[column[j]] + k - new_start[j]
    return entries, starts


def entries_in_rows(const int64_t[:] start, const int64_t[:] index, Py_ssize_t size, rows):
    cdef const int64_t[:] row = np.asarray(rows, np.int64)
    # Each row's new number plus one, or zero.
    cdef int64_t[::1] place = np.zeros(size, np.int64)
    cdef Py_ssize_t j, k, count = 0
    for k in range(row.shape[0]):
        place[row[k]] = k + 1
    for k in range(index.shape[0]):
        count += place[index[k]] != 0
    entries, indices = np.empty(count, np.int64), np.empty(count, np.int64)
    starts = np.zeros(start.shape[0], np.int64)
    cdef int64_t[::1] entry = entries, new_index = indices, new_start = starts
    count = 0
    for j in range(start.shape[0] - 1):
        for k in range(start[j], start[j + 1]):
            if place[index[k]]:
                entry[count], new_index[count] = k, place[index[k]] - 1
                count += 1
        new_start[j + 1] = count
    return entries, starts, indices
