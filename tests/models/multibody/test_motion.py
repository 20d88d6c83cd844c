from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from pantolink.models.errors import DesignError
from pantolink.models.force_laws import ForceLaw
from pantolink.models.multibody import equations
from pantolink.models.multibody.design import Attachment, Body, Coordinate, Element, Mechanism
from pantolink.models.multibody.system import joint_gap
from support import mechanisms
from support.lines import fitted_order
from support.mechanisms import G, energy, four_bar, joint, released, under_gravity

ORIGIN = 0.0, 0.0, 0.0
BLOCK = Body("block", 2.0, ORIGIN, np.diag([0.1, 0.2, 0.3]))


@pytest.mark.parametrize("error", [mechanisms.pendulum_error, mechanisms.four_bar_error])
def test_a_linkage_converges_to_its_independent_solution_with_order_two(error):
    steps = [4e-3, 2e-3, 1e-3]
    errors = [error(step) for step in steps]
    assert fitted_order(steps, errors) == pytest.approx(2, abs=0.1)
    assert errors[-1] < 1e-4


def test_an_undamped_four_bar_keeps_its_energy_and_its_loop_closed():
    start, end = (released(four_bar(), 2.5e-4, duration) for duration in (0, 9.5))
    assert len(end.unknowns) - end.size == 4 * 5 - 3
    assert energy(end, four_bar()) == pytest.approx(energy(start, four_bar()), rel=1e-4)
    assert joint_gap(end.motion) < 1e-10


def test_a_lopsided_body_on_a_ball_joint_tumbles_as_eulers_equations_say():
    centre = np.array([0.3, 0.2, 0.1])
    body = replace(BLOCK, centre=tuple(centre))
    inertia = body.inertia + 2.0 * (centre @ centre * np.eye(3) - np.outer(centre, centre))

    def rates(_, state):
        spin, rotation = state[:3], state[3:].reshape(3, 3)
        moment = np.cross(centre, -2.0 * G * rotation[2]) - np.cross(spin, inertia @ spin)
        return [*np.linalg.solve(inertia, moment), *np.cross(rotation, spin).ravel()]

    final = solve_ivp(rates, (0, 2), [0, 0, 0, *np.eye(3).ravel()], rtol=1e-11, atol=1e-11).y[
        3:, -1
    ]
    system = released(Mechanism((body,), (joint("spherical", "base", "block", ORIGIN),)), 5e-4, 2)
    pose = system.configuration.pose[0]
    np.testing.assert_allclose(pose[:3], final.reshape(3, 3) @ centre, atol=1e-4)


@pytest.mark.parametrize("kind", ["prismatic", "revolute-prismatic"])
def test_a_block_slides_down_a_slope_against_its_friction(kind):
    slope, ends = np.array([0.6, 0.0, -0.8]), (Attachment(b, ORIGIN) for b in ("base", "block"))
    rubbing = Element("rub", Coordinate("travel", *ends, tuple(slope)), ForceLaw(friction=5.0))
    guide = joint(kind, "base", "block", ORIGIN, direction=tuple(slope))
    system = released(Mechanism((BLOCK,), (guide,), (rubbing,)), 1e-4, 1.0)
    np.testing.assert_allclose(system.unknowns[:3], (0.8 * G - 5.0 / 2.0) * slope, atol=1e-3)


def test_on_a_spinning_base_a_free_body_goes_straight_in_the_world():
    system, _ = under_gravity(
        Mechanism((replace(BLOCK, centre=(1.0, 0.0, 0.0)),), ()), Attachment("block", ORIGIN)
    )
    system.work.field[:] = 0.0
    system.work.field[equations.BASE_SPIN + 2] = 2.0
    system.release()
    for _ in range(1000):
        system.advance(1e-3)
    x, y = system.configuration.pose[0, :2]
    assert complex(x, y) * np.exp(2j) == pytest.approx(1 + 2j, abs=1e-4)


def test_a_loop_given_open_closes_itself_unless_it_is_too_short():
    def with_last_hinge_at(x):
        *others, last = four_bar().joints
        moved = replace(last, second=Attachment("base", (x, 0.0, 0.0)))
        return released(replace(four_bar(), joints=(*others, moved)), 1e-3, 0)

    assert joint_gap(with_last_hinge_at(1.3).motion) < 1e-9
    with pytest.raises(DesignError, match="cannot be assembled"):
        with_last_hinge_at(5.0)
