from dataclasses import replace

import numpy as np
import pytest

from pantolink.models.numerics.core import Runner
from pantolink.models.track import irregularity as track
from pantolink.models.vehicle.kinds import Vehicle
from pantolink.models.vehicle.vertical import place_cars
from pantolink.orchestrator.parts.vehicle.fmu_data import vertical_train
from pantolink.orchestrator.scenario.loading import load
from support.coach import AXLES, coach_matrices

ROUGH = track.Irregularity((4.032e-7,), 3, 3.0, 150.0)


def train(offsets=(0.0,), irregularity=ROUGH):
    coach = vertical_train(load("crosswind").scenario.vehicle, offsets)
    return replace(coach, irregularity=irregularity)


def settled(coach, speed=0.0, forward=0.0, upward=0.0):
    model = Runner(Vehicle(coach).blueprint())
    model.ports.settings[:], model.ports.loads[0, :2] = (0.0, speed), (forward, upward)
    model.settle()
    return model


def test_the_roof_follows_the_frequency_response_of_the_car():
    speed, step = 70.0, 1e-3
    model = settled(train(), speed=speed)
    roof = []
    for _ in range(12000):
        model.advance(step)
        roof.append(model.ports.roof[0, 1, 0])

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
    model = settled(train(irregularity=replace(ROUGH, levels=(0.0,))), upward=-1000.0)
    assert model.ports.roof[0, 1, 0] == pytest.approx(-1000 * (1 / 860e3 + 1 / 4880e3))


def test_drag_on_the_roof_lifts_the_nose():
    model = settled(train(irregularity=replace(ROUGH, levels=(0.0,))), forward=-1000.0)
    assert model.ports.roof[0, 1, 0] == pytest.approx(1000 * 2.2 / 19 * (1 / 860e3 + 1 / 4880e3))


def test_pantographs_share_a_car_only_if_they_fit_on_its_roof():
    assert place_cars(train((200.0, 0.0, 19.0))) == ([-9.5, -209.5], [1, 0, 0])
