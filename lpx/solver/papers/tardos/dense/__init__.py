"""The textbook mode of Tardos's framework: dense exact subspaces, and the paper's accuracies.

solve.py          §7.1: feasible points of the primal and the dual, then the optimum
points.py         the `Point` and `Pair` that the listings work on
oracles.py        Oracles 1 and 2 (§8.3)
approximate.py    the approximate solver, an interior point method in multiple precision (§8)
big_floats.py     its arithmetic, in gmpy2 floats
big_float_kkt.py  its Newton systems
proximity.py      Hoffman's proximity bound as an algorithm (§4)
subspace.py       projections, restrictions and lifts (§2)
"""
