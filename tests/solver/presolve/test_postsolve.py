"""Postsolve keeps the blocks of an answer apart. `test_reductions` checks the steps' proofs."""

import random

import numpy as np
from gmpy2 import mpq, mpz

from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.presolve.arrays import Entries
from lpx.solver.presolve.doubleton_equations import remove_doubleton_equations
from lpx.solver.presolve.postsolve import Point, largest_by_group
from lpx.solver.presolve.presolve import apply_reductions
from tests.support.models import INF, exact, make_form

DIVISORS = np.array([mpz(3) ** 200, mpz(7) ** 200], dtype=object)


def test_a_restored_entry_has_the_divisor_of_its_own_block():
    form = make_form([[1, 5, 0, 0], [0, 0, 1, -1]], [1, 0], [0] * 4, [-INF] * 4, [INF] * 4)
    reduced = apply_reductions(form, remove_doubleton_equations)
    inner = Solution("optimal", Vector(exact([2, 2]), DIVISORS), Vector(exact([])))
    x = reduced.postsolve(inner).primal
    assert x[0] + 5 * x[1] == 1 and x[2] == x[3] == 2 / mpq(DIVISORS[1])
    assert all(own is block for own, block in zip(x.divisors, DIVISORS.repeat(2), strict=True))
    assert x.dividends[2] is x.dividends[3]


def test_equal_long_residuals_share_one_dividend():
    rng = random.Random(0)
    table = np.zeros((80, 3), dtype=int)
    for row in table[1:]:
        row[rng.choices(range(3), k=rng.choice([1, 1, 2]))] = rng.choice([1, -2])
    rhs, (row, column) = exact(rng.choices([0, 5], k=80)), np.nonzero(table)
    known = Vector(exact([2**20000, 0, 5**9000]), mpz(3) ** 13000)
    x = Point(3, slice(None), known, is_ray=False)
    entries = Entries.of(row, column, exact(table[row, column].tolist()))
    residual = x.residual(np.arange(80), rhs, entries)
    assert residual.reduced().tolist() == (rhs - table.astype(object) @ known.reduced()).tolist()
    single = residual.dividends[np.count_nonzero(table[:, [0, 2]], axis=1) == 1]
    assert len(set(map(id, single))) == len(set(single)) < len(single)


def test_the_tournament_finds_the_largest_value_of_each_group():
    rng = random.Random(0)
    group = np.array(rng.choices(range(7), k=60))
    values = Vector(exact(rng.choices(range(-9, 9), k=60)), np.resize(DIVISORS, 60))
    expected = [max(values.reduced()[group == g]) for g in range(7)]
    assert [values[k] for k in largest_by_group(values, group)] == expected
