"""SciPy's own tests of `linprog`, with lpx's in its place."""

import numpy as np
import pytest

import lpx

suite = pytest.importorskip("scipy.optimize.tests.test_linprog")

DIFFERENCES = {
    "test_integrality_without_highs": "integrality is refused, not ignored",
    "test_type_error": "a string may be a number, so a bad one is a ValueError",
    "test_callback": "a callback gets the trace record",
    "test_bug_8174_2": "with 2/3 rounded, the model is infeasible",
}


def assert_close(actual, desired, *tolerances, **named):
    """NumPy's comparison takes no Fractions."""
    np.testing.assert_allclose(
        np.array(actual, float), np.array(desired, float), *tolerances, **named
    )


@pytest.fixture(autouse=True)
def with_lpx(request, monkeypatch):
    monkeypatch.setattr(suite, "linprog", lpx.linprog)
    monkeypatch.setattr(suite, "assert_allclose", assert_close)
    if reason := DIFFERENCES.get(request.node.name):
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))


@pytest.mark.filterwarnings("ignore:lpx.linprog does not use")
class TestCommon(suite.LinprogCommonTests):
    method = "highs"

    @property
    def options(self):
        return {}
