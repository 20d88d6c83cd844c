import numpy as np
import pytest

from pantolink.models.catenary.contact import strips as contact
from pantolink.models.catenary.dynamics import plain_kernels, stations
from pantolink.models.catenary.dynamics.plain import inertia
from pantolink.models.catenary.dynamics.reach import Coverage
from pantolink.models.catenary.statics.construction import build_line
from pantolink.models.catenary.structure.network import X, Y
from pantolink.models.numerics import hht
from support.lines import (
    CABLE,
    NO_STRIPS,
    NO_WIND,
    benchmark_design,
    dynamics,
    fitted_order,
    lateral_frequencies,
    pushed,
    single_wire,
    strips_at,
)


@pytest.fixture(scope="module")
def line():
    return build_line(benchmark_design(4, element_length=1.0))


def released_from_first_mode(steps, duration, **options):
    """The mid-span's sideways motion after a sine-shaped load is taken off."""
    wire = single_wire()
    model, load = dynamics(wire, stations=61, **options), np.zeros((61, 2))
    load[:, 0] = np.sin(np.linspace(0, np.pi, 61))
    model.settle(NO_STRIPS, load)
    frequency, start = 2 * np.pi * lateral_frequencies(wire, 1)[0], model.runs[0].motion.u[30, Y]
    model.runs[0].motion.a[:] = -(frequency**2) * model.runs[0].motion.u
    for step in steps * round(duration / sum(steps)):
        model.advance(step, NO_STRIPS, 0 * load)
    return model.runs[0].motion.u[30, Y] / start, frequency


@pytest.mark.parametrize(
    ("method", "pattern"),
    [
        *(({"hht_alpha": alpha}, [4]) for alpha in (0.0, -0.05, -0.3)),
        ({"is_bdf2": True}, [1]),
        ({"is_bdf2": True}, [0.25, 1, 0.5, 0.25]),
    ],
)
def test_a_damped_mode_converges_to_its_closed_form_with_order_two(method, pattern):
    steps, errors, damping = [0.005, 0.0025, 0.00125], [], hht.Damping(0.3, 0.004)
    for step in steps:
        sizes = [step * share for share in pattern]
        height, natural = released_from_first_mode(sizes, 1.2, damping=damping, **method)
        decay = (damping.alpha + damping.beta * natural**2) / 2
        damped = np.sqrt(natural**2 - decay**2)
        exact = np.exp(-1.2 * decay) * (
            np.cos(1.2 * damped) + decay / damped * np.sin(1.2 * damped)
        )
        errors.append(abs(height - exact))
    assert fitted_order(steps, errors) == pytest.approx(2, abs=0.1)


def test_bdf2_follows_its_recurrence_at_a_step_long_enough_to_damp_the_mode():
    height, natural = released_from_first_mode([0.05], 4.0, is_bdf2=True)
    states = [1.0, 1 / (1 - 0.05j * natural)]
    for _ in range(79):
        states.append((4 * states[-1] - states[-2]) / (3 - 0.1j * natural))
    assert abs(states[-1]) < 0.85
    assert height == pytest.approx(states[-1].real, abs=1e-6)


def test_a_steady_side_load_blows_a_wire_off_as_a_parabola():
    wire = single_wire()
    model, x = dynamics(wire, stations=3), wire.runs[0].network.coordinates[:, X]
    model.settle(NO_STRIPS, np.tile([4.0, 0.0], (3, 1)))
    expected = 4.0 * x * (60 - x) / (2 * CABLE.tension)
    np.testing.assert_allclose(model.runs[0].motion.u[:, Y], expected, rtol=2e-3, atol=1e-12)


def test_station_loads_and_velocities_give_the_true_power(line):
    spread, random = Coverage(line, None, 9).spread(0, line.runs[0]), np.random.default_rng(1)
    loads, velocity = (
        random.normal(size=(18, 2)),
        random.normal(size=line.runs[0].network.fixed.shape),
    )
    for add, integrate in [
        (plain_kernels.add_loads, plain_kernels.add_velocities),
        (stations.add_loads_plain, stations.add_velocities_plain),
    ]:
        forces, sums = np.zeros_like(velocity), np.zeros_like(loads)
        add(spread, loads, forces.ravel())
        integrate(spread, velocity.ravel(), sums)
        assert (loads * sums).sum() == pytest.approx((forces * velocity).sum())
    assert spread.lengths.sum() == pytest.approx(2 * 220, rel=2e-3)


def test_the_compiled_prediction_equals_the_plain_one(line):
    network, results = line.runs[0].network, []
    step = hht.step_constants(1e-3, -0.1, hht.Damping(0.1, 1e-3))
    for is_compiled in True, False:
        arrays = np.random.default_rng(2).normal(size=(5, *network.fixed.shape))
        motion = hht.Motion(*arrays[:3])
        if is_compiled:
            plain_kernels.predict(step, motion, inertia(network), *arrays[3:])
        else:
            hht.predict_plain(step, motion, motion, inertia(network), *arrays[3:])
        results.append(arrays)
    np.testing.assert_allclose(*results, rtol=1e-9, atol=1e-7)


def test_the_contact_force_is_the_penalty_on_the_overlap_or_nothing(line):
    model = dynamics(line, strips=2)
    model.settle(strips_at([80.0, 130.0], [0.0, -0.2]), NO_WIND)
    overlap = 0.0 - model.contacts[0, contact.POINT_Z]
    assert overlap > 0
    np.testing.assert_allclose(model.contacts[:, contact.FORCE], [50e3 * overlap, 0.0])


def test_a_dropper_goes_slack_once_the_push_passes_its_preload(line):
    model, preload = dynamics(line, strips=1), line.runs[0].network.bars.tension[13]

    def push(height):
        return pushed(model, 82.5, height)[0], model.slack_counts[0]

    heights = np.linspace(-0.05, 0.15, 41)
    forces, slack = np.array([push(height) for height in heights]).T
    # The contact wire lifts a little of its neighbours' load too.
    assert preload < forces[slack > 0].min() < 3 * preload
    stiffness = np.diff(forces) / np.diff(heights)
    assert stiffness[-1] < 0.95 * stiffness[0]
