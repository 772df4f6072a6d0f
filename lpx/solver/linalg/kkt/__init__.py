"""The KKT system of an interior point iteration, solved by its normal equations.

solver.py                 the system, and the `KKTSolver` interface
normal_equations.py       the solver, which chooses the precision of the factor
structure.py              symbolic analysis: dense columns, and A's entries in elimination order
ordering.py               fill-reducing orderings: minimum degree and nested dissection
layout.py                 supernodes and their storage
double_cholesky.py        supernodal Cholesky factorisation in doubles, on BLAS
dense_assembly.py         its normal equations as one matrix product, if A is dense
blas.py                   BLAS's matrix product, for the kernel in doubles
expansion_cholesky.py     the factorisation in double-double, triple-double and quad-double
"""
