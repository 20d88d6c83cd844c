import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from pantolink.models import force_laws
from pantolink.models.pantograph import interface as port
from support.lines import fitted_order
from support.pantographs import Rig

CHAIN = {"masses": [7.5, 9.0, 6.0], "springs": [7000, 15500, 160], "dampers": [45, 0.1, 100]}
ONE_MASS = {"masses": [10], "springs": [1000], "dampers": [0]}


def deflection(model, force):
    rig = Rig(model)
    rig.ports.contact[0, port.FORCE] = force
    rig.settle()
    return rig.height


@pytest.mark.parametrize("count", [1, 2, 7])
def test_a_chain_of_any_length_rests_where_its_springs_say(count):
    rig = Rig({"masses": [2] * count, "springs": [1000] * count, "dampers": [1] * count}, 100.0)
    rig.ports.drive[port.UPLIFT], rig.ports.base[port.BASE_Z, 0] = 130.0, 0.01
    rig.settle()
    assert rig.height == pytest.approx(0.01 + 30 / 1000 - (count - 1) * 100 / 1000)
    assert rig.ports.reaction[2] == pytest.approx(-100.0)


def test_a_shaken_chain_converges_to_an_independent_solution_with_order_two():
    def force(time):
        return 50 * np.sin(30 * time)

    def base(time):
        return 0.01 * (1 - np.cos(9 * time)), 0.09 * np.sin(9 * time), 0.81 * np.cos(9 * time)

    def rates(time, state):
        z, v = np.append(state[:3], base(time)[0]), np.append(state[3:], base(time)[1])
        pull = CHAIN["springs"] * np.diff(z) + CHAIN["dampers"] * np.diff(v)
        return [*state[3:], *np.diff([force(time), *pull]) / CHAIN["masses"]]

    exact = solve_ivp(rates, (0, 0.5), np.zeros(6), rtol=1e-11, atol=1e-13).y[:3, -1]
    steps, errors = [1e-3, 5e-4, 2.5e-4], []
    for step in steps:
        rig = Rig(CHAIN)
        for time in step * np.arange(round(0.5 / step)):
            rig.ports.contact[0, :2] = force(time), (force(time + step) - force(time)) / step
            rig.ports.base[port.BASE_Z] = base(time)
            rig.advance(step, step)
        errors.append(np.abs(rig.ports.parts[:, 0] - exact).max())
    assert fitted_order(steps, errors) == pytest.approx(2, abs=0.1)


def test_a_tabulated_spring_follows_its_rows_and_their_last_slope():
    model = ONE_MASS | {"springs": [{"table": [[-0.02, -50], [-0.01, -10], [0.01, 10]]}]}
    heights = [deflection(model, force) for force in (5, 30, 90)]
    assert heights == pytest.approx([-0.005, -0.015, -0.03])


def test_an_end_stop_takes_the_load_beyond_the_travel():
    model = ONE_MASS | {"stops": [{"min": -0.01, "stiffness": 99e3}]}
    assert [deflection(model, force) for force in (-20, 110)] == pytest.approx([0.02, -0.011])


def test_friction_holds_a_small_load_and_shortens_a_swing_as_coulomb_says():
    def lowest(force):
        rig, heights = Rig(ONE_MASS | {"friction": [20]}), []
        rig.ports.contact[0, port.FORCE] = force
        for _ in range(500):
            rig.advance(1e-3, 2.5e-4)
            heights.append(rig.height)
        return min(heights)

    assert lowest(8) > -force_laws.PRESLIDING
    assert lowest(100) == pytest.approx(-2 * (100 - 20) / 1000, rel=2e-3)


@pytest.mark.parametrize(("force", "damping"), [(50, 400), (-50, 100)])
def test_a_one_way_damper_gives_each_direction_its_own_final_speed(force, damping):
    rig = Rig(ONE_MASS | {"springs": [0], "dampers": [{"extension": 100, "compression": 400}]})
    rig.ports.contact[0, port.FORCE] = force
    rig.advance(2.0)
    assert rig.ports.head[1] == pytest.approx(-force / damping)


def test_stagger_rolls_the_head():
    rig = Rig(CHAIN | {"roll": {"inertia": 1, "spring_spacing": 0.6}}, force=100.0, y=0.2)
    assert rig.ports.strips[0, port.ROLL] == pytest.approx(-100 * 0.2 / (7000 * 0.3**2))


def test_two_strips_each_stand_on_half_the_spring_and_their_own_flexibility():
    flexible = {
        "strips": {"count": 2},
        "strip_flexibility": {"mass": 0.2, "stiffness": 50e3, "damping": 9},
    }
    rig = Rig(CHAIN | flexible, force=100.0)
    rig.ports.contact[:, port.FORCE] = 70.0, 30.0
    rig.advance(5.0)
    assert np.diff(rig.ports.strips[:, port.STRIP_Z])[0] == pytest.approx(
        40 / 3500 + 40 / 50e3, rel=1e-3
    )


@given(st.lists(st.floats(-0.05, 0.05), min_size=1, max_size=12))
def test_friction_never_exceeds_its_force_nor_gives_back_more_than_it_took(path):
    laws, work, slider, last = force_laws.pack([force_laws.ForceLaw(friction=20.0)]), 0.0, 0.0, 0.0
    for extension in path:
        force, _, _, slider = force_laws.tension(laws, 0, extension, 0.0, slider)
        work, last = work + force * (extension - last), extension
        assert abs(force) <= 20.0 + 1e-9
        assert work >= -1e-12
