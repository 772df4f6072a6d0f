"""`lpx verify` on other solvers' answers."""

from fractions import Fraction

import pytest

from tests.support.command import SAMPLES, lpx
from tests.support.peers import LAYOUTS

BAKERY = SAMPLES / "bakery.mps"
# The relaxation's maximum is 171/8, and the integer one 81/4.
KNAPSACK = """Maximize
 obj: 5 x + 4 y + z
Subject To
 a: 6 x + 4 y <= 24
 b: x + 2 y + z <= 6.5
Bounds
 z <= 0.25
General
 x y
End
"""
HALF = "Minimize\n obj: x\nSubject To\n a: 2 x = 1\nGeneral\n x\nEnd\n"


def model_file(folder, text):
    (folder / "model.lp").write_text(text)
    return folder / "model.lp"


def audit(tmp_path, text, *options, model=BAKERY):
    (tmp_path / "answer.sol").write_text(text)
    run = lpx("verify", model, tmp_path / "answer.sol", "--json", *options)
    return run.exit_code, run.records[0]


def test_an_audit_gives_exact_violations_and_the_distance_from_the_optimum(tmp_path):
    code, record = audit(tmp_path, "# Objective value = 1\nbread 30\ncake 12.5\n")
    assert (code, record["verified"], record["optimum"]) == (1, False, "26690/43")
    assert [tuple(each.values()) for each in record["violations"]] == [
        ("row", "oven", "upper", "4"),
        ("row", "flour", "upper", "5/2"),
        ("column", "cake", "upper", "1/2"),
    ]
    assert Fraction(record["objective_error"]) == Fraction(1315, 2) - Fraction(26690, 43)


def test_an_audit_accepts_only_the_exact_optimum(tmp_path):
    assert audit(tmp_path, "bread 890/43\nbuns 620/43\ncake 390/43\n")[0] == 0
    code, record = audit(tmp_path, "bread 1\n")
    assert (code, record["violations"]) == (1, []) and "below the optimum" in record["reason"]


@pytest.mark.parametrize(
    ("model", "exactly", "roughly"),
    [
        ("bakery.mps", 1, 0),
        ("near_parallel.lp", 1, 1),
        ("short_staffed.lp", 0, 0),
        ("arbitrage.lp", 0, 0),
    ],
)
def test_real_highs_answers_are_audited(tmp_path, model, exactly, roughly):
    LAYOUTS["highs"](SAMPLES / model, tmp_path / "highs.sol")
    arguments = ("verify", SAMPLES / model, tmp_path / "highs.sol")
    assert lpx(*arguments).exit_code == exactly
    assert lpx(*arguments, "--tolerance", "1e-6").exit_code == roughly


def test_a_false_status_is_rejected(tmp_path):
    code, record = audit(tmp_path, "solution status: infeasible\nno solution available\n")
    assert (code, record["reason"]) == (1, "the model is optimal, not infeasible")


def test_an_audit_out_of_time_is_undecided(tmp_path):
    code, record = audit(tmp_path, "bread 1\n", "--time-limit", "0")
    assert (code, record["verified"], record["status"]) == (4, False, "limit")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_solvers_own_file_is_audited(tmp_path, layout):
    model, answer = tmp_path / "bakery.lp", tmp_path / "answer.txt"
    lpx("convert", BAKERY, model)
    LAYOUTS[layout](model, answer)
    assert lpx("verify", model, answer, "--tolerance", "1e-3").exit_code == 0
    assert lpx("verify", model, answer).exit_code == (0 if layout == "soplex exact" else 1)
    run = lpx("verify", model, answer, "--tolerance", "1e-3", "--minimize")
    assert run.exit_code == 1 and "above the optimum" in run.stdout


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_solvers_verdict_on_an_infeasible_model_is_verified(tmp_path, layout):
    LAYOUTS[layout](model := SAMPLES / "short_staffed.lp", answer := tmp_path / "answer.sol")
    assert lpx("verify", model, answer).exit_code == 0


@pytest.mark.parametrize("layout", [name for name in LAYOUTS if "soplex" not in name])
def test_each_solvers_integer_optimum_passes_as_unproven(tmp_path, layout):
    LAYOUTS[layout](model := model_file(tmp_path, KNAPSACK), answer := tmp_path / "answer.sol")
    run = lpx("verify", model, answer, "--tolerance", "1e-9")
    assert run.exit_code == 0 and "not proven optimal" in run.stdout
    assert "1.12 below the relaxation's bound" in run.stdout


def test_a_fractional_value_of_an_integer_column_is_rejected(tmp_path):
    code, record = audit(tmp_path, "x 0.5\n", model=model_file(tmp_path, HALF))
    assert (code, record["relaxed"]) == (1, True) and "must be an integer" in record["reason"]
    assert record["violations"] == [
        {"kind": "column", "name": "x", "side": "integer", "amount": "1/2"}
    ]


def test_an_integer_point_is_proven_optimal_only_at_the_relaxations_bound(tmp_path):
    model = model_file(
        tmp_path, KNAPSACK.replace("6.5", "6").replace("24", "20").replace("+ z\n", "\n")
    )
    code, record = audit(tmp_path, "x 2\ny 2\n", model=model)
    assert (code, record["proven_optimal"], record["objective_error"]) == (0, True, "0")
    code, record = audit(tmp_path, "x 2\ny 1\n", model=model)
    assert (code, record["proven_optimal"], record["objective_error"]) == (0, False, "-4")
    assert audit(tmp_path, "x 3\ny 1\n", model=model)[0] == 1


def test_the_headline_does_not_call_a_point_feasible_that_is_so_only_within_the_tolerance(tmp_path):
    (answer := tmp_path / "x.sol").write_text("x 1.0000001\n")
    run = lpx("verify", model_file(tmp_path, KNAPSACK), answer, "--tolerance", "1e-6")
    assert run.exit_code == 0 and "only within the tolerance" in run.stdout.split("\n")[0]


def test_an_integer_point_of_an_unbounded_model_passes_as_not_optimal(tmp_path):
    (answer := tmp_path / "x.sol").write_text("x 1\n")
    run = lpx("verify", model_file(tmp_path, "max x\nst x >= 1\ngeneral x\nend"), answer)
    assert run.exit_code == 0 and "means an unbounded model" in run.stdout


def test_a_claim_that_no_integer_point_exists_is_undecided(tmp_path):
    code, record = audit(tmp_path, "=infeas=\n", model=model_file(tmp_path, HALF))
    assert (code, record["verified"], record["reason"]) == (4, False, None)


def test_a_stated_objective_must_be_that_of_the_values(tmp_path):
    code, record = audit(tmp_path, "=obj= 700\nbread 890/43\nbuns 620/43\ncake 390/43\n")
    assert code == 1 and "stated objective" in record["reason"]


@pytest.mark.parametrize(
    "text", ["Value of objective function: 620.7\n", '{"SolutionInfo": {"Status": 2}}', "[1, 2]"]
)
def test_an_unknown_layout_is_named_and_not_rejected(tmp_path, text):
    (tmp_path / "answer.sol").write_text(text)
    run = lpx("verify", BAKERY, tmp_path / "answer.sol")
    assert run.exit_code == 3 and "unknown layout" in run.stderr and "rejected" not in run.stdout
