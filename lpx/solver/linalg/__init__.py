"""Linear algebra in floating point, modulo a prime, and in rationals.

kkt/              the KKT system of an interior point iteration: sparse Cholesky factorisation
lu/               sparse LU factorisation of a basis, and its updates for the simplex method
rational/         exact solves: Dixon's p-adic lifting and rational reconstruction
arithmetic.py     the working and the low precision of an interior point run
number_types.py   the interface of a floating-point type, and doubles behind it
double_double.py  106 bits, in compiled vectors
rounding.py       conversions between rationals and doubles
groups.py         maxima over groups of an array's entries
pseudorandom.py   reproducible pseudorandom numbers
modular.h         arithmetic modulo a 61-bit prime, for the kernels
"""
