"""The native wrapper, on one small model for this machine. Other models and hosts are `long`."""

import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu

from pantolink.fmus.data import encode
from pantolink.fmus.native import building
from pantolink.fmus.native.platforms import find_platform
from pantolink.fmus.pantograph import PantographSlave
from pantolink.orchestrator import InputError
from pantolink.orchestrator import export as export_scenario
from support.natives import WRAPPERS, exported, instances
from support.pantographs import pantograph

pytestmark = pytest.mark.skipif(not building.compiler(find_platform("host")), reason="no linker")

CHAIN = {"masses": [7.5, 9.0, 6.0], "springs": [7000, 15500, 160], "dampers": [45, 0.1, 100]}
PRESSING = {"uplift_force": 120.0, "contact_force[1]": 110.0}


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    folder, data = tmp_path_factory.mktemp("native"), pantograph(CHAIN)
    return {own: exported(PantographSlave, data, own, folder, PRESSING) for own in WRAPPERS}


@pytest.fixture
def driven():
    with instances() as make:
        yield make


@pytest.fixture(params=[2, 3])
def native(request, folders):
    return folders[request.param]


def test_it_is_valid_and_gives_what_the_python_wrapper_gives(native, folders, driven):
    assert validate_fmu(f"{native}.fmu") == []
    assert [path.name for path in Path(native, "resources").iterdir()] == ["core.bin"]
    assert driven(native).start().shake() == driven(folders["python"]).start().shake()


@pytest.mark.parametrize(("writer", "reader"), [(2, 3), (3, "python"), ("python", 2)])
def test_a_state_goes_on_exactly_under_another_wrapper(folders, driven, writer, reader):
    first, second = driven(folders[writer]).start({"mass[1]": 9.0}), driven(folders[reader]).start()
    before = first.shake()
    second.restore(first.saved())
    assert (second.get(), second.get(["mass[1]"])) == (before, [9.0])
    assert second.shake(30) == first.shake(30) != before


def test_a_reset_forgets_the_run_and_its_parameters(native, driven):
    fmu, expected = driven(native), driven(native).start().shake()
    assert fmu.start({"stiffness[1]": 900.0}).shake() != expected
    fmu.fmu.reset()
    assert fmu.start().shake() == expected


@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_parameters_give_what_a_new_export_gives(folders, driven, tmp_path, wrapper):
    changes = {"mass[1]": 5.0, "stiffness[3]": 0.0, "damping[2]": 30.0, "friction[3]": 4.0}
    other = {"masses": [5, 9, 6], "springs": [7000, 15500, 0], "dampers": [45, 30, 100]}
    data = pantograph(other | {"friction": [0, 0, 4]})
    anew = driven(exported(PantographSlave, data, 2, tmp_path, PRESSING))
    tuned = driven(folders[wrapper])
    assert [tuned.variables[name].unit for name in changes] == ["kg", "N/m", "N.s/m", "N"]
    assert tuned.start(changes).shake() == anew.start().shake()


def test_other_data_brings_its_own_values_for_the_parameters_that_were_left_alone(folders, driven):
    fmu, data = driven(folders["python"]), pantograph(CHAIN | {"masses": [5, 4, 3]})
    fmu.fmu.setString([fmu.variables["data"].valueReference], [encode(data)])
    assert fmu.start({"mass[2]": 11.0}).get(["mass[1]", "mass[2]", "mass[3]"]) == [5, 11, 3]


def test_another_model_of_the_same_kind_compiles_nothing(folders, tmp_path, monkeypatch):
    monkeypatch.setattr(building, "_cc", None)
    data = pantograph({"masses": [8], "springs": [50], "dampers": [9], "strips": {"count": 2}})
    assert validate_fmu(f"{exported(PantographSlave, data, 3, tmp_path)}.fmu") == []


def test_one_long_step_ends_where_many_short_ones_do(native, driven):
    heights = []
    for steps in 1, 370:
        fmu = driven(native).start()
        fmu.set({"contact_force[1]": 130.0})
        for step in range(steps):
            fmu.fmu.doStep(step * 0.37 / steps, 0.37 / steps)
        heights += fmu.get(["head_z"])
    assert heights[0] == pytest.approx(heights[1], abs=2e-5)


def test_instances_in_threads_do_not_disturb_each_other(native, driven):
    def shaken(fmu):
        return fmu.shake(steps=200)

    alone, together = ([driven(native).start({"mass[1]": m}) for m in (4, 6, 8)] for _ in "ab")
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(shaken, together)) == [shaken(fmu) for fmu in alone]


@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_both_wrappers_word_a_failure_alike(folders, driven, capsys, wrapper):
    with pytest.raises(FMICallException):
        driven(folders[wrapper]).start({"mass[2]": -0.25}).shake()
    assert "the parameter mass[2] is -0.25, but must be positive" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda fmu: fmu.set({"mass[1]": 3.0}), "mass[1] is fixed after initialisation"),
        (lambda fmu: fmu.set({"head_z": 3.0}), "head_z is no input"),
        (lambda fmu: fmu.set({"base_z": np.nan}), "base_z is set to nan"),
        (lambda fmu: fmu.fmu.doStep(0.0, -1.0), "a step of -1 s"),
        (lambda fmu: fmu.restore(fmu.saved()[:-8]), "the saved state is damaged"),
        (lambda fmu: fmu.restore(b"some other file"), "the saved state is damaged"),
    ],
)
def test_a_failure_is_an_error_from_which_a_saved_state_recovers(
    native, driven, capsys, misuse, cause
):
    fmu = driven(native).start()
    state, expected = fmu.saved(), fmu.shake()
    with pytest.raises(FMICallException, match="error"):
        misuse(fmu)
    assert cause in capsys.readouterr().out
    with pytest.raises(FMICallException, match="error"):
        fmu.shake()
    fmu.restore(state)
    assert fmu.shake() == expected


def test_it_loads_from_an_odd_path_and_refuses_a_file_that_is_cut_short(
    native, driven, tmp_path, capsys
):
    folder = shutil.copytree(native, tmp_path / "é (1) 100%41")
    assert driven(folder).start().shake() == driven(native).start().shake()
    (core := folder / "resources/core.bin").write_bytes(core.read_bytes()[:-100])
    with pytest.raises(Exception, match="instantiate"):
        driven(folder)
    assert "core.bin is missing or damaged" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("scenario", "options", "cause"),
    [
        ("tramway", {"fmi": 3}, "--fmi 3 needs --native"),
        ("tramway", {"native": True, "fmi": 1}, "must be 2 or 3"),
        (
            "tramway",
            {"native": True, "platforms": ["amiga"]},
            "'amiga', but must be one of linux64",
        ),
        ("tramway", {"native": True}, r"cannot link for linux64.*pantolink\[native\]"),
        ("own-pantographs", {"native": True, "platforms": ["host"]}, "model is the Python class"),
    ],
)
def test_what_cannot_be_built_is_refused_by_name(tmp_path, monkeypatch, scenario, options, cause):
    if "host" not in options.get("platforms", ()):
        monkeypatch.setitem(sys.modules, "ziglang", None)
    with pytest.raises(InputError, match=cause):
        export_scenario(scenario, tmp_path, **options)
    assert not list(tmp_path.glob("*.fmu"))
