# NumPy arrays of exact numbers as C arrays, whose entries are read without the interpreter's lock.

from cpython.object cimport PyObject, PyTypeObject

from lpx.core._limbs cimport Integer, RationalObject

cdef extern from "Python.h":
    double PyFloat_AS_DOUBLE(PyObject*) nogil

cdef PyTypeObject* MPQ_TYPE
cdef PyTypeObject* MPZ_TYPE
cdef PyTypeObject* FLOAT_TYPE
# The mpz 1.
cdef PyObject* UNIT


# A contiguous array that holds only mpz, mpq and, if that is allowed, floats. `at` is valid while
# this lives, and while nobody changes the array that it was made from.
cdef class Exact:
    cdef object array
    cdef PyObject** at
    cdef Py_ssize_t count


cdef inline Integer* top_of(PyObject* number) noexcept nogil:
    return &(<RationalObject*>number).numerator


cdef inline Integer* bottom_of(PyObject* number) noexcept nogil:
    return &(<RationalObject*>number).denominator if number.ob_type == MPQ_TYPE else top_of(UNIT)


cdef inline int sign_of(long value) noexcept nogil:
    return (value > 0) - (value < 0)


cdef inline int infinite_sign(PyObject* number) noexcept nogil:
    """±1 for ±inf, and 0 for a rational."""
    if number.ob_type != FLOAT_TYPE:
        return 0
    return 1 if PyFloat_AS_DOUBLE(number) > 0 else -1
