"""One alignment, as the line, the vehicle, the wind and the pantograph each meet it."""

import numpy as np
import pytest

from pantolink.models.constants import GRAVITY
from pantolink.models.numerics.splines import spline_at
from pantolink.models.track import alignment
from pantolink.models.wind.field import Weather, blow, make_field
from pantolink.orchestrator import run

# A straight, a clothoid of 60 m into a curve of 1000 m, and a step back to a straight.
TRACK = alignment.Alignment(
    np.array([0.0, 40, 100, 200, 200, 300]),
    np.array([0, 0, 1e-3, 1e-3, 0, 0]),
    np.array([0, 0, -0.06, -0.06, -0.06, 0]),
    np.zeros(6),
)


def test_a_clothoid_leaves_its_tangent_as_a_cubic_whatever_the_places_asked_for():
    at_end = 60**2 / 6e3
    exact = [0, 30**3 / 6e3 / 60, at_end + 0.03 * 100 + 100**2 / 2e3 + 0.13 * 50]
    assert TRACK.offsets(np.array([10.0, 70, 250])) == pytest.approx(exact, abs=1e-12)


@pytest.mark.parametrize(("x", "share"), [(-500, 0), (70, 0.5), (150, 1)])
def test_its_splines_have_its_curvature_and_cant_from_either_end(x, share):
    for track, place, sign in (TRACK, x, 1), (TRACK.turned_round(300), 300 - x, -1):
        laid = track.splines()
        centre, roll = (spline_at(laid.points, c, 2.0, place - laid.start) for c in (0, 1))
        wanted = sign * share * np.array([1e-3, -0.06])
        assert (centre[2], roll[0]) == pytest.approx(wanted, abs=1e-7)


def test_at_the_balancing_speed_a_curve_only_presses_down():
    laid, speed = TRACK.splines(), np.sqrt(1000 * GRAVITY * np.tan(0.06))
    felt = alignment.track_acceleration(laid.points, 150 - laid.start, speed, 4.0)
    assert felt == pytest.approx((0, 0, GRAVITY * (1 / np.cos(0.06) - 1)), abs=1e-9)


def test_a_wind_from_the_inside_of_a_canted_curve_blows_down_on_the_roof():
    field = make_field(Weather(np.zeros((0, 5)), track=TRACK.splines()), np.zeros(0), np.zeros(1))
    blow(field, 0.0, 150.0, 20.0, np.pi / 2)
    assert field.at_points[0] == pytest.approx([0, -20 * np.cos(0.06), -20 * np.sin(0.06)])


def test_a_mechanism_is_pressed_outwards_in_a_curve():
    def signals(speed):
        keys = {
            "catenary": {"preset": "benchmark", "element_length": 2.5, "stagger": 0},
            "catenary.layout": [{"repeat": 2, "length": 30, "radius": 1500}],
            "pantographs.front": {"model": "cx", "uplift_force": 1000},
        }
        keys |= {"speed": speed, "start": 29.9, "duration": 0.004, "analysis": None}
        return run("benchmark", None, keys | {"record": ["front.base_ay"]}).signals

    assert signals(50.0)["front.base_ay"][-1] == pytest.approx(50**2 / 1500)
