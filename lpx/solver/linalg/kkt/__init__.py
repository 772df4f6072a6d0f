"""The KKT system of an interior point iteration, solved by a sparse Cholesky factorisation.

solver.py                 the system, and the `KKTSolver` interface
normal_equations.py       the solver, which chooses the precision of the factor
plan.py                   normal equations or augmented system, chosen by counted work
structure.py              symbolic analysis: the matrix to factorise, and A's entries in it
ordering.py               fill-reducing orderings: minimum degree and nested dissection
layout.py                 supernodes
schedule.py               the updates of each supernode, and the tasks for threads
double_cholesky.py        the factorisation in doubles
dense_assembly.py         its normal equations as one matrix product, if A is dense
expansion_cholesky.py     the factorisation in double-double, triple-double and quad-double
"""
