import highspy
import pytest
from gmpy2 import mpq

import lpx
from lpx.core.solution import Solution
from lpx.io.answers.reader import read_answer
from lpx.io.solution_sol import sol_text
from tests.support.command import SAMPLES
from tests.support.models import make_model, vector

MODEL = make_model([], [1, 1, 1], column_names=["x", "two words", "#3"])


@pytest.fixture
def highs():
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(SAMPLES / "bakery.mps"))
    return solver


def test_highs_reads_what_lpx_writes(highs, tmp_path):
    result = lpx.solve(SAMPLES / "bakery.mps")
    text, warnings = sol_text(result.model, result.proof, result.optimum)
    (tmp_path / "lpx.sol").write_text(text)
    assert highs.readSolution(str(tmp_path / "lpx.sol"), 0) == highspy.HighsStatus.kOk
    assert highs.getSolution().col_value == [890 / 43, 620 / 43, 390 / 43]
    assert "rounds 4 of its values" in warnings[0]


def test_terminating_decimals_are_written_exactly():
    point = vector(["0.1", "1e-40", 10**30])
    text, warnings = sol_text(MODEL, Solution("optimal", point), mpq(1, 8))
    answer = read_answer(text, "f", MODEL)
    assert (list(answer.point), answer.objective, warnings) == (
        list(point.numerators),
        mpq(1, 8),
        [],
    )
