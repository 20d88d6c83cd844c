"""Twin wires, rails, overlaps, crossovers, insulators and supports, against closed forms."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import eigh

from pantolink.models.catenary.contact import strips as contact
from pantolink.models.catenary.contact.law import ContactLaw
from pantolink.models.catenary.contact.track_frame import wire_heights, wire_points
from pantolink.models.catenary.dynamics.line import LineDynamics
from pantolink.models.catenary.dynamics.plain import Catenary, Strip
from pantolink.models.catenary.dynamics.reach import Coverage
from pantolink.models.catenary.statics.construction import build_line, build_run
from pantolink.models.catenary.statics.support_loads import in_wind, support_loads
from pantolink.models.catenary.structure import assembly
from pantolink.models.catenary.structure.network import X, Y, Z
from pantolink.models.constants import GRAVITY
from pantolink.models.numerics.hht import Damping
from pantolink.orchestrator.scenario.origin import Problem
from support.lines import NO_WIND, benchmark_design, dynamics, imbalance, pushed, strips_at
from support.random_lines import design_of

HALVES = {"count": 2, "tension": 11e3, "mass": 0.675, "EA": 7.5e6, "EI": 97.5}
RAIL = {"span_length": 8.0, "conductor_rail": {"mass": 7.1, "EI": 2.7e5}}


def coarse(spans, **changes):
    line = build_line(benchmark_design(spans, element_length=1.5, **changes))
    assert max(imbalance(run.network) for run in line.runs) < 1e-3
    return line


def arm_forces(run):
    along = assembly.bar_geometry(run.network)[1][run.arms.bars, 1, :3]
    return assembly.bar_tensions(run.network)[run.arms.bars, None] * along


def swept(line, places, step, height, law):
    """The forces and the wire's heights under a strip that passes at a fixed height."""
    model = LineDynamics(Catenary(line, Damping(0.5, 2e-4), 0.0, 1.0, law, (Strip("a", 1.2),)))
    model.settle(strips_at(places[0], height), NO_WIND)
    found = []
    for x in places[1:]:
        model.advance(step, strips_at(x, height), NO_WIND)
        found.append(model.touching[0, [contact.FORCE, contact.POINT_Z]])
    return np.transpose(found)


def test_two_half_wires_on_shared_droppers_are_one_whole_wire():
    whole, twins, x = coarse(4), coarse(4, contact_wire=HALVES), np.arange(60, 160, 0.12)
    one, two = (swept(line, x, 2e-3, 0.01, ContactLaw(5e4))[0] for line in (whole, twins))
    assert np.std(two - one) < 0.01 * np.std(one)
    np.testing.assert_allclose(twins.dropper_lengths(), whole.dropper_lengths(), atol=5e-4)


def test_an_alternate_dropper_carries_twice_the_length_of_its_own_wire():
    keys = {"holds": "alternate", "positions": list(range(5, 51, 5)), "presag": 0}
    changes = {f"droppers__{key}": value for key, value in keys.items()}
    run = coarse(3, contact_wire=HALVES, **changes).runs[0]
    carried = GRAVITY * (0.675 * 10 + 0.165 + 0.117 * run.dropper_lengths[14:16] / 2)
    assert run.dropper_forces[14:16] == pytest.approx(carried, rel=0.01)


def test_a_rail_sags_as_a_clamped_beam_between_level_supports():
    line = build_line(design_of(RAIL | {"spans": 14, "support": {"stiffness": 6e4, "mass": 7}}))
    sag = GRAVITY * 7.1 * 8**4 / (384 * 2.7e5)
    assert wire_heights(line, np.array([56.0, 60.0])) == pytest.approx([0, -sag], abs=0.002 * sag)


