"""The droppers' loads and the wire's curvature, against closed forms and fine meshes."""

from dataclasses import replace

import numpy as np
import pytest

from pantolink.models.catenary.contact import strips as contact
from pantolink.models.catenary.contact.law import ContactLaw
from pantolink.models.catenary.design.equipment import Wire
from pantolink.models.catenary.dynamics import gauges
from pantolink.models.catenary.dynamics.kinematics import Kinematics
from pantolink.models.catenary.dynamics.line import LineDynamics
from pantolink.models.catenary.dynamics.plain import Catenary, Strip
from pantolink.models.catenary.structure import assembly
from pantolink.models.numerics.hht import Damping
from support.lines import NO_WIND, CoreLine, fitted_order, preset_line, single_wire, strips_at

WIRE = Wire(tension=22e3, mass=1.35, axial_stiffness=16.5e6, bending_stiffness=195.0)
# So soft that 200 m of overlap are a steady 200 N.
STEADY = ContactLaw(1.0)


def gauged(line, law=STEADY, strips=1, **options):
    collectors = (Strip("front", 1.2),) * strips
    asked = {"is_gauged": True, "by_wire": True}
    return Catenary(line, Damping(), -0.05, 1.0, law, collectors, **asked, **options)


def kink(force, speed=0.0):
    return force / (2 * np.sqrt(WIRE.bending_stiffness * (WIRE.tension - WIRE.mass * speed**2)))


def static_error(length, x=10.0):
    model = CoreLine(gauged(single_wire(WIRE, 20.0, length), transition=1.0))
    model.settle(strips_at(x, 200.0), NO_WIND)
    curvature, place = max(model.ports.bending.tolist())
    assert place == x
    return curvature / kink(model.touching[0, contact.FORCE]) - 1


@pytest.mark.parametrize("length", [2.0, 0.5, 0.125])
@pytest.mark.parametrize("x", [10.0, 10.06, 10.25])
def test_a_standing_load_bends_a_tensioned_beam_as_the_closed_form_on_any_mesh(length, x):
    assert abs(static_error(length, x)) < 0.025


def test_the_curvature_converges_as_the_elements_resolve_the_kink():
    lengths = np.array([0.025, 0.0125, 0.00625])
    errors = np.array([static_error(own, 10 + own / 2) for own in lengths])
    assert fitted_order(lengths[1:], np.abs(np.diff(errors))) == pytest.approx(1, abs=0.1)
    # The closed form leaves out that the wire is stretched, by 0.13%.
    assert abs(2 * errors[-1] - errors[-2]) < 3e-3


@pytest.mark.parametrize(("length", "speed"), [(0.5, 50.0), (0.5, 88.9), (0.125, 88.9)])
def test_a_moving_load_bends_it_more_as_the_closed_form_says(length, speed):
    model, size = CoreLine(gauged(single_wire(WIRE, 200.0, length), transition=1.0)), length / 500
    model.settle(strips_at(80.0, -5.0), NO_WIND)
    for time in size * np.arange(1, round(30 / speed / size)):
        # The load comes on smoothly, and the run ends before its waves are back.
        strips = strips_at(80 + speed * time, 200 * np.sin(np.pi / 2 * min(time / 0.2, 1)) ** 2)
        strips[:, contact.STRIP_VX] = speed
        model.advance(size, strips, NO_WIND)
    force = model.touching[0, contact.FORCE]
    assert model.ports.bending[1, gauges.CURVATURE] == pytest.approx(kink(force, speed), rel=0.03)


def pressed(length):
    """A strip that lifts the wire off some droppers: the core, and the plain model's run."""
    data = gauged(preset_line("benchmark", 2, element_length=length), transition=1.0)
    models = CoreLine(data), LineDynamics(data)
    for model in models:
        model.settle(strips_at(26.0, 250.0), NO_WIND)
    return data.line.runs[0], models[0].ports, models[1].runs[0].motion.u


