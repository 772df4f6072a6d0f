"""The interface of an LLS rule: it looks at an iterate, and may propose a direction.

The same rule serves the default mode and the textbook mode. They differ in its `Parameters` and in
the linear algebra behind its `View`. Logarithms are to base 2, and δ = √(s/x). Lemmas are those of
Dadush, Huiberts, Natura and Végh.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from lpx.core.arrays import Floats, Indices, Mask
from lpx.solver.lls.rules.parameters import Parameters

# An ordered partition of the columns. The first layer has the smallest δ.
Layers = list[Indices]
# The type of a direction, which differs between the two modes.
D = TypeVar("D")
D_co = TypeVar("D_co", covariant=True)


@dataclass(frozen=True, eq=False)
class Ratios:
    """Lower bounds on circuit ratios: κᵢⱼ ≥ 2^log2[k] for i = tail[k] and j = head[k]."""

    tail: Indices
    head: Indices
    log2: Floats

    @classmethod
    def none(cls) -> Ratios:
        return cls(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))

    def joined(self, other: Ratios) -> Ratios:
        return Ratios(
            np.concatenate([self.tail, other.tail]),
            np.concatenate([self.head, other.head]),
            np.concatenate([self.log2, other.log2]),
        )


@dataclass(frozen=True, eq=False)
class Lift:
    """An entry t of the lifting map from later layers into earlier ones, in Diag(δ) W.

    A unit move of some column i lifts to a move of t in an earlier layer's column j. Then
    κᵢⱼ δⱼ/δᵢ ≥ t (Lemma 2.16). `ratios` holds that bound, and any others found on the way.
    """

    log2_t: float
    ratios: Ratios


class LiftingMaps(Protocol[D_co]):
    """The lifting maps ℓ and ℓ⊥ of a partition (B, N), for the subspace rule.

    ℓ takes a move of x_N to the least-norm move of x_B that keeps A x unchanged, and ℓ⊥ does the
    same in the dual from s_B to s_N. They are taken in Diag(δ) W and its orthogonal complement.
    """

    def cheap_subspaces(self, tau: float) -> LiftingMaps[D_co]:
        """The maps restricted to V and U, the spans of their singular vectors of values up to τ."""

    def direction(self) -> D_co:
        """The subspace LLS direction.

        It brings x_N and s_B as near to zero as the maps' domains allow, and lifts both moves.
        """


class View(Protocol[D]):
    """An iterate w = (x, y, s), and the linear algebra at it. W is the kernel of A."""

    @property
    def log2_delta(self) -> Floats: ...

    @property
    def affine_residuals(self) -> tuple[Floats, Floats]:
        """The `residuals` of the affine scaling direction."""

    def residuals(self, direction: D) -> tuple[Floats, Floats]:
        """Rx = δ (x + Δx)/√μ and Rs = (s + Δs)/(δ √μ)."""

    def is_worth_solving(self, layers: Layers) -> bool:
        """Whether the direction for these layers is likely to repay its cost."""

    def lls_direction(self, layers: Layers) -> D:
        """The layered least squares direction."""

    def find_circuits(self) -> Ratios:
        """The first estimates κ̂ of the circuit ratios: the paper's Find-Circuits."""

    def largest_lift(self, layers: Layers, k: int) -> Lift | None:
        """The largest lift from `layers[k:]` into the layers before, unless all are zero."""

    def lifting_maps(self, in_n: Mask) -> LiftingMaps[D]: ...


@dataclass(frozen=True, eq=False)
class Proposal(Generic[D]):
    """A rule's direction, with the layers and the note that the trace shows for it."""

    direction: D
    layers: Layers
    note: str | None = None

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(len(layer) for layer in self.layers)


class Rule:
    """The base class of LLS rules. An instance serves one run, and may learn along it."""

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        # What was learnt since the last proposal, for the trace.
        self._pending_note: str | None = None

    def propose(self, view: View[D]) -> Proposal[D] | None:
        """A direction to weigh against the affine one, or None if the rule has none here."""
        raise NotImplementedError

    def asks_to_round(self, view: View[D]) -> bool:
        """Whether to try the face of the affine direction's partition, in place of a proposal."""
        return False

    def _is_triggered(self, view: View[D]) -> bool:
        """Whether the affine direction's ε is small enough to act on. All rules share this test."""
        return not epsilon_of(*view.affine_residuals) >= self.parameters.epsilon

    def _proposal(self, direction: D, layers: Layers) -> Proposal[D]:
        note, self._pending_note = self._pending_note, None
        return Proposal(direction, layers, note)


def epsilon_of(rx: Floats, rs: Floats) -> float:
    """ε = maxᵢ min(|Rxᵢ|, |Rsᵢ|). A small one promises a long step, and zero a full one."""
    return float(np.minimum(np.abs(rx), np.abs(rs)).max(initial=0))


def associated_partition(rx: Floats, rs: Floats) -> Mask:
    """The side N of a direction's partition: where it changes x relatively no less than s.

    For the affine direction that is where |Rs| ≥ |Rx|, since Δx/x = −Rs/ξ and Δs/s = −Rx/ξ with
    ξ = √(x s / μ).
    """
    return np.abs(rs) >= np.abs(rx)


def sides_of(in_n: Mask) -> Layers:
    """The partition as the two layers B and N, either of which may be empty."""
    return [np.flatnonzero(~in_n), np.flatnonzero(in_n)]


def layer_numbers(layers: Layers) -> Indices:
    """The position of each column's layer."""
    numbers = np.empty(sum(map(len, layers)), dtype=np.int64)
    for number, layer in enumerate(layers):
        numbers[layer] = number
    return numbers
