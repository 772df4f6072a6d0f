from libc.stdint cimport int32_t, int64_t, uint64_t


cdef extern from "lpx/solver/linalg/modular.h" nogil:
    ctypedef unsigned long long uint128

    uint64_t mod_reduce(uint128 x, uint64_t p)
    uint64_t mod_times(uint64_t a, uint64_t b, uint64_t p)
    uint64_t mod_minus(uint64_t a, uint64_t b, uint64_t p)
    uint64_t mod_inverse(uint64_t a, uint64_t p)
    uint64_t mod_dot(const uint64_t *a, const uint64_t *x, int64_t n, uint64_t p)
    uint64_t mod_gather(
        const uint64_t *a, const int32_t *index, const uint64_t *x, int64_t n, uint64_t p
    )
