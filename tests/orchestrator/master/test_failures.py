import json
import zipfile

import numpy as np
import pytest

from pantolink.orchestrator import InputError, RunError
from pantolink.orchestrator.master import archive
from support import c_fmus
from support.scenarios import pantolink, write_scenario


def failing_ball(workbench, fault, **keys):
    ball = c_fmus.workbench(workbench, parameters={"fault": fault, "fault_time": 0.25}, **keys)
    return {"duration": 1, "coupling": {"step": 0.1}, "components": {"ball": ball}}


@pytest.mark.parametrize("isolate", [False, True])
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("discard", r"t = 0.2 s: the floor gave way \(fmi3DoStep returned Discard\)"),
        ("fatal", r"t = 0.2 s: the floor gave way \(fmi3DoStep returned Fatal\)"),
    ],
)
def test_a_failing_fmu_is_named_with_the_time(run_system, workbench, fault, message, isolate):
    with pytest.raises(RunError, match=f"^ball failed at {message}"):
        run_system(**failing_ball(workbench, fault, isolate=isolate))


def test_a_connected_output_that_is_nan_ends_the_run(run_system, workbench, integrator):
    keys = failing_ball(workbench, "nan")
    keys["components"]["sum"] = {"fmu": integrator}
    with pytest.raises(RunError, match=r"^ball failed at t = 0.3 s: its output height is NaN"):
        run_system(**keys, connections=[{"from": "ball.height", "to": "sum.u"}])


@pytest.mark.parametrize(
    ("fault", "message"),
    [("crash", "its process crashed during a step (Segmentation fault)"), ("hang", "it hangs")],
)
def test_an_isolated_crash_or_hang_keeps_the_results_so_far(tmp_path, workbench, fault, message):
    path = write_scenario(
        tmp_path, **failing_ball(workbench, fault, isolate=True, time_limit="3 s")
    )
    finished = pantolink("run", path, "--out", tmp_path / "out")
    assert finished.returncode == 1
    assert f"ball failed at t = 0.2 s: {message}" in finished.stderr
    assert json.loads((tmp_path / "out/summary.json").read_text())["status"] == "incomplete"
    rows = np.loadtxt(tmp_path / "out/signals.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(rows[:, 1], 1 - 9.81 * np.array([0, 0.1, 0.2]) ** 2 / 2)


def test_an_isolated_fmu_may_print_and_gives_the_same_result(run_system, workbench):
    alone, shared = (
        run_system(**failing_ball(workbench, "chatter", isolate=isolate)).signals["ball.height"]
        for isolate in (True, False)
    )
    np.testing.assert_array_equal(alone, shared)


def test_an_exception_in_a_python_fmu_is_reported_and_the_process_ends_well(tmp_path, car):
    broken = {"fmu": car, "parameters": {"fault": "exception"}}
    path = write_scenario(tmp_path, duration=1, components={"car": broken})
    finished = pantolink("run", path, "--out", tmp_path / "out")
    assert finished.returncode == 1
    assert "car failed at t = 0.2 s" in finished.stderr
    assert "the axle broke" in finished.stderr


def test_a_refused_parameter_is_named_with_the_fmus_own_words(run_system, integrator):
    with pytest.raises(RunError, match=r"t = 0 s: setting gain: -500 is refused for reference 2"):
        run_system(
            duration=1,
            components={"sum": {"fmu": integrator, "parameters": {"u": 0, "gain": -500}}},
        )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda name, data: (name.replace("binaries/", "binaries/x"), data), "this machine needs"),
        (lambda name, data: ("../" + name, data), "would land outside its folder"),
        (lambda name, data: ("C:\\" + name, data), "would land outside its folder"),
        (lambda name, data: ("/" + name, data), "would land outside its folder"),
        (lambda name, data: (name + ".old", data), "holds no modelDescription.xml"),
        (lambda name, data: (name, data[:150]), "unreadable modelDescription.xml"),
    ],
)
def test_an_unusable_archive_is_refused_by_name(tmp_path, run_system, integrator, change, message):
    fmu = c_fmus.edited(integrator, tmp_path / "bad.fmu", change)
    with pytest.raises(
        InputError, match=rf"system.yaml:\d+ components.sum.fmu .*bad.fmu.*{message}"
    ):
        run_system(duration=1, components={"sum": {"fmu": fmu, "parameters": {"u": 0}}})


