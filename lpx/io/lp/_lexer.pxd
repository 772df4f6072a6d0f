from libc.stdint cimport int32_t


cpdef enum Kind:
    NAME
    NUMBER
    LABEL
    PLUS
    MINUS
    TIMES
    AT_MOST
    AT_LEAST
    EQUAL
    ARROW
    SQUARE
    COLON


cdef struct Token:
    int32_t line
    int32_t kind
    int32_t code