def test_a_moving_force_lifts_a_rail_with_joints_as_a_sum_of_sine_modes_says():
    rail = RAIL["conductor_rail"] | {"joints": {"mass": 3.0}}
    keys = RAIL | {"spans": 5, "conductor_rail": rail, "support": {"stiffness": 6e4, "mass": 7}}
    line, speed, step = build_line(design_of(keys)), 40.0, 5e-4
    waves, x = np.pi * np.arange(1, 31) / 40, np.arange(9.0, 31.0, speed * step)
    supports, joints = (
        np.sin(np.outer([8, 16, 24, 32], waves)),
        np.sin(np.outer([12, 24, 36], waves)),
    )
    mass = 7.1 * 20 * np.eye(30) + 7 * supports.T @ supports + 3 * joints.T @ joints
    squares, shapes = eigh(np.diag(2.7e5 * 20 * waves**4) + 6e4 * supports.T @ supports, mass)

    def at(place):
        return np.sin(np.multiply.outer(place, waves)) @ shapes

    def rates(time, state):
        q, v = state.reshape(2, -1)
        return np.append(v, 100 * at(9 + speed * time) - (0.5 + 2e-4 * squares) * v - squares * q)

    times, start = (x[1:] - 9) / speed, np.append(100 * at(9.0) / squares, np.zeros(30))
    modal = solve_ivp(rates, (0, times[-1]), start, t_eval=times, rtol=1e-6, atol=1e-9).y[:30]
    exact = (at(x[1:]) * modal.T).sum(axis=1)
    # A very soft spring from far above presses with a constant force.
    ours = swept(line, x, step, 1e6, ContactLaw(1e-4))[1] - wire_heights(line, x[1:])
    assert np.abs(ours - exact).max() < 0.01 * exact.max()


@pytest.mark.parametrize("spans", [3, 4, 5])
def test_a_lifted_wire_sheds_its_droppers_and_hangs_as_a_parabola(spans):
    line = coarse(spans + 4, overlaps=[{"span": 3, "spans": spans, "lift": 0.6}])
    leaving, coming = line.runs
    assert (leaving.supports.x[-1], coming.supports.x[0]) == (55 * (2 + spans), 110)
    assert min(run.dropper_forces.min() for run in line.runs) > 0
    x = leaving.supports.x[-2] - np.array([0.0, 6, 14, 22])
    z = wire_points(leaving, leaving.wires[0], x)[:, Z]
    assert z[0] == pytest.approx(0.6)
    if spans < 5:
        assert np.diff(z[1:], 2)[0] / 8**2 == pytest.approx(GRAVITY * 1.35 / 22e3, rel=0.01)
    model, shares = dynamics(line, 1), []
    for place in 160.0, 110 + 27.5 * spans, 60 + 55.0 * spans:
        total = pushed(model, place, wire_heights(line, np.array([place]))[0] + 0.04)[0]
        shares.append(model.contacts[0, contact.FORCE] / total)
    assert shares == pytest.approx([1.0, 0.5, 0.0], abs=0.05)


def test_each_run_has_its_own_equipment_and_can_be_built_alone():
    keys = {
        "equipment": {
            "twin": {"contact_wire": HALVES | {"tension": 13e3}, "droppers": {"presag": 0}}
        }
    }
    keys["overlaps"] = [{"span": 3, "spans": 3, "equipment": "twin"}]
    design = benchmark_design(7, element_length=1.5, **keys)
    first, second = build_line(design).runs
    assert [run.pulls(0).mean() for run in (first, second)] == pytest.approx(
        [22e3, 13e3], rel=0.005
    )
    alone = build_run(design.runs[1], design.track)
    np.testing.assert_array_equal(alone.network.coordinates, second.network.coordinates)


def test_a_crossovers_wire_leaves_over_the_horn_while_the_lines_own_carries_the_strip():
    line = coarse(7, crossovers=[{"mast": 3, "height": 0.0}])
    model, plain = dynamics(line, 1), dynamics(coarse(7), 1)
    assert pushed(model, 165.0, 0.03)[0] == pytest.approx(
        2 * pushed(plain, 165.0, 0.03)[0], rel=0.1
    )
    assert pushed(model, 215.0, 0.03) == pytest.approx(pushed(plain, 215.0, 0.03))
    assert model.contacts[1, contact.POINT_Y] == pytest.approx(50 * 0.025, abs=0.01)
    assert abs(model.aside[0]) < 0.2