def test_a_damaged_archive_is_refused(tmp_path, run_system, integrator):
    content = integrator.read_bytes()
    for name, damaged in (
        ("cut", content[:2000]),
        ("flipped", content[:3000] + b"??" + content[3002:]),
    ):
        (tmp_path / f"{name}.fmu").write_bytes(damaged)
        with pytest.raises(
            InputError, match=rf"components.sum.fmu .*{name}.fmu is not a readable zip"
        ):
            run_system(
                duration=1, components={"sum": {"fmu": f"{name}.fmu", "parameters": {"u": 0}}}
            )


def test_an_archive_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch, run_system):
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 1000)
    with zipfile.ZipFile(tmp_path / "big.fmu", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("resources/zeros", bytes(2000))
    with pytest.raises(InputError, match=r"big.fmu is refused: it unpacks to"):
        run_system(duration=1, components={"big": {"fmu": "big.fmu"}})


def test_python_fmus_that_share_a_module_name_never_run_each_others_code(tmp_path, run_system, car):
    script = (c_fmus.SLAVES / "car.py").read_text().replace("math.sin", "math.cos")
    (tmp_path / "car.py").write_text(script)
    other = tmp_path / "car.py"
    components = {"sine": {"fmu": car}, "cosine": {"fmu": other}}
    with pytest.raises(InputError, match=r"components.cosine and sine .* same Python module"):
        run_system(duration=0.01, components=components)

    def start_values(components):
        signals = run_system(duration=0.01, components=components).signals
        return [signals[f"{name}.body.roof.down"][0] for name in components]

    assert start_values(components | {"cosine": {"fmu": other, "isolate": True}}) == [0, 1]
    assert [start_values({name: keys}) for name, keys in components.items()] == [[0], [1]]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"coupling": {"scheme": "iterative"}},
            "coupling.scheme .*car cannot save.*Use gauss-seidel",
        ),
        (
            {"coupling": {"step_control": {"method": "residual"}}},
            "car cannot save.*Use energy or fixed",
        ),
        ({"coupling": {"step_control": {"method": "richardson"}}}, "car cannot save.*Use energy"),
        ({"coupling": {"step_control": {"method": "energy"}}}, "list one under `interfaces`"),
        ({"checkpoint": {"every": 1}}, "components.car cannot serialise"),
        ({"coupling": {"order": ["cat"]}}, "coupling.order names 'cat'"),
        ({"coupling": {"steps": {"cat": 1}}}, "coupling.steps.cat is not one of car"),
        (
            {"events": [{"time": 0.5, "set": "car.amplitude", "to": 2}]},
            "only an input or a tunable",
        ),
        ({"record": ["car.body.roof.dwn"]}, r"record\[0\] .*did you mean 'body.roof.down'"),
    ],
)
def test_what_an_fmu_cannot_do_is_refused_with_the_alternative(run_system, car, keys, message):
    with pytest.raises(InputError, match=message):
        run_system(duration=1, components={"car": {"fmu": car}}, **keys)


@pytest.mark.parametrize(
    ("connections", "message"),
    [
        ([], r"components.ball has an unconnected input: 'push'"),
        ([("sum.y", "ball.push")], r"joins sum.y in mm to ball.push in m/s2, which do not convert"),
        ([("sum.z", "ball.push")], r"connections\[0\].from is unknown: sum has no variable 'z'"),
        ([("sum.y", "ball.height")], "causality is output, not input"),
        ([("ball.y", "ball.push")], "joins 3 values to 1"),
        ([("ball.String_out", "ball.push")], "joins the String"),
        (
            [("ball.y[1]", "ball.push"), ("ball.y[2]", "ball.push")],
            r"is ball.push, which ball.y\[1\] drives already",
        ),
    ],
)
def test_faulty_connections_are_named(run_system, workbench, integrator, connections, message):
    components = {
        "ball": c_fmus.workbench(workbench, ["push"]),
        "sum": {"fmu": integrator, "parameters": {"u": 0}},
    }
    with pytest.raises(InputError, match=message):
        run_system(
            duration=1,
            components=components,
            connections=[{"from": a, "to": b} for a, b in connections],
        )


def test_an_fmu_with_one_step_size_is_given_no_other(tmp_path, run_system, integrator):
    def without_variable_step(name, data):
        return name, data.replace(b'StepSize="true"', b'StepSize="false"')

    fmu = c_fmus.edited(integrator, tmp_path / "rigid.fmu", without_variable_step)
    components = {"sum": {"fmu": fmu, "parameters": {"u": 1}}}
    assert run_system(duration=0.3, coupling={"step": 0.1}, components=components).signals["sum.y"][
        -1
    ] == pytest.approx(0.3)
    with pytest.raises(InputError, match=r"must land on 0.25 s.*sum takes steps of one size only"):
        run_system(duration=0.25, coupling={"step": 0.1}, components=components)
