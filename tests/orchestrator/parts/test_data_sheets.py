"""A lumped pantograph as a data sheet gives it."""

import numpy as np
import pytest

from pantolink.fmus.data import decode, encode
from pantolink.models.pantograph import interface as port
from pantolink.models.pantograph.kinds import Pantograph
from pantolink.orchestrator import InputError, check, run
from support.pantographs import Rig, pantograph
from support.scenarios import SHORT

CHAIN = {"masses": [7, 9, 6], "springs": [7000, 15000, 0], "dampers": [40, 1, 90]}
UNEVEN = CHAIN | {"masses": [[4, 3], 9, 6], "springs": [[4500, 2500], 15000, 0]}


def front(model):
    return SHORT | {"pantographs.front": {"model": model, "uplift_force": 70}}


def start(model, **changes):
    signals = run("benchmark", overrides=front(model) | {"duration": 0.005} | changes).signals
    return {name: values[0] for name, values in signals.items()}


@pytest.mark.parametrize(
    ("coefficient", "changes", "lift"),
    [
        ("0.00097 N/(km/h)²", {}, 0.00097 * 300**2),
        (["0.0002 N/(km/h)^2", 0, 0.005], {"speed": "180 km/h"}, 0.0002 * 180**2 + 0.005 * 50**2),
        (0.01, {"speed": 60, "wind": {"speed": 10, "yaw": 0, "density": 1.0}}, 49 / 1.225),
    ],
)
def test_a_coefficient_lifts_by_the_square_of_the_air_speed(coefficient, changes, lift):
    found = start(CHAIN | {"aerodynamics": {"coefficient": coefficient}}, **changes)
    assert found["front.contact_force"] == pytest.approx(70 + lift, rel=1e-4)


def test_a_coefficient_takes_the_place_of_a_presets_lift():
    found = start({"preset": "gpu-25kv", "aerodynamics": {"coefficient": 0.0036}}, speed=50)
    assert found["front.contact_force"] == pytest.approx(79, rel=1e-4)


def test_strips_share_the_force_by_their_springs_and_keep_their_own_lift():
    air = {"aerodynamics": {"coefficient": [[0.0, 0.004], 0, 0]}}
    # Well before the line the wire is rigid and level, so that only the contact gives way.
    changes = {"speed": 50, "pantographs.front.offset": 20}
    found, contact = start(UNEVEN | air, **changes), 50e3
    springs, lifts = np.array([4500, 2500]), np.array([0, 10])
    shares = contact / (contact + springs)
    travel = (80 - shares @ lifts) / (shares @ springs)
    forces = [found[f"front.strip_force[{strip}]"] for strip in (1, 2)]
    np.testing.assert_allclose(forces, shares * (springs * travel + lifts), rtol=1e-4)


def test_each_strip_rings_at_its_own_frequency():
    held = {"masses": [[4, 3], 1e6], "springs": [[4500, 2500], 1e9], "dampers": [0, 0]}
    rig = Rig(held)
    rig.ports.contact[:, port.FORCE] = 10.0
    rig.advance(0.2, 1e-4)
    masses, springs = np.array([4, 3]), np.array([4500, 2500])
    exact = -10 / springs * (1 - np.cos(np.sqrt(springs / masses) * 0.2))
    np.testing.assert_allclose(rig.ports.strips[:, port.STRIP_Z], exact, atol=1e-6)


def test_equal_strips_are_the_same_listed_or_divided():
    laws = {
        "springs": [{"table": [[-0.02, -200], [0, 0], [0.02, 100]]}, 15000, 0],
        "dampers": [{"extension": 10, "compression": 60}, 1, 90],
        "friction": [4, 0, 3],
        "stops": [{"min": -0.012, "damping": 100}, None, None],
        "roll": {"inertia": 1, "spring_spacing": 0.7},
    }
    heights = []
    for head in {"strips": {"count": 2}}, {"masses": [[3.5, 3.5], 9, 6]}:
        rig = Rig(CHAIN | laws | head, force=100.0, y=0.1)
        rig.ports.contact[0, port.FORCE] += 80
        rig.advance(0.1)
        heights.append(rig.ports.strips[:, [port.STRIP_Z, port.ROLL]])
    np.testing.assert_allclose(*heights, rtol=1e-8)


def test_data_that_were_stored_without_heads_still_load():
    data = pantograph(CHAIN)
    assert decode(Pantograph, encode(data).replace(', "heads": []', "", 1)) == data
    assert '"heads": []' in encode(data)
    assert decode(Pantograph, encode(pantograph(UNEVEN))) == pantograph(UNEVEN)


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"masses": [7, [4, 5], 6]}, r"masses\[1\] is a list, but only the head"),
        ({"masses": [[4, -3], 9, 6]}, r"masses\[0\]\[1\] is -3 kg"),
        (
            UNEVEN | {"dampers": [[1, 2, 3], 1, 9]},
            r"dampers\[0\] has 3 values, but strips.count is 2",
        ),
        ({"springs": [[4000, 0], 9000, 0]}, r"springs\[0\] is 0 N/m"),
        ({"strips": {"length": [1.0, 1.2]}}, "length has 2 values, but the count is 1"),
        ({"aerodynamics": {"coefficient": "5 N"}}, "aerodynamics.coefficient is"),
        ({"aerodynamics": {"coefficient": [0.01]}}, "coefficient has 1 values, but there are 3"),
        ({"aerodynamics": {"coefficient": 0.01, "lift_areas": [0, 0, 1]}}, "both given"),
    ],
)
def test_a_faulty_data_sheet_is_refused_at_its_key(changes, error):
    with pytest.raises(InputError, match=error):
        check("benchmark", front(CHAIN | changes))
