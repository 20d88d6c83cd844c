"""The importer's duties in FMI 2 and 3, against FMUs that refuse whatever the standard forbids."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.orchestrator import InputError, RunError, run
from pantolink.orchestrator.master.description import describe
from pantolink.orchestrator.master.own_steps import OwnSteps
from support import c_fmus
from support.scenarios import interrupt_at, pantolink, write_scenario

ONE_SIZE = {"canHandleVariableCommunicationStepSize": "false"}
NO_CLOCK = {'causality="independent"': ""}
SCHEMES = "jacobi", "gauss-seidel", "iterative"


def links(*pairs, **keys):
    return [dict(zip(("from", "to"), pair.split(" > "), strict=True)) | keys for pair in pairs]


def oscillation(witness, habit="", **keys):
    """a' = c and c' = 1 - a, so a = 1 - cos t."""
    return {
        "duration": 1,
        "components": {"a": witness(habit, u=None, **keys), "c": witness(u=None)},
        "connections": links("c.x > a.u") + links("a.x > c.u", scale=-1, offset=1),
        "interfaces": {"link": {"force": "c.u", "velocity": "a.u"}},
    }


def error(result):
    return np.abs(result.signals["a.x"] - 1 + np.cos(result.signals["time"])).max()


@pytest.mark.parametrize("habit", ["", "forgetful"])
@pytest.mark.parametrize("steps", [{}, {"a": 0.004}])
@pytest.mark.parametrize("method", ["fixed", "residual", "richardson", "energy"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_step_is_final_if_and_only_if_it_is_kept(
    run_system, witness, scheme, method, steps, habit
):
    control = {"method": method, "tolerance": 0.02, "min_step": 0.005, "max_step": 0.02}
    coupling = {"scheme": scheme, "step": 0.01, "steps": steps, "step_control": control}
    assert error(run_system(coupling=coupling, **oscillation(witness, habit))) < 2e-4


@pytest.mark.parametrize(
    ("step", "method"), [(0.001, "fixed"), (0.007, "fixed"), (0.05, "fixed"), (0.003, "residual")]
)
def test_an_fmu_with_one_step_size_gets_the_one_that_it_declares(run_system, witness, step, method):
    fmu = witness("one size", step=0.01, solver_step=0.01, flags=ONE_SIZE)
    coupling = {"step": step, "step_control": {"method": method}}
    result = run_system(duration=0.255, coupling=coupling, components={"a": fmu})
    np.testing.assert_allclose(result.signals["a.x"], result.signals["time"], atol=1e-12)
    assert result.signals["time"][-1] == 0.255
    assert result.summary["coupling"]["own_steps"] == {"a": 0.01}


@given(st.integers(0, 40), st.integers(0, 9), st.integers(0, 20), st.integers(1, 50))
def test_own_steps_rise_keep_to_their_grain_and_reach_the_target(own, grain, done, ahead):
    start = done * (grain or 1)
    ends = OwnSteps(own, grain, 0, 0).ends(start, start + ahead, start + 100)
    assert min(np.diff([start, *ends])) > 0
    assert start + ahead <= ends[-1] < start + max(ahead, own) + (grain or 1)
    assert not any(end % (grain or 1) for end in ends)


@pytest.mark.parametrize("declared", ["", 'fixedInternalStepSize="0.1" '])
@pytest.mark.parametrize("step", [0.01, 0.11, 0.25])
def test_outputs_carry_an_fmi3_solvers_true_time(tmp_path, run_system, workbench, step, declared):
    def declare(name, data):
        return name, data.replace(b"<CoSimulation ", f"<CoSimulation {declared}".encode())

    fmu = c_fmus.edited(workbench, tmp_path / "grained.fmu", declare)
    ball = c_fmus.workbench(fmu, parameters={"solver_step": 0.1})
    signals = run_system(duration=1.1, coupling={"step": step}, components={"ball": ball}).signals
    np.testing.assert_allclose(signals["ball.speed"], -9.81 * signals["time"], atol=1e-9)


def test_outputs_carry_the_time_that_an_fmi2_solver_shows(run_system, witness):
    fmu = witness(step=0.1, solver_step=0.1)
    result = run_system(duration=0.95, coupling={"step": 0.03}, components={"a": fmu})
    time = result.signals["time"]
    np.testing.assert_allclose(result.signals["a.x"], np.minimum(time, 0.9), atol=1e-12)
    assert "a: its solver stopped at t = 0.9 s" in result.summary["warnings"][0]


def test_a_preferred_step_does_not_bind_an_fmu_that_takes_any(run_system, witness):
    result = run_system(duration=0.3, components={"a": witness(step=0.1)})
    time = result.signals["time"]
    np.testing.assert_allclose(result.signals["a.roof"], 0.01 * np.sin(2.6 * np.pi * time))
    assert not result.summary["warnings"]


def test_an_undeclared_solver_step_is_noticed(run_system, witness):
    result = run_system(duration=0.2, components={"a": witness(solver_step=0.01, edit=NO_CLOCK)})
    assert "a.x is continuous, but changes only every 0.01 s" in result.summary["warnings"][0]


@pytest.mark.parametrize(
    ("dependencies", "key", "lag"),
    [
        ("", {}, 0),
        (' dependencies="\n\t1  2 "', {}, 0),
        (' dependencies="1"', {}, 0.5),
        ("", {"feedthrough": False}, 0.5),
        (' dependencies=""', {"feedthrough": True}, 0),
    ],
)
def test_an_output_without_a_list_depends_on_all_inputs(
    tmp_path, run_system, witness, dependencies, key, lag
):
    (tmp_path / "ramp.csv").write_text("time,u\n0,0\n3,3\n")
    fmu = witness(u=None, edit={'index="4" dependencies=""': f'index="4"{dependencies}'})
    signals = run_system(
        duration=3,
        coupling={"step": 1},
        components={"ramp": {"csv": "ramp.csv"}, "a": fmu | key},
        connections=links("ramp.u > a.u"),
    ).signals
    np.testing.assert_allclose(signals["a.y"][1:], np.array([1, 2, 3]) - lag)


@pytest.mark.parametrize("habit", ["", "no rates"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_differences_stand_in_for_derivatives_that_are_nan(run_system, witness, scheme, habit):
    keys = oscillation(witness, habit, flags={"maxOutputDerivativeOrder": 2})
    assert error(run_system(coupling={"scheme": scheme, "step": 0.005}, **keys)) < 2e-3


@pytest.mark.parametrize("highest", [0, 1])
def test_input_derivatives_that_an_fmu_refuses_are_folded_into_the_others(
    run_system, witness, highest
):
    """x integrates u, so it comes out right if only the mean of u over each step does."""
    sink = witness(u=None, limit=highest, flags={"canInterpolateInputs": "true"})
    result = run_system(
        duration=1,
        coupling={"step": 0.1},
        components={"ramp": witness(), "square": witness(u=None), "cube": sink},
        connections=links("ramp.x > square.u", "square.x > cube.u"),
    )
    cube, time = result.signals["cube.x"], result.signals["time"]
    np.testing.assert_allclose(np.diff(cube)[1:], np.diff(time**3 / 6)[1:], atol=1e-14)
    assert not any("breaks" in warning for warning in result.summary["warnings"])


def test_an_output_that_nothing_uses_may_be_nan(tmp_path, run_system, witness):
    fmu = witness("undefined", limit=0.5)
    result = run_system(
        tmp_path / "out", duration=1, coupling={"step": 0.25}, components={"a": fmu}
    )
    assert result.signals["a.x"][-1] == 1
    assert result.summary["warnings"][0].startswith("a.spare is NaN at t = 0.5 s")


@pytest.mark.parametrize("interface", ["co-simulation", "model-exchange"])
def test_an_fmu_may_end_the_simulation(run_system, witness, interface):
    def ending_at(limit):
        fmu = witness("ends", limit=limit) | {"interface": interface}
        return run_system(duration=1, coupling={"step": 0.1}, components={"a": fmu})

    for limit in 0.5, 0.55:
        with pytest.raises(RunError, match=f"^a ended the simulation at t = {limit} s$"):
            ending_at(limit)
    for limit, last_row in (1, 1), (0.95, 0.9):
        result = ending_at(limit)
        assert (result.signals["time"][-1], result.signals["a.x"][-1]) == pytest.approx(
            (last_row, last_row)
        )
        assert result.summary["warnings"][0].startswith(f"a ended the simulation at t = {limit} s")


@pytest.mark.parametrize("method", ["residual", "richardson", "energy"])
def test_step_control_shortens_a_step_that_is_discarded(run_system, witness, method):
    coupling = {"step": 0.04, "step_control": {"method": method}}
    result = run_system(coupling=coupling, **oscillation(witness, "discards", limit=0.011))
    assert error(result) < 1e-4
    assert result.summary["coupling"]["rejected_steps"] > 0


@pytest.mark.parametrize(
    ("method", "remedy"), [("fixed", "A shorter `coupling.step`"), ("residual", "min_step")]
)
def test_a_step_that_cannot_be_shortened_says_what_would_help(run_system, witness, method, remedy):
    coupling = {"step": 0.04, "step_control": {"method": method}}
    with pytest.raises(RunError, match=f"^a failed at t = 0 s: the step is too long .*{remedy}"):
        run_system(coupling=coupling, **oscillation(witness, "discards", limit=1e-4))


def test_the_solver_for_model_exchange_shortens_a_step_that_is_discarded(run_system, witness):
    fmu = witness("discards", limit=0.01) | {"interface": "model-exchange"}
    result = run_system(duration=1, coupling={"step": 0.5}, components={"a": fmu})
    np.testing.assert_allclose(result.signals["a.x"], [0, 0.5, 1])


@pytest.mark.parametrize(
    ("habit", "isolate", "warnings"),
    [
        ("warns", False, ["a: x is above 90% in channel #4 (10 times)"]),
        ("warns", True, ["a: x is above 90% in channel #4 (10 times)"]),
        ("mute", False, ["a: fmi2DoStep returned Warning (10 times)"]),
        (
            "counts",
            False,
            [*(f"a: friction at t = {t}" for t in range(5)), "a: friction at t = … (5 times)"],
        ),
        ("pending", False, []),
    ],
)
def test_warnings_are_shown_once_with_a_count(run_system, witness, habit, isolate, warnings):
    fmu = witness(habit) | {"isolate": isolate}
    result = run_system(duration=10, coupling={"step": 1}, components={"a": fmu})
    assert (result.summary["warnings"], result.signals["a.x"][-1]) == (warnings, 10)


def test_logging_is_switched_off_for_an_fmu_that_chatters(run_system, witness):
    """Each message adds 1000 to x."""
    result = run_system(duration=1, components={"a": witness("chatters")})
    assert result.signals["a.x"][-1] == pytest.approx(201 * 1000 + 1)


def test_a_resumed_run_keeps_warnings_and_the_solvers_own_time(tmp_path, witness):
    fmu = witness("warns", step=0.1, solver_step=0.1)
    path = write_scenario(tmp_path, duration=0.9, coupling={"step": 0.03}, components={"a": fmu})
    with pytest.raises(RunError, match="interrupted"):
        run(path, tmp_path / "out", progress=interrupt_at(0.45))
    resumed, whole = run(path, tmp_path / "out", resume=True), run(path)
    assert resumed.summary["warnings"] == whole.summary["warnings"]
    np.testing.assert_array_equal(resumed.signals["a.x"], whole.signals["a.x"])


def test_fmus_that_cannot_share_a_process_get_their_own(run_system, witness):
    components = {
        "once": witness(flags={"canBeInstantiatedOnlyOncePerProcess": "true"}),
        "first": witness(files={"libsolver.so.1": b"one"}),
        "second": witness(files={"libsolver.so.1": b"another"}),
    }
    signals = run_system(duration=0.001, components=components).signals
    here = [signals[f"{name}.spare"][0] == os.getpid() for name in components]
    assert here == [False, True, False]


def test_a_local_variable_is_read_only_after_initialisation(run_system, witness):
    source = witness(flags={"maxOutputDerivativeOrder": 1})
    signals = run_system(
        duration=0.1,
        components={"a": source, "c": witness("starts at u", u=None)},
        connections=links("a.hidden > c.u"),
        record=["a.hidden", "a.bias"],
    ).signals
    assert (signals["a.hidden"][0], signals["c.y"][0], signals["c.x"][0]) == (5, 5, 5)


def test_parameters_and_mapped_values_pass_a_connection(run_system, witness):
    result = run_system(
        duration=0.4,
        coupling={"step": 0.1, "order": ["c"]},
        components={"a": witness(bias=2, gear="low"), "c": witness()},
        connections=[
            *links("a.twice > c.bias", scale=10),
            *links("a.x > c.gain"),
            *links("a.engaged > c.gear", map={1: "high", 2: 1}),
        ],
        events=[{"time": 0.2, "set": "a.gear", "to": "high"}],
    )
    np.testing.assert_allclose(result.signals["c.y"], [40, 40, 40.1, 40.2, 40.3])
    assert result.signals["c.engaged"].tolist() == [2, 2, 2, 2, 1]


@pytest.mark.parametrize("interface", ["co-simulation", "model-exchange"])
@pytest.mark.parametrize("start", [-0.3, 1000.1])
def test_a_system_may_start_at_any_time(tmp_path, run_system, witness, start, interface):
    (tmp_path / "in.csv").write_text(f"time,u\n{start},0\n{start + 1},1\n")
    signals = run_system(
        start_time=start,
        duration=0.3,
        coupling={"step": 0.1},
        components={"in": {"csv": "in.csv"}, "a": witness(u=None) | {"interface": interface}},
        connections=links("in.u > a.u"),
        events=[{"time": round(start + 0.2, 9), "set": "a.gain", "to": 0}],
        record=["a.time"],
    ).signals
    np.testing.assert_allclose(signals["time"], start + np.arange(4) / 10, atol=1e-12)
    np.testing.assert_allclose(signals["a.time"], signals["time"], atol=1e-12)
    assert (signals["a.x"][-1], signals["a.y"][-1]) == pytest.approx((0.3**2 / 2, 0))
    assert signals["a.y"][-2] > 0


def test_a_smooth_signal_that_is_declared_discrete_can_be_taken_for_smooth(run_system, witness):
    edit = {'valueReference="2" ': 'valueReference="2" variability="discrete" '}
    keys = oscillation(witness, edit=edit) | {"coupling": {"scheme": "iterative", "step": 0.01}}
    held = run_system(**keys)
    assert "a.x is declared discrete" in held.summary["warnings"][0]
    control = {"step": 0.01, "step_control": {"method": "residual", "tolerance": 0.002}}
    assert error(run_system(**keys | {"coupling": control})) < error(held) / 2
    keys["connections"][1]["continuous"] = True
    assert error(run_system(**keys)) < 1e-5 < error(held)


def test_a_value_beyond_the_declared_range_is_doubted(run_system, witness):
    result = run_system(duration=0.001, components={"a": witness(gain=11)})
    assert result.summary["warnings"] == [
        "a.gain is set to 11.0, above the maximum of 10 that its FMU declares"
    ]


def with_text(fmu, folder, old, new):
    return c_fmus.edited(
        fmu, folder / "edited.fmu", lambda name, data: (name, data.replace(old, new))
    )


def test_an_alias_is_one_variable_with_two_names(tmp_path, run_system, workbench, witness):
    old = b'unit="m/s2" start="0"/>'
    fmu = with_text(workbench, tmp_path, old, old[:-2] + b'><Alias name="shove"/></Float64>')
    components = {"a": witness(gain=9.81), "ball": c_fmus.workbench(fmu, ["push"])}
    for name in "push", "shove":
        result = run_system(
            duration=0.01, components=components, connections=links(f"a.y > ball.{name}")
        )
        assert result.signals["ball.speed"][-1] == 0
    with pytest.raises(InputError, match="drives already"):
        both = links("a.y > ball.push", "a.x > ball.shove")
        run_system(duration=0.01, components=components, connections=both)


def test_every_kind_of_type_definition_is_read(tmp_path, workbench):
    types = b"""<TypeDefinitions><BinaryType name="Image" mimeType="image/png"/><!-- a remark -->
    <ClockType name="Tick" intervalVariability="triggered"/>
    <Float64Type name="Rise" unit="K" relativeQuantity="true" nominal="20"/>"""
    extra = b"""<Clock name="tick" valueReference="90" causality="output" declaredType="Tick"/>
    <Float64 name="sampled" valueReference="91" causality="output" clocks="90"/>
    <Float64 name="rise" valueReference="92" declaredType="Rise"/></ModelVariables>"""

    def change(name, data):
        return name, data.replace(b"<TypeDefinitions>", types).replace(b"</ModelVariables>", extra)

    model = describe(c_fmus.edited(workbench, tmp_path / "typed.fmu", change))
    rise = model.variables["rise"]
    assert (rise.unit.name, rise.unit.is_difference, rise.nominal) == ("K", True, 20)
    assert (model.clocks, "sampled" in model.variables) == (("tick",), False)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'fmiVersion="3.0"', b'fmiVersion="1.0"', "is for FMI 1.0"),
        (b'"independent"', b'"independent" unit="ms"', "counts its time in ms"),
        (
            b"</ModelVariables>",
            b'<Clock name="tick" valueReference="90" causality="input" '
            b'intervalVariability="constant"/></ModelVariables>',
            "needs its clock 'tick' to tick",
        ),
        (b' valueReference="1" ', b" ", "the attribute 'valueReference' is missing"),
        (b"\x7fELF", b"\x7fOAK", "does not load: binaries/.*invalid ELF header"),
    ],
)
def test_what_cannot_run_is_refused_by_name(tmp_path, run_system, workbench, old, new, message):
    ball, folder = c_fmus.workbench(with_text(workbench, tmp_path, old, new)), Path.cwd()
    with pytest.raises(InputError, match=f"components.ball.fmu cannot be used: .*{message}"):
        run_system(duration=1, components={"ball": ball})
    assert Path.cwd() == folder


def test_an_fmu_that_changes_the_working_folder_does_not_move_the_result(
    tmp_path, monkeypatch, run_system, witness
):
    monkeypatch.chdir(tmp_path)
    run_system("out", duration=0.001, components={"a": witness("wanders")})
    assert json.loads((tmp_path / "out/summary.json").read_text())["status"] == "completed"


@pytest.mark.parametrize(
    ("habit", "words"),
    [
        ("crashes", "crashed (Segmentation fault)"),
        ("exits", "ended the process by calling exit()"),
        pytest.param("overflows", "crashed (Segmentation fault)", marks=pytest.mark.long),
        pytest.param("aborts", "crashed (Aborted)", marks=pytest.mark.long),
    ],
)
def test_an_fmu_that_takes_the_process_down_is_named(tmp_path, witness, habit, words):
    components = {"sound": witness(), "faulty": witness(habit, limit=0.5)}
    path = write_scenario(tmp_path, duration=1, components=components)
    finished = pantolink("run", path, "--out", tmp_path / "out")
    assert finished.returncode == 1
    assert f"the FMU of faulty {words}" in finished.stderr
    assert "`isolate: true`" in finished.stderr