def test_kinks_at_the_clamps_are_those_of_a_mesh_that_resolves_them():
    run, _, u = pressed(0.04)
    wire = run.contact_wires[0]
    x, h = run.x(wire), run.network.cables.length[wire.elements, None]

    def curvatures(coordinates):
        """In the vertical plane, at the start of each element."""
        q = coordinates[run.nodes(wire)]
        first = q[:-1, 3:]
        second = 6 * np.diff(q[:, :3], axis=0) / h**2 - (4 * first + 2 * q[1:, 3:]) / h
        return np.cross(first, second)[:, 1] / np.linalg.norm(first, axis=1) ** 3

    fine = np.abs(curvatures(run.network.coordinates + u) - curvatures(run.network.coordinates))
    found = pressed(0.5)[1].bending
    assert found[0, gauges.CURVATURE_X] == 26 and found[1:3, gauges.CURVATURE_X] == pytest.approx(
        [50.5, 59.5]
    )
    for curvature, place in found[1:3]:
        assert curvature == pytest.approx(fine[np.abs(x[:-1] - place).argmin()], rel=0.03)


def test_a_droppers_force_and_compression_follow_from_how_far_its_ends_have_moved():
    run, ports, u = pressed(1.0)
    bars, network = run.dropper_bars, run.network
    gradients = assembly.bar_geometry(network)[1][bars]
    stiffness = network.bars.stiffness[bars]
    stretch = run.dropper_forces / stiffness + (gradients * u[network.bars.nodes[bars]]).sum((1, 2))
    assert (stretch < 0).any()
    assert ports.droppers[:, gauges.PULL] == pytest.approx(stiffness * stretch.clip(0), abs=1e-6)
    assert ports.droppers[:, gauges.COMPRESSION] == pytest.approx((-stretch).clip(0), abs=1e-10)


def swept(data):
    """Two strips that press hard run through the line."""
    model, history = CoreLine(data), []
    model.settle(strips_at([40.0, 39.4], 0.0), NO_WIND)
    for time in 2e-3 * np.arange(1, 500):
        strips = strips_at(40 + 60 * time - np.array([0.0, 0.6]), 0.06 * min(5 * time, 1))
        strips[:, contact.STRIP_VX] = 60.0
        model.advance(2e-3, strips, NO_WIND)
        history.append([own.copy() for own in (model.touching, model.ports.channels)])
        history[-1].append(model.ports.droppers[:, gauges.PULL].copy())
    return model.ports, *map(np.array, zip(*history, strict=True))


def overlap(**changes):
    line = preset_line("benchmark", 3, element_length=1.0, overlaps=[{"span": 2}], **changes)
    return gauged(line, ContactLaw(5e4, spread=0.8), strips=2)


def test_gauges_change_nothing_and_agree_with_the_lines_own_count_and_force():
    ports, touching, channels, pulls = swept(data := overlap())
    plain, unwatched, none, _ = swept(replace(data, is_gauged=False, by_wire=False))
    assert touching == pytest.approx(unwatched, abs=1e-6)
    assert not (none.size or plain.droppers.size or plain.bending.size)
    assert ports.droppers[:, gauges.SLACKENINGS].sum() == ports.slack[1] > 10
    assert (ports.droppers[:, gauges.PEAK_PULL] >= pulls.max(axis=0)).all()
    forces = channels[:, :, 0].reshape(-1, 2, 2)
    assert forces.sum(axis=2) == pytest.approx(touching[:, :, contact.FORCE])
    assert (forces.min(axis=2) > 0).any()
    assert not forces[0, :, 1].any() and not forces[-1, :, 0].any()


def test_slackenings_count_only_near_the_train():
    data = overlap()
    ports, touching, _, pulls = swept(replace(data, counted_within=4.0))
    x = np.concatenate([run.dropper_x for run in data.line.runs])
    front, rear = touching[1:, :, contact.POINT_X].T[:, :, None]
    slackens, is_near = (pulls[1:] == 0) & (pulls[:-1] > 0), (x <= front + 4) & (x >= rear - 4)
    assert (ports.droppers[:, gauges.SLACKENINGS] == (slackens & is_near).sum(axis=0)).all()
    assert 0 < (slackens & is_near).sum() < slackens.sum()


@pytest.mark.long
def test_the_nonlinear_and_the_planar_line_give_the_figures_of_the_linear_one():
    data = overlap(contact_wire__count=2)
    linear = swept(data)[0]
    for kinematics in Kinematics(nonlinear=True), Kinematics(False, False, False, False):
        other = swept(replace(data, kinematics=kinematics))[0]
        for name, column in ("droppers", gauges.PEAK_PULL), ("bending", gauges.CURVATURE):
            found, expected = (getattr(own, name)[:, column] for own in (other, linear))
            assert found.max() == pytest.approx(expected.max(), rel=0.1)
            assert found.mean() == pytest.approx(expected.mean(), rel=0.1)
