import random

import numpy as np
import pytest

from lpx.io.standard_form import to_standard_form
from lpx.solver.scaling import find_scaling
from tests.support.nasty import structured
from tests.support.nasty.variants import rescale


def scaled_entries(draft):
    form = to_standard_form(draft.model("m"))
    return np.log2(np.abs(find_scaling(form).apply(form).value))


@pytest.mark.parametrize("digits", [9, 400])
def test_units_change_the_scaled_matrix_only_by_the_rounding_to_powers_of_two(digits):
    plain = scaled_entries(structured.production(random.Random(1), 20))
    other = rescale(random.Random(2), structured.production(random.Random(1), 20), digits=digits)
    assert scaled_entries(other) == pytest.approx(plain, abs=2.01)
