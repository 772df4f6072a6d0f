"""What a strategy is: a rule that looks at an iterate and may propose a better direction.

One strategy serves both modes. They differ in its `Parameters` and in the linear algebra behind its
`View`. Logarithms are to base 2, and δ = √(s/x).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from lpx.model import Floats, Indices, Mask
from lpx.solver.path.state import Reals
from lpx.solver.run import Run

# An ordered partition of the columns. The first layer has the smallest δ.
Layers = list[Indices]
# A mode's own type for a direction.
D = TypeVar("D")


@dataclass(frozen=True)
class Parameters:
    # Layers are laid out only where the affine direction's ε is below this.
    epsilon: float
    # The circuit ratio graph has an edge (i, j) if κᵢⱼ δⱼ/δᵢ is at least this: the paper's γ/n.
    sigma: float
    # How far the residuals of a sound LLS direction may lie from those of the affine one.
    drift: float
    # A lift is cheap if it is at most this many times as long as the vector lifted.
    tau: float
    # The first guess of χ̄.
    log2_chi: float
    # Whether neighbouring components that move the same way share a layer, to save solves.
    joins_components: bool = False


@dataclass(frozen=True, eq=False)
class Ratios:
    """Lower bounds on circuit ratios: κᵢⱼ ≥ 2^log2[k] for i = tail[k] and j = head[k]."""

    tail: Indices
    head: Indices
    log2: Floats

    def joined(self, other: Ratios) -> Ratios:
        return Ratios(
            np.concatenate([self.tail, other.tail]),
            np.concatenate([self.head, other.head]),
            np.concatenate([self.log2, other.log2]),
        )


@dataclass(frozen=True, eq=False)
class Lift:
    """In Diag(δ) W, a unit move of some column i lifts to a move of t in a higher layer's column j.

    Then κᵢⱼ δⱼ/δᵢ ≥ t (Lemma 2.16). `ratios` holds that bound, and any others found on the way.
    """

    log2_t: float
    ratios: Ratios


class LiftingMap(Protocol):
    """Extends a vector on a set I of columns to the least vector of a subspace that matches it."""

    def cheap_subspace(self, tau: float) -> LiftingMap:
        """The restriction to the singular vectors whose lifts are cheap."""

    def lift(self, target: Reals) -> Reals:
        """Project `target`'s values on I onto the map's domain, and lift the result."""


class View(Protocol[D]):
    """An iterate w = (x, y, s), and the linear algebra at it. W is the kernel of A."""

    @property
    def log2_delta(self) -> Floats: ...

    @property
    def xi(self) -> Reals:
        """√(x s / μ), which is 1 on the central path."""

    @property
    def affine_residuals(self) -> tuple[Floats, Floats]:
        """The `residuals` of the affine scaling direction."""

    def residuals(self, direction: D) -> tuple[Floats, Floats]:
        """Rx = δ (x + Δx)/√μ and Rs = (s + Δs)/(δ √μ)."""

    def lls_direction(self, layers: Layers) -> D:
        """The layered least squares direction."""

    def find_circuits(self) -> Ratios:
        """The first estimates of the circuit ratios."""

    def largest_lift(self, lower: Mask) -> Lift | None:
        """The largest lift from the `lower` columns into the others, unless all are zero."""

    def lifting_maps(self, small: Mask) -> tuple[LiftingMap, LiftingMap]:
        """From the `small` columns in Diag(δ) W, and from the others in its complement."""

    def direction(self, scaled_x: Reals, scaled_s: Reals) -> D:
        """The direction with the given δ Δx/√μ and Δs/(δ √μ)."""


@dataclass(frozen=True, eq=False)
class Proposal(Generic[D]):
    direction: D
    layers: Layers
    note: str | None = None


class Strategy:
    """One object serves one path, and may learn along it."""

    def __init__(self, parameters: Parameters, run: Run) -> None:
        self.parameters = parameters
        self.run = run

    def propose(self, view: View[D]) -> Proposal[D] | None:
        """A direction to weigh against the affine one, if the strategy has one here."""
        raise NotImplementedError


def epsilon_of(rx: Floats, rs: Floats) -> float:
    """ε = maxᵢ min(|Rxᵢ|, |Rsᵢ|). A small one promises a long step, and zero a full one."""
    return float(np.minimum(np.abs(rx), np.abs(rs)).max(initial=0))


def layer_numbers(layers: Layers) -> Indices:
    """The position of each column's layer."""
    numbers = np.empty(sum(map(len, layers)), dtype=np.int64)
    for number, layer in enumerate(layers):
        numbers[layer] = number
    return numbers
