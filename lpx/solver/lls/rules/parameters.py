"""The constants of the LLS rules."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    """The thresholds of the rules. ε is `epsilon_of` a direction's residuals Rx and Rs."""

    # A direction is sought only where the affine direction's ε is below this.
    epsilon: float
    # The circuit ratio graph has an edge (i, j) if κᵢⱼ δⱼ/δᵢ is at least this: the paper's γ/n.
    sigma: float
    # How far Rx and Rs of an LLS direction may lie from those of the affine one. Beyond this, the
    # Vavasis–Ye rule takes its guess of χ̄ to be too low.
    drift: float
    # The subspace rule's τ: a singular vector of a lifting map is cheap up to this singular value.
    tau: float
    # The first guess of χ̄.
    log2_chi: float
    # Whether components on the same side of the partition (B, N) may share a layer, to save solves.
    joins_components: bool = False
    # Whether the scaling-invariant rule takes its estimates κ̂ afresh from `View.find_circuits` at
    # every proposal. That suits a view which has a whole tableau at hand.
    renews_circuits: bool = False
    # Whether that rule takes the two layers (B, N) where Verify-Lift fails. It never does if it
    # renews its circuits, since it then has the ratios to find better layers.
    falls_back_on_sides: bool = False


# The default mode's constants, tuned on Netlib. The papers' own are in
# `papers/textbook/predictors.py`.
TUNED = Parameters(
    # Above one half, the affine direction does not yet say which of x and s is vanishing.
    epsilon=0.5,
    # At 1, taking column i to zero may move column j by its whole value, and so block a full step.
    sigma=1.0,
    tau=1.0,
    # At 1, the two directions differ by the whole value of some x or s.
    drift=1.0,
    # The scaling leaves entries near 1, and a guess that is too low costs only another solve.
    log2_chi=4.0,
    joins_components=True,
    # A raised κ̂ tends to merge B with N, which puts off a step that may well be full.
    falls_back_on_sides=True,
)