@pytest.mark.parametrize("hangers", [False, True])
def test_the_droppers_are_cut_to_carry_an_insulator_at_the_designed_height(hangers):
    part = {"position": 82.5, "mass": 15, "length": 2, "hangers": hangers}
    plain, line = coarse(3, droppers__mass=0), coarse(3, droppers__mass=0, insulators=[part])
    added = line.runs[0].dropper_forces.sum() - plain.runs[0].dropper_forces.sum()
    assert added == pytest.approx(GRAVITY * (15 - 2 * 1.35 + 0.165 * hangers), rel=0.005)
    assert wire_heights(line, np.array([82.5])) == pytest.approx(-0.055, abs=2e-3 * hangers + 1e-9)
    if not hangers:
        shorter = plain.dropper_lengths()[1][4] - line.dropper_lengths()[1][4]
        assert shorter == pytest.approx(added * 55 / 4 / 16e3, rel=0.03)


def test_an_arm_stands_at_its_angle_and_by_default_at_no_more_than_35_degrees():
    def slopes(**changes):
        forces = arm_forces(coarse(4, **changes).runs[0])
        return np.degrees(np.arctan2(forces[:, Z], np.abs(forces[:, Y])))

    assert slopes(steady_arm__angle="8 deg") == pytest.approx([8] * 3, abs=0.01)
    assert slopes(stagger=0.005) == pytest.approx([35] * 3, abs=0.1)


def test_an_uplift_stop_takes_the_force_beyond_its_height():
    free, stopped = (dynamics(coarse(4, steady_arm__stop=stop), 1) for stop in (None, 0.02))
    assert pushed(stopped, 110.0, 0.015) == pytest.approx(pushed(free, 110.0, 0.015))
    force = pushed(stopped, 110.0, 0.03)[0]
    assert (force, stopped.uplifts[1]) == pytest.approx((5e4 * 0.01, 0.02), rel=0.05)


def test_a_cant_ramp_moves_the_wire_inwards_and_so_changes_the_arms_forces():
    def pulls(cant):
        rows = [{"repeat": 2}, {"repeat": 3, "radius": 1500, "cant": cant}]
        return arm_forces(coarse(5, layout=rows, wire_height=5.5).runs[0])[:, Y]

    kink = 22e3 * (5.5 * 0.12 / 1.5) / 55
    assert pulls(0.12) - pulls(0.0) == pytest.approx([0, -kink, kink, 0], abs=0.02 * kink)


def test_a_mast_carries_a_span_of_weight_ice_and_wind_and_an_anchor_the_tensions():
    line = coarse(
        6, stagger=0, steady_arm__mass=0, droppers__mass=0, defects={"ice": [{"mass": 0.5}]}
    )
    diameters = np.array(line.diameters)
    iced = np.sqrt(diameters**2 + 4 * 0.5 / (np.pi * 900))
    spread = Coverage(line, None, 2).spread(0, line.runs[0])
    assert spread.lengths[::2] == pytest.approx(165 * iced / diameters, rel=0.003)
    loads = sum(support_loads(in_wind(line, np.array([[3.0, 0], [2.0, 0]])).runs[0]))
    weight = GRAVITY * (55 * (1.35 + 1.08 + 2 * 0.5) + 9 * 0.36)
    assert loads[3, Y:] == pytest.approx([55 * (iced / diameters) @ [3, 2], -weight], rel=0.01)
    assert loads[0, X] == pytest.approx(38e3, rel=0.005)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"overlaps": [{"span": 6, "spans": 3}]}, "its 3 spans must lie after span 1 and before"),
        ({"overlaps": [{"span": 3, "spans": 3}], "anchors": [3]}, "outside the overlaps"),
        ({"crossovers": [{"mast": 2}]}, "three spans on each side"),
        ({"insulators": [{"position": 440, "mass": 9, "length": 1}]}, "no wire run reaches"),
        (
            {"overlaps": [{"span": 2}], "insulators": [{"position": 80, "mass": 9, "length": 1}]},
            "give its `wire_run`: 1 or 2",
        ),
    ],
)
def test_what_cannot_be_built_is_refused_with_its_cause(changes, cause):
    with pytest.raises(Problem) as caught:
        benchmark_design(8, **changes)
    assert cause in caught.value.cause
