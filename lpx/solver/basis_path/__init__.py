"""The basis engine: the central path in the coordinates of a maximum-weight basis.

Let d = √(x/s), and let B be a basis of nearly maximum volume in A·diag(d). Then the scaled tableau
W = diag(d_B)⁻¹ B⁻¹N diag(d_N) has small entries whatever A and d are, so that a Newton step needs
only doubles, with a wide exponent for x and s. Long numbers are needed only to change the basis.

solve.py          the loop: change the basis, try to finish, take a step
start.py          the first iterate
tableau.py        the rows of [A b] and c in long floats, and the pivots that keep the basis
thresholds.py     how large the scaled entries may be
coordinates.py    those rows rounded to doubles with a wide exponent, which wide.py provides
self_dual.py      an iterate of the homogeneous self-dual form, and its predictor-corrector step
projection.py     least squares on the scaled rows, dense or sparse
blocks.py         the scaled rows, split by layers
layered.py        the end point of the LLS step, and the partial step towards it
affine.py         the end point of the affine step, where it is a long one
subspaces.py      the end point of the subspace LLS step
view.py           the `View` that the LLS rules get
finish.py         from a complementary end point to an exact proof
pivots.py         a few simplex pivots, as a short cut
"""
