from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pantolink.models.catenary.contact import strips as contact
from pantolink.models.catenary.contact.law import ContactLaw
from pantolink.models.catenary.dynamics.kinematics import Kinematics
from pantolink.models.catenary.dynamics.line import LineDynamics
from pantolink.models.catenary.dynamics.line_state import VIEW_POINTS
from pantolink.models.catenary.dynamics.plain import Catenary, Strip
from pantolink.models.numerics.hht import Damping
from support.lines import CoreLine, preset_line, strips_at

PLANAR = Kinematics(lateral=False, stretching=False, axial=False)


def catenary(preset, **options):
    twin = {"contact_wire__count": 2, "steady_arm__stop": 0.01, "overlaps": [{"span": 2}]}
    variants = {"twin": twin, "rigid": {"droppers__rigid": True, "droppers__EA": None}}
    name, changes = ("benchmark", variants[preset]) if preset in variants else (preset, {})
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
        ("twin", {"wind_stations": 3, "is_bdf2": True}),
        ("rigid", {"kinematics": PLANAR, "is_bdf2": True}),
    ],
)
def test_the_core_steps_as_the_plain_one_through_changes_of_step(preset, options):
    data = catenary(preset, **options)
    stations, histories = data.wind_stations * len(data.line.roles), []
    for model in LineDynamics(data), CoreLine(data):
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
    for model in LineDynamics(data), CoreLine(data):
        model.settle(*inputs(0.0, 0))
        for step in range(1, 6):
            model.advance(4e-3, *inputs(4e-3 * step, 0))
        found.append(model)
    plain, run, x = found[0].runs[0], data.line.runs[0], np.linspace(20.0, 40.0, VIEW_POINTS)
    rises = [np.interp(x, run.x(wire), plain.motion.u[run.nodes(wire), 2]) for wire in run.wires]
    np.testing.assert_allclose(found[1].rises(20.0, 40.0), rises, atol=1e-9)


@pytest.mark.parametrize(
    ("preset", "stations", "is_bdf2"),
    [("benchmark", 0, False), ("benchmark", 2, False), ("rigid", 0, True)],
)
def test_going_back_repeating_and_looking_change_nothing(preset, stations, is_bdf2):
    data, count = catenary(preset, wind_stations=stations, is_bdf2=is_bdf2), 2 * stations
    straight, repeating = CoreLine(data), CoreLine(data)
    for model in straight, repeating:
        model.settle(*inputs(0.0, count))
    first, times = repeating.save(), 1e-3 * np.arange(1, 60)
    for number, time in enumerate(times):
        straight.advance(1e-3, *inputs(time, count))
        saved = repeating.save()
        for size in [1e-3, 1e-3, 2e-3][: number % 4]:
            repeating.advance(size, *inputs(time + 0.2, count))
            repeating.restore(saved)
            repeating.rises(20.0, 40.0)
        repeating.advance(1e-3, *inputs(time, count))
    np.testing.assert_array_equal(readings(repeating, count), readings(straight, count))
    repeating.restore(first)
    for time in times:
        repeating.advance(1e-3, *inputs(time, count))
    np.testing.assert_array_equal(readings(repeating, count), readings(straight, count))


def test_more_sizes_of_step_than_are_kept_give_the_plain_results():
    data, found = catenary("benchmark", line=preset_line("benchmark", 2, element_length=3.0)), []
    for model in LineDynamics(data), CoreLine(data):
        model.settle(*inputs(time := 0.0, 0))
        for step in 1e-4 * np.tile(np.arange(5, 20), 2):
            model.advance(step, *inputs(time := time + step, 0))
        found.append(readings(model, 0))
    np.testing.assert_allclose(*found, atol=1e-6)
