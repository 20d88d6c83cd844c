import pytest

from support.scenarios import run_short


@pytest.fixture(scope="module")
def deviation():
    return run_short().summary["pantographs"]["front"]["std"]


@pytest.mark.parametrize("method", ["fixed", "residual", "richardson", "energy"])
@pytest.mark.parametrize("scheme", ["jacobi", "gauss-seidel", "iterative"])
def test_every_scheme_and_controller_gives_the_defaults_deviation(deviation, scheme, method):
    result = run_short(coupling__scheme=scheme, coupling__step_control__method=method)
    assert result.summary["pantographs"]["front"]["std"] == pytest.approx(deviation, rel=0.03)
