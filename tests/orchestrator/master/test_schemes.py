import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.orchestrator import RunError
from pantolink.orchestrator.master.acceleration import QuasiNewton
from support import c_fmus
from support.coupling_studies import STIFF, convergence_order
from support.two_masses import TwoMasses


@pytest.mark.parametrize("extrapolation", [0, 1, 2])
@pytest.mark.parametrize("scheme", ["jacobi", "gauss-seidel", "iterative"])
def test_the_error_falls_with_one_order_more_than_the_inputs(
    run_system, oscillator, scheme, extrapolation
):
    order = convergence_order(run_system, oscillator, scheme, extrapolation)
    assert order == pytest.approx(extrapolation + 1, abs=0.1)


def run_stiff(run_system, oscillator, **coupling):
    return run_system(duration=1, coupling={"step": 0.01} | coupling, **STIFF.by_force(oscillator))


@pytest.mark.parametrize("scheme", ["jacobi", "gauss-seidel"])
def test_explicit_coupling_diverges_on_a_stiff_link_and_says_so(run_system, oscillator, scheme):
    with pytest.raises(RunError, match="diverged"):
        run_stiff(run_system, oscillator, scheme=scheme)


@pytest.mark.parametrize("accelerator", ["iqn-ils", "aitken"])
def test_accelerated_iteration_solves_the_stiff_link_in_four_passes(
    run_system, oscillator, accelerator
):
    result = run_stiff(
        run_system, oscillator, scheme="iterative", iteration={"accelerator": accelerator}
    )
    assert STIFF.error(result.signals) < 0.01 * STIFF.start[0]
    assert result.summary["coupling"]["iterations"] <= 4 * result.summary["coupling"]["steps"]


def test_an_iteration_that_does_not_converge_names_the_signal_and_the_time(run_system, oscillator):
    with pytest.raises(RunError, match=r"did not converge at t = 0 s.*b.force -> a.u"):
        run_stiff(run_system, oscillator, scheme="iterative", iteration={"accelerator": "none"})


def test_step_control_shortens_a_step_that_does_not_converge(run_system, oscillator):
    control = {"method": "residual", "min_step": 1e-4}
    result = run_system(
        duration=0.05,
        coupling={"step": 0.01, "scheme": "iterative", "step_control": control}
        | {"iteration": {"accelerator": "none"}},
        **STIFF.by_force(oscillator),
    )
    assert result.summary["coupling"]["rejected_steps"] > 0
    assert STIFF.error(result.signals) < 1e-4


@given(st.integers(0, 2**32 - 1), st.integers(1, 6))
def test_iqn_ils_solves_a_linear_problem_in_one_step_more_than_its_size(seed, size):
    random = np.random.default_rng(seed)
    matrix, offset = 3 * random.normal(size=(size, size)), random.normal(size=size)
    accelerator, guess = QuasiNewton(), np.zeros(size)
    for _ in range(size + 1):
        guess = accelerator.next_guess(guess, matrix @ guess + offset - guess)
    np.testing.assert_allclose(guess, np.linalg.solve(np.eye(size) - matrix, offset), atol=1e-5)


def chain(integrator):
    """t^3 / 3 in mm, and twice its integral; listed against the flow."""
    return {
        "components": {
            "last": {"fmu": integrator},
            "middle": {"fmu": integrator},
            "first": {"fmu": integrator, "parameters": {"u": 0, "slope": 1}},
        },
        "connections": [
            {"from": "first.y", "to": "middle.u"},
            {"from": "middle.y", "to": "last.u"},
        ],
    }


def test_gauss_seidel_follows_the_flow_unless_an_order_is_given(run_system, integrator):
    def last_after_one_step(**coupling):
        settings = {"step": 1, "extrapolation": 0} | coupling
        return run_system(duration=1, coupling=settings, **chain(integrator)).signals["last.y"][-1]

    assert last_after_one_step() == pytest.approx(1 / 3)
    assert last_after_one_step(order=["first", "last", "middle"]) == 0
    assert last_after_one_step(scheme="jacobi") == 0


def test_fmi_input_and_output_derivatives_carry_the_extrapolation(run_system, integrator):
    coupling = {"scheme": "jacobi", "step": 0.5}
    signals = run_system(duration=1, coupling=coupling, **chain(integrator)).signals
    # The second step integrates the Taylor polynomial of t^3 / 3 about 0.5, which has no history.
    expected = 0.5**3 / 3 * 0.5 + 0.5**2 * 0.5**2 / 2 + 2 * 0.5 * 0.5**3 / 6
    assert signals["middle.y"][-1] == pytest.approx(expected)


def test_a_slow_and_a_fast_component_converge_with_the_others(run_system, oscillator):
    case = TwoMasses()

    def error(step):
        coupling = {"step": step, "steps": {"a": step / 3, "b": 2.5 * step}}
        return case.error(
            run_system(duration=0.5, coupling=coupling, **case.by_positions(oscillator)).signals
        )

    assert error(1e-3) < error(2e-3) / 3.5 < 1e-5


def test_the_reported_energy_is_what_the_undamped_system_gains(run_system, oscillator):
    case = TwoMasses(dampers=(0.0, 0.0))
    coupling = {"scheme": "jacobi", "step": 1e-3, "extrapolation": 0}
    keys = case.by_force(oscillator) | {"interfaces": {"link": {"force": "a.u", "position": "b.u"}}}
    result = run_system(duration=2, coupling=coupling, **keys)
    x, v = (np.array([result.signals[f"{n}.{what}"] for n in "ab"]) for what in "xv")
    energy = (case.masses @ v**2 + case.springs @ x**2 + case.spring * (x[0] - x[1]) ** 2) / 2
    created = result.summary["coupling"]["interfaces"]["link"]["created"]
    # An estimate: the master sees no force at the instant that a held position jumps.
    assert created == pytest.approx(energy[-1] - energy[0], rel=0.1)
    assert created > 0.05 * energy[0]


def test_only_a_coarse_step_is_warned_of_and_the_estimate_follows_it(run_system, oscillator):
    fine, coarse = (
        run_system(duration=2, coupling={"step": step}, **TwoMasses().by_force(oscillator)).summary
        for step in (0.005, 0.04)
    )
    ratio = coarse["coupling"]["error_estimate"] / fine["coupling"]["error_estimate"]
    assert 8**2 < ratio < 8**3.2
    assert fine["warnings"] == []
    assert "too coarse" in coarse["warnings"][0]


def test_a_loop_without_a_consistent_start_is_named(run_system, workbench):
    link = {"from": "loop.Float64_out", "to": "loop.Float64_in", "offset": 1}
    with pytest.raises(RunError, match=r"no consistent start.*loop.Float64_out -> loop.Float64_in"):
        run_system(
            duration=1,
            components={"loop": c_fmus.workbench(workbench, ["Float64_in"])},
            connections=[link],
        )


def test_the_estimate_sees_a_component_whose_own_step_is_too_long(run_system, oscillator):
    coupling = {"step": 1e-3, "steps": {"b": 0.04}}
    result = run_system(duration=2, coupling=coupling, **TwoMasses().by_force(oscillator))
    assert "too coarse" in result.summary["warnings"][0]
