# cython: language_level=3
"""GMP's routines, looked up through gmpy2's extension module. `_gmp.pxd` declares them."""

from posix.dlfcn cimport RTLD_NOW, dlopen, dlsym

from lpx.core._limbs cimport denominator_of, numerator_of

import os

from gmpy2 import gmpy2, mpq, mpz

# For its check of the limbs' layout.
import lpx.core._fractions

# A search from a library's handle covers the libraries that it depends on.
cdef void* library = dlopen(os.fsencode(gmpy2.__file__), RTLD_NOW)


cdef int bind(void* routine, str name) except -1:
    cdef void* address = dlsym(library, f"__g{name}".encode()) if library else NULL
    if address == NULL:
        raise ImportError(
            f"this gmpy2 does not give access to GMP's {name}; "
            "install one that links GMP as a shared library, as those of PyPI and conda-forge do"
        )
    (<void**>routine)[0] = address
    return 0


bind(&mpz_init, "mpz_init")
bind(&mpz_clear, "mpz_clear")
bind(&mpz_set_ui, "mpz_set_ui")
bind(&mpz_cmp, "mpz_cmp")
bind(&mpq_cmp, "mpq_cmp")
bind(&mpq_cmp_z, "mpq_cmp_z")
bind(&mpz_set, "mpz_set")
bind(&mpz_sub, "mpz_sub")
bind(&mpz_mul, "mpz_mul")
bind(&mpz_addmul, "mpz_addmul")
bind(&mpz_submul, "mpz_submul")
bind(&mpz_divexact, "mpz_divexact")
bind(&mpz_gcd, "mpz_gcd")
bind(&mpz_lcm, "mpz_lcm")
bind(&mpz_add_ui, "mpz_add_ui")
bind(&mpz_mul_ui, "mpz_mul_ui")
bind(&mpz_fdiv_qr, "mpz_fdiv_qr")
bind(&mpz_fdiv_q_ui, "mpz_fdiv_q_ui")
bind(&mpn_addmul_1, "mpn_addmul_1")


cdef inline void swap(Integer* a, Integer* b) noexcept:
    a[0], b[0] = b[0], a[0]


cdef object take_integer(Integer* integer):
    number = mpz()
    swap(numerator_of(number), integer)
    return number


cdef object take_fraction(Integer* numerator, Integer* denominator):
    """The two must be coprime, and the denominator positive."""
    number = mpq()
    swap(numerator_of(number), numerator)
    swap(denominator_of(number), denominator)
    return number
