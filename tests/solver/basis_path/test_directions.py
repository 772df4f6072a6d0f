"""The basis engine's directions against their definitions, solved densely in exact arithmetic."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

from lpx.solver.basis_path.affine import affine_end_point
from lpx.solver.basis_path.layered import partial_step
from lpx.solver.basis_path.self_dual import Iterate, Point
from lpx.solver.basis_path.tableau import Echelon, Tableau
from lpx.solver.basis_path.view import PARAMETERS, BasisView
from tests.support.exact_lls import any_solution, as_fraction, exact_direction, exact_matrix
from tests.support.models import make_form

every_kind = pytest.mark.parametrize("kind", [Tableau, Echelon])


def log2(values):
    return np.array([math.log2(abs(v.numerator)) - math.log2(v.denominator) for v in values])


class Case:
    """A feasible point with x s near 1, whose δ lie in tiers that are `gap` bits apart."""

    def __init__(self, seed, kind, gap, tiers):
        rng = random.Random(seed)
        m, n = rng.randint(2, 5), rng.randint(6, 10)
        a = np.array([[rng.choice((0, rng.randint(-4, 4))) for _ in range(n)] for _ in range(m)])
        if seed % 4 == 0:
            a[0] = a[-1] * 2
        self.a, self.level = a.astype(object), np.array([rng.randrange(tiers) for _ in range(n)])
        self.layers = [np.flatnonzero(self.level == k) for k in np.unique(self.level)]
        self.x = np.array([Fraction(rng.randint(4, 16), 8 << gap * int(k)) for k in self.level])
        self.s = np.array([Fraction(rng.randint(4, 16), 8) / v for v in self.x])
        self.kind = kind

    def view(self):
        """The view of the point, for steps that hold τ."""
        point = Point(np.append(log2(self.x), 0), np.append(log2(self.s), 0))
        form = make_form(self.a.tolist(), self.a @ self.x, self.s)
        rows = self.kind(form, point.log2_weights)
        while rows.keep_accurate(point.log2_weights, math.inf):
            rows.rebalance(point.log2_weights)
        self.iterate = Iterate(rows.coordinates, point)
        self.iterate.tau_vanishes = False
        return BasisView(self.iterate, 0 * point.log2_weights)


def assert_close(found, log2_xi, end, start, layers):
    """Each layer of end/start must be right to 30 bits of its own largest entry, however small."""
    for layer in layers:
        exact = (end / start)[layer]
        unit = max(abs(exact)) or Fraction(1)
        shares = found.shifted(-log2_xi)[layer].shifted(-log2([unit])[0]).doubles()
        assert shares == pytest.approx((exact / unit).astype(float), abs=2**-30)


@every_kind
@pytest.mark.parametrize("gap", [12, 200, 3000])
@pytest.mark.parametrize("seed", range(12))
def test_the_lls_end_point_solves_equations_21_and_22(seed, gap, kind):
    case = Case(seed, kind, gap, tiers=1 + seed % 4)
    view = case.view()
    dx, ds = exact_direction(case.a, case.x, case.s, case.layers)
    # The side that is expected to vanish is computed to a relative accuracy.
    for side, change, start in ((True, dx, case.x), (False, ds, case.s)):
        view.in_n = np.full(len(case.x), side)
        end = view.lls_direction(case.layers)
        found = end.x if side else end.s
        assert_close(found, case.iterate.point.log2_xi[:-1], start + change, start, case.layers)
    view.in_n = np.arange(len(case.x)) % 2 == 0
    rx, rs = view.residuals(view.lls_direction(case.layers))
    assert rx == pytest.approx((1 + dx / case.x).astype(float), abs=1e-9)
    assert rs == pytest.approx((1 + ds / case.s).astype(float), abs=1e-9)


@every_kind
@pytest.mark.parametrize("seed", range(12))
def test_the_affine_direction_is_that_of_one_layer_while_tau_is_held(seed, kind):
    case = Case(seed, kind, gap=40, tiers=3)
    case.view()
    dx, ds = exact_direction(case.a, case.x, case.s, [np.arange(len(case.x))])
    iterate, xi = case.iterate, case.iterate.xi
    # Any solution of the homogeneous form is a feasible x and s times its τ.
    end = iterate.affine
    tau = (iterate.beta @ end.x.doubles() + iterate.gamma @ end.s.doubles()) / (
        iterate.beta @ iterate.beta + iterate.gamma @ iterate.gamma
    )
    shift = (tau - xi[-1]) * (iterate.beta - iterate.gamma)
    rx, rs = (end.x.doubles() - shift) / xi[:-1], (end.s.doubles() + shift) / xi[:-1]
    assert rx == pytest.approx((1 + dx / case.x).astype(float), abs=1e-9)
    assert rs == pytest.approx((1 + ds / case.s).astype(float), abs=1e-9)


@every_kind
@pytest.mark.parametrize("gap", [20, 500])
@pytest.mark.parametrize("seed", range(8))
def test_the_affine_end_point_is_that_of_one_layer_to_a_relative_accuracy(seed, gap, kind):
    case = Case(seed, kind, gap, tiers=2)
    case.view()
    dx, ds = exact_direction(case.a, case.x, case.s, [np.arange(len(case.x))])
    end, log2_xi = affine_end_point(case.iterate, case.level == 1), case.iterate.point.log2_xi[:-1]
    assert_close(end.x, log2_xi, case.x + dx, case.x, case.layers)
    assert_close(end.s, log2_xi, case.s + ds, case.s, case.layers)


def kernel(rows):
    """A basis of the kernel, as rows."""
    reduced, rank = exact_matrix(rows).rref()
    reduced = np.array([[as_fraction(v) for v in row] for row in reduced.tolist()[:rank]])
    size, pivots = len(rows[0]), [next(j for j, v in enumerate(row) if v) for row in reduced]
    basis = []
    for j in sorted(set(range(size)) - set(pivots)):
        basis.append(np.full(size, Fraction(0)))
        basis[-1][j] = Fraction(1)
        if rank:
            basis[-1][pivots] = -reduced[:, j]
    return np.array(basis, dtype=object).reshape(-1, size)


def subspace_step(equations, orthogonal_to, value, weight, side):
    """Definition 4.2: the move that meets both sets of equations, and leaves least on one side."""
    span = kernel([*equations, *orthogonal_to, [0] * len(value)])
    if not len(span):
        return 0 * value
    weighted = span * np.where(side, weight, 0)
    return any_solution((weighted @ span.T).tolist(), -weighted @ value) @ span


@pytest.mark.parametrize("gap", [6, 300])
@pytest.mark.parametrize("seed", range(12))
def test_the_subspace_end_point_is_that_of_definition_4_2(seed, gap):
    """With two tiers E_NB is zero, and V and U are the whole domains of the lifting maps."""
    case = Case(seed, Tableau, gap + 4, tiers=2)
    view, in_n = case.view(), case.level == 1
    end = view.lifting_maps(in_n).cheap_subspaces(PARAMETERS.tau).direction()
    a, x, s, n = case.a, case.x, case.s, len(case.x)
    on_b, on_n = np.eye(n, dtype=int)[~in_n].tolist(), np.eye(n, dtype=int)[in_n].tolist()
    rows, circuits = a.tolist(), kernel(a.tolist()).tolist()
    dx = subspace_step(rows, kernel([*rows, *on_n]) * (s / x), x, s / x, in_n)
    ds = subspace_step(circuits, kernel([*circuits, *on_b]) * (x / s), s, x / s, ~in_n)
    rx, rs = view.residuals(end)
    assert rx == pytest.approx((1 + dx / x).astype(float), abs=1e-9)
    assert rs == pytest.approx((1 + ds / s).astype(float), abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_the_subspace_step_keeps_to_its_cheap_subspaces_where_both_couplings_are_present(seed):
    """A tableau [I W] whose blocks off the diagonal are small, at x = s = 1."""
    rng, in_n = random.Random(seed), np.array([0, 0, 1, 1, 0, 0, 0, 1, 1, 1], dtype=bool)
    w = [
        [Fraction(rng.randint(1, 9), 9 if in_n[i] == in_n[j] else 80) for j in range(4, 10)]
        for i in range(4)
    ]
    a, ones = np.hstack([np.eye(4, dtype=int).astype(object), w]), np.full(10, Fraction(1))
    case = Case(seed, Tableau, 0, 1)
    case.a, case.x, case.s = a, ones, ones
    view = case.view()
    assert case.iterate.lp.pattern.basic.tolist() == [0, 1, 2, 3]
    end = view.lifting_maps(in_n).cheap_subspaces(PARAMETERS.tau).direction()
    on_n = np.eye(10, dtype=int)[in_n].tolist()
    dx = subspace_step(a.tolist(), kernel([*a[:2].tolist(), *on_n]), ones, ones, in_n)
    ds = subspace_step(kernel(a.tolist()).tolist(), a[2:] * in_n, ones, ones, ~in_n)
    rx, rs = view.residuals(end)
    assert rx == pytest.approx((1 + dx).astype(float), abs=1e-9)
    assert rs == pytest.approx((1 + ds).astype(float), abs=1e-9)


def test_subspaces_that_are_not_cheap_give_no_step():
    case = Case(1, Tableau, gap=0, tiers=2)
    maps = case.view().lifting_maps(case.level == 1)
    assert maps.cheap_subspaces(PARAMETERS.tau).direction() is None


def test_one_partial_step_crosses_a_gap_of_thousands_of_bits():
    """min x₂ + 2⁻⁹⁰⁰⁰ x₃ with x₁ + x₂ + x₃ = 1, on its path at μ = 2⁻²⁰."""
    form = make_form([[1, 1, 1]], [1], [0, 1, Fraction(1, 2**9000)])
    point = Point(np.array([-1, -20, -1, 0.0]), np.array([-19, 0, -19, -20.0]))
    view = BasisView(Iterate(Tableau(form, point.log2_weights).coordinates, point), np.zeros(3))
    assert view.in_n.tolist() == [False, True, False]
    moved, _ = partial_step(point, view.lls_direction([np.array([0, 2]), np.array([1])]))
    assert moved.log2_mu == pytest.approx(-9000, abs=4)
