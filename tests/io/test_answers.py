"""Other solvers' solution files. `tests/cli/test_audit.py` has those of the real solvers."""

import pytest
from gmpy2 import mpq

from lpx.certificate import ProofError
from lpx.io.answers.reader import read_answer
from lpx.io.errors import FileError
from tests.support.models import INF, make_model

MODEL = make_model([], [1, 1, 1], column_names=["x", "two words", "#3"])
CPLEX = """<?xml version="1.0"?>
<CPLEXSolution version="1.2">
 <header objectiveValue="2.6" solutionStatusString="optimal"/>
 <variables><variable name="x" value="0.1"/><variable name="#3" value="2.5"/></variables>
</CPLEXSolution>
"""
GLPK = "c Problem: m\ns bas 0 3 f f 2.6\nj 1 b 0.1 0\nj 2 l 0 1\nj 3 b 2.5 0\ne o f\n"


@pytest.mark.parametrize(
    "text",
    [
        "# Solution for model m\r\n# Objective value = 2.6e+00\r\nx 1e-01\r\n#3 2.5\r\n",
        "solution status: optimal solution found\nobjective value:   2.6\n"
        "x      0.1 \t(obj:1)\n#3      5/2 \t(obj:1)\n",
        "=obj= 2.6\nx .1\ntwo words 0\n#3 2.5\n",
        "Optimal - objective value 2.6\n  0 x   0.1   0\n** 2 #3   2.5   -1\n",
        CPLEX,
        GLPK,
    ],
    ids=["Gurobi", "SCIP", "MIPLIB", "CBC", "CPLEX", "GLPK"],
)
def test_other_layouts_are_read_exactly(text):
    answer = read_answer(text, "f", MODEL)
    assert (list(answer.point), answer.objective) == ([mpq(1, 10), 0, mpq(5, 2)], mpq(13, 5))


@pytest.mark.parametrize(
    ("text", "statuses"),
    [
        ("=infeas=\n", ("infeasible",)),
        ("Infeasible - objective value 3\n  0 x 1 0\n", ("infeasible",)),
        ("s bas 0 3 f n 0\n", ("unbounded",)),
        ("c Problem:\nc Status:     UNBOUNDED\ns bas 0 3 f i -1\n", ("unbounded",)),
        ("objective value:   -infinity\nx -infinity (obj:1)\n", ("unbounded",)),
        ("s ipt 0 3 n 0\n", ("infeasible", "unbounded")),
        ("No primal solution available.\n", ("infeasible", "unbounded")),
        ("solution status: unbounded\nobjective value: -infinity\n", ("unbounded",)),
        ("Model status\nPrimal infeasible or unbounded\n", ("infeasible", "unbounded")),
    ],
)
def test_a_status_without_a_point_is_read(text, statuses):
    assert read_answer(text, "f", MODEL).statuses == statuses


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        ("\n", FileError, "empty"),
        ("x 1\nx 2\n", FileError, "line 2: .* second value"),
        ("x nan\n", FileError, "line 1: expected a number"),
        ("x\n", FileError, "line 1: unknown layout: expected a name and a value"),
        ("Value of objective function: 3\n\nx 1\n", FileError, "line 1: unknown layout"),
        ("status = OPTIMAL\nx = 1\n", FileError, "unknown layout"),
        ("name,value\nx,1\n", FileError, "unknown layout"),
        ("1 0.1\n2 0\n", FileError, "unknown layout"),
        ("<osrl>\n", FileError, "unknown layout"),
        ("# nothing\n", FileError, "unknown layout"),
        (CPLEX[:-30], FileError, "not valid XML"),
        (GLPK[:-18], FileError, "cut off"),
        (GLPK.replace("0 3", "0 4"), FileError, "4 columns"),
        ("solution status: time limit reached\nno solution available\n", ProofError, "no sol"),
        ("Model status\nOptimal\n# Columns 3\nx 1\n", FileError, "line 3: .* 1 values"),
        (
            "Model status\nTime limit reached\n# Primal solution values\nNone\n",
            ProofError,
            "no sol",
        ),
        ("y 1\n", ProofError, "'y', which is no column"),
    ],
)
def test_a_faulty_file_says_why(text, error, words):
    with pytest.raises(error, match=words):
        read_answer(text, "f", MODEL)


def test_gurobis_slack_of_a_ranged_row_is_no_column():
    model = make_model([[1], [1]], [1], [0, 0], [4, INF])
    assert list(read_answer("x1 1\nMPS_RgR1 3\n", "f", model).point) == [1]
    with pytest.raises(ProofError, match="MPS_RgR2"):
        read_answer("x1 1\nMPS_RgR2 3\n", "f", model)


@pytest.mark.parametrize(("stated", "read"), [(2, 2), (-2, 2), (-999, 999)])
def test_cbc_may_state_a_maximum_with_either_sign(stated, read):
    text = f"Optimal - objective value {stated}\n 0 x1 2 0\n"
    assert read_answer(text, "f", make_model([], [1], maximize=True)).objective == read
