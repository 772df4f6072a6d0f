"""Exact linear algebra over the rationals.

dixon.py     sparse square systems, by substitution in their block triangular form
lifting.py   one large block of such a system, by Dixon's p-adic lifting and rational reconstruction
inverse.py   small square systems, by an explicit inverse; `exact_system` chooses between the two
tableau.py   dense tableaus
vectors.py   operations on exact vectors
"""
