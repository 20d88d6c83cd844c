import numpy as np
import pytest
from ruamel.yaml import YAML

from pantolink.orchestrator import InputError, export, inspect, run
from support import c_fmus
from support.scenarios import SHORT, dotted, run_short

ROOF = {"variable": "body.roof.down", "unit": "mm", "scale": -1}
BRIEF = SHORT | {"duration": 0.4, "start": 60, "pantographs.front.uplift_force": 40}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    export("crosswind", folder, BRIEF)
    return folder


def test_a_foreign_vehicle_moves_the_base_by_its_mapped_port(car):
    vehicle = {
        "fmu": car,
        "parameters": {"amplitude": 10},
        "ports": {"roof_z": ROOF | {"offset": "2 mm"}},
    }
    result = run_short(vehicle=vehicle)
    time = result.signals["time"]
    expected = 0.002 - 0.01 * np.sin(2 * np.pi * 1.5 * time)
    np.testing.assert_allclose(result.signals["front.base_z"], expected, atol=1e-14)
    np.testing.assert_allclose(result.signals["front.position"], 300 / 3.6 * time)


def test_a_missing_velocity_is_derived(exported):
    def force(**hidden):
        vehicle = {"fmu": exported / "vehicle.fmu"} | hidden
        return run("crosswind", overrides=BRIEF | {"vehicle": vehicle}).signals[
            "front.contact_force"
        ]

    def rename(name, data):
        return name, data.replace(b'name="roof_vz', b'name="other') if name.endswith(
            ".xml"
        ) else data

    without = c_fmus.edited(exported / "vehicle.fmu", exported / "no-velocity.fmu", rename)
    difference = np.abs(force(fmu=without) - force()).max()
    rigid = run("crosswind", overrides=BRIEF | {"vehicle": None}).signals["front.contact_force"]
    assert 0 < difference < 1e-2 * np.abs(rigid - force()).max()


@pytest.mark.parametrize("isolate", [False, True])
def test_every_role_can_be_filled_from_a_file(exported, isolate):
    air = {"drag_areas": [0, 0, 0], "lift_areas": [0, 0, 0]}
    files = {
        "vehicle": {"fmu": exported / "vehicle.fmu", "isolate": isolate},
        "wind": {"fmu": exported / "wind.fmu", "isolate": isolate},
        "pantographs.front.model": {"fmu": exported / "front.fmu", "aerodynamics": air},
    }
    # A foreign pantograph gets every connection that it has a port for, as a spatial one does.
    spatial = BRIEF | {"contact.spatial": True}
    own, foreign = (run("crosswind", overrides=spatial | parts).signals for parts in ({}, files))
    np.testing.assert_allclose(
        foreign["front.contact_force"], own["front.contact_force"], atol=1e-6
    )


def test_a_catenary_from_a_file_gives_the_same_statistics(tmp_path):
    export("benchmark", tmp_path, SHORT)
    line = {"fmu": tmp_path / "catenary.fmu", "spans": 4, "span_length": "55 m", "isolate": True}
    foreign = run(
        "benchmark", tmp_path / "out", {"analysis.spans": [2, 3], "catenary": line}
    ).summary
    own = run_short().summary
    theirs, ours = foreign["pantographs"]["front"], own["pantographs"]["front"]
    for group in "bands", "spans":  # approx takes no nested tables
        assert theirs.pop(group) == {name: pytest.approx(x) for name, x in ours.pop(group).items()}
    assert theirs == pytest.approx(ours)
    assert foreign["catenary"]["max_uplift"] == pytest.approx(own["catenary"]["max_uplift"])


