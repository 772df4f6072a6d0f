# cython: language_level=3, boundscheck=False, wraparound=False
"""Signs and comparisons of arrays of exact numbers, read from the limbs and not through Python."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport isinf
from libc.stdint cimport int64_t, uint8_t

from lpx.core._gmp cimport mpq_cmp, mpq_cmp_z, mpz_cmp, mpz_set

from numbers import Rational

import numpy as np
from gmpy2 import mpq, mpz

cdef object ONE = mpz(1)
MPQ_TYPE, MPZ_TYPE, FLOAT_TYPE = <PyTypeObject*>mpq, <PyTypeObject*>mpz, <PyTypeObject*>float
UNIT = <PyObject*>ONE


cdef PyObject** entries_of(array) except? NULL:
    """Of a contiguous array, and valid while that lives."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef PyObject** entries = <PyObject**>view.buf
    PyBuffer_Release(&view)
    return entries


cdef class Exact:
    def __cinit__(self, values, bint may_be_infinite=False):
        self.array = np.ascontiguousarray(values, dtype=object)
        if self.array.ndim != 1:
            raise ValueError("expected an array of one dimension")
        self.at, self.count = entries_of(self.array), len(self.array)
        cdef PyTypeObject* kind
        cdef bint is_copy = False
        cdef Py_ssize_t k
        for k in range(self.count):
            kind = self.at[k].ob_type
            if kind == MPQ_TYPE or kind == MPZ_TYPE:
                continue
            if may_be_infinite and kind == FLOAT_TYPE and isinf(PyFloat_AS_DOUBLE(self.at[k])):
                continue
            if not is_copy:
                self.array, is_copy = self.array.copy(), True
                self.at = entries_of(self.array)
            self.array[k] = converted(<object>self.at[k], may_be_infinite)


cdef object converted(value, bint may_be_infinite):
    """A number of another type, as an mpq or an infinite float."""
    if isinstance(value, Rational):
        return mpq(mpz(value.numerator), mpz(value.denominator))
    if may_be_infinite and isinstance(value, float) and isinf(value):
        return float(value)
    raise TypeError(f"expected an exact rational, found the {type(value).__name__} {value}")


def is_finite(bounds):
    array = np.ascontiguousarray(bounds, dtype=object)
    result = np.empty(array.size, np.uint8)
    cdef uint8_t[::1] finite = result
    cdef PyObject** bound = entries_of(array)
    cdef Py_ssize_t k
    for k in range(finite.shape[0]):
        finite[k] = bound[k].ob_type != FLOAT_TYPE
    return result.view(bool).reshape(np.shape(bounds))


def signs_of(values):
    cdef Exact numbers = Exact(values, True)
    result = np.empty(numbers.count, np.int64)
    cdef int64_t[::1] sign = result
    cdef Py_ssize_t k
    for k in range(numbers.count):
        sign[k] = infinite_sign(numbers.at[k]) or sign_of(top_of(numbers.at[k]).size)
    return result


def compare(left, right):
    cdef Exact a = Exact(left, True), b = Exact(right, True)
    if a.count != b.count:
        raise ValueError("the arrays differ in length")
    result = np.empty(a.count, np.int64)
    cdef int64_t[::1] sign = result
    cdef Py_ssize_t k
    for k in range(a.count):
        sign[k] = 0 if a.at[k] == b.at[k] else sign_of(order(a.at[k], b.at[k]))
    return result


def coprime_fractions(numerators, denominators):
    cdef Exact top = Exact(numerators), bottom = Exact(denominators)
    fractions = np.empty(min(top.count, bottom.count), object)
    for k in range(len(fractions)):
        fractions[k] = fraction = mpq()
        mpz_set(top_of(<PyObject*>fraction), top_of(top.at[k]))
        mpz_set(bottom_of(<PyObject*>fraction), top_of(bottom.at[k]))
    return fractions


cdef inline long order(PyObject* a, PyObject* b) noexcept:
    if a.ob_type == FLOAT_TYPE or b.ob_type == FLOAT_TYPE:
        return infinite_sign(a) - infinite_sign(b)
    if a.ob_type == MPQ_TYPE:
        return (mpq_cmp if b.ob_type == MPQ_TYPE else mpq_cmp_z)(top_of(a), top_of(b))
    if b.ob_type == MPQ_TYPE:
        return -<long>mpq_cmp_z(top_of(b), top_of(a))
    return mpz_cmp(top_of(a), top_of(b))
