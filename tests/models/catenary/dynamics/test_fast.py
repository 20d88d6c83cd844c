from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pantolink.models.catenary.contact import strips as contact
from pantolink.models.catenary.contact.law import ContactLaw
from pantolink.models.catenary.dynamics.kinematics import Kinematics
from pantolink.models.catenary.dynamics.line import LineDynamics
from pantolink.models.catenary.dynamics.plain import Catenary, PlainRun, Strip
from pantolink.models.numerics.hht import Damping
from support.lines import preset_line, strips_at

PLANAR = Kinematics(lateral=False, stretching=False, axial=False)


def catenary(preset, **options):
    twin = {"contact_wire__count": 2, "steady_arm__stop": 0.01, "overlaps": [{"span": 2}]}
    name, changes = ("benchmark", twin) if preset == "twin" else (preset, {})
    line = preset_line(name, 3, element_length=1.0, **changes)
    law = ContactLaw(5e4, friction=0.2, spread=0.8)
    strips = Strip("a", 1.2, spatial=True), Strip("b", 1.2)
    return replace(Catenary(line, Damping(0.01, 1e-4), -0.05, 1.0, law, strips), **options)


def inputs(time, stations):
    """Two strips in one segment that press hard enough to slacken droppers, and a varying wind."""
    strips = strips_at(30 + 60 * time + np.array([0.0, -0.6]), 0.06 + 0.03 * np.sin(9 * time))
    strips[:, contact.STRIP_VX] = 60.0
    return strips, 3 * np.sin(7 * time + np.arange(2.0 * stations)).reshape(-1, 2)


def readings(model, stations):
    velocities = np.zeros((stations, 2))
    if stations:
        model.station_velocities(velocities)
    parts = model.touching, 1e3 * model.uplifts, model.slack_counts, 1e3 * velocities
    return np.concatenate([part.ravel() for part in parts])


@pytest.mark.parametrize(
    ("preset", "options"),
    [
        ("benchmark", {}),
        ("benchmark", {"kinematics": PLANAR}),
        ("stitched", {"wind_stations": 5}),
        ("compound", {"kinematics": PLANAR, "wind_stations": 3}),
        ("trolley", {}),
        ("twin", {"wind_stations": 3}),
    ],
)
def test_the_streamed_line_steps_as_the_plain_one_through_changes_of_step(preset, options):
    data = catenary(preset, **options)
    stations, histories = data.wind_stations * len(data.line.roles), []
    for model in LineDynamics(data, PlainRun), LineDynamics(data):
        model.settle(*inputs(0.0, stations))
        time, history = 0.0, [readings(model, stations)]
        for step in [2e-3] * 100 + [1e-3, 2e-3, 1e-3] * 40:
            model.advance(step, *inputs(time := time + step, stations))
            history.append(readings(model, stations))
        histories.append(history)
    assert model.slack_counts[1] > 0 or preset in ("trolley", "twin")
    np.testing.assert_allclose(histories[1], histories[0], atol=1e-6)


@settings(max_examples=25)
@example("stitched", 20, 1.0)  # where an idle lane lies at the root of the elimination tree
@given(
    st.sampled_from(["benchmark", "stitched", "compound", "trolley", "danish", "en50318-2002"]),
    st.integers(2, 7),
    st.floats(0.3, 8.0),
)
def test_they_agree_on_any_mesh(preset, spans, element_length):
    data = catenary(preset, line=preset_line(preset, spans, element_length=element_length))
    found = []
    for model in LineDynamics(data, PlainRun), LineDynamics(data):
        model.settle(*inputs(0.0, 0))
        for step in range(1, 6):
            model.advance(4e-3, *inputs(4e-3 * step, 0))
        found.append(model.runs[0].whole_motion()[0])
    np.testing.assert_allclose(*found, atol=1e-9)


def test_a_repeated_step_solves_the_line_once_and_leaves_saved_states_whole(monkeypatch):
    data, begun = catenary("benchmark"), []
    straight, repeating = LineDynamics(data), LineDynamics(data)
    begin = repeating.runs[0]._begin
    monkeypatch.setattr(repeating.runs[0], "_begin", lambda *given: begun.append(begin(*given)))
    for model in straight, repeating:
        model.settle(*inputs(0.0, 0))
    first, times = repeating.save(), 1e-3 * np.arange(1, 60)
    for time in times:
        straight.advance(1e-3, *inputs(time, 0))
        saved = repeating.save()
        repeating.advance(1e-3, *inputs(time + 0.2, 0))
        repeating.restore(saved)
        repeating.advance(1e-3, *inputs(time, 0))
    assert len(begun) == len(times)
    np.testing.assert_array_equal(readings(repeating, 0), readings(straight, 0))
    repeating.restore(first)
    for time in times:
        repeating.advance(1e-3, *inputs(time, 0))
    np.testing.assert_array_equal(readings(repeating, 0), readings(straight, 0))


def test_looking_at_the_wires_between_repeated_steps_changes_nothing():
    model = LineDynamics(catenary("benchmark", wind_stations=2))
    model.settle(*inputs(0.0, 4))
    model.advance(1e-3, *inputs(1e-3, 4))
    saved, found = model.save(), []
    for _ in range(3):
        model.restore(saved)
        readings(model, 4)
        model.advance(1e-3, *inputs(2e-3, 4))
        found.append(readings(model, 4))
    np.testing.assert_array_equal(found[1:], found[:2])
