# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""The containers that the tokenisers fill: a hash table of words, and a table of integers."""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Realloc
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

import numpy as np

from lpx.core.clock import checkpoint

cdef extern from *:
    void prefetch "__builtin_prefetch"(const void* address)

cdef enum:
    BLOCK = 8  # the bytes of a machine word
    FIRST_CAPACITY = 256  # enough for a small model, so that it never pays for growing
    ROWS_PER_CHECKPOINT = 1 << 16  # a few milliseconds of tokenising

cdef uint64_t GOLDEN_RATIO = 0x9E3779B97F4A7C15ULL


cdef inline uint64_t mix(uint64_t state) noexcept:
    state *= GOLDEN_RATIO
    return state ^ (state >> 32)


cdef inline uint64_t packed(Cursor at, Py_ssize_t length) noexcept:
    """One to eight bytes as an integer, different for different words of the same length."""
    cdef uint32_t first, last
    if length < 4:
        return at[0] << 16 | at[length >> 1] << 8 | at[length - 1]
    memcpy(&first, at, 4)
    memcpy(&last, at + length - 4, 4)
    return <uint64_t>first << 32 | last


cdef inline uint32_t hash_of(Cursor at, Cursor end, uint64_t seed) noexcept:
    cdef uint64_t state = seed + (end - at)
    while end - at > BLOCK:
        state = mix(state ^ packed(at, BLOCK))
        at += BLOCK
    return <uint32_t>mix(mix(state ^ packed(at, end - at)))


cdef inline bint has_text(Span* known, Cursor start, Py_ssize_t length) noexcept:
    if known.length != length:
        return False
    if length <= BLOCK:
        return packed(known.start, length) == packed(start, length)
    return memcmp(known.start, start, length) == 0


@cython.final
cdef class Words:
    def __cinit__(self, bytes data not None):
        self.data = data
        self.start = data
        self.end = self.start + len(data)
        # The seed is Python's per-process hash salt, so that no file can be built to cause
        # collisions. The codes do not depend on it.
        self.seed = <uint64_t><int64_t>hash("words")
        self.grow()
        self.spans[0] = Span(self.start, 0)
        self.count = 1

    def __dealloc__(self):
        PyMem_Free(self.spans)
        PyMem_Free(self.slots)

    def __len__(self):
        return self.count

    def __getitem__(self, Py_ssize_t code):
        cdef Span* word = self.span(code)
        return PyUnicode_DecodeUTF8(<const char*>word.start, word.length, NULL)

    def texts(self, const int32_t[:] codes):
        cdef Span* word
        cdef list texts = []
        cdef Py_ssize_t k
        for k in range(codes.shape[0]):
            word = self.span(codes[k])
            texts.append(PyUnicode_DecodeUTF8(<const char*>word.start, word.length, NULL))
        return texts

    cdef Span* span(self, Py_ssize_t code) except NULL:
        if not 0 <= code < self.count:
            raise IndexError(code)
        return &self.spans[code]

    cdef int32_t intern(self, Cursor start, Cursor end) except -1:
        """The code of a nonempty word, added if new."""
        return self.code_of(Span(start, end - start), hash_of(start, end, self.seed))

    cdef int intern_all(self, const Span* words, Py_ssize_t count, int32_t* codes) except -1:
        """`intern` for a few dozen words in turn, whose cache misses then overlap."""
        cdef size_t mask = 2 * self.capacity - 1
        cdef Py_ssize_t k
        # `codes` holds the hashes first.
        for k in range(count):
            codes[k] = <int32_t>hash_of(words[k].start, words[k].start + words[k].length, self.seed)
            prefetch(&self.slots[<uint32_t>codes[k] & mask])
        for k in range(count):
            prefetch(&self.spans[self.slots[<uint32_t>codes[k] & mask].code])
        for k in range(count):
            prefetch(self.spans[self.slots[<uint32_t>codes[k] & mask].code].start)
        for k in range(count):
            codes[k] = self.code_of(words[k], <uint32_t>codes[k])
        return 0

    cdef inline int32_t code_of(self, Span word, uint32_t hash) except -1:
        """Linear probing, in a table that is at most half full."""
        if self.count == self.capacity:
            self.grow()
        cdef size_t mask = 2 * self.capacity - 1, probe = hash & mask
        while self.slots[probe].code:
            if self.slots[probe].hash == hash:
                if has_text(&self.spans[self.slots[probe].code], word.start, word.length):
                    return self.slots[probe].code
            probe = (probe + 1) & mask
        self.slots[probe] = Slot(hash, <int32_t>self.count)
        self.spans[self.count] = word
        self.count += 1
        return self.slots[probe].code

    cdef int grow(self) except -1:
        cdef Py_ssize_t capacity = max(2 * self.capacity, <Py_ssize_t>FIRST_CAPACITY), old
        if capacity > INT32_MAX:
            raise MemoryError
        cdef void* spans = PyMem_Realloc(self.spans, capacity * sizeof(Span))
        if spans == NULL:
            raise MemoryError
        self.spans = <Span*>spans
        cdef Slot* slots = <Slot*>PyMem_Calloc(2 * capacity, sizeof(Slot))
        if slots == NULL:
            raise MemoryError
        cdef size_t mask = 2 * capacity - 1, probe
        for old in range(2 * self.capacity):
            if self.slots[old].code:
                probe = self.slots[old].hash & mask
                while slots[probe].code:
                    probe = (probe + 1) & mask
                slots[probe] = self.slots[old]
        PyMem_Free(self.slots)
        self.slots, self.capacity = slots, capacity
        return 0


@cython.final
cdef class Table:
    """Rows of `width` integers, in an array that grows in place."""

    def __cinit__(self, Py_ssize_t width):
        self.width = width
        self.storage = np.empty((0, width), dtype=np.int32)

    cdef int32_t* append(self) except NULL:
        """A new row for the caller to fill. The pointer is valid until the next call."""
        cdef int32_t[:, ::1] view
        cdef Py_ssize_t capacity
        if self.rows == self.capacity:
            capacity = self.capacity + self.capacity // 2 + FIRST_CAPACITY
            if capacity > INT32_MAX:
                raise MemoryError
            self.storage.resize((capacity, self.width), refcheck=False)
            view = self.storage
            self.cells, self.capacity = &view[0, 0], capacity
        self.rows += 1
        if self.rows % ROWS_PER_CHECKPOINT == 0:
            checkpoint()
        return self.cells + (self.rows - 1) * self.width

    cdef object finish(self):
        """The rows as an array. Nothing may be appended afterwards."""
        self.storage.resize((self.rows, self.width), refcheck=False)
        return self.storage
