"""The checks of a `basis` and an `iis`, against their definitions tried by brute force."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq_mat

import lpx
from lpx.certificate import ProofError
from lpx.cli.verify.statuses import check_basis, check_iis
from tests.support.models import INF, exact, make_model

SIDES = {"lower": [0], "upper": [1], "both": [0, 1]}


def small_model(rng):
    m, n = rng.randint(1, 3), rng.randint(1, 2)
    rows = [[rng.randint(-1, 2) for _ in range(n)] for _ in range(m)]
    limits = []
    for _ in range(m + n):
        low = rng.randint(-1, 2)
        limits.append(
            rng.choice([(low, low), (low, low + 1), (low, INF), (-INF, low), (-INF, INF)])
        )
    lower, upper = zip(*limits, strict=True)
    cost = [rng.randint(-1, 1) for _ in range(n)]
    return make_model(rows, cost, lower[n:], upper[n:], lower[:n], upper[:n])


def limits_of(model):
    return np.append(model.lower, model.row_lower), np.append(model.upper, model.row_upper)


def by_name(model, words):
    pairs, n = list(zip(model.column_names + model.row_names, words, strict=True)), len(model.cost)
    parts = {"columns": pairs[:n], "rows": pairs[n:]}
    return {kind: {name: word for name, word in part if word} for kind, part in parts.items()}


def passes(check, *arguments):
    try:
        check(*arguments, "file")
    except ProofError:
        return False
    return True


def conflicts(model, words):
    kept, n = [[-INF] * len(words), [INF] * len(words)], len(model.cost)
    for k, word in enumerate(words):
        for side in SIDES.get(word, []):
            kept[side][k] = limits_of(model)[side][k]
    lower, upper = map(exact, kept)
    part = replace(
        model, lower=lower[:n], upper=upper[:n], row_lower=lower[n:], row_upper=upper[n:]
    )
    return lpx.solve(part).status == "infeasible"


def test_an_iis_passes_exactly_if_it_conflicts_and_needs_each_member():
    rng, verdicts = random.Random(0), []
    while sum(verdicts) < 25:
        model = small_model(rng)
        if lpx.solve(model).status != "infeasible":
            continue
        for _ in range(8):
            words = [
                rng.choice(["", "both" if low == high else "", "lower", "upper"])
                for low, high in zip(*limits_of(model), strict=True)
            ]
            smaller = ([*words[:k], "", *words[k + 1 :]] for k, word in enumerate(words) if word)
            is_iis = conflicts(model, words) and not any(conflicts(model, each) for each in smaller)
            assert passes(check_iis, model, by_name(model, words)) == is_iis
            verdicts.append(is_iis)
    assert not all(verdicts)


def is_basis_of(model, result, words):
    dense, (lower, upper) = model.matrix.to_dense(), limits_of(model)
    x, y = (exact(part.values()) for part in (result.primal, result.dual))
    values, prices = np.append(x, dense @ x), np.append(model.cost - y @ dense, y)
    basic = [k for k, word in enumerate(words) if word == "basic"]
    full = np.hstack([dense, -np.eye(len(y), dtype=int)])[:, basic].astype(int)
    holds = {
        "basic": prices == 0,
        "lower": values == lower,
        "upper": values == upper,
        "free": (lower == -INF) & (upper == INF) & (values == 0),
    }
    is_square = len(basic) == len(y) and fmpq_mat(full.tolist()).rank() == len(y)
    return is_square and all(holds[word][k] for k, word in enumerate(words))


@pytest.mark.parametrize("vertex", [True, False])
def test_a_basis_passes_exactly_if_the_proof_is_its_basic_solution(vertex):
    rng, verdicts = random.Random(1), []
    while len(verdicts) < 4000:
        result = lpx.solve(model := small_model(rng), vertex=vertex)
        if result.status != "optimal":
            continue
        assert not vertex or passes(check_basis, model, result.proof, result.basis)
        statuses = ("basic", "lower", "upper", "free")
        for words in itertools.product(statuses, repeat=len(limits_of(model)[0])):
            if words.count("basic") == model.matrix.rows:
                verdicts.append(passes(check_basis, model, result.proof, by_name(model, words)))
                assert verdicts[-1] == is_basis_of(model, result, words)
    assert 20 < sum(verdicts) < len(verdicts)
