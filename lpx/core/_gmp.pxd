# GMP's routines, for kernels that compute with long integers and without the interpreter's lock.
#
# They are those of the library that gmpy2 has loaded, so the build needs neither GMP nor its
# headers, and a number may pass between a kernel and gmpy2. See GMP's manual for each routine.

from libc.stdint cimport uint64_t

from lpx.core._limbs cimport Integer

ctypedef void (*Unary)(Integer*, const Integer*) noexcept nogil
ctypedef void (*Binary)(Integer*, const Integer*, const Integer*) noexcept nogil
ctypedef void (*WithWord)(Integer*, const Integer*, unsigned long) noexcept nogil

cdef void (*mpz_init)(Integer*) noexcept nogil
cdef void (*mpz_clear)(Integer*) noexcept nogil
cdef void (*mpz_set_ui)(Integer*, unsigned long) noexcept nogil
cdef int (*mpz_cmp)(const Integer*, const Integer*) noexcept nogil
# An mpq_t is passed as its numerator, which its denominator follows.
cdef int (*mpq_cmp)(const Integer*, const Integer*) noexcept nogil
cdef int (*mpq_cmp_z)(const Integer*, const Integer*) noexcept nogil
cdef Unary mpz_set
cdef Binary mpz_sub, mpz_mul, mpz_addmul, mpz_submul, mpz_divexact, mpz_gcd, mpz_lcm
cdef WithWord mpz_add_ui, mpz_mul_ui
cdef void (*mpz_fdiv_qr)(Integer*, Integer*, const Integer*, const Integer*) noexcept nogil
cdef unsigned long (*mpz_fdiv_q_ui)(Integer*, const Integer*, unsigned long) noexcept nogil
cdef uint64_t (*mpn_addmul_1)(uint64_t*, const uint64_t*, long, uint64_t) noexcept nogil

# A new mpz, or mpq, that takes over the limbs. The arguments must still be cleared.
cdef object take_integer(Integer* integer)
cdef object take_fraction(Integer* numerator, Integer* denominator)
