"""Every kind of model as a native FMU, and all merged, in hosts other than ours."""

import importlib.util
import re
import shutil
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

import fmpy
import pytest
from fmpy.validation import validate_fmu

from pantolink.fmus.native.platforms import PLATFORMS
from pantolink.orchestrator import export, run
from pantolink.orchestrator.parts.plan import make_plan
from pantolink.orchestrator.scenario.loading import load
from support.natives import STEP, exported, instances
from support.peers import libcosim_difference

pytestmark = [
    pytest.mark.long,
    pytest.mark.skipif(not importlib.util.find_spec("ziglang"), reason="needs the extra `native`"),
]

SMALL = {"catenary.spans": 3, "catenary.element_length": 2, "analysis.spans": [2, 2], "start": 70}
HOST, HEADERS = Path(__file__).with_name("native_host.c"), Path(fmpy.__file__).with_name("c-code")
# A scenario, one of its parts, what sets that in motion, and an output that then moves.
LET_GO = {"uplift_force": 100.0, "start_force[1]": 100.0, "contact_force[1]": 80.0}
MODELS = {
    "lumped": ("crosswind", "front", LET_GO, "strip_z[1]"),
    "multibody": ("kulkarni-crosswind", "front", LET_GO, "strip_z[1]"),
    "vertical": ("crosswind", "vehicle", {}, "roof_z[1]"),
    "spatial": ("gusty-crosswind", "vehicle", {}, "wheel_q[1]"),
    "catenary": ("crosswind", "catenary", {"distance": 80.0, "speed": 70.0}, "contact_force[1]"),
    "wind": ("gusty-crosswind", "wind", {"speed": 70.0}, "part_fy[1]"),
}
# Whole systems as one FMU each.
STILL = {"vehicle": None, "pantographs.front.uplift_force": 100, "duration": 200 * STEP}
MERGED = {
    "merged": ("crosswind", SMALL | STILL),
    "merged-multibody": ("gusty-crosswind", SMALL | STILL),
    "merged-route": ("route", STILL),
}
each_part = pytest.mark.parametrize("model", MODELS)
each_model = pytest.mark.parametrize("model", [*MODELS, *MERGED])


@cache
def plan_of(scenario, **changes):
    return make_plan(load(scenario, SMALL | changes))


def built(model, wrapper, folder, platform="linux64", changes=None):
    if model in MERGED:
        scenario, changes = MERGED[model]
        options = {"native": True, "merge": True, "fmi": wrapper, "platforms": [platform]}
        (file,) = export(scenario, folder, changes, **options)["files"]
        return Path(fmpy.extract(file.rename(folder / f"{wrapper}.fmu"), folder / str(wrapper)))
    scenario, name, starts, _ = MODELS[model]
    part = plan_of(scenario, **changes or {}).parts[name]
    starts = {k: x for k, x in part.component.starts.items() if k != "data"} | starts
    own = part.built_from
    return Path(exported(own.slave, own.data, wrapper, folder, starts, platform))


def expected(model, folder):
    """After the 200 steps that the other hosts take, under PythonFMU or in our own run."""
    if model in MERGED:
        scenario, changes = MERGED[model]
        return run(scenario, overrides=changes).signals["front.contact_force"][200]
    with instances() as driven:
        fmu = driven(built(model, "python", folder)).start()
        for step in range(200):
            fmu.fmu.doStep(step * STEP, STEP)
        (value,) = fmu.get([MODELS[model][-1]])
    assert abs(value) > 1e-6
    return value


def reference_of(model, folder):
    name = MODELS[model][-1] if model in MODELS else "contact_force[1]"
    variables = fmpy.read_model_description(folder).modelVariables
    return next(v.valueReference for v in variables if v.name == name)


def printed(command, model, folder, fmi, resources, **options):
    description, reference = fmpy.read_model_description(folder), reference_of(model, folder)
    (library,) = folder.glob("binaries/*/*")
    arguments = [library, resources, description.guid, fmi, reference]
    finished = subprocess.run(
        [*command, *map(str, arguments)], capture_output=True, text=True, check=False, **options
    )
    assert finished.returncode == 0, finished.stderr
    return float(finished.stdout)


