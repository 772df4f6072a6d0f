cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

ctypedef const unsigned char* Cursor


# A word, as a range of bytes in the text.
cdef struct Span:
    Cursor start
    Py_ssize_t length


cdef struct Slot:
    uint32_t hash
    int32_t code


@cython.final
cdef class Words:
    cdef bytes data
    cdef Cursor start, end
    cdef Span* spans
    cdef Slot* slots
    cdef Py_ssize_t count, capacity
    cdef uint64_t seed

    cdef int32_t intern(self, Cursor start, Cursor end) except -1
    cdef int intern_all(self, const Span* words, Py_ssize_t count, int32_t* codes) except -1
    cdef inline int32_t code_of(self, Span word, uint32_t hash) except -1
    cdef int grow(self) except -1
    cdef Span* span(self, Py_ssize_t code) except NULL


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
    """The next line number, saturating at the largest 32-bit integer."""
    return line + (line < 0x7FFFFFFF)
