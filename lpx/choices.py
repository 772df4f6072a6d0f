"""Names that the command line needs before it loads anything heavy."""

STRATEGIES = ("vy", "scaling-invariant", "subspace", "circuit", "tardos", "affine")
DEFAULT_STRATEGY = "vy"
