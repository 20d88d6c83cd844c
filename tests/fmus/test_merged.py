"""The merged FMU in FMPy, against Pantolink's own runs. Other hosts are in test_native_hosts.py."""

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu
from scipy.linalg import expm

from pantolink.fmus.native.building import compiler
from pantolink.fmus.native.platforms import find_platform
from pantolink.orchestrator import InputError, export, run
from support.natives import instances

pytestmark = pytest.mark.skipif(not compiler(find_platform("host")), reason="no linker")

SMALL = {
    "catenary.spans": 4,
    "catenary.element_length": 2,
    "analysis.spans": [2, 3],
    "start": 40,
    "duration": 1,
    "pantographs.front.uplift_force": 60,
}
STILL_ROOF = SMALL | {"vehicle": None}
FORCE = "contact_force[1]"


def merged(scenario, folder, changes, fmi=2):
    (file,) = export(
        scenario, folder, changes, native=True, merge=True, fmi=fmi, platforms=["host"]
    )["files"]
    return str(file)


@pytest.fixture(scope="module")
def overhead(tmp_path_factory):
    """Its scenario has a vehicle, which the host takes over."""
    return merged("crosswind", tmp_path_factory.mktemp("merged"), SMALL)


@pytest.fixture(scope="module")
def folder(overhead, tmp_path_factory):
    return fmpy.extract(overhead, tmp_path_factory.mktemp("unpacked"))


@pytest.fixture
def driven():
    with instances() as make:
        yield make


def assert_gives_the_run(file, own, step=1e-3, names=("front",), tolerance=1e-6, **options):
    given = fmpy.simulate_fmu(file, output_interval=step, **options)
    for number, name in enumerate(names, start=1):
        expected = np.interp(given["time"], own["time"], own[f"{name}.contact_force"])
        np.testing.assert_allclose(given[f"contact_force[{number}]"], expected, atol=tolerance)
    assert np.ptp(given[FORCE]) > 10


def test_it_is_valid_and_every_variable_has_a_unit_and_a_meaning(overhead):
    assert overhead.endswith("overhead.fmu") and validate_fmu(overhead) == []
    variables = {v.name: v for v in fmpy.read_model_description(overhead).modelVariables}
    assert all(v.unit and v.description for v in variables.values())
    names = "roof_az[1]", "roof_fz[1]", "front.mass[1]", "contact_stiffness", "wind_speed"
    assert [variables[name].unit for name in names] == ["m/s2", "N", "kg", "N/m", "m/s"]


@pytest.mark.parametrize("step", [1e-3, 1e-2, 3.7e-4])
def test_left_unconnected_it_gives_the_run_on_a_still_roof_at_any_step(overhead, step):
    assert_gives_the_run(overhead, run("crosswind", overrides=STILL_ROOF).signals, step)


@pytest.mark.parametrize(
    ("parameter", "key", "value"),
    [
        ("front.mass[1]", "pantographs.front.model.masses[0]", 11.0),
        ("front.stiffness[3]", "pantographs.front.model.springs[2]", 900.0),
        ("front.uplift_force", "pantographs.front.uplift_force", 15.0),
        ("contact_stiffness", "contact.stiffness", 2e4),
        ("damping_beta", "catenary.damping.beta", 1e-3),
        ("train_speed", "speed", 55.0),
        ("start_distance", "start", 63.0),
        ("wind_speed", "wind.speed", 5.0),
    ],
)
def test_a_parameter_gives_what_its_key_gives_from_the_equilibrium_on(
    overhead, parameter, key, value
):
    own = run("crosswind", overrides=STILL_ROOF | {key: value}).signals
    assert_gives_the_run(overhead, own, tolerance=1e-3, start_values={parameter: value})


def bouncing(fmu, step, rates, mass=300.0):
    """A roof far lighter than a car's, at 3 Hz with 2% of damping, which only sees held loads."""
    omega, forces, heights = 6 * np.pi, [], []
    rest, state = fmu.get(["roof_fz[1]"])[0], np.array([0.0, 0.2])
    system = np.array([[0.0, 1.0], [-(omega**2), -0.04 * omega]])
    for number in range(round(1.0 / step)):
        load, force = fmu.get(["roof_fz[1]", FORCE])
        forces.append(force), heights.append(state[0])
        pushed = np.array([0.0, (load - rest) / mass])
        motion = [*state, (system @ state + pushed)[1]]
        fmu.set(
            dict(zip(["roof_z[1]", "roof_vz[1]", "roof_az[1]"][: 1 + rates], motion, strict=False))
        )
        fmu.fmu.doStep(number * step, step)
        offset = np.linalg.solve(system, pushed)
        state = expm(system * step) @ (state + offset) - offset
    return np.array(forces), np.array(heights)


