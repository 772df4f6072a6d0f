"""One iteration's direction and step lengths: Mehrotra's corrector, then Gondzio's.

A step that aims at σμ removes only 1 − σ of each residual, so that residuals fall in step with μ.
If they fell faster, then on a problem without an interior the other side's iterates would grow
without limit, and columns that vanish on both sides would hide the optimal partition.
"""

import numpy as np

from lpx.solver.ipm.equations import Equations, Stacked
from lpx.solver.ipm.newton import Newton
from lpx.solver.linalg.number_types import Real, Reals

# σ is the cube of what the affine step would leave of μ, between this power of ε and this share.
_LEAST_SIGMA_POWER = 0.25
_MOST_SIGMA = 0.9
# A step that raises μ aims at this multiple of it at most. A larger one allows no length.
_MOST_RISE = 10
# After an affine step shorter than this, its second-order term is scaled down: it would mislead.
_SHORT = 0.3
# Gondzio's correctors: at most so many, while a step is shorter than this and they lengthen it.
_CORRECTORS = 2
_ENOUGH = 0.9
_GAIN = 1.01
# Each aims at a longer step, at which it brings every slack · dual to within this factor of σμ.
_STRETCH = 1.5
_ADD = 0.1
_BAND = 10
# A step goes at least this share of the way to the boundary, and stays this power of ε short of it.
_FRACTION = 0.9
_MARGIN_POWER = 0.21


def longest_step(values: Reals, change: Reals) -> Real:
    """The largest length, at most 1, that keeps positive values from turning negative."""
    return -1 / (change / values).min(initial=-1)


def longest_steps(point: Stacked, direction: Stacked) -> tuple[Real, Real]:
    return longest_step(point.slack, direction.slack), longest_step(point.dual, direction.dual)


def _products(point: Stacked, direction: Stacked, primal: Real, dual: Real) -> Reals:
    """slack · dual for each bound, after steps of these primal and dual lengths."""
    products: Reals = point.slack + primal * direction.slack
    products *= point.dual + dual * direction.dual
    return products


def corrected_step(
    equations: Equations, newton: Newton, affine: Stacked, dual_lead: Real
) -> tuple[Stacked, Real, Real]:
    """The corrected direction, and its primal and dual step lengths.

    `dual_lead` is the dual objective minus the primal one. If it is above the duality gap, the
    optimum lies far away for this μ, and steps stay short until μ has been raised.
    """
    point, epsilon = newton.point, equations.arithmetic.low_epsilon
    if not len(point.slack):
        return newton.direction(affine.slack, 1), 1, 1
    products = point.slack * point.dual
    mu = products.mean()
    primal, dual = longest_steps(point, affine)
    left = _products(point, affine, primal, dual).mean() / mu
    sigma = min(max(left**3, epsilon**_LEAST_SIGMA_POWER), _MOST_SIGMA)
    target, share = sigma * mu, 1 - sigma
    if max(primal, dual) < _SHORT and dual_lead > products.sum():
        target, share = min(dual_lead / len(products), _MOST_RISE * mu), 0
    weight = min(1, (primal * dual) ** 0.5 / _SHORT)
    change = target - products - weight * affine.slack * affine.dual
    direction = newton.trial_direction(change, share)
    primal, dual = longest_steps(point, direction)
    for _ in range(_CORRECTORS):
        if min(primal, dual) > _ENOUGH:
            break
        trial = _products(
            point, direction, min(_STRETCH * primal + _ADD, 1), min(_STRETCH * dual + _ADD, 1)
        )
        correction = np.maximum(
            np.clip(trial, target / _BAND, target * _BAND) - trial, -target * _BAND
        )
        candidate = newton.trial_direction(change + correction, share)
        lengths = longest_steps(point, candidate)
        if not sum(lengths) > _GAIN * (primal + dual):
            break
        direction, change, (primal, dual) = candidate, change + correction, lengths
    if equations.arithmetic.is_mixed:
        direction = newton.direction(change, share)
    mu = _products(point, direction, primal, dual).mean()
    closest = 1 - epsilon**_MARGIN_POWER
    return (
        direction,
        _damped(point.slack, direction.slack, point.dual + dual * direction.dual, mu, closest),
        _damped(point.dual, direction.dual, point.slack + primal * direction.slack, mu, closest),
    )


def _damped(values: Reals, change: Reals, partners: Reals, mu: Real, closest: Real) -> Real:
    """Mehrotra's step length, which leaves the blocking product at a share of the new μ."""
    rate = change / values
    blocking = rate.argmin()
    if not rate[blocking] < -_FRACTION:
        return 1
    product = values[blocking] * partners[blocking]
    fraction = 1 - (1 - _FRACTION) * mu / product if product > mu else _FRACTION
    return min(min(fraction, closest) / -rate[blocking], 1)
