"""The checker accepts just those proofs that meet a plain statement of the conditions."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq, mpz

from lpx.certificate import ProofError, check
from lpx.core.arrays import filled
from lpx.core.solution import Solution
from lpx.core.threads import thread_limit
from lpx.core.vector import Vector
from tests.support.models import INF, make_model, vector
from tests.support.nasty import generate
from tests.support.reference import solve_reference

TINY = mpq(1, 10**40)
BLOCK_DIVISORS = [mpz(3) ** 50, mpz(1), 2 * mpz(3) ** 50, mpz(7) ** 30]
PARTS = {"optimal": ("primal", "dual"), "infeasible": ("dual",), "unbounded": ("primal", "ray")}


def dot(left, right):
    return sum((a * b for a, b in zip(left, right, strict=True)), mpq(0))


class PlainChecker:
    """Dense and by definition. Columns and rows are one list of bounded values."""

    def __init__(self, model):
        self.model, self.dense = model, model.matrix.to_dense()
        self.lower, self.upper = [*model.lower, *model.row_lower], [*model.upper, *model.row_upper]

    def with_bounds(self, values):
        return zip(values, self.lower, self.upper, strict=True)

    def with_activities(self, x):
        return self.with_bounds([*x, *(dot(row, x) for row in self.dense)])

    def is_feasible(self, x):
        return all(low <= value <= high for value, low, high in self.with_activities(x))

    def dual_bound(self, cost, y, sense):
        z = [c - dot(column, y) for c, column in zip(cost, self.dense.T, strict=True)]
        terms = [
            (p, low if sense * p > 0 else high) for p, low, high in self.with_bounds([*z, *y]) if p
        ]
        if any(abs(bound) == INF for _, bound in terms):
            return None
        return sum(multiplier * bound for multiplier, bound in terms)

    def holds(self, solution):
        cost, sense = self.model.cost, -1 if self.model.maximize else 1
        x, y, ray = (
            v and list(v.reduced()) for v in (solution.primal, solution.dual, solution.ray)
        )
        if solution.status == "infeasible":
            return (self.dual_bound(0 * cost, y, 1) or 0) > 0
        if solution.status == "optimal":
            return self.is_feasible(x) and self.dual_bound(cost, y, sense) == dot(cost, x)
        endless = all(
            (rate >= 0 or low == -INF) and (rate <= 0 or high == INF)
            for rate, low, high in self.with_activities(ray)
        )
        return self.is_feasible(x) and endless and sense * dot(cost, ray) < 0


def is_accepted(model, solution):
    try:
        check(model, solution)
    except ProofError:
        return False
    return True


def corruptions(values):
    """Each entry moved a little or a lot, zeroed or negated; and the whole vector rescaled."""
    for k, value in enumerate(values):
        for wrong in {value + TINY, value - TINY, value + 1, mpq(0), -value} - {value}:
            changed = values.copy()
            changed[k] = wrong
            divisors = np.resize(np.array(BLOCK_DIVISORS, dtype=object), len(values))
            yield Vector(changed * divisors, divisors)
        # The right dividend, but in the wrong block.
        yield Vector(values, filled(len(values), mpz(1))).with_block(
            np.array([k]), Vector(values[k : k + 1], BLOCK_DIVISORS[0])
        )
    yield from (Vector(-values), Vector(0 * values), Vector(values, mpz(2)))


def proven_models(status, count):
    for seed in range(1000):
        model = generate(("degenerate", "by_a_hair", "reducible")[seed % 3], seed)
        if model.matrix.rows <= 6 and (proof := solve_reference(model)).status == status:
            yield model, proof
            if not (count := count - 1):
                return


@pytest.mark.parametrize(("status", "part"), [(s, p) for s in PARTS for p in PARTS[s]])
def test_a_corrupted_proof_is_rejected_exactly_when_it_is_broken(status, part):
    verdicts = Counter()
    for model, proof in proven_models(status, 10):
        plain = PlainChecker(model)
        assert plain.holds(proof) and is_accepted(model, proof)
        for wrong in corruptions(getattr(proof, part).numerators):
            corrupted = replace(proof, **{part: wrong})
            holds = plain.holds(corrupted)
            assert is_accepted(model, corrupted) == holds
            verdicts[holds] += 1
    assert verdicts[False] > 100 and verdicts[True] > 0


@pytest.mark.parametrize("status", PARTS)
def test_a_proof_of_one_status_proves_no_other(status):
    for model, proof in proven_models(status, 5):
        x = proof.primal or Vector(filled(model.matrix.columns))
        y = proof.dual or Vector(filled(model.matrix.rows))
        for other in {*PARTS, "limit"} - {status}:
            assert not is_accepted(model, Solution(other, x, y, proof.ray or x))


@pytest.mark.parametrize("status", PARTS)
def test_a_proof_is_judged_in_the_models_sense(status):
    for model, proof in proven_models(status, 5):
        turned = replace(model, maximize=not model.maximize)
        assert is_accepted(turned, proof) == PlainChecker(turned).holds(proof)


@pytest.mark.parametrize(("status", "part"), [(s, p) for s in PARTS for p in PARTS[s]])
def test_a_part_that_is_missing_or_malformed_is_rejected(status, part):
    model, proof = next(proven_models(status, 1))
    values = getattr(proof, part).numerators
    for wrong in (
        None,
        Vector(values[1:]),
        vector([*values, 0]),
        Vector(values, mpz(0)),
        Vector(-values, mpz(-1)),
        Vector(-values, filled(len(values), mpz(-1))),
        Vector(values, filled(len(values), 1.0)),
        Vector(values, filled(len(values) + 1, mpz(1))),
        Vector(values.astype(float).astype(object)),
        vector([INF, *values[1:]]),
    ):
        assert not is_accepted(model, replace(proof, **{part: wrong}))


def as_python_numbers(values):
    """Each finite value as a `Fraction`, or where it is whole as Python's or NumPy's integer."""

    def converted(k, value):
        if value.denominator != 1 or abs(value) > 2**62:
            return Fraction(int(value.numerator), int(value.denominator))
        return (int, np.int64)[k % 2](int(value))

    return np.array([v if abs(v) == INF else converted(k, v) for k, v in enumerate(values)], object)


@pytest.mark.parametrize(("status", "part"), [(s, p) for s in PARTS for p in PARTS[s]])
def test_the_verdict_is_the_same_for_other_exact_types_and_on_threads(status, part, monkeypatch):
    monkeypatch.setattr("lpx.core.vector._LIMBS_PER_TASK", 50)
    for model, proof in proven_models(status, 2):
        fields = ("cost", "lower", "upper", "row_lower", "row_upper")
        other = replace(
            model,
            matrix=replace(model.matrix, value=as_python_numbers(model.matrix.value)),
            **{name: as_python_numbers(getattr(model, name)) for name in fields},
        )
        right = getattr(proof, part)
        for x in (right, *corruptions(right.numerators)):
            holds = PlainChecker(model).holds(replace(proof, **{part: x}))
            same = Vector(as_python_numbers(x.dividends), x.divisors)
            with thread_limit(2):
                assert is_accepted(other, replace(proof, **{part: same})) == holds


def test_a_ray_is_not_judged_by_a_part_of_the_costs():
    model = make_model([[1, -1]], [-1, 2], row_lower=[0], row_upper=[0])
    proof = Solution("unbounded", vector([0, 0]), ray=vector([1, 1]))
    with pytest.raises(ValueError, match="each entry needs a weight"):
        check(replace(model, cost=model.cost[:1]), proof)


def test_a_conflict_must_name_a_row_or_column_whose_bounds_cross():
    model = make_model([[1, 1], [1, 0]], [0, 0], [1, 1], [1, 1 - TINY], [TINY, 0], [0, 0])
    names = ["x1", "x2", "R1", "R2", "nobody", ""]
    accepted = [n for n in names if is_accepted(model, Solution("infeasible", conflict=n))]
    assert accepted == ["x1", "R2"]


def test_the_optimum_is_in_the_models_sense_and_has_its_constant():
    model = make_model([[3, 1]], [2, 0], row_upper=[1], maximize=True, constant=mpq(5))
    assert check(model, Solution("optimal", vector(["1/3", 0]), vector(["2/3"]))) == mpq(17, 3)


@pytest.mark.parametrize(
    ("primal", "dual", "message"),
    [
        ([1 - TINY, 0], [1], "row R1 is below its lower bound by 1.*e-40"),
        ([1 + TINY, -TINY], [1], "column x2 is below its lower bound"),
        ([1 + TINY, 0], [1], "row R1 has a nonzero multiplier"),
        ([1, 0], [1 + TINY], "column x1 needs a finite upper bound"),
        ([1, 0], [1 - TINY], "column x1 has a nonzero multiplier"),
    ],
)
def test_a_rejection_names_what_fails(primal, dual, message):
    model = make_model([[1, 1]], [1, 2], row_lower=[1])
    with pytest.raises(ProofError, match=message):
        check(model, Solution("optimal", vector(primal), vector(dual)))
