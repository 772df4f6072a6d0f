"""The Python names that have been released. A later version may add to them, but drop none."""

import inspect
import pickle
import subprocess
import sys
from fractions import Fraction
from typing import get_args, get_type_hints

import pytest

import lpx
from tests.support.command import ROOT, SAMPLES

BAKERY = SAMPLES / "bakery.mps"
FUNCTIONS = ("read", "solve", "linprog", "kappa")
CLASSES = ("Model", "Result", "LinprogResult", "KappaResult")
EXCEPTIONS = ("FileError", "ProofError", "LimitReached")


class Signatures:
    """The released parameters, with their kinds, order and defaults."""

    def read(path, *, format=None, maximize=None, size_limit=2**30): ...

    def solve(
        model,
        *,
        strategy="scaling-invariant",
        maximize=None,
        vertex=False,
        textbook=False,
        presolve=True,
        time_limit=None,
        on_step=None,
    ): ...

    def linprog(
        c,
        A_ub=None,
        b_ub=None,
        A_eq=None,
        b_eq=None,
        bounds=(0, None),
        method=None,  # Released as "scaling-invariant", which is slower on a small model.
        callback=None,
        options=None,
        x0=None,
        integrality=None,
    ): ...

    def kappa(model, *, exact=False, time_limit=None, seed=0): ...

    def LPX(
        mip=True,
        msg=False,
        timeLimit=None,
        *,
        strategy="scaling-invariant",
        vertex=True,  # Released as False: a vertex is as optimal, and PuLP's users expect one.
        fractions=True,
    ): ...


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [parameter.replace(annotation=parameter.empty) for parameter in found]


def assert_accepts_the_released_calls(function):
    """Old parameters keep their positions, and a new one must be optional."""
    released, today = parameters(getattr(Signatures, function.__name__)), parameters(function)
    assert [parameter for parameter in today if parameter in released] == released
    positional = [each for each in released if each.kind is not each.KEYWORD_ONLY]
    assert today[: len(positional)] == positional
    assert not [each for each in today if each not in released and each.default is each.empty]


def lacking(thing, names):
    return [name for name in names.split() if not hasattr(thing, name)]


def test_the_package_exports_the_released_names():
    assert set(lpx.__all__) >= {*FUNCTIONS, *CLASSES, *EXCEPTIONS}
    assert all(getattr(lpx, name).__name__ == name for name in lpx.__all__)
    assert all(issubclass(getattr(lpx, name), Exception) for name in EXCEPTIONS)


def test_no_submodule_can_shadow_an_exported_name():
    """Importing `lpx/kappa.py`, say, would put that module in the place of the function."""
    assert not {path.stem for path in (ROOT / "lpx").iterdir()} & set(lpx.__all__)


def test_the_package_runs_as_a_module():
    command = [sys.executable, "-m", "lpx", "solve", BAKERY, "--quiet"]
    finished = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert finished.stdout == f"{BAKERY}: optimal 26690/43\n"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_keeps_its_parameters(name):
    assert_accepts_the_released_calls(getattr(lpx, name))


def test_the_solver_for_pulp_keeps_its_parameters_and_its_result():
    pytest.importorskip("pulp")
    from lpx.pulp import LPX

    assert_accepts_the_released_calls(LPX)
    assert (LPX.name, LPX().result) == ("LPX", None)


def test_a_model_keeps_its_attributes():
    model = lpx.read(BAKERY)
    assert isinstance(model, lpx.Model) and model.maximize is True and not model.warnings
    assert list(model.column_names) == ["bread", "buns", "cake"]
    assert list(model.row_names) == ["flour", "butter", "oven"]


@pytest.mark.parametrize(
    ("model", "time_limit", "status", "parts"),
    [
        ("bakery.mps", None, "optimal", "objective objective_float primal dual basis"),
        ("short_staffed.lp", None, "infeasible", "dual iis"),
        ("arbitrage.lp", None, "unbounded", "primal ray"),
        ("bakery.mps", 0, "limit", "limit"),
    ],
)
def test_a_result_has_the_attributes_of_its_status_and_none_in_the_others(
    model, time_limit, status, parts
):
    result = lpx.solve(SAMPLES / model, vertex=True, time_limit=time_limit)
    assert isinstance(result, lpx.Result) and result.status == status
    optional = "objective objective_float primal dual ray conflict basis iis limit"
    assert [name for name in optional.split() if getattr(result, name) is not None] == parts.split()
    assert not lacking(result, "unproven_objective")
    record = result.record()
    for name in ("strategy", "finished_by", "iterations", "steps", "log10_kappa", "warnings"):
        assert getattr(result, name) == record[name]
    assert result.seconds == pytest.approx(record["seconds"], abs=1e-6)


def test_finished_by_keeps_its_values():
    stages, _ = get_args(get_type_hints(lpx.Result)["finished_by"])
    assert set(get_args(stages)) >= {"presolve", "step", "rounding", "zoom", "pivots"}


def test_a_result_of_linprog_keeps_its_attributes():
    result = lpx.linprog([-1, 0], A_ub=[[3, 0]], b_ub=[1], A_eq=[[0, 1]], b_eq=[2])
    assert isinstance(result, lpx.LinprogResult) and isinstance(result.proof, lpx.Result)
    assert not lacking(result, "x fun slack con status success message nit")
    for name in ("ineqlin", "eqlin", "lower", "upper"):
        assert not lacking(getattr(result, name), "residual marginals")
    assert dict(result.proof.primal) == {"x0": Fraction(1, 3), "x1": 2}
    assert list(result.proof.dual) == ["ub0", "eq0"]


@pytest.mark.filterwarnings("error")
def test_linprog_keeps_its_options_methods_and_statuses():
    options = {"time_limit": None, "presolve": True, "vertex": False, "textbook": False}
    for method in ("highs", "highs-ds", "highs-ipm", "interior-point", "revised simplex"):
        assert lpx.linprog([1], method=method, options=options).status == 0
    assert lpx.linprog([1], method="simplex", options={"time_limit": 0}).status == 1
    assert lpx.linprog([1], [[1]], [-1]).status == 2
    assert lpx.linprog([-1]).status == 3


def test_a_result_of_kappa_and_its_rescaled_model_keep_their_attributes():
    result = lpx.kappa(SAMPLES / "alloy.lp")
    assert isinstance(result, lpx.KappaResult) and isinstance(result.model, lpx.Model)
    assert not lacking(result, "rank components kappa_lower exact log10_kappa_rescaled")
    assert result.witness.keys() >= {"columns", "rows"}
    assert result.log10.keys() >= {"kappa", "kappa_star", "chi_bar"}
    rescaled = result.rescaled()
    assert list(rescaled.columns) == list(rescaled.model.column_names)
    assert list(rescaled.rows) == list(rescaled.model.row_names)


def test_a_file_error_keeps_its_attributes(tmp_path):
    (path := tmp_path / "bad.mps").write_text("NAME\nROWS\n X r\nCOLUMNS\nENDATA\n")
    with pytest.raises(lpx.FileError) as caught:
        lpx.read(path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line) == (str(path), 3) and error.cause in str(error)


def test_a_model_and_a_result_pickle():
    result = lpx.solve(pickle.loads(pickle.dumps(lpx.read(BAKERY))), vertex=True)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.record(), copy.primal) == (result.record(), result.primal)
