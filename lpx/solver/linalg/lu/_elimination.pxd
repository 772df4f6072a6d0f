from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport realloc


# A matrix entry with a double, by which pivots are chosen, and a residue, which shows a true zero.
ctypedef struct Entry:
    int32_t row
    int32_t column
    double value
    uint64_t residue


ctypedef struct Entries:
    Entry *at
    int64_t count
    int64_t room


cdef class Elimination:
    cdef Entries pivots, lower, upper, rest
    cdef int64_t rows, columns
    cdef const double[::1] weight
    cdef double threshold
    cdef uint64_t prime


cdef inline int reserve(Entries *entries, int64_t more) except -1 nogil:
    """Make room for so many more entries."""
    if entries.count + more <= entries.room:
        return 0
    cdef int64_t room = entries.count + more + entries.room // 2 + 2
    cdef void *grown = realloc(entries.at, room * sizeof(Entry))
    if grown == NULL:
        raise MemoryError
    entries.at, entries.room = <Entry *>grown, room
    return 0


cdef inline void put(Entries *entries, Entry entry) noexcept nogil:
    """Append an entry for which there is room."""
    entries.at[entries.count] = entry
    entries.count += 1


cdef inline double difference(double a, double b) noexcept nogil:
    """a − b, or a tiny number if that is 0: only a zero residue shows that an entry is zero."""
    return a - b if a != b else fabs(a) * 1e-17 + 1e-300
