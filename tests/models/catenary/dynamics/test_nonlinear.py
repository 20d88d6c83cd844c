from dataclasses import replace

import numpy as np
import pytest

from pantolink.models.catenary.dynamics import nonlinear
from pantolink.models.catenary.dynamics.kinematics import Kinematics
from pantolink.models.catenary.dynamics.reach import Coverage
from pantolink.models.catenary.dynamics.stations import add_loads
from pantolink.models.catenary.statics.construction import build_line
from pantolink.models.catenary.statics.equilibrium import rebalance
from pantolink.models.catenary.structure.network import Y, Z
from support import cables
from support.lines import NO_STRIPS, benchmark_design, dynamics, fitted_order


@pytest.fixture(scope="module")
def line():
    return build_line(benchmark_design(3, element_length=1.5))


def test_a_linear_pulse_follows_dalembert_and_a_nonlinear_one_its_characteristics():
    assert cables.pulse_errors(cables.LINEAR)[0] < 0.005
    linear, nonlinear = cables.pulse_errors(cables.HELD)
    assert nonlinear < 0.02 < 0.15 < linear


def test_the_nonlinear_pulse_converges_with_order_two():
    steps = [8e-3, 4e-3, 2e-3]
    errors = [cables.pulse_errors(cables.HELD, step, 1.6)[1] for step in steps]
    assert fitted_order(steps, errors) == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("ratio", [0.5, 1.3])
def test_a_force_outruns_its_wave_on_a_linear_string_as_the_closed_form_says(ratio):
    speed, string = ratio * cables.WAVE_SPEED, cables.straight_cable(200.0, 0.25)
    highest, under = cables.moving_force_lift(string, cables.LINEAR, speed, 90.0, 40.0, step=1e-4)
    assert highest == pytest.approx(cables.string_lift(speed, 40.0), rel=0.04)
    assert under / highest == pytest.approx(float(ratio < 1), abs=0.04)


def test_stretching_softens_the_passage_of_the_critical_speed():
    linear, nonlinear = cables.danish_lifts(420 / 3.6)
    assert nonlinear < 0.9 * linear


def test_a_gale_blows_the_line_to_where_newtons_method_finds_it(line):
    loads = np.tile([12.0, 3.0], (4, 1))
    forces = line.runs[0].network.loads.copy()
    add_loads(Coverage(line, None, 2).spread(0, line.runs[0]), loads, forces.ravel())
    exact = rebalance(lambda _: replace(line.runs[0].network, loads=forces)).coordinates
    errors = []
    for kinematics in Kinematics(), Kinematics(nonlinear=True):
        model = dynamics(line, stations=2, kinematics=kinematics)
        model.settle(NO_STRIPS, loads)
        errors.append(
            np.abs(line.runs[0].network.coordinates + model.runs[0].motion.u - exact)[
                :, Y : Z + 1
            ].max()
        )
    assert errors[0] > 1e-3
    assert errors[1] < 1e-8


def test_the_compiled_forces_equal_the_plain_ones(line):
    w, results = 1e-3 * np.random.default_rng(0).normal(size=line.runs[0].network.fixed.shape), []
    for subtract in nonlinear.subtract_cables, nonlinear.subtract_cables_plain:
        terms, b = nonlinear.make_terms(line.runs[0].network)[0], np.zeros_like(w)
        for solved in False, True:
            subtract(terms, w, solved, b)
        results.append(b)
    np.testing.assert_allclose(*results, atol=1e-7)


def test_the_vertical_kernels_equal_the_general_ones():
    loads, results = np.tile([5.0, 3.0], (4, 1)), []
    for lateral in False, True:
        # Without stagger and stretching, sideways motion leaves the heights alone.
        straight = build_line(benchmark_design(3, element_length=1.5, stagger=0, steady_arm__EA=1))
        model = dynamics(straight, stations=2, kinematics=replace(cables.LINEAR, lateral=lateral))
        model.settle(NO_STRIPS, 0 * loads)
        for _ in range(50):
            model.advance(2e-3, NO_STRIPS, loads)
        results.append(model.runs[0].motion.u[:, Z])
    np.testing.assert_allclose(*results, atol=1e-3 * np.abs(results[1]).max())
