"""Faults that users report of other masters."""

import shutil
import tempfile

import numpy as np
import pytest

from support import c_fmus
from support.two_masses import TwoMasses


@pytest.mark.parametrize("scheme", ["jacobi", "gauss-seidel"])
def test_outputs_carry_the_time_that_they_belong_to(run_system, car, scheme):
    coupling = {"scheme": scheme, "step": 0.01}
    signals = run_system(duration=0.5, coupling=coupling, components={"car": {"fmu": car}}).signals
    expected = np.sin(2 * np.pi * 1.5 * signals["time"])
    np.testing.assert_allclose(signals["car.body.roof.down"], expected, atol=1e-12)


def test_an_output_that_follows_its_input_directly_does_not_lag(run_system, car, workbench):
    signals = run_system(
        duration=0.2,
        coupling={"step": 0.01},
        components={
            "gain": c_fmus.workbench(workbench, ["u"], parameters={"size": 1}),
            "car": {"fmu": car},
        },
        connections=[{"from": "car.body.roof.down", "to": "gain.u[1]"}],
    ).signals
    np.testing.assert_allclose(signals["gain.y[1]"], signals["car.body.roof.down"], atol=1e-15)


@pytest.mark.parametrize("step", ["1/60 s", 1 / 60, 0.0166666666667, 0.0166666666666])
def test_no_step_is_lost_or_gained_at_sixty_hertz(run_system, car, step):
    result = run_system(duration=10, coupling={"step": step}, components={"car": {"fmu": car}})
    assert (result.summary["coupling"]["steps"], result.signals["time"][-1]) == (600, 10.0)


def test_parameters_are_set_before_initialisation(run_system, car, integrator):
    components = {
        "car": {"fmu": car, "parameters": {"amplitude": 10, "frequency": 1}},
        "strict": {"fmu": integrator, "parameters": {"gain": 4, "u": 2}},
    }
    signals = run_system(duration=0.25, components=components).signals
    assert (signals["car.body.roof.down"][-1], signals["strict.y"][-1]) == pytest.approx((10, 2))


def test_an_empty_unit_matches_any(run_system, workbench, integrator):
    signals = run_system(
        duration=0.1,
        components={"ball": c_fmus.workbench(workbench), "sum": {"fmu": integrator}},
        connections=[{"from": "ball.speed", "to": "sum.u"}],
    ).signals
    assert signals["sum.y"][-1] == pytest.approx(-9.81 * 0.1**2 / 2)


def test_a_loop_of_fmus_that_declare_no_dependencies_is_no_algebraic_loop(run_system, oscillator):
    case = TwoMasses()
    assert case.error(run_system(duration=0.1, **case.by_force(oscillator)).signals) < 1e-6


def test_a_true_algebraic_loop_starts_from_its_solution(run_system, workbench):
    gain = c_fmus.workbench(workbench, ["u"], parameters={"size": 1, "gain": -5})
    link = {"from": "gain.y", "to": "gain.u", "offset": 12}
    result = run_system(
        duration=0.003,
        coupling={"scheme": "iterative"},
        components={"gain": gain},
        connections=[link],
    )
    np.testing.assert_allclose(result.signals["gain.y[1]"], -10)


def test_paths_may_have_accents_spaces_and_brackets(
    tmp_path, monkeypatch, run_system, car, integrator
):
    folder = tmp_path / "données (1) [é] 100%"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    components = {
        "car": {"fmu": shutil.copy(car, folder), "parameters": {"frequency": 1}},
        "strict": {"fmu": shutil.copy(integrator, folder), "parameters": {"u": 4}},
    }
    signals = run_system(out=folder / "résultat", duration=0.25, components=components).signals
    assert (signals["car.body.roof.down"][-1], signals["strict.y"][-1]) == pytest.approx((1, 1))
    assert not list(folder.glob("pantolink-*"))
