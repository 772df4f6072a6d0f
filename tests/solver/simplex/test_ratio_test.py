import numpy as np
import pytest

from lpx.solver.simplex._ratio_tests import ratio_test

TOLERANCE = 1e-9


@pytest.mark.parametrize("seed", range(10))
def test_the_ratio_test_finds_the_first_bound(seed):
    chance = np.random.default_rng(seed)
    basic, rates, x = chance.permutation(12)[:7], chance.normal(size=7), chance.normal(size=12)
    lower, upper = x - chance.random(12), np.where(x > 0, np.inf, x + chance.random(12))
    steps = (np.where(rates > 0, upper[basic], lower[basic]) - x[basic]) / rates
    position, step = ratio_test(basic, rates, x, lower, upper, TOLERANCE)
    assert position == np.argmin(steps)
    assert step == pytest.approx(steps.min())


@pytest.mark.parametrize(
    ("x", "rates", "position"),
    [
        pytest.param([0, 1e-10], [-1e-3, -1], 1, id="a near tie goes to the larger pivot"),
        pytest.param([-1, 5], [-1, -1], 1, id="a broken bound stops nothing"),
        pytest.param([0, 5], [-1e-15, -1], 1, id="rounding error is no pivot"),
        pytest.param([0, 5], [1, 0], -1, id="nothing blocks"),
    ],
)
def test_the_ratio_test_is_harriss(x, rates, position):
    x, rates = np.array([x, rates], dtype=float)
    bounds = np.zeros(2), np.full(2, np.inf)
    assert ratio_test(np.arange(2), rates, x, *bounds, TOLERANCE)[0] == position
