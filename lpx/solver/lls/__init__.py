"""Layered least squares (LLS) directions, on a sparse LU factorisation in doubles.

rules/            the LLS rules, which choose layers or subspaces from a `View` of an iterate
view.py           the default mode's `View`, made of the files below
iterate.py        an iterate in the papers' terms: x, s and δ = √(s/x)
tableau.py        a basis chosen layer by layer, and products with its block triangular tableau
budget.py         the work that such a basis may take
direction.py      the LLS direction for given layers
probes.py         estimates of circuit ratios, for the scaling-invariant rule
lifting_maps.py   the lifting maps ℓ and ℓ⊥, for the subspace rule

"Lifting" here is the papers' lifting map, which extends a move of some columns to a least-norm move
of all. It has nothing to do with Dixon's p-adic lifting.
"""
