cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

ctypedef const unsigned char* Cursor


cdef struct Spelling:
    Cursor start
    Py_ssize_t length


cdef struct Slot:
    uint32_t hash
    int32_t code


@cython.final
cdef class Words:
    cdef bytes data
    cdef Cursor start, end
    cdef Spelling* spellings
    cdef Slot* slots
    cdef Py_ssize_t count, capacity
    cdef uint64_t seed

    cdef int32_t intern(self, Cursor start, Cursor end) except -1
    cdef int grow(self) except -1
    cdef Spelling* spelling(self, Py_ssize_t code) except NULL


@cython.final
cdef class Table:
    cdef object storage
    cdef int32_t* cells
    cdef Py_ssize_t width, rows, capacity

    cdef int32_t* append(self) except NULL
    cdef object finish(self)


cdef inline bint is_blank(unsigned char byte) noexcept:
    return byte == c' ' or byte == c'\t' or byte == c'\f' or byte == c'\v'


cdef inline bint is_digit(unsigned char byte) noexcept:
    return c'0' <= byte <= c'9'


cdef inline int32_t next_line(int32_t line) noexcept:
    """Line numbers stop rising where they would overflow."""
    return line + (line < 0x7FFFFFFF)
