"""JSON solution files of long answers. `tests/cli` has the files of whole solves."""

import json

import numpy as np
from gmpy2 import mpz

from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.io.solution_json import claim_of, json_content, solution_text
from tests.support.models import exact, make_model

MODEL = make_model([[1, 1, 1, 1]], [0] * 4, [0], [1], [0] * 4, [1] * 4)
LONG = mpz(3) ** 2000
X = Vector(exact([2, 0, "-9/7", 5]), np.array([LONG, LONG, LONG + 2, LONG], dtype=object))


def test_the_file_is_laid_out_as_by_the_json_module():
    proof = Solution("optimal", X, Vector(exact([0])))
    primal = {n: str(v) for n, v in zip(MODEL.column_names, X.reduced(), strict=True) if v}
    content = {"format": 1, "status": "optimal", "primal": primal, "dual": {}}
    expected = json.dumps(content, indent=1) + "\n"
    assert "".join(solution_text({"status": "optimal"}, MODEL, proof)) == expected


def test_long_fractions_are_read_back_with_shared_denominators():
    text = "".join(solution_text({"status": "optimal"}, MODEL, Solution("optimal", X)))
    x = claim_of(json_content(text, "x.json"), "x.json", MODEL).solution.primal
    assert list(x.reduced()) == list(X.reduced())
    assert x.divisors[0] is x.divisors[3]
