from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, signal

from pantolink.models.wind.field import Relay, Weather, blow, make_field
from pantolink.models.wind.turbulence import Turbulence, Waves

EDDIES = Turbulence(
    "von-karman", (0.16, 0.12, 0.08), (80.0, 20.0, 7.0), 8.0, 4.0, 1, 20.0, np.pi / 2
)
NO_GUSTS = np.zeros((0, 5))


def target(eddies, component, f):
    length, variance = eddies.length_scales[component], eddies.intensities[component] ** 2
    n = f * length / eddies.speed
    shape = 4 * (1 + 755 * n**2) / (1 + 283 * n**2) ** (11 / 6)
    shape = shape if component else 4 / (1 + 70.8 * n**2) ** (5 / 6)
    shape = 4 / (1 + 6 * n) ** (5 / 3) if eddies.spectrum == "kaimal" else shape
    return variance * length / eddies.speed * shape


def record(eddies, places, interval=0.1):
    waves = Waves(eddies)
    along = waves.along(np.array(places), 0.0)
    minutes = interval * np.arange(12000).reshape(20, -1)
    return np.concatenate([(along @ waves.during(times)).real for times in minutes], axis=2)


@pytest.mark.parametrize("spectrum", ["von-karman", "kaimal"])
def test_turbulence_has_its_variance_spectrum_and_coherence(spectrum):
    eddies = replace(EDDIES, spectrum=spectrum)
    # The slowest eddies take hours to show their variance.
    sparse = record(eddies, [0.0], interval=np.pi)
    # One seed's coherence scatters by about 0.05.
    seeds = np.array([record(replace(eddies, seed=seed), [0.0, 5.0]) for seed in range(4)])
    for component, (here, there) in enumerate(seeds.transpose(1, 2, 0, 3)):
        variance = integrate.quad(lambda f, c=component: target(eddies, c, f), 0, 4, limit=200)[0]
        assert sparse[component].var() == pytest.approx(variance, rel=0.03)
        f, cross = signal.csd(here, there, 10, nperseg=1024)
        cross, auto = cross.mean(axis=0), signal.welch(here, 10, nperseg=1024)[1].mean(axis=0)
        for low, high in (0.05, 0.2), (0.2, 0.6), (0.6, 3.0):
            band = (f >= low) & (f < high)
            wanted = target(eddies, component, f[band])
            assert auto[band].sum() == pytest.approx(wanted.sum(), rel=0.08)
            coherence = np.average(np.exp(-8 * f[band] * 5 / 20), weights=wanted)
            assert cross[band].real.sum() / auto[band].sum() == pytest.approx(coherence, abs=0.06)


def test_a_head_wind_carries_its_eddies_down_the_track():
    ahead, behind = record(replace(EDDIES, yaw=0.0, decay=0.0), [20.0, 0.0])[0]
    np.testing.assert_allclose(ahead[:-10], behind[10:], atol=1e-9)


def test_the_wires_feel_the_mean_of_what_the_train_feels():
    gust = np.array([[0.0, 8.0, 40.0, 30.0, 5.0]])
    points = np.arange(10.0, 50.01, 0.25)
    field = make_field(Weather(gust, EDDIES), np.array([10.0, 30.0, 50.0]), points - 7.0)
    for time in 0.3, 4.0, 1000.0:
        blow(field, time, 7.0, 20.0, np.pi / 2)
        mean = np.average(field.at_points, axis=0, weights=1 - np.abs(points - 30) / 20)
        np.testing.assert_allclose(field.at_stations[1], mean, atol=0.02)


def test_the_field_does_not_depend_on_when_it_was_asked_before():
    fields = [
        make_field(Weather(NO_GUSTS, EDDIES), np.array([0.0, 30.0]), np.zeros(1)) for _ in "ab"
    ]
    for time in np.arange(0, 3, 0.01):
        blow(fields[0], time, 70 * time, 20.0, 1.0)
    for field in fields:
        blow(field, 1.234, 86.0, 20.0, 1.0)
    np.testing.assert_array_equal(fields[0].at_points, fields[1].at_points)
    np.testing.assert_array_equal(fields[0].at_stations, fields[1].at_stations)


def test_yaw_turns_from_a_head_wind_to_one_from_the_left_and_a_gust_adds_to_it():
    field = make_field(Weather(np.array([[1.0, 2.0, 0.0, 0.0, 6.0]])), np.zeros(0), np.zeros(1))
    for time, yaw, expected in (
        (0, 0, [-10, 0, 0]),
        (1.5, 0, [-13, 0, 0]),
        (2, np.pi / 2, [0, -16, 0]),
    ):
        blow(field, float(time), 0.0, 10.0, float(yaw))
        assert field.at_points[0] == pytest.approx(expected)


def test_ports_that_pass_on_have_the_wind_of_their_stations():
    stations = np.r_[np.arange(0.0, 200, 25), np.arange(150.0, 400, 25)]
    weather = Weather(np.array([[0.0, 0.0, 260.0, 90.0, 5.0]]), EDDIES)
    relay = Relay(7, np.repeat([100.0, 200.0, 300.0], 6))
    few, all_ = (make_field(weather, stations, np.zeros(1), own) for own in (relay, None))
    for distance, first in (50.0, 0), (150.0, 6), (350.0, 11), (120.0, 6):
        for field in few, all_:
            blow(field, 0.1, distance, 20.0, 1.2)
        numbers = np.arange(first, first + 7)
        assert few.at_stations[numbers % 7] == pytest.approx(all_.at_stations[numbers])
