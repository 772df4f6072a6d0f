"""Exact linear algebra over the rationals.

dixon.py            sparse square systems, solved block by block
triangular_form.py  their block triangular form
lifting.py          a large block, by Dixon's p-adic lifting
integer_rhs.py      its right-hand side
p_adic.py           its digits, and rational reconstruction from them
systems.py          the choice between these and dense elimination, for small systems
tableau.py          dense tableaus
vectors.py          operations on exact vectors
"""
