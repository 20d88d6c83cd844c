import importlib.util
import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import fmpy
import numpy as np
import pytest
from fmpy.validation import validate_fmu

from pantolink.orchestrator import export

NAMES = "vehicle", "wind", "catenary", "front"
SMALL = {
    "catenary.spans": 3,
    "catenary.element_length": 2,
    "analysis.spans": [2, 2],
    "start": 70,
    "pantographs.front.uplift_force": 40,
}
# Drives each FMU away from rest, and prints its outputs.
DRIVE = """
import json, sys
import fmpy, numpy as np
ramps = {"catenary": ("strip_z[1]", 0.0, 0.1), "front": ("contact_force[1]", 150, 0),
         "vehicle": ("roof_fz[1]", 0, -500), "wind": ("wire_vz[2]", 0, 1)}
outputs = {}
for name, (variable, first, last) in ramps.items():
    ramp = np.array([(0, first), (0.05, last)], [("time", float), (variable, float)])
    result = fmpy.simulate_fmu(f"{sys.argv[1]}/{name}.fmu", stop_time=0.05, input=ramp)
    outputs[name] = result[-1].tolist()
loaded = sorted({"pantolink", "numba", "scipy"} & {n for n, m in sys.modules.items() if m})
print(json.dumps({"outputs": outputs, "loaded": loaded}))
"""


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    export("crosswind", folder, SMALL)
    return folder


@pytest.fixture
def started(exported, tmp_path):
    instances = []

    def start(name, **strings):
        folder = fmpy.extract(exported / f"{name}.fmu", tmp_path / f"{name}{len(instances)}")
        model = fmpy.read_model_description(folder)
        fmu = fmpy.instantiate_fmu(str(folder), model, debug_logging=True)
        instances.append(fmu)
        references = {v.name: v.valueReference for v in model.modelVariables}
        for variable, text in strings.items():
            fmu.setString([references[variable]], [text])
        fmu.setupExperiment(startTime=0.0)
        fmu.enterInitializationMode()
        fmu.exitInitializationMode()
        return fmu, model

    yield start
    for fmu in instances:
        fmu.fmi2FreeInstance(fmu.component)


@pytest.mark.parametrize("name", NAMES)
def test_an_fmu_passes_fmpy_validate_and_describes_every_variable(exported, name):
    assert validate_fmu(str(exported / f"{name}.fmu")) == []
    model = fmpy.read_model_description(exported / f"{name}.fmu")
    assert all(v.description and (v.unit or v.type == "String") for v in model.modelVariables)
    assert all(unit.baseUnit is not None for unit in model.unitDefinitions)
    assert all(output.dependencies is not None for output in model.outputs)
    assert any(output.dependencies for output in model.outputs)


def test_each_export_has_a_module_name_of_its_own(exported, tmp_path):
    export("crosswind", tmp_path, SMALL | {"pantographs.front.model.masses[0]": 9})
    modules = [
        Path(fmpy.extract(folder / "front.fmu", tmp_path / str(n)), "resources/slavemodule.txt")
        for n, folder in enumerate([exported, tmp_path])
    ]
    assert modules[0].read_text() != modules[1].read_text()


def drive(exported, *flags, **options):
    command = [sys.executable, *flags, "-c", DRIVE, str(exported)]
    finished = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout.splitlines()[-1])


def test_exports_give_the_same_results_with_nothing_but_fmpy_installed(exported, tmp_path):
    for package in "fmpy", "numpy", "lxml", "attr", "attrs", "lark":
        source = Path(importlib.util.find_spec(package).origin).parent
        for path in source, source.with_name(f"{package}.libs"):
            if path.exists():
                (tmp_path / path.name).symlink_to(path)
    bare = drive(exported, "-S", env={"PYTHONPATH": str(tmp_path)}, cwd=tmp_path)
    full = drive(exported)
    assert (bare["loaded"], "numba" in full["loaded"]) == ([], True)
    for name in NAMES:
        assert np.abs(full["outputs"][name][1:]).max() > 1e-3
        np.testing.assert_allclose(
            bare["outputs"][name], full["outputs"][name], rtol=1e-7, atol=1e-10
        )


def test_an_exported_pantograph_alone_rests_in_the_scenarios_equilibrium(exported):
    heights = fmpy.simulate_fmu(str(exported / "front.fmu"), stop_time=0.2)["strip_z[1]"]
    assert np.ptp(heights) < 1e-9
    assert 1e-3 < abs(heights[0]) < 0.1


