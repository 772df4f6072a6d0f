"""Names that the command line needs before it loads anything heavy."""

STRATEGIES = ("vy", "scaling-invariant", "subspace", "circuit", "tardos", "affine")
# As fast as the other LLS strategies, and it needs the fewest fallbacks; see docs/strategies.md.
DEFAULT_STRATEGY = "scaling-invariant"
