import pytest

from lpx.solver.run import Run


@pytest.mark.parametrize("other_lp", [Run.auxiliary, Run.relaxation])
@pytest.mark.parametrize("before", [False, True])
def test_the_optimum_of_another_lp_says_nothing_of_the_models(other_lp, before):
    run = Run(is_located=before)
    with other_lp(run):
        run.set_located(not before)
    assert run.is_located == before
    run.set_located(not before)
    assert run.is_located != before
