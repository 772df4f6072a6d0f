"""The small model files in cases/ give the outcomes listed in cases/expected.tsv."""

from pathlib import Path

import pytest
from gmpy2 import mpq

from lpx import solve
from lpx.io.answers.reader import read_answer
from lpx.io.errors import FileError
from lpx.io.reader import read_bytes, read_model
from tests.support.files import CASES, expected_outcomes, numbers_of
from tests.support.peers import glpk

# Where Debian's package has them.
GLPK_EXAMPLES = Path("/usr/share/doc/glpk-utils/examples")
READABLE = [case for case in expected_outcomes() if case["outcome"] != "error"]
REFUSED = [case for case in expected_outcomes() if case["outcome"] == "error"]


def name_of(case):
    return case["file"]


@pytest.mark.parametrize("case", READABLE, ids=name_of)
def test_a_readable_case_has_its_known_answer(case):
    result = solve(CASES / case["file"])
    assert result.status == case["outcome"]
    assert result.optimum == (mpq(case["objective"]) if case["objective"] else None)
    assert case["must_mention"].lower() in " ".join(result.warnings).lower()


@pytest.mark.parametrize("case", READABLE, ids=name_of)
def test_the_content_alone_tells_format_and_compression(case):
    path = CASES / case["file"]
    assert numbers_of(read_bytes(path.read_bytes(), "-")) == numbers_of(read_model(path))


@pytest.mark.parametrize("case", REFUSED, ids=name_of)
def test_a_refused_case_names_its_cause(case):
    content = (CASES / case["file"]).read_bytes()
    for label in "-", "model." + case["file"].split(".")[1]:
        with pytest.raises(FileError) as caught:
            read_bytes(content, label)
        assert case["must_mention"].lower() in str(caught.value).lower()
        assert caught.value.line is not None


@pytest.mark.parametrize("name", ["alloy", "furnace", "icecream", "plan"])
def test_glpks_examples_have_glpks_optimum(tmp_path, name):
    if not (path := GLPK_EXAMPLES / f"{name}.mps").exists():
        pytest.skip("GLPK's examples are not installed")
    glpk(path, answer := tmp_path / "answer", "--write", "--mps")
    theirs = read_answer(answer.read_text(), "answer", read_model(path)).objective
    assert solve(path).objective_float == pytest.approx(float(theirs))
