"""One iteration's direction and step lengths: Mehrotra's corrector, then Gondzio's."""

import numpy as np

from lpx.solver.path.arithmetic import Real
from lpx.solver.path.equations import Stacked
from lpx.solver.path.newton import Newton
from lpx.solver.path.state import Reals

_CORRECTORS = 2
_BAND = 10
_FRACTION = 0.9
_CLOSEST = 0.9995
_SHARE = 1.0
_LEAST_SIGMA = 1e-4


def longest_step(values: Reals, change: Reals) -> Real:
    """The largest length, at most 1, that keeps positive values from turning negative."""
    return -1 / (change / values).min(initial=-1)


def longest_steps(point: Stacked, direction: Stacked) -> tuple[Real, Real]:
    return longest_step(point.gap, direction.gap), longest_step(point.dual, direction.dual)


def _products(point: Stacked, direction: Stacked, primal: Real, dual: Real) -> Reals:
    return (point.gap + primal * direction.gap) * (point.dual + dual * direction.dual)


def corrected_step(newton: Newton, point: Stacked, affine: Stacked) -> tuple[Stacked, Real, Real]:
    if not len(point.gap):
        return affine, 1, 1
    products = point.gap * point.dual
    mu = products.mean()
    primal, dual = longest_steps(point, affine)
    sigma = min(max((_products(point, affine, primal, dual).mean() / mu) ** 3, _LEAST_SIGMA), 0.9)
    target, share = sigma * mu, 1 - _SHARE * sigma
    change = target - products - affine.gap * affine.dual
    direction = newton.direction(change, share)
    primal, dual = longest_steps(point, direction)
    for _ in range(_CORRECTORS):
        if min(primal, dual) > 0.9:
            break
        trial = _products(point, direction, min(1.5 * primal + 0.1, 1), min(1.5 * dual + 0.1, 1))
        wish = np.maximum(np.clip(trial, target / _BAND, target * _BAND) - trial, -target * _BAND)
        candidate = newton.direction(change + wish, share)
        lengths = longest_steps(point, candidate)
        if not sum(lengths) > 1.01 * (primal + dual):
            break
        direction, change, (primal, dual) = candidate, change + wish, lengths
    mu = _products(point, direction, primal, dual).mean()
    return (
        direction,
        _damped(point.gap, direction.gap, point.dual + dual * direction.dual, mu),
        _damped(point.dual, direction.dual, point.gap + primal * direction.gap, mu),
    )


def _damped(values: Reals, change: Reals, partners: Reals, mu: Real) -> Real:
    rate = change / values
    blocking = rate.argmin()
    if not rate[blocking] < -_FRACTION:
        return 1
    product = values[blocking] * partners[blocking]
    fraction = 1 - (1 - _FRACTION) * mu / product if product > mu else _FRACTION
    return min(min(fraction, _CLOSEST) / -rate[blocking], 1)