@pytest.mark.parametrize("name", NAMES)
def test_a_saved_state_repeats_the_future_exactly_also_in_another_instance(started, name):
    fmu, model = started(name)
    inputs, outputs = (
        [v.valueReference for v in model.modelVariables if v.causality == causality]
        for causality in ("input", "output")
    )
    at_rest = np.array(fmu.getReal(inputs))

    def go(instance, first):
        for step in range(first, first + 30):
            instance.setReal(inputs, at_rest + 0.05 * np.sin(step / 5))
            instance.doStep(step * 1e-3, 1e-3)
        return instance.getReal(outputs)

    before = go(fmu, 0)
    state = fmu.getFMUstate()
    serialised, after = fmu.serializeFMUstate(state), go(fmu, 30)
    fmu.setFMUstate(state)
    fmu.freeFMUstate(state)
    assert fmu.getReal(outputs) == before != after
    assert go(fmu, 30) == after
    other, _ = started(name)
    other.setFMUstate(other.deSerializeFMUstate(serialised))
    assert go(other, 30) == after


def test_bad_data_is_logged_and_fails_the_first_step(started, caplog):
    model = {"strips": 1, "parts": 3, "lumped": {"masses": ["100%s%n"], "links": [{}]}}
    fmu, _ = started("front", data=json.dumps({"format": 1, "model": model}))
    assert np.isnan(fmu.getReal([0])).all()
    with pytest.raises(Exception, match="discard"):
        fmu.doStep(0.0, 1e-3)
    with pytest.raises(Exception, match="fatal"):
        fmu.terminate()
    assert "100%s%n" in caplog.text


def test_a_dewirement_makes_fmpy_simulate_fail_with_the_cause(exported, tmp_path):
    (tmp_path / "aside.csv").write_text('"time","strip_y[1]"\n0,0\n0.05,3\n')
    options = ["--stop-time", "0.05", "--input-file", "aside.csv", "--output-file", "out.csv"]
    command = [sys.executable, "-m", "fmpy", "simulate", exported / "catenary.fmu", *options]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (finished.returncode, "dewirement" in finished.stderr) == (1, True), finished.stderr


def test_an_fmu_survives_many_instantiations(exported, tmp_path):
    script = """
import gc, sys, fmpy
folder = fmpy.extract(sys.argv[1], sys.argv[2])
model = fmpy.read_model_description(folder)
fmu = fmpy.instantiate_fmu(folder, model)
for count in range(1200):
    fmu.fmi2FreeInstance(fmu.component)
    fmu.instantiate()
    count % 200 or gc.collect()
print(fmu.getReal([0]))
"""
    command = [sys.executable, "-c", script, str(exported / "front.fmu"), str(tmp_path)]
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (finished.returncode, finished.stdout) == (0, "[40.0]\n")


LIBPYTHON = Path(
    sysconfig.get_config_var("LIBDIR") or "", sysconfig.get_config_var("INSTSONAME") or ""
)


@pytest.mark.skipif(
    not shutil.which("cc") or ".so" not in LIBPYTHON.name, reason="needs cc and a shared libpython"
)
@pytest.mark.long
def test_a_host_in_c_runs_an_export_with_libpython_preloaded(exported, tmp_path):
    source, headers = Path(__file__).with_name("host.c"), Path(fmpy.__file__).with_name("c-code")
    subprocess.run(["cc", source, f"-I{headers}", "-o", tmp_path / "host", "-ldl"], check=True)
    folder = fmpy.extract(exported / "catenary.fmu", tmp_path / "fmu")
    model = fmpy.read_model_description(folder)
    reference = next(v.valueReference for v in model.modelVariables if v.name == "contact_force[1]")
    environment = os.environ | {
        "LD_PRELOAD": str(LIBPYTHON),
        "PYTHONHOME": sys.base_prefix,
        "PYTHONPATH": sysconfig.get_path("purelib"),
    }
    arguments = (
        f"{folder}/binaries/linux64/catenary.so",
        f"file://{folder}/resources",
        str(reference),
    )
    finished = subprocess.run(
        [tmp_path / "host", *arguments],
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert finished.returncode == 0, finished.stderr
    expected = fmpy.simulate_fmu(str(exported / "catenary.fmu"), stop_time=0.01)
    assert float(finished.stdout) == pytest.approx(expected["contact_force[1]"][-1])