@pytest.mark.parametrize("model", MERGED)
@pytest.mark.parametrize("fmi", [2, 3])
def test_fmpy_validates_a_merged_one_and_gets_the_force_of_our_run(model, fmi, tmp_path):
    file = f"{built(model, fmi, tmp_path)}.fmu"
    assert validate_fmu(file) == []
    force = fmpy.simulate_fmu(file, output_interval=STEP)["contact_force[1]"][-1]
    assert force == pytest.approx(expected(model, tmp_path), rel=1e-9)


@each_part
@pytest.mark.parametrize("fmi", [2, 3])
def test_fmpy_validates_it_and_gets_what_the_python_wrapper_gives(model, fmi, tmp_path):
    folder = built(model, fmi, tmp_path)
    assert validate_fmu(f"{folder}.fmu") == []
    with instances() as driven:
        native, python = (driven(own).start() for own in (folder, built(model, "python", tmp_path)))
        assert native.shake(steps=400) == pytest.approx(
            python.shake(steps=400), rel=1e-9, abs=1e-12
        )


@pytest.mark.skipif(not shutil.which("valgrind") or not shutil.which("cc"), reason="needs valgrind")
@each_model
def test_a_host_in_c_with_an_empty_environment_is_clean_under_valgrind(model, tmp_path):
    subprocess.run(["cc", HOST, f"-I{HEADERS}", "-o", tmp_path / "host", "-ldl"], check=True)
    valgrind = [shutil.which("valgrind"), "-q", "--error-exitcode=9", "--leak-check=full"]
    wanted = expected(model, tmp_path)
    for fmi in 2, 3:
        folder = built(model, fmi, tmp_path)
        resources = (folder / "resources").as_uri() if fmi == 2 else f"{folder}/resources/"
        value = printed([*valgrind, tmp_path / "host"], model, folder, fmi, resources, env={})
        assert value == pytest.approx(wanted, rel=1e-9)


@pytest.mark.skipif(not shutil.which("objdump"), reason="needs objdump")
@each_model
def test_the_linux_binary_needs_only_an_old_c_library_and_no_avx(model, tmp_path):
    (library,) = built(model, 2, tmp_path).glob("binaries/linux64/*")
    listing = subprocess.check_output(["objdump", "-p", "-d", library], text=True)
    assert set(re.findall(r"NEEDED +lib(\w+)", listing)) <= {"c", "m", "pthread", "dl"}
    assert max(map(int, re.findall(r"GLIBC_2\.(\d+)", listing))) <= 17
    assert not re.search(r"%[yz]mm|\tv[a-z]+[sp]d ", listing)


@pytest.mark.skipif(not importlib.util.find_spec("libcosimpy"), reason="needs libcosimpy")
@each_model
def test_libcosim_runs_it(model, tmp_path):
    script = """
import sys
from libcosimpy.CosimExecution import CosimExecution
from libcosimpy.CosimObserver import CosimObserver
from libcosimpy.CosimSlave import CosimLocalSlave
execution, observer = CosimExecution.from_step_size(1_000_000), CosimObserver.create_last_value()
slave = execution.add_local_slave(CosimLocalSlave(sys.argv[1], "fmu"))
execution.add_observer(observer)
execution.step(200)
print("value", observer.last_real_values(slave, [int(sys.argv[2])])[0], flush=True)
"""
    folder = built(model, 2, tmp_path)
    command = [sys.executable, "-c", script, f"{folder}.fmu", str(reference_of(model, folder))]
    value = float(re.findall(r"value (\S+)", subprocess.check_output(command, text=True))[0])
    assert value == pytest.approx(expected(model, tmp_path), rel=1e-9)


@pytest.mark.skipif(not importlib.util.find_spec("libcosimpy"), reason="needs libcosimpy")
def test_libcosim_runs_the_system_of_four_fmus_to_the_forces_of_our_jacobi_run(tmp_path):
    changes = SMALL | {"pantographs.front.uplift_force": 40, "duration": 0.5}
    options = {"native": True, "platforms": ["linux64"]}
    assert libcosim_difference(tmp_path, "crosswind", changes, **options) < 1e-6


