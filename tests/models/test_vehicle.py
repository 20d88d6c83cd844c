from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, signal

from pantolink.models.vehicle import track
from pantolink.models.vehicle.vertical import TrainDynamics, place_cars
from pantolink.orchestrator.assembly.model_data import vehicle_data
from pantolink.orchestrator.scenario.loading import load
from support.coach import AXLES, coach_matrices

ROUGH = track.Irregularity(4.032e-7, 3, 3.0, 150.0)


def train(offsets=(0.0,), irregularity=ROUGH):
    coach = vehicle_data(load("crosswind").scenario.vehicle, offsets).train
    return replace(coach, irregularity=irregularity)


def test_the_track_has_the_variance_and_spectrum_of_its_definition():
    heights = track.profile(ROUGH)[:, 0]

    def density(w):
        return 4.032e-7 * 0.8246**2 / ((w**2 + 0.0206**2) * (w**2 + 0.8246**2))

    variance = integrate.quad(density, 2 * np.pi / 150, 2 * np.pi / 3)[0]
    assert heights.var() == pytest.approx(variance, rel=0.01)
    cycles, estimate = signal.welch(heights, 1 / track.SPACING, nperseg=4096)
    band = (cycles > 1 / 50) & (cycles < 1 / 4)
    ratio = estimate[band] / (2 * np.pi) / density(2 * np.pi * cycles[band])
    assert ratio.mean() == pytest.approx(1, abs=0.03)


def test_a_seed_stands_for_one_track():
    np.testing.assert_array_equal(track.profile(ROUGH), track.profile(ROUGH))
    other = track.profile(replace(ROUGH, seed=4))[:, 0]
    assert abs(np.corrcoef(other, track.profile(ROUGH)[:, 0])[0, 1]) < 0.2


def test_the_roof_follows_the_frequency_response_of_the_car():
    speed, step = 70.0, 1e-3
    model, no_load = TrainDynamics(train()), np.zeros((1, 3))
    model.settle(0.0, no_load)
    roof = []
    for number in range(12000):
        model.advance(step, speed * step * number, speed, no_load, no_load)
        roof.append(model.roof_motion()[0, 3])

    mass, damping, stiffness, wheel_damping, wheel_stiffness = coach_matrices()
    heights = track.profile(ROUGH)[:, 0]
    waves = 2 * np.fft.rfft(heights) / len(heights)
    present = np.abs(waves) > 1e-12
    wavenumber = 2 * np.pi * np.fft.rfftfreq(len(heights), track.SPACING)[present]
    s = 1j * speed * wavenumber[:, None, None]
    wheels = np.exp(1j * wavenumber[:, None] * (AXLES - 9.5))[:, :, None]
    motion = np.linalg.solve(
        mass * s**2 + damping * s + stiffness, (wheel_damping * s + wheel_stiffness) @ wheels
    )[:, :, 0]
    amplitudes = waves[present] * (motion[:, 0] + 9.5 * motion[:, 1])
    late = np.arange(9000, 12000, 50)
    expected = (np.exp(np.outer((late + 1) * step, s.ravel())) @ amplitudes).real
    np.testing.assert_allclose(np.array(roof)[late], expected, atol=0.002 * np.abs(expected).max())


def test_a_load_over_a_bogie_compresses_that_bogie_alone():
    model = TrainDynamics(train(irregularity=replace(ROUGH, level=0.0)))
    model.settle(0.0, np.array([[0.0, -1000.0, 0.0]]))
    assert model.roof_motion()[0, 3] == pytest.approx(-1000 * (1 / 860e3 + 1 / 4880e3))


def test_drag_on_the_roof_lifts_the_nose():
    model = TrainDynamics(train(irregularity=replace(ROUGH, level=0.0)))
    model.settle(0.0, np.array([[-1000.0, 0.0, 0.0]]))
    assert model.roof_motion()[0, 3] == pytest.approx(1000 * 2.2 / 19 * (1 / 860e3 + 1 / 4880e3))


def test_pantographs_share_a_car_only_if_they_fit_on_its_roof():
    assert place_cars(train((200.0, 0.0, 19.0))) == ([-9.5, -209.5], [1, 0, 0])
