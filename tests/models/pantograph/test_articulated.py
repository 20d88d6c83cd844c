import numpy as np
import pytest

from pantolink.models.multibody.system import joint_gap
from pantolink.models.pantograph import identification
from pantolink.models.pantograph import interface as port
from pantolink.orchestrator.scenario.loading import load_pantograph
from support.pantographs import Rig, cx_frame_mass, cx_weight_at_head, pantograph

CX_MASS = 32.18 + 3.1 + 15.6 + 1.15 + 1.51 + 9.5


def test_the_cx_has_the_published_weight_and_mass_at_its_head():
    assert cx_weight_at_head() == pytest.approx(306.5, rel=0.005)
    assert cx_frame_mass() == pytest.approx(15.6, rel=0.02)


@pytest.mark.parametrize("height", [1.25, 1.8])
def test_it_assembles_at_the_wires_height_and_stays_there(height):
    rig = Rig({"preset": "cx", "height": height})
    rig.advance(2.0)
    assert rig.model.motion.work.markers[rig.model.fittings.centres[0], 2] == pytest.approx(height)
    assert (rig.height, *rig.ports.reaction) == pytest.approx([0.0] * 7, abs=1e-5)


def test_a_wire_off_centre_rolls_the_head_against_its_two_springs():
    rig = Rig("cx", force=100.0, y=0.2)
    roll = -100.0 * 0.2 / (2 * 3600 * 0.34**2)
    assert rig.ports.strips[0, port.ROLL] == pytest.approx(roll, rel=0.01)
    assert rig.ports.reaction[3] == pytest.approx(-100.0 * 0.2, rel=0.01)


@pytest.mark.parametrize(
    ("axis", "column", "expected"),
    [
        (port.BASE_X, port.STRIP_DX, 1.0),
        (port.BASE_Y, port.STRIP_Y, 1.0),
        (port.BASE_ROLL, port.STRIP_Y, -1.52),
        (port.BASE_ROLL, port.ROLL, 1.0),
        (port.BASE_PITCH, port.STRIP_DX, 1.52),
        (port.BASE_YAW, port.STRIP_Y, 0.55),
    ],
)
def test_the_strip_follows_the_roof(axis, column, expected):
    rig = Rig("cx")
    rig.ports.base[axis, 0] = 1e-3
    rig.settle()
    assert rig.ports.strips[0, column] == pytest.approx(1e-3 * expected, rel=0.1)


def test_a_roof_that_accelerates_sideways_feels_the_whole_mass():
    rig = Rig("cx")
    rig.ports.base[port.BASE_Y, 2] = 2.0
    rig.advance(0.1)
    assert rig.ports.reaction[1] == pytest.approx(-2.0 * CX_MASS, rel=1e-3)


def shaken(model):
    rig, heights = Rig(model, force=150.0), []
    for time in np.arange(2000) * 1e-3:
        push = 150 + 80 * np.sin(60 * time) + 3000 * rig.height
        rig.ports.contact[0, [port.FORCE, port.CONTACT_Y]] = push, 0.2 * np.sin(5 * time)
        rig.advance(1e-3)
        heights.append(rig.height)
    assert joint_gap(rig.model.motion) < 1e-8
    return np.array(heights)


@pytest.mark.parametrize(("preset", "body"), [("arm", "upper_arm"), ("head", "head")])
def test_a_flexible_body_tends_to_the_rigid_one_as_it_stiffens(preset, body):
    (beam,) = load_pantograph(f"cx-flexible-{preset}")[0].bodies[body].flexible.beams
    rigid, differences = shaken("cx"), []
    for factor in 1, 1e4:
        stiffer = {k: factor * getattr(beam, k) for k in ("EA", "GJ", "EI_vertical", "EI_lateral")}
        bodies = {body: {"flexible": {"beams": [beam.model_dump() | stiffer]}}}
        heights = shaken({"preset": f"cx-flexible-{preset}", "bodies": bodies})
        differences.append(np.abs(heights - rigid).max() / np.ptp(rigid))
    assert differences[1] < min(1e-5, differences[0] / 1e3)


def test_the_linearised_response_is_that_of_the_stepped_mechanism():
    index = np.searchsorted(identification.FREQUENCIES, 3.0)
    expected = identification.receptances(pantograph("cx").articulated, 0.0)[0][index]
    rig, period = Rig("cx"), 1 / identification.FREQUENCIES[index]
    phases, speeds = 2 * np.pi * np.arange(1, 400 * 30 + 1) / 400, []
    for phase in phases:
        rig.ports.contact[0, port.FORCE] = -np.sin(phase)
        rig.advance(period / 400, period / 400)
        speeds.append(rig.ports.head[1])
    measured = np.mean((speeds * np.exp(-1j * phases))[-400:]) * period / np.pi
    assert measured == pytest.approx(expected, rel=0.01)
