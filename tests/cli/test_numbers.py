import random

import pytest
from gmpy2 import mpq

from lpx.cli.numbers import approximate, exact_and_decimal, power_of_ten


def test_rounded_decimals_agree_with_pythons_for_doubles():
    rng = random.Random(1)
    for _ in range(500):
        value, digits = rng.uniform(-1, 1) * 10.0 ** rng.randint(-20, 20), rng.randint(2, 20)
        assert approximate(mpq(value), digits) == f"{value:.{digits}g}"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (mpq(0), "0"),
        (mpq(-1200), "-1200"),
        (mpq(5, 2), "5/2 = 2.5"),
        (mpq(1, 3), "1/3 ~ 0.333333333333333"),
        (mpq(1, 10**400), "1/1000000000...0000 (1/401 digits) = 1e-400"),
    ],
)
def test_a_decimal_is_called_equal_only_if_it_is(value, text):
    assert exact_and_decimal(value) == text


@pytest.mark.parametrize(
    ("log10", "text"), [(0, "1"), (3.09, "1200"), (-0.0001, "1.0e+00"), (-1000.5, "3.2e-1001")]
)
def test_magnitudes_need_not_fit_a_double(log10, text):
    assert power_of_ten(log10) == text
