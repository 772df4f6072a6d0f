import json
from fractions import Fraction
from pathlib import Path

import highspy
import pytest

from tests.support.command import SAMPLES, lpx

BAKERY = SAMPLES / "bakery.mps"
# Written by the first release, and never to be regenerated: users keep such files too.
STORED = Path(__file__).parent / "format_1"


def verify_changed(tmp_path, change, *options):
    proof = json.loads((STORED / "bakery.json").read_text())
    change(proof)
    (tmp_path / "proof.json").write_text(json.dumps(proof))
    return lpx("verify", STORED / "bakery.mps", tmp_path / "proof.json", *options)


def audit(tmp_path, text, *options, model=BAKERY):
    (tmp_path / "answer.sol").write_text(text)
    run = lpx("verify", model, tmp_path / "answer.sol", "--json", *options)
    return run.exit_code, run.records[0]


@pytest.mark.parametrize(
    ("model", "status"),
    [
        ("bakery.mps", "optimal"),
        ("short_staffed.lp", "infeasible"),
        ("crossed.lp", "infeasible"),
        ("arbitrage.lp", "unbounded"),
    ],
)
def test_stored_files_of_format_1_still_verify(model, status):
    run = lpx("verify", STORED / model, (STORED / model).with_suffix(".json"), "--json")
    assert (run.exit_code, run.records[0]["verified"], run.records[0]["status"]) == (
        0,
        True,
        status,
    )


@pytest.mark.parametrize("model", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_what_solve_writes_verifies(model):
    proof = lpx("solve", model, "--solution", "-").stdout
    assert lpx("verify", model, "-", stdin=proof).exit_code == 0


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("part", "name", "culprit"), [("primal", "buns", "row flour"), ("dual", "oven", "column bread")]
)
def test_a_value_moved_by_1e_40_is_rejected_by_name(tmp_path, part, name, culprit, sign):
    def move(proof):
        proof[part][name] = str(Fraction(proof[part][name]) + Fraction(sign, 10**40))

    run = verify_changed(tmp_path, move)
    assert run.exit_code == 1 and "rejected" in run.stdout and culprit in run.stdout


@pytest.mark.parametrize(
    ("fields", "code", "words"),
    [
        ({"objective": "621"}, 1, "stated objective"),
        ({"status": "infeasible"}, 1, "rejected"),
        ({"status": "unbounded"}, 1, "rejected"),
        ({"status": "limit"}, 1, "no proof"),
        ({"primal": {"scones": "1"}}, 1, "'scones'"),
        ({"dual": None}, 1, "rejected"),
        ({"primal": {"bread": "1/0"}}, 3, "divides by zero"),
        ({"primal": {"bread": True}}, 3, "expected a number"),
        ({"primal": {"bread": float("nan")}}, 3, "expected a number"),
        ({"primal": ["1"]}, 3, "not a map"),
        ({"status": None}, 3, "'status'"),
        ({"conflict": ["oven"]}, 3, "'conflict'"),
        ({"format": 2}, 3, "format '2'"),
    ],
)
def test_a_false_claim_is_rejected_and_a_malformed_one_is_an_error(tmp_path, fields, code, words):
    run = verify_changed(tmp_path, lambda proof: proof.update(fields))
    assert run.exit_code == code and words in run.stdout + run.stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{\n"status": "optimal",\n', "line 3"),
        ('{"status": "optimal", "status": "infeasible"}', "twice"),
        ("[]", "one JSON object"),
        ("[" * 100_000, "nested"),
    ],
    ids=["cut short", "repeated name", "list", "deep"],
)
def test_broken_json_is_a_file_error(text, words):
    run = lpx("verify", BAKERY, "-", stdin=text)
    assert run.exit_code == 3 and words in run.stderr


def test_the_sense_is_the_models_and_not_the_files(tmp_path):
    run = verify_changed(tmp_path, lambda _: None, "--minimize")
    assert run.exit_code == 1 and "--maximize" in run.stdout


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
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(SAMPLES / model))
    highs.run()
    highs.writeSolution(str(tmp_path / "highs.sol"), 0)
    arguments = ("verify", SAMPLES / model, tmp_path / "highs.sol")
    assert lpx(*arguments).exit_code == exactly
    assert lpx(*arguments, "--tolerance", "1e-6").exit_code == roughly


def test_a_false_status_is_rejected(tmp_path):
    code, record = audit(tmp_path, "solution status: infeasible\nno solution available\n")
    assert (code, record["reason"]) == (1, "the model is optimal, not infeasible")


def test_an_audit_out_of_time_is_undecided(tmp_path):
    code, record = audit(tmp_path, "bread 1\n", "--time-limit", "0")
    assert (code, record["verified"], record["status"]) == (4, False, "limit")