def test_a_one_mass_pantograph_from_another_tool_matches_ours(oscillator):
    model = {"m": 8, "k": 160, "c": 60, "g": -1, "h": 1, "w": 0, "der(w)": 0, "der(w,2)": 0}
    ports = {"strip_z": "x", "strip_vz": "v", "contact_force": "u", "contact_force_rate": "der(u)"}
    start = 100 / (160 + 50e3)
    foreign = {
        "fmu": oscillator,
        "ports": ports,
        "parameters": model | {"w": 100, "x0": start, "der(u,2)": 0},
    }
    ours = {"model": {"masses": [8], "springs": [160], "dampers": [60]}, "uplift_force": 100}
    results = [
        run_short(pantographs__front=front).summary["pantographs"]["front"]
        for front in (foreign, ours)
    ]
    assert results[0]["std"] == pytest.approx(results[1]["std"], rel=0.01)
    assert results[0]["mean"] == pytest.approx(results[1]["mean"], abs=0.1)


def test_an_extra_fmu_can_control_the_pantograph(integrator):
    """An integral controller that holds 120 N."""
    signals = run_short(
        **{"speed": 0, "duration": 6, "start": 80, "coupling__step": 0.002},
        components={"control": {"fmu": integrator, "parameters": {"gain": 2}}},
        connections=[
            {"from": "catenary.contact_force[1]", "to": "control.u", "scale": -1, "offset": 120},
            {"from": "control.y", "to": "front.actuator_force", "convert_units": False},
        ],
    ).signals
    assert signals["front.contact_force"][0] > 150
    assert signals["front.contact_force"][-500:].mean() == pytest.approx(120, abs=2)
    assert signals["control.y"][-1] < -30


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ports": {}}, "vehicle.ports must map roof_z"),
        (
            {"ports": {"roof_zz": ROOF}},
            "vehicle.ports.roof_zz is not a port .* did you mean roof_z",
        ),
        (
            {"ports__roof_z__variable": "roof"},
            "roof_z.variable is unknown: vehicle has no variable 'roof'",
        ),
        (
            {"ports__roof_z__unit": "kN"},
            "roof_z.unit is kN, which does not convert to the port's m",
        ),
        (
            {"ports__roof_z__variable": "amplitude"},
            "causality is parameter, but this port needs output",
        ),
        ({"parameters__amplitde": 1}, "parameters.amplitde is unknown.*did you mean 'amplitude'"),
        ({"parameters__fault": 1}, "parameters.fault is 1, but fault takes text"),
        ({"parameters__amplitude": "1 mm"}, "amplitude declares no unit"),
        ({"parameters__body.roof.down": 1}, "cannot be set: car.fmu computes it"),
        ({"fmu": "nowhere.fmu"}, "vehicle.fmu is 'nowhere.fmu', but .* does not exist"),
        ({"interface": "model-exchange"}, "vehicle.interface .* offers co-simulation only"),
    ],
)
def test_a_faulty_mapping_names_its_key(car, changes, message):
    changes = {f"vehicle.{key}": value for key, value in dotted(changes).items()}
    with pytest.raises(InputError, match=message):
        run(
            "benchmark",
            overrides=SHORT | {"vehicle": {"fmu": car, "ports": {"roof_z": ROOF}}} | changes,
        )


def test_a_declared_unit_converts_or_is_refused_by_dimension(integrator, workbench):
    vehicle = {"fmu": integrator, "parameters": {"u": 4}, "ports": {"roof_z": "y"}}
    assert run_short(duration=0.5, vehicle=vehicle).signals["front.base_z"][-1] == pytest.approx(
        0.002
    )
    with pytest.raises(
        InputError, match="roof_z is in m, but speed is in m/s, which does not convert"
    ):
        run_short(vehicle=c_fmus.workbench(workbench, ports={"roof_z": "speed"}))


def test_inspect_lists_an_fmu_and_its_mapping_runs(car):
    text = inspect(car)
    assert "rollback            no" in text
    assert "step control        fixed, energy\n" in text
    assert all(name in text for name in ("amplitude", "body.roof.down", "String"))
    mapping = YAML(typ="safe").load(text[text.index("# A mapping") :])
    mapping["vehicle"]["parameters"] = {"amplitude": 0.001}
    base = run_short(duration=0.5, **mapping).signals["front.base_z"]
    assert base.max() == pytest.approx(0.001, rel=1e-3)
