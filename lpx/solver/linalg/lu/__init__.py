"""Rank-revealing sparse LU factorisation of a basis, in doubles and modulo a prime at once.

Each entry carries a double, by which pivots are chosen, and a residue modulo a 61-bit prime, which
tells a true zero from rounding error.

factorisation.py    `LUFactorisation`: chooses a basis, and solves with it (FTRAN and BTRAN)
elimination.py      Gaussian elimination: singletons, Markowitz with threshold pivoting, dense LU
updates.py          the product-form (eta) update, for the simplex method and crossover
work.py             a count of a factorisation's work, with a limit
entries.py          the format of entries and of a partial elimination
modular_matrix.py   a matrix as doubles and residues
modular_form.py     an LP's data as residues
"""
