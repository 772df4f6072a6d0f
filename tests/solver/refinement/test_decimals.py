import numpy as np
import pytest
from gmpy2 import mpq

from lpx.core.arrays import filled, rationals
from lpx.solver.linalg.number_types import DOUBLES
from lpx.solver.refinement.decimals import short_decimals


@pytest.mark.parametrize("binary_range", [5, 60, 3000])
def test_a_decimal_lies_on_its_grid_and_within_a_unit_of_the_exact_value(binary_range):
    rng, size = np.random.default_rng(binary_range), 300
    origin = rationals(mpq(int(k), 7) for k in rng.integers(0, 2, size))
    moves = rng.normal(size=size) * rng.choice([0, 1e-300, 1, 1, 1e300], size)
    unit = rng.integers(-binary_range, binary_range, size)
    powers = (unit * np.log10(2)).astype(np.int64) + rng.choice([-320, -20, -11, -3, 2, 305], size)
    found = short_decimals(origin, moves, unit, powers, DOUBLES)
    exact = origin + DOUBLES.to_exact(moves, unit)
    for decimal, value, power in zip(found, exact, powers.tolist(), strict=True):
        assert (decimal / mpq(10) ** power).denominator == 1
        assert abs(decimal - value) < mpq(10) ** power


def test_a_double_near_a_short_decimal_becomes_that_decimal():
    moves, unit, powers = np.array([0.1, -617.25]), np.array([0, 1]), np.array([-9, 2])
    found = short_decimals(filled(2), moves, unit, powers, DOUBLES)
    assert found.tolist() == [mpq(1, 10), -1200]


def test_a_long_count_of_very_small_units_is_still_within_a_unit():
    unit = np.arange(-300_000, -299_980)
    moves, powers = np.full(len(unit), 0.9), (unit * np.log10(2)).astype(np.int64) - 12
    found = short_decimals(filled(len(unit)), moves, unit, powers, DOUBLES)
    errors = np.abs(found - DOUBLES.to_exact(moves, unit))
    assert all(error < mpq(10) ** int(power) for error, power in zip(errors, powers, strict=True))
