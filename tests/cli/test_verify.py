import json
from fractions import Fraction
from pathlib import Path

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
@pytest.mark.parametrize("name", ["proof.json", "proof.csv", "proof.json.gz", "proof.CSV.xz"])
def test_what_solve_writes_verifies(tmp_path, model, name):
    lpx("solve", model, "--vertex", "--repair", "--solution", tmp_path / name)
    assert lpx("verify", model, tmp_path / name).exit_code == 0


def test_a_repair_is_checked_in_the_sense_that_its_file_states():
    model = SAMPLES / "short_staffed.lp"
    proof = lpx("solve", model, "--maximize", "--repair", "--solution", "-").stdout
    assert lpx("verify", model, "-", stdin=proof).exit_code == 0
    assert lpx("verify", model, "-", stdin=proof.replace('"max"', '"min"')).exit_code == 1


def test_a_record_without_its_proof_is_rejected_as_such():
    run = lpx("verify", BAKERY, "-", stdin=lpx("solve", BAKERY, "--json").stdout)
    assert run.exit_code == 1 and "only --solution writes" in run.stdout


def test_a_proof_may_come_from_standard_input():
    proof = lpx("solve", BAKERY, "--solution", "-").stdout
    assert lpx("verify", BAKERY, "-", stdin=proof).exit_code == 0


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"total": "3"}, "do not add up"),
        ({"total": "1", "rows": {"days": "-1"}}, "still infeasible"),
        ({"objective": "1"}, "not the optimum after it"),
        ({"total": "3", "columns": {"cho_day": "-1"}}, "a smaller change"),
        ({"rows": {"dan": "2"}}, "'dan'"),
    ],
)
def test_a_false_repair_is_rejected(fields, words):
    model = SAMPLES / "short_staffed.lp"
    proof = json.loads(lpx("solve", model, "--repair", "--solution", "-").stdout)
    proof["repair"] |= fields
    run = lpx("verify", model, "-", stdin=json.dumps(proof))
    assert run.exit_code == 1 and words in run.stdout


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
        ({"objective_float": 620.697674418605}, 1, "objective_float"),
        ({"sense": "MIN"}, 3, "'sense'"),
        ({"relaxed": True}, 1, "'relaxed'"),
        ({"sense": "min"}, 1, "states the sense min"),
        ({"ray": {"bread": "1"}}, 1, "has no 'ray'"),
        ({"iis": {"rows": {"oven": "upper"}}}, 1, "has no 'iis'"),
        ({"basis": {"columns": {"bread": "basic"}}}, 1, "no status"),
        ({"basis": {"columns": {"scones": "basic"}}}, 1, "'scones'"),
        ({"basis": {"columns": {"bread": "in"}}}, 3, "'basis'"),
        ({"basis": []}, 3, "'basis'"),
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
