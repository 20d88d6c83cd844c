"""A vehicle from another exporter gives the same forces however it is coupled."""

import numpy as np
import pytest
from scipy.signal import lsim

from support.scenarios import run_short

MASS, SPRING, DAMPER, LIFT = 400.0, 4e4, 1e3, 0.02
BRIEF = {"duration": 0.4, "start": 60, "pantographs.front.uplift_force": 157}


@pytest.fixture(scope="module")
def ride(oscillator):
    """A light body that swings from above its rest, and that the pantograph presses down."""
    body = {"m": 1, "k": SPRING / MASS, "c": DAMPER / MASS, "g": 1 / MASS, "x0": LIFT}
    vehicle = {
        "fmu": oscillator,
        "parameters": body | {"w": 0, "der(w)": 0, "der(w,2)": 0},
        "ports": {"roof_z": "x", "roof_vz": "v", "roof_fz": "u"},
    }
    return lambda **coupling: (
        run_short(vehicle=vehicle, coupling=coupling, record=["vehicle.u"], **BRIEF).signals
    )


@pytest.fixture(scope="module")
def reference(ride):
    return ride(step=0.001)


def test_the_vehicle_moves_as_its_equation_says_under_the_pantographs_load(reference):
    time, load = reference["time"], reference["vehicle.u"]
    body = [[0, 1], [-SPRING / MASS, -DAMPER / MASS]], [[0], [1 / MASS]], [[1, 0]], [[0]]
    _, expected, _ = lsim(body, load, time, X0=[LIFT, 0])
    _, unloaded, _ = lsim(body, 0 * load, time, X0=[LIFT, 0])
    error = np.abs(reference["front.base_z"] - expected).max()
    assert error < 0.01 * np.abs(expected - unloaded).max()


@pytest.mark.parametrize("method", ["fixed", "residual", "richardson", "energy"])
@pytest.mark.parametrize("scheme", ["jacobi", "gauss-seidel", "iterative"])
def test_every_scheme_and_step_control_agrees(ride, reference, scheme, method):
    signals = ride(scheme=scheme, step_control={"method": method})
    time = reference["time"]
    roof = np.interp(time, signals["time"], signals["front.base_z"])
    force = np.interp(time, signals["time"], signals["front.contact_force"])
    assert np.abs(roof - reference["front.base_z"]).max() < 0.01 * LIFT
    assert force.mean() == pytest.approx(reference["front.contact_force"].mean(), rel=0.01)
    assert force.std() == pytest.approx(reference["front.contact_force"].std(), rel=0.03)


def test_a_vehicle_with_a_coarse_step_of_its_own_does_not_shake_the_pantograph(witness):
    def roof_force(**keys):
        vehicle = witness(u=0, **keys) | {"ports": {"roof_z": "roof"}}
        signals = run_short(vehicle=vehicle, record=["front.base_fz"], **BRIEF).signals
        return signals["front.base_fz"][50:]

    one_size = {"canHandleVariableCommunicationStepSize": "false"}
    coarse, smooth = roof_force(step=0.01, solver_step=0.01, flags=one_size), roof_force()
    assert np.abs(coarse - smooth).max() < 0.05 * np.ptp(smooth)
