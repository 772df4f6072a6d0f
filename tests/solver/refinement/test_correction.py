import numpy as np
import pytest

from lpx.core.arrays import filled
from lpx.core.vector import Vector
from lpx.solver.refinement.correction import CorrectionLP
from lpx.solver.refinement.face import ExactPoint
from lpx.solver.scaling.factors import Scaling
from tests.support.models import make_form


@pytest.mark.parametrize(("primal_first", "bits"), [(False, (0, 50)), (True, (30, 0))])
def test_of_two_violations_the_dual_is_magnified_unless_the_primal_must_go_first(
    primal_first, bits
):
    unscaled = Scaling(np.zeros(1, int), np.zeros(1, int), 0, 0)
    whole, origin = CorrectionLP.whole(make_form([[1]], [0], [1]), unscaled), Vector(filled(1))
    point = ExactPoint(origin, origin, *np.array([[-np.inf], [-30], [-50]]))
    correction = whole.around_point(point, primal_first)
    assert (correction.primal_bits, correction.dual_bits) == bits
