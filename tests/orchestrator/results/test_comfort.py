import numpy as np
import pytest

from pantolink.orchestrator.results.comfort import comfort, weighting
from pantolink.orchestrator.results.vehicle import sliding_mean


def test_the_horizontal_weighting_is_that_of_iso_2631():
    found = np.abs(weighting("y", np.array([0.5, 1.0, 2.0, 4.0, 8.0, 16.0])))
    np.testing.assert_allclose(found, [0.853, 1.011, 0.890, 0.512, 0.253, 0.125], rtol=0.01)


def test_the_vertical_weighting_rises_from_its_plateau_to_one_near_5_hz():
    found = np.abs(weighting("z", np.array([1.0, 5.0, 64.0])))
    np.testing.assert_allclose(found, [0.4, 1.0, 16 / 64], rtol=0.1)


def test_a_steady_sine_gives_its_weighted_rms():
    time = np.linspace(0, 20, 10001)
    sine = np.sin(2 * np.pi * 2 * time)
    found = comfort(time, 0 * time, 1 + sine, 0 * time)
    assert found.ay == pytest.approx(0.890 / np.sqrt(2), rel=0.01)
    assert found.index == pytest.approx(6 * found.ay, rel=0.01)


def test_a_spike_is_spread_over_two_metres():
    x = np.linspace(0, 10, 101)
    assert sliding_mean(x, 1.0 * (np.abs(x - 5) < 0.01)).max() == pytest.approx(0.1 / 2)
