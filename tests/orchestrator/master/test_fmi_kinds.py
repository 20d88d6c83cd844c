"""FMI 2 and 3, co-simulation and model exchange, arrays and every type."""

import numpy as np
import pytest

from pantolink.orchestrator.master.simulation import Simulation
from pantolink.orchestrator.parts.plan import make_plan
from pantolink.orchestrator.scenario.loading import load
from support import c_fmus
from support.c_fmus import ECHO_TYPES
from support.scenarios import write_scenario

INTERFACES = "co-simulation", "model-exchange"
EXTREMES = {f"UInt{bits}": 2**bits - 1 for bits in (8, 16, 32, 64)}
EXTREMES |= {f"Int{bits}": 1 - 2 ** (bits - 1) for bits in (8, 16, 32, 64)}
EXTREMES |= {"Float32": 0.375, "Float64": 0.1, "Boolean": True, "Enumeration": 7}
EXTREMES |= {"String": "côte 5%s", "Binary": "00ff10"}


@pytest.mark.parametrize("isolate", [False, True])
@pytest.mark.parametrize("interface", INTERFACES)
def test_every_type_passes_a_connection_unchanged(tmp_path, workbench, interface, isolate):
    inputs = [f"{kind}_in" for kind in ECHO_TYPES]
    given = {f"{kind}_in": value for kind, value in EXTREMES.items()}
    path = write_scenario(
        tmp_path,
        duration=0.002,
        components={
            "source": c_fmus.workbench(workbench, parameters=given),
            "sink": c_fmus.workbench(workbench, inputs, interface=interface, isolate=isolate),
        },
        connections=[{"from": f"source.{k}_out", "to": f"sink.{k}_in"} for k in ECHO_TYPES],
    )
    plan = make_plan(load(path))
    variables = plan.system.component("sink").model.variables
    with Simulation(plan.system, plan.coupling) as simulation:
        simulation.initialise()
        list(simulation.steps())
        sink = simulation._ensemble.members[-1].instance
        received = {kind: sink.get([variables[f"{kind}_out"]])[0] for kind in EXTREMES}
    assert received == EXTREMES | {"Binary": b"\x00\xff\x10"}


def test_arrays_connect_whole_or_by_element_at_the_size_that_is_set(run_system, workbench):
    sized = {"size": 4, "gain": [1, 2, 3, 4]}
    constants = {"u[1]": 5, "u[3]": 7}
    signals = run_system(
        duration=0.01,
        components={
            "a": c_fmus.workbench(workbench, parameters=sized | {"u": 10}),
            "b": c_fmus.workbench(workbench, ["u"], parameters=sized),
            "c": c_fmus.workbench(workbench, ["u"], parameters=constants),
        },
        connections=[{"from": "a.y", "to": "b.u"}, {"from": "b.y[4]", "to": "c.u[2]"}],
    ).signals
    assert [signals[f"b.y[{i}]"][-1] for i in range(1, 5)] == [10, 40, 90, 160]
    assert [signals[f"c.y[{i}]"][0] for i in range(1, 4)] == [5, 160, 7]


def bounce_height(time):
    landing, speed = np.sqrt(2 / 9.81), np.sqrt(2 * 9.81)
    if time < landing:
        return 1 - 9.81 * time**2 / 2
    while landing + 2 * 0.8 * speed / 9.81 < time:
        speed *= 0.8
        landing += 2 * speed / 9.81
    return 0.8 * speed * (time - landing) - 9.81 * (time - landing) ** 2 / 2


@pytest.mark.parametrize("method", ["fixed", "richardson"])
def test_model_exchange_finds_state_and_time_events_within_a_step(run_system, workbench, method):
    ball = c_fmus.workbench(workbench, interface="model-exchange")
    coupling = {"step": 0.05, "step_control": {"method": method}}
    signals = run_system(duration=2, coupling=coupling, components={"ball": ball}).signals
    expected = [bounce_height(time) for time in signals["time"]]
    np.testing.assert_allclose(signals["ball.height"], expected, atol=1e-6)
    np.testing.assert_array_equal(signals["ball.ticks"], np.floor(signals["time"] / 0.13 + 1e-9))


@pytest.mark.parametrize("interface", INTERFACES)
def test_events_change_a_tunable_parameter_and_an_input(run_system, workbench, interface):
    events = [
        {"time": "0.2 s", "set": "ball.push", "to": "50 cm/s^2"},
        {"time": "105 ms", "set": "ball.gravity", "to": 0},
    ]
    ball = c_fmus.workbench(workbench, interface=interface)
    result = run_system(
        duration=0.3, coupling={"step": 0.01}, events=events, components={"ball": ball}
    )
    assert result.signals["ball.speed"][-1] == pytest.approx(-9.81 * 0.105 + 0.5 * 0.1)


@pytest.mark.parametrize("scheme", ["jacobi", "gauss-seidel"])
@pytest.mark.parametrize("interface", INTERFACES)
def test_a_csv_file_drives_inputs_in_their_own_units(
    tmp_path, run_system, workbench, interface, scheme
):
    (tmp_path / "ramp.csv").write_text("time [ms],push [mm/s^2]\n0,0\n200,4000\n400,4000\n")
    (tmp_path / "gears.csv").write_text("time,gear\n0,1\n0.3,2\n")
    signals = run_system(
        duration=0.4,
        coupling={"step": 0.1, "scheme": scheme},
        components={
            "ball": c_fmus.workbench(workbench, ["push", "Int8_in"], interface=interface),
            "ramp": {"csv": "ramp.csv"},
            "gears": {"csv": "gears.csv", "hold": True},
        },
        connections=[
            {"from": "ramp.push", "to": "ball.push"},
            {"from": "gears.gear", "to": "ball.Int8_in"},
        ],
    ).signals
    assert signals["ball.speed"][-1] == pytest.approx(4 * 0.1 + 4 * 0.2 - 9.81 * 0.4)
    assert signals["ball.Int8_out"].tolist() == [1, 1, 1, 1, 2]
