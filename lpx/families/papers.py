"""The families of the papers on the central path. Data are integers, and variables nonnegative."""

import math
import random
from dataclasses import replace

import gmpy2
from gmpy2 import mpfr, mpz

from lpx.core.model import Model
from lpx.families.rows import Row, model_of

# Within a tier, costs and supplies are one-digit multiples of the tier's power of ten.
_LARGEST_MULTIPLE = 9
# Enough that most nodes have a choice of routes.
_ARCS_PER_NODE = 4


def klee_minty(size: int, digits: int) -> Model:
    """The Klee–Minty cube. With q = 10^digits and indices from 0, its optimum is q^(2n−2).

    max Σⱼ q^(n−1−j) xⱼ   subject to   xᵢ + 2 Σ_{j<i} q^(i−j) xⱼ ≤ q^(2i).
    """
    power = [mpz(10) ** (digits * k) for k in range(size)]
    rows = [
        Row({j: 2 * power[i - j] for j in range(i)} | {i: 1}, "<=", power[i] ** 2)
        for i in range(size)
    ]
    return replace(model_of("klee-minty", power[::-1], rows), maximize=True)


def tiered_flow(size: int, digits: int, tiers: int, seed: int) -> Model:
    """A minimum-cost flow on `size` arcs, with costs and supplies in `tiers` tiers 10^digits apart.

    A directed cycle through all nodes makes it feasible. The seed alone settles the graph and the
    multiples, so `digits` and `tiers` change b and c but not A, whose κ is 1.
    """
    rng = random.Random(seed)

    def in_tier(position: int) -> mpz:
        return rng.randint(1, _LARGEST_MULTIPLE) * mpz(10) ** (digits * (position % tiers))

    nodes = 3 + size // _ARCS_PER_NODE
    arcs = [(node, (node + 1) % nodes) for node in range(nodes)]
    while len(arcs) < size:
        tail, head = rng.sample(range(nodes), 2)
        arcs.append((tail, head))
    rng.shuffle(arcs)
    costs = [in_tier(arc) for arc in range(size)]
    supplies = [rng.choice((-1, 1)) * in_tier(node) for node in range(nodes - 1)]
    rows = [Row({}, "=", supply) for supply in [*supplies, -sum(supplies)]]
    for arc, (tail, head) in enumerate(arcs):
        rows[tail].terms[arc], rows[head].terms[arc] = 1, -1
    return model_of("tiered-flow", costs, rows)


def abgj(size: int, digits: int) -> Model:
    """Allamigeon, Benchimol, Gaubert and Joswig's LW(t), for t = 10^digits. The optimum is 0.

        min x₁   subject to   x₁ ≤ t²,   x₂ ≤ t,   and for 1 ≤ j < size
        x₂ⱼ₊₁ ≤ t x₂ⱼ₋₁,   x₂ⱼ₊₁ ≤ t x₂ⱼ,   x₂ⱼ₊₂ ≤ t^(1 − 1/2ʲ) (x₂ⱼ₋₁ + x₂ⱼ).

    Each power of t is rounded to an integer, which is exact if 2^(size−1) divides `digits`.
    """
    t = mpz(10) ** digits
    rows = [Row({0: 1}, "<=", t * t), Row({1: 1}, "<=", t)]
    with gmpy2.context(precision=2 * t.bit_length() + 64):
        root = mpfr(t)
        for odd in range(0, 2 * size - 2, 2):
            even, root = odd + 1, gmpy2.sqrt(root)
            slope = mpz(gmpy2.rint(t / root))
            rows.append(Row({odd + 2: 1, odd: -t}, "<=", 0))
            rows.append(Row({odd + 2: 1, even: -t}, "<=", 0))
            rows.append(Row({even + 2: 1, odd: -slope, even: -slope}, "<=", 0))
    return model_of("abgj", [1] + [0] * (2 * size - 1), rows)


def hilbert(size: int) -> Model:
    """min (H e)·x subject to H x ≥ H e, for the least multiple H of the Hilbert matrix in integers.

    The only optimum is x = y = e, the vector of ones.
    """
    multiple = mpz(math.lcm(*range(1, 2 * size)))
    entries = [multiple // (k + 1) for k in range(2 * size - 1)]
    sums = [sum(entries[i : i + size]) for i in range(size)]
    rows = [Row(dict(enumerate(entries[i : i + size])), ">=", sums[i]) for i in range(size)]
    return model_of("hilbert", sums, rows)


def example_2_18(digits: int) -> Model:
    """Example 2.18 of Dadush, Huiberts, Natura and Végh, whose κ is large in every scaling.

    The kernel is the span of (0, 1, 1, M) and (1, 0, M, 1), for M = 10^digits. The optimum is 2, at
    x = (1, 1, 0, 0).
    """
    big = mpz(10) ** digits
    rows = [Row({0: big, 1: 1, 2: -1}, "=", big + 1), Row({0: 1, 1: big, 3: -1}, "=", big + 1)]
    return model_of("example-2.18", [1, 1, 0, 0], rows)


def zigzag(size: int, digits: int) -> Model:
    """A model on which circuit augmentation by Wallacher's rule zigzags.

    It has pairs (u, v), each with its own T = 10^(j·digits) for 1 ≤ j ≤ size and optimum u = v = T:

        max Σ u + v   subject to   u ≤ T,   v ≤ T,   10u + v ≤ 11T + 1,   u + 10v ≤ 11T + 1.

    The last two rows are redundant, but Wallacher's rule runs parallel to them in turn. It only
    divides a pair's optimality gap by 10 at each step, until that is near 1.
    """
    rows = []
    for pair in range(size):
        u, v, top = 2 * pair, 2 * pair + 1, mpz(10) ** (digits * (pair + 1))
        rows += [Row({u: 1}, "<=", top), Row({u: 10, v: 1}, "<=", 11 * top + 1)]
        rows += [Row({v: 1}, "<=", top), Row({u: 1, v: 10}, "<=", 11 * top + 1)]
    return replace(model_of("zigzag", [1] * (2 * size), rows), maximize=True)
