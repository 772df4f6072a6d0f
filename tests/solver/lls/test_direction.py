"""The sparse LLS direction against equations 21–22, solved densely in exact arithmetic."""

import random
from fractions import Fraction

import numpy as np
import pytest

from lpx.solver.ipm.equations import Residuals
from lpx.solver.ipm.state import Point
from lpx.solver.linalg.lu.modular_form import ModularForm
from lpx.solver.lls.direction import layered_tableau, lls_direction
from lpx.solver.lls.iterate import Iterate
from tests.support.exact_lls import exact_direction
from tests.support.models import make_form


@pytest.mark.parametrize("seed", range(40))
def test_the_direction_solves_equations_21_and_22(seed):
    rng = random.Random(seed)
    m, n = rng.randint(2, 5), rng.randint(6, 10)
    a = np.array([[rng.choice((0, rng.randint(-4, 4))) for _ in range(n)] for _ in range(m)])
    if seed % 4 == 0:
        a[0] = a[-1] * 2
    a = a.astype(object)
    level = np.array([rng.randrange(rng.randint(1, 4)) for _ in range(n)])
    layers = [np.flatnonzero(level == k) for k in np.unique(level)]
    x = np.array([Fraction(rng.randint(4, 16), 8 * 32 ** int(k)) for k in level])
    s = np.array([Fraction(rng.randint(4, 16), 8) / v for v in x])
    form = make_form(a.tolist(), a @ x, s)

    zeros, xs, ss = np.zeros(n), x.astype(float), s.astype(float)
    point = Point(xs, np.zeros(m), xs, zeros + np.inf, ss, zeros)
    iterate = Iterate.of(point, Residuals(np.zeros(m), zeros, zeros, zeros), 1.0)
    modular = ModularForm.of(form, np.zeros(m, dtype=int), np.zeros(n, dtype=int))
    found = lls_direction(modular, iterate, layered_tableau(modular, iterate, layers), 1e-12)

    dx, ds = exact_direction(a, x, s, layers)
    assert found.x / xs == pytest.approx((dx / x).astype(float), abs=1e-7)
    assert found.lower_dual / ss == pytest.approx((ds / s).astype(float), abs=1e-7)
