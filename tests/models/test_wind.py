import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.models.wind.steady import air_force, wind_velocity, wire_loads

speeds = st.floats(-100, 100)


@given(speeds.filter(lambda x: abs(x) > 0.1), speeds, speeds)
def test_drag_is_along_the_flow_and_lift_is_across_it_and_upward(x, y, z):
    flow = np.array([x, y, z])
    pressure = 0.6 * flow @ flow
    drag, lift = (np.array(air_force(1.2, *areas, x, y, z)) for areas in [(0.5, 0.0), (0.0, 0.2)])
    np.testing.assert_allclose(drag, 0.5 * pressure * flow / np.linalg.norm(flow), atol=1e-9)
    assert np.linalg.norm(lift) == pytest.approx(0.2 * pressure)
    assert lift @ flow == pytest.approx(0, abs=1e-7)
    assert lift[2] > 0
    assert np.cross(flow, lift)[2] == pytest.approx(0, abs=1e-7)


def test_still_air_gives_no_force():
    assert air_force(1.2, 1.0, 1.0, 0.0, 0.0, 0.0) == (0, 0, 0)


def test_yaw_turns_from_a_head_wind_to_one_from_the_left():
    assert wind_velocity(10, 0) == pytest.approx((-10, 0))
    assert wind_velocity(10, np.pi / 2) == pytest.approx((0, -10))


def test_a_crosswind_damps_a_wire_twice_as_much_along_it_as_across_it():
    velocities, loads = np.array([[0, 0], [1e-4, 0], [0, 1e-4]]), np.zeros((3, 2))
    wire_loads(1.2, 20.0, np.tile([0.015, 0.0], (3, 1)), velocities, loads)
    damping = 1.2 * 20 * 0.015
    assert loads[0, 0] == pytest.approx(damping * 20 / 2)
    np.testing.assert_allclose(
        (loads[0] - loads[1:]) / 1e-4, np.diag([damping, damping / 2]), atol=1e-5
    )
