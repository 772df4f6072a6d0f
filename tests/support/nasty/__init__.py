"""Seeded generators of models that are hard on a solver. A kind, seed and scale name a model."""

import random

from tests.support.nasty import edges, numerical, structured, variants
from tests.support.nasty.draft import Draft

# Rows of a small model, which the reference solver handles, and of one of Netlib's size.
SMALL_ROWS = (2, 12)
LARGE_ROWS = (100, 800)

_BUILDERS = (
    numerical.degenerate,
    numerical.rank_deficient,
    numerical.nudged,
    numerical.by_a_hair,
    numerical.no_interior,
    numerical.huge_face,
    numerical.nearly_dependent,
    numerical.wide_range,
    numerical.beyond_doubles,
    numerical.hilbert,
    structured.big_m,
    structured.metabolic,
    structured.set_partitioning,
    structured.assignment,
    structured.network,
    edges.no_rows,
    edges.no_columns,
    edges.no_objective,
    edges.all_fixed,
    edges.all_free,
    edges.crossed_bounds,
    edges.unlucky_prime,
    edges.reducible,
)
BUILDERS = {builder.__name__: builder for builder in _BUILDERS}
DISGUISES = {
    "shuffled": variants.shuffle,
    "rescaled": variants.rescale,
    "dualised": variants.dualise,
    "duplicated": variants.duplicate_rows,
}
KINDS = (*BUILDERS, *DISGUISES)


def generate(kind, seed, large=False, original=None):
    """The `Model` of this kind and seed. A disguise is put on `original`, if one is given."""
    rng = random.Random(f"{kind} {seed} {large}")
    size = rng.randint(*(LARGE_ROWS if large else SMALL_ROWS))
    name = f"{kind}_{seed}"
    if kind in DISGUISES:
        ordinary = rng.choice((structured.production, structured.metabolic, numerical.degenerate))
        draft = ordinary(rng, size) if original is None else Draft.of(original)
        return DISGUISES[kind](rng, draft).model(name)
    draft = BUILDERS[kind](rng, size)
    if rng.random() < 0.25:
        draft.turn_round()
    return draft.model(name)