@pytest.mark.parametrize("rates", [0, 2])
@pytest.mark.parametrize(("step", "tolerance"), [(1e-3, 0.005), (1e-2, 0.03)])
def test_a_host_that_holds_its_inputs_gets_what_a_fine_step_gives(
    folder, driven, step, tolerance, rates
):
    fine = bouncing(driven(folder).start(), 2.5e-4, 2)
    for own, expected in zip(bouncing(driven(folder).start(), step, rates), fine, strict=True):
        error = own - expected[:: round(step / 2.5e-4)]
        assert np.abs(error).max() < tolerance * np.ptp(expected)


@pytest.mark.long
def test_so_does_one_with_a_multibody_pantograph_whose_mass_loads_the_roof(tmp_path, driven):
    file = merged("gusty-crosswind", tmp_path, SMALL | {"pantographs.front.uplift_force": 100})
    folder = fmpy.extract(file, tmp_path / "unpacked")
    fine, _ = bouncing(driven(folder).start(), 2.5e-4, 2)
    for step, tolerance in (1e-3, 0.002), (1e-2, 0.06):
        for rates in 1, 2:
            forces, _ = bouncing(driven(folder).start(), step, rates)
            assert np.abs(forces - fine[:: round(step / 2.5e-4)]).max() < tolerance * np.ptp(fine)


def test_given_the_roof_of_a_run_it_gives_that_runs_forces(overhead):
    own = run("crosswind", overrides=SMALL).signals
    roof = np.rec.fromarrays([own["time"], own["front.base_z"]], names=["time", "roof_z[1]"])
    still = run("crosswind", overrides=STILL_ROOF).signals["front.contact_force"]
    effect = np.abs(own["front.contact_force"] - still).max()
    assert_gives_the_run(overhead, own, tolerance=0.03 * effect, input=roof)


def test_a_saved_state_goes_on_exactly_in_another_instance_and_after_a_failure(
    folder, driven, capsys
):
    first, second = driven(folder).start({"front.mass[1]": 9.0}), driven(folder).start()
    before, state = first.shake(), first.saved()
    after = first.shake(30)
    with pytest.raises(FMICallException, match="error"):
        first.set({"roof_z[1]": 5e3})
        first.fmu.doStep(0.06, 0.5)
    assert "catenary: the run diverged" in capsys.readouterr().out
    for fmu in first, second:
        fmu.restore(state)
        assert (fmu.get(), fmu.shake(30)) == (before, after)
    first.fmu.reset()
    assert first.start().shake() == driven(folder).start().shake() != before


@pytest.mark.long
@pytest.mark.parametrize(
    ("scenario", "names"),
    [
        *((name, ["front"]) for name in ("hertz-contact", "conductor-rail", "kulkarni-crosswind")),
        ("gusty-crosswind", ["front"]),
        ("route", ["front"]),
        ("two-pantographs", ["front", "rear"]),
    ],
)
def test_every_kind_of_model_merges_and_a_route_loads_its_wire_runs(scenario, names, tmp_path):
    changes = {f"pantographs.{name}.uplift_force": 100 for name in names}
    changes |= {"duration": 25 if scenario == "route" else 4}
    own = run(scenario, overrides=changes | {"vehicle": None}).signals
    assert_gives_the_run(merged(scenario, tmp_path, changes, fmi=3), own, 1e-2, names, 1e-3)


@pytest.mark.parametrize(
    ("scenario", "options", "cause"),
    [
        ("tramway", {"native": False, "platforms": None}, "--merge needs --native"),
        ("two-masses", {}, "components are no railway"),
        ("active-control", {}, "components.control is not one of Pantolink's models"),
    ],
)
def test_what_cannot_be_merged_is_refused_by_name(tmp_path, scenario, options, cause):
    with pytest.raises(InputError, match=cause):
        export(scenario, tmp_path, merge=True, **{"native": True, "platforms": ["host"]} | options)
