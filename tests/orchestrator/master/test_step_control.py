import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm

from pantolink.orchestrator.master.clock import Clock
from pantolink.orchestrator.master.step_sizes import StepSizes
from pantolink.orchestrator.master.system import Coupling, StepControl
from support.coupling_studies import fixed_steps_for, quiet_and_violent
from support.two_masses import TwoMasses

METHODS = "residual", "richardson", "energy"


@pytest.mark.parametrize("method", METHODS)
def test_control_needs_at_most_half_the_fixed_steps_for_its_error(run_system, oscillator, method):
    control = {"method": method, "max_step": 0.2}
    steps, error = quiet_and_violent(run_system, oscillator, {"step_control": control})
    assert steps <= fixed_steps_for(error, run_system, oscillator) / 2


@pytest.mark.parametrize("method", METHODS)
def test_a_tighter_tolerance_gives_a_smaller_error(run_system, oscillator, method):
    case = TwoMasses()

    def error(tolerance):
        control = {"method": method, "tolerance": tolerance, "max_step": 0.1}
        result = run_system(
            duration=1, coupling={"step_control": control}, **case.by_force(oscillator)
        )
        return case.error(result.signals)

    assert error(1e-5) < error(1e-3) / 4


@pytest.mark.parametrize("scheme", ["jacobi", "gauss-seidel", "iterative"])
@pytest.mark.parametrize("method", ["fixed", *METHODS])
def test_a_run_lands_exactly_on_its_events_and_its_end(run_system, oscillator, method, scheme):
    case, event = TwoMasses(), {"time": 0.12345, "set": "a.k", "to": 400}
    coupling = {
        "scheme": scheme,
        "step": 0.002,
        "step_control": {"method": method, "tolerance": 1e-3},
    }
    signals = run_system(
        duration=0.3007, coupling=coupling, events=[event], **case.by_force(oscillator)
    ).signals
    times = signals["time"]
    assert (0.12345 in times, times[-1], np.diff(times).min() > 0) == (True, 0.3007, True)

    stiffer = TwoMasses(springs=(400.0, 150.0))
    state = (
        expm(stiffer.rates() * (0.3007 - 0.12345))
        @ expm(case.rates() * 0.12345)
        @ [*case.start, 0, 0]
    )
    assert signals["a.x"][-1] == pytest.approx(state[0], abs=5e-4)


def test_rejected_steps_leave_no_trace(run_system, oscillator):
    """With a tolerance that no size meets, the run falls to its smallest step at once."""
    keys = TwoMasses().by_force(oscillator)
    control = {"method": "residual", "tolerance": 1e-15, "min_step": 1e-3}
    rejecting = run_system(duration=0.1, coupling={"step": 8e-3, "step_control": control}, **keys)
    fixed = run_system(duration=0.1, coupling={"step": 1e-3}, **keys)
    assert rejecting.summary["coupling"]["rejected_steps"] > 0
    assert "missed the step control's tolerance" in rejecting.summary["warnings"][0]
    assert rejecting.summary["coupling"]["interfaces"] == fixed.summary["coupling"]["interfaces"]
    np.testing.assert_array_equal(rejecting.signals["a.x"], fixed.signals["a.x"])


@given(st.lists(st.floats(0, 1e3) | st.just(np.inf), max_size=60), st.integers(1, 4))
def test_steps_keep_to_the_ladder_and_its_bounds_whatever_the_errors(errors, order):
    control = StepControl("residual", min_step=1e-4, max_step=5e-3)
    clock = Clock([1e-3])
    ladder, tick = StepSizes(Coupling(1e-3, step_control=control), clock.ticks(1e-3), order), 0
    for error in errors:
        stop = ladder.next_stop(tick, barrier=clock.ticks(1.0))
        assert tick < stop <= tick + ladder.size
        assert clock.seconds(ladder.size) in [1e-3 * 2.0**rung for rung in range(-3, 3)]
        assert ladder.judge(error, stop - tick) == (error <= control.tolerance)
        tick = stop


@given(st.integers(1, 10**4), st.integers(1, 10**5))
def test_whole_steps_add_up_to_the_end_exactly(per_second, count):
    step, end = 1 / per_second, count / per_second
    clock = Clock([step, end])
    assert count * clock.ticks(step) == clock.ticks(end)
    assert clock.seconds(clock.ticks(end)) == end
