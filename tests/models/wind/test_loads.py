import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.models.wind import loads

speeds = st.floats(-100, 100)
LEVEL = np.zeros(1)


def air_force(density, drag, lift, *air):
    return loads.air_force(density, LEVEL, np.array([[drag, lift]]), air)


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


def test_a_table_is_read_at_the_angle_of_attack():
    angles, areas = np.array([-0.2, 0.0, 0.2]), np.array([[1.0, 0.0], [1.0, 0.0], [3.0, 0.0]])
    for angle, drag in (-1.0, 1.0), (0.1, 2.0), (1.0, 3.0):
        force = loads.air_force(2.0, angles, areas, (0.0, np.cos(angle), np.sin(angle)))
        assert np.linalg.norm(force) == pytest.approx(drag)


def test_a_gust_on_the_front_half_of_a_car_turns_it_and_lifts_its_nose():
    air, forces = np.zeros((loads.SLICES, 3)), np.zeros((1, 5))
    air[loads.SLICES // 2 :, 1] = 10.0
    areas, body = np.array([[[2.0, 1.0, 3.0, 0.0, 0.0]]]), np.array([[0.0, 20.0]])
    loads.car_loads(2.0, 0.0, air, body, LEVEL, areas, np.zeros((1, 2)), forces)
    assert forces[0] == pytest.approx([100, 50, -150, -5 * 50, 5 * 100])


def test_a_crosswind_damps_a_wire_twice_as_much_along_it_as_across_it():
    velocities, forces = np.array([[0, 0], [1e-4, 0], [0, 1e-4]]), np.zeros((3, 2))
    air, widths = np.tile([0.0, 20.0, 0.0], (3, 1)), np.array([[[0.015, 0.0]]])
    loads.wire_loads(1.2, air, LEVEL, widths, velocities, forces)
    damping = 1.2 * 20 * 0.015
    assert forces[0, 0] == pytest.approx(damping * 20 / 2)
    np.testing.assert_allclose(
        (forces[0] - forces[1:]) / 1e-4, np.diag([damping, damping / 2]), atol=1e-5
    )
