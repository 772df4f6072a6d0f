"""The released JSON records and files. A later version may add fields and values, but drop none.

The files in `format_1/` were written by lpx 0.1.0 from `sample_instances/`, with the commands
below. Never regenerate them: they stand for the files that users have kept.
"""

import ast
import json
import shutil
from pathlib import Path

import pytest

from tests.support.command import ROOT, SAMPLES, lpx

STORED = Path(__file__).parent / "format_1"
EVERY_STRATEGY = " ".join(
    f"--strategy {name}"
    for name in ("vy", "scaling-invariant", "subspace", "circuit", "tardos", "affine")
)
# For each stored file, the command that writes or prints it, and that command's exit code.
COMMANDS = {
    "optimal.json": ("solve bakery.mps --vertex --solution optimal.json", 0),
    "infeasible.json": ("solve short_staffed.lp --vertex --solution infeasible.json", 0),
    "unbounded.json": ("solve arbitrage.lp --solution unbounded.json", 0),
    "solve.json": ("solve bakery.mps --minimize --expect infeasible --json", 1),
    "solve_limit.json": ("solve bakery.mps --time-limit 0 --json", 4),
    "solve_error.json": ("solve absent.mps --json", 3),
    "verify.json": ("verify bakery.mps stored/optimal.json --json", 0),
    "verify_rejected.json": ("verify bakery.mps stored/optimal.json --minimize --json", 1),
    "verify_sol.json": ("verify bakery.mps stored/bakery.sol --json", 1),
    "kappa.json": ("kappa alloy.lp --rescale better.lp --json", 0),
    "kappa_no_circuits.json": ("kappa near_parallel.lp --json", 0),
    "kappa_limit.json": ("kappa alloy.lp --time-limit 0 --json", 4),
    "kappa_error.json": ("kappa absent.mps --json", 3),
    "compare.json": (f"compare bakery.mps {EVERY_STRATEGY} --complexity --json", 0),
    "alloy.factors.json": ("kappa alloy.lp --rescale alloy.mps", 0),
    "bakery.sol": ("solve bakery.mps --solution bakery.sol", 0),
    "vy.jsonl": ("solve bakery.mps --strategy vy --trace-file vy.jsonl", 0),
    "circuit.jsonl": ("solve bakery.mps --strategy circuit --trace-file circuit.jsonl", 0),
    "tardos.jsonl": ("solve bakery.mps --strategy tardos --trace-file tardos.jsonl", 0),
}
# Fields whose values a better solver or a clearer message may change. They only have to be there.
MAY_CHANGE = {
    *("seconds", "iterations", "finished_by", "log10_kappa", "log10_kappa_rescaled"),
    *("unproven_objective", "limit", "error", "reason", "primal", "dual", "ray"),
}
# Fields that hold an object whose keys must stay, though the values may change.
KEYS_ONLY = {"steps", "log10", "witness"}
# Words of the output that only a hard model brings out. "{}" stands for a number or a phrase.
RARE_WORDS = {
    "methods of kappa": ["no circuits", "network", "all circuits", "all pairs", "sparse graph"],
    "rules of circuit steps": ["wallacher", "long", "final"],
    "notes on restarts": [
        "working precision raised to {} bits",
    ],
    "notes on crossover": [
        "towards a vertex",
        "towards an optimal basis",
        "mends the basis of a vertex",
    ],
    "notes of tardos": [
        "inner loop fixes {} of {}",
        "outer loop {} projects out {} and fixes {} of {}",
        "feasibility projects out {} + {} of {}",
        "no feasible point is near: looking for a Farkas proof",
        "{}: {}, guess raised to {}",
        "{}: falling back on pivots",
    ],
}


@pytest.fixture(autouse=True)
def among_the_samples(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    shutil.copytree(STORED, tmp_path / "stored")
    monkeypatch.chdir(tmp_path)


def written_today(name):
    command, code = COMMANDS[name]
    finished = lpx(*command.split())
    assert finished.exit_code == code
    return Path(name).read_text(encoding="utf-8") if Path(name).exists() else finished.stdout


def stored(name):
    return (STORED / name).read_text(encoding="utf-8")


def assert_extends(today, released, field=""):
    """Today's JSON value holds all that the released one does."""
    if isinstance(released, dict):
        assert not released.keys() - today.keys(), field
        if field not in KEYS_ONLY:
            for key in released.keys() - MAY_CHANGE:
                assert_extends(today[key], released[key], key)
    elif isinstance(released, list):
        for position, item in enumerate(released):
            assert_extends(today[position], item, field)
    else:
        assert (type(today), today) == (type(released), released), field


def fields_of_steps(trace):
    """The pairs of a kind of step and a field that such a step has."""
    steps = map(json.loads, trace.splitlines())
    return {(step["step"], field) for step in steps for field in step}


def string_literals(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.JoinedStr):
            yield "".join(p.value if isinstance(p, ast.Constant) else "{}" for p in node.values)
        elif isinstance(node, ast.Constant):
            yield node.value


@pytest.mark.parametrize("name", [name for name in COMMANDS if Path(name).suffixes == [".json"]])
def test_a_record_keeps_its_fields_and_values(name):
    assert_extends(json.loads(written_today(name)), json.loads(stored(name)))


@pytest.mark.parametrize("name", [name for name in COMMANDS if name.endswith(".jsonl")])
def test_a_trace_keeps_the_fields_of_each_kind_of_step(name):
    assert not fields_of_steps(stored(name)) - fields_of_steps(written_today(name))


def test_a_file_of_factors_keeps_its_fields_and_its_meaning():
    name = "alloy.factors.json"
    today, released = json.loads(written_today(name)), json.loads(stored(name))
    for part in ("columns", "rows"):
        factors = today.pop(part)
        assert factors.keys() == released.pop(part).keys()
        assert all(isinstance(factor, str) for factor in factors.values())
    assert_extends(today, released)


def test_a_sol_file_keeps_its_layout():
    assert written_today("bakery.sol") == stored("bakery.sol")


@pytest.mark.parametrize("status", ["optimal", "infeasible", "unbounded"])
def test_a_stored_proof_verifies(status):
    model = json.loads(stored(f"{status}.json"))["file"]
    [record] = lpx("verify", model, f"stored/{status}.json", "--json").records
    assert (record["verified"], record["status"]) == (True, status)


def test_a_basis_keeps_its_statuses():
    model = "Minimize\n x - y + 0 z\nSubject To\n r: x + y <= 9\nBounds\n y <= 1\n z free\nEnd\n"
    [record] = lpx("solve", "-", "--vertex", "--json", stdin=model).records
    columns = {"x": "lower", "y": "upper", "z": "free"}
    assert record["basis"] == {"columns": columns, "rows": {"r": "basic"}}


def test_crossed_bounds_keep_their_fields():
    model = "Minimize\n x\nBounds\n 3 <= x <= 2\nEnd\n"
    proof = json.loads(lpx("solve", "-", "--vertex", "--solution", "-", stdin=model).stdout)
    assert (proof["conflict"], proof["iis"]["columns"]) == ("x", {"x": "both"})


def test_the_solver_keeps_its_rare_words():
    """They are sought in the source, since a model that needs a restart today may not later."""
    sources = (ROOT / "lpx" / "solver").rglob("*.py")
    literals = {text for path in sources for text in string_literals(path)}
    assert not [word for words in RARE_WORDS.values() for word in words if word not in literals]
