"""Rank-revealing sparse LU factorisation of a basis, in doubles and modulo a prime at once.

Each entry carries a double, by which pivots are chosen, and a residue modulo a 61-bit prime, which
tells a true zero from rounding error.

factorisation.py         `LUFactorisation`: chooses a basis, and solves with it (FTRAN and BTRAN)
_elimination.pyx         the state of a Gaussian elimination, which the next four advance in turn
_reduction.pyx           the reduction of new columns by the pivots so far
_singletons.pyx          row and column singletons
_markowitz.pyx           Markowitz's rule with threshold pivoting
_dense_elimination.pyx   dense LU of what is left
updates.py               the product-form (eta) update, for the simplex method and crossover
work.py                  a count of a factorisation's work, with a limit
entries.py               residues, and the grouping and selection of entries
modular_matrix.py        a matrix as doubles and residues
modular_form.py          an LP's data as residues
"""
