"""An iterate of the homogeneous self-dual form, and its predictor-corrector step.

The form is that of Xu, Hung and Ye: find x, s, τ, κ ≥ 0 with E x = b τ, s = c τ + Eᵀy, and a
duality gap of −κ. Those equations define a subspace L, on which x·s + τ κ = 0. The path ends with
τ > 0, at an optimum times τ, or with κ > 0, at a Farkas proof or a ray.

Here τ and κ are the last entries of x and s. Both vectors are scaled to ξ = √(x s/μ). Let P be the
projection onto the kernel of the scaled E, β the least solution of E β = b, and γ = P c. Any ω then
splits into p + q with (p, q) in L:

    p_τ = ((β + γ)·ω + ω_τ) / (‖β + γ‖² + 1),    p = P ω + p_τ (β − γ).

So a Newton direction costs one projection, in which every term has unit size.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lpx.core.arrays import Floats
from lpx.solver.basis_path.coordinates import Coordinates
from lpx.solver.basis_path.wide import Wide

# A step leaves at least this share of μ. Below it, rounding error in the direction would show.
_LEAST_SHARE = 1e-12
_MOST_SIGMA = 0.9
# After an affine step shorter than this, its second-order term is scaled down: it would mislead.
_SHORT = 0.3
# Gondzio's correctors: at most so many, while they lengthen the step by this factor.
_CORRECTORS = 4
_GAIN = 1.01
# Each aims at a longer step, at which it brings every product to within this factor of σμ.
_STRETCH = 1.5
_ADD = 0.1
_BAND = 10
# A step goes at least this share of the way to the boundary.
_FRACTION = 0.9
# κ counts as held if it changes by less than this share.
_MOST_KAPPA_CHANGE = 0.5


@dataclass(frozen=True, eq=False)
class Point:
    """log₂ of a positive (x, τ) and (s, κ)."""

    log2_x: Floats
    log2_s: Floats

    @cached_property
    def log2_mu(self) -> float:
        products = self.log2_x + self.log2_s
        return float(products.max() + np.log2(np.exp2(products - products.max()).mean()))

    @cached_property
    def log2_xi(self) -> Floats:
        return (self.log2_x + self.log2_s - self.log2_mu) / 2

    @property
    def log2_weights(self) -> Floats:
        """log₂ √(x/s), without τ and κ."""
        return (self.log2_x - self.log2_s)[:-1] / 2

    @property
    def log2_tau_weight(self) -> float:
        """log₂ √(τ/κ)."""
        return float(self.log2_x[-1] - self.log2_s[-1]) / 2

    @property
    def log2_gap(self) -> float:
        """log₂ of the duality gap x·s/τ² of the LP itself."""
        return self.log2_mu + float(np.log2(len(self.log2_x)) - 2 * self.log2_x[-1])


@dataclass(frozen=True, eq=False)
class EndPoint:
    """The scaled x and s after a full step, without τ and κ.

    Either τ vanishes and κ is held, or the reverse.
    """

    x: Wide
    s: Wide
    tau_vanishes: bool


class Iterate:
    """A point, with the LP scaled to it and its Newton system factorised."""

    def __init__(self, coordinates: Coordinates, point: Point) -> None:
        self.point, self.xi = point, np.exp2(point.log2_xi)
        log2_unit_x, log2_unit_s = point.log2_x - point.log2_xi, point.log2_s - point.log2_xi
        # The units of x/τ and s/τ. At τ's present value, b and c are ξ_τ times those of `lp`.
        self.log2_unit_x = log2_unit_x[:-1] - log2_unit_x[-1]
        self.log2_unit_s = log2_unit_s[:-1] - log2_unit_x[-1]
        self.lp = lp = coordinates.scaled(self.log2_unit_x, self.log2_unit_s)
        self._projection = lp.pattern.projection(lp.values)
        self._no_rhs = np.zeros(len(lp.pattern.basic))
        self.beta = self._projection.nearest(np.zeros(lp.pattern.columns), lp.rhs.doubles())[0]
        self.gamma = self._onto_kernel(lp.cost.doubles())
        self._h = np.append(self.beta + self.gamma, 1)
        self._affine = self._primal_part(self.xi)

    @cached_property
    def affine(self) -> EndPoint:
        """The end of the affine scaling step, which splits ξ."""
        p, q = self._affine, self.xi - self._affine
        return EndPoint(Wide.of(p[:-1]), Wide.of(q[:-1]), self.tau_vanishes)

    @cached_property
    def tau_vanishes(self) -> bool:
        """Whether the affine step heads for a proof that there is no optimum."""
        return bool(2 * self._affine[-1] < self.xi[-1])

    @property
    def data_at_end(self) -> tuple[Wide, Wide]:
        """The scaled b τ and c τ, for a τ that is held or has vanished."""
        lp, log2_tau = self.lp, float(self.point.log2_xi[-1])
        if self.tau_vanishes:
            return Wide.zeros(len(lp.pattern.basic)), Wide.zeros(lp.pattern.columns)
        return lp.rhs.shifted(log2_tau), lp.cost.shifted(log2_tau)

    @property
    def residuals(self) -> tuple[Floats, Floats]:
        """The least changes of x and of s that meet the equations of `data_at_end`, negated."""
        xi, tau = self.xi[:-1], 0 if self.tau_vanishes else self.xi[-1]
        in_kernel = self._onto_kernel(xi)
        return xi - in_kernel - tau * self.beta, in_kernel - tau * self.gamma

    @property
    def epsilon(self) -> float:
        """The affine step's ε, the largest share of x or s that it leaves of the lesser of them."""
        share = self._affine / self.xi
        return float(np.minimum(np.abs(share), np.abs(1 - share)).max())

    @property
    def objective(self) -> Wide:
        """c·x/τ, as a vector of one entry."""
        x = Wide.of(self.xi[:-1] / self.xi[-1]).shifted(self.log2_unit_x)
        terms = self.lp.cost.shifted(self.log2_unit_s) * x
        return terms.sums(np.zeros(len(x.sign), dtype=np.int64), 1) + self.lp.constant

    def meets_gap_equation(self, end: EndPoint) -> bool:
        """Whether the duality gap at an end point is nearly −κ, as a step that holds κ requires.

        Steps towards any other would leave that equation's residual, and never reach a proof.
        """
        if not end.tau_vanishes:
            return True
        kappa = -(self.beta @ end.s.doubles() + self.gamma @ end.x.doubles())
        return bool(abs(kappa / self.xi[-1] - 1) < _MOST_KAPPA_CHANGE)

    def corrected_step(self) -> tuple[Point, float]:
        """The next point by Mehrotra's corrector and Gondzio's, and the step's length."""
        xi, u, v = self.xi, self._affine - self.xi, -self._affine
        length = _longest(xi, u, v)
        sigma = min(max((1 - length) ** 3, _LEAST_SHARE), _MOST_SIGMA)
        change = sigma - xi * xi - min(1, length / _SHORT) * u * v
        u, v = self._direction(change, 1 - sigma)
        length = _longest(xi, u, v)
        for _ in range(_CORRECTORS):
            aim = min(_STRETCH * length + _ADD, 1)
            trial, target = (xi + aim * u) * (xi + aim * v), 1 - aim * (1 - sigma)
            correction = np.clip(trial, target / _BAND, target * _BAND) - trial
            correction = np.maximum(correction, -target * _BAND) / aim
            candidate = self._direction(change + correction, 1 - sigma)
            longer = _longest(xi, *candidate)
            if not (longer > _GAIN * length or 1 - longer < (1 - length) / 2):
                break
            (u, v), change, length = candidate, change + correction, longer
        length = _damped(xi, u, v, length)
        moved = (np.log2(1 + length * w / xi) for w in (u, v))
        return Point(self.point.log2_x + next(moved), self.point.log2_s + next(moved)), length

    def _direction(self, change: Floats, share: float) -> tuple[Floats, Floats]:
        """The direction that adds `change` to x s/μ and removes `share` of the residuals."""
        w = change / self.xi
        u = self._primal_part(w + 2 * share * self.xi) - share * self.xi
        return u, w - u

    def _primal_part(self, omega: Floats) -> Floats:
        tau = (self._h @ omega) / (self._h @ self._h)
        return np.append(self._onto_kernel(omega[:-1]) + tau * (self.beta - self.gamma), tau)

    def _onto_kernel(self, vector: Floats) -> Floats:
        return self._projection.nearest(vector, self._no_rhs)[0]


def _longest(xi: Floats, u: Floats, v: Floats) -> float:
    """The largest length, at most 1, that keeps x and s from turning negative."""
    return float(-1 / (np.minimum(u, v) / xi).min(initial=-1))


def _damped(xi: Floats, u: Floats, v: Floats, longest: float) -> float:
    """Mehrotra's step length, which leaves the blocking product at a share of the new μ."""
    j = int((np.minimum(u, v) / xi).argmin())
    rate = -min(u[j], v[j]) / xi[j]
    if not rate > _FRACTION:
        return 1.0
    mu = float((xi + longest * u) @ (xi + longest * v)) / len(xi)
    product = xi[j] * (xi[j] + longest * max(u[j], v[j]))
    fraction = 1 - (1 - _FRACTION) * mu / product if product > mu else _FRACTION
    return float(min(min(fraction, 1 - _LEAST_SHARE) / rate, 1))
