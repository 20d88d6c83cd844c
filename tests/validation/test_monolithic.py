import pytest

from pantolink.orchestrator import run
from support.monolithic import monolithic_force, rms

# From a steady arm, where the start is an equilibrium of both, and on through slack droppers.
CASE = {"catenary.spans": 4, "analysis.spans": [2, 3], "start": 55, "duration": 1.3}


@pytest.fixture(scope="module")
def reference():
    return monolithic_force("benchmark", CASE)


def difference(reference, **coupling):
    result = run("benchmark", overrides=CASE | {f"coupling.{k}": v for k, v in coupling.items()})
    assert result.summary["catenary"]["slack_events"] > 0
    return rms(result.signals["front.contact_force"] - reference)


def test_the_co_simulation_is_within_half_a_newton_of_the_monolithic_solve(reference):
    assert difference(reference) < 0.5


def test_the_converged_iteration_is_the_monolithic_solve(reference):
    assert difference(reference, scheme="iterative", iteration={"tolerance": 1e-9}) < 1e-4


@pytest.mark.parametrize("scheme", ["gauss-seidel", "jacobi"])
def test_each_order_of_extrapolation_comes_closer(reference, scheme):
    held, linear, quadratic = (
        difference(reference, scheme=scheme, extrapolation=n) for n in range(3)
    )
    assert held > 2 * linear > 2 * quadratic