@pytest.mark.wine
@pytest.mark.skipif(not shutil.which("wine"), reason="needs Wine")
@each_model
def test_the_windows_binary_runs_under_wine(model, tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.setenv("WINEPREFIX", str(tmp_path_factory.getbasetemp() / "wine"))
    monkeypatch.setenv("WINEDEBUG", "-all")
    zig = [sys.executable, "-m", "ziglang", "cc", "-target", "x86_64-windows-gnu", "-O2", "-s"]
    subprocess.run([*zig, HOST, f"-I{HEADERS}", "-o", tmp_path / "host.exe"], check=True)
    wanted = expected(model, tmp_path)
    for fmi in 2, 3:
        folder = built(model, fmi, tmp_path / ("é 1" if fmi == 2 else "plain"), "win64")
        uri = (folder / "resources").as_uri().replace("file://", "file:///Z:")
        resources = uri if fmi == 2 else f"Z:{folder}/resources/".replace("/", "\\")
        value = printed(["wine", tmp_path / "host.exe"], model, folder, fmi, resources)
        assert value == pytest.approx(wanted, rel=1e-7)


@pytest.mark.parametrize(
    ("model", "parameter", "key", "value"),
    [
        ("multibody", "bodies.head.mass", "pantographs.front.model", 12.0),
        ("multibody", "elements.left_spring.stiffness", "pantographs.front.model", 2500.0),
        ("vertical", "bogie.mass", "vehicle", 2000.0),
        ("vertical", "secondary.damping", "vehicle", 5e4),
    ],
)
def test_a_parameter_gives_what_its_key_gives_in_a_new_export(
    model, parameter, key, value, tmp_path
):
    folder = built(model, 2, tmp_path / "first")
    anew = built(model, 2, tmp_path / "second", changes={f"{key}.{parameter}": value})
    with instances() as driven:
        tuned, restored = driven(folder).start({parameter: value}), driven(folder).start()
        restored.restore(tuned.saved())
        outputs = tuned.shake(steps=200)
        assert outputs == pytest.approx(driven(anew).start().shake(steps=200), rel=1e-5, abs=1e-6)
        assert outputs == restored.shake(steps=200)
        assert outputs != pytest.approx(driven(folder).start().shake(steps=200), rel=1e-3)


def test_a_derailment_is_worded_alike_by_both_wrappers(tmp_path, capsys):
    messages = set()
    for wrapper in "python", 3:
        with instances() as driven:
            fmu = driven(built("spatial", wrapper, tmp_path)).start()
            fmu.set({"car_fy[1]": 2e6})
            with pytest.raises(fmpy.fmi1.FMICallException):
                for step in range(2000):
                    fmu.fmu.doStep(step * STEP, STEP)
        messages |= set(re.findall(r"derailment at .* the rail", capsys.readouterr().out))
    assert len(messages) == 1


def test_a_run_with_native_fmus_in_its_roles_gives_the_same_forces(tmp_path):
    changes = SMALL | {"pantographs.front.uplift_force": 120}
    written = export("crosswind", tmp_path, changes, native=True, fmi=3)
    assert {path.stem for path in written["files"]} >= {"vehicle", "wind", "front", "catenary"}
    export("crosswind", tmp_path, changes, native=True, platforms=["linux64"])
    own = run("crosswind", overrides=changes).signals["front.contact_force"]
    swapped = changes | {"vehicle": {"fmu": str(tmp_path / "vehicle.fmu")}}
    assert run("crosswind", overrides=swapped).signals["front.contact_force"] == pytest.approx(own)


def test_every_platform_links_and_the_untested_ones_are_marked(tmp_path):
    written = export("crosswind", tmp_path, SMALL, native=True, fmi=3, platforms=list(PLATFORMS))
    assert sum("untested" in warning for warning in written["warnings"]) == 3
    with zipfile.ZipFile(tmp_path / "front.fmu") as archive:
        starts = {name.split("/")[1]: archive.read(name)[:2] for name in archive.namelist()[2:]}
    assert starts == {
        "x86_64-linux": b"\x7fE",
        "aarch64-linux": b"\x7fE",
        "x86_64-windows": b"MZ",
        "x86_64-darwin": b"\xcf\xfa",
        "aarch64-darwin": b"\xcf\xfa",
    }
