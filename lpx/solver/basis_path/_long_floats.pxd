from libc.stdint cimport int32_t, int64_t, uint64_t


cdef extern from "lpx/solver/basis_path/_long_floats.h" nogil:
    enum: LONG_DIGIT_BITS

    ctypedef struct LongFloat:
        int32_t column, exponent
        uint64_t residue

    int64_t WORK_SIZE(int digits)
    double long_leading(const LongFloat *a)
    double long_rough_log2(const LongFloat *a)
    double long_log2_error(const LongFloat *a)
    bint long_is_accurate(const LongFloat *a)
    int long_length(const LongFloat *a, int digits)
    void long_from_bytes(
        LongFloat *out, int digits, int sign, const unsigned char *bytes, int64_t size,
        int32_t shift, uint64_t residue, int64_t *work,
    )
    void long_minus_product(
        LongFloat *out, const LongFloat *a, const LongFloat *f, const LongFloat *b, int digits,
        int f_digits, uint64_t prime, int64_t *work,
    )
    void long_minus_inverse(
        LongFloat *out, const LongFloat *a, int digits, uint64_t prime, char *spare, int64_t *work
    )
