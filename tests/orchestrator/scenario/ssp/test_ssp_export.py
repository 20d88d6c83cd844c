import zipfile

import numpy as np
import pytest
from fmpy.ssp.ssd import read_ssd
from lxml import etree

from pantolink.orchestrator import export, run
from support import c_fmus
from support.scenarios import SHORT, write_scenario

JACOBI = {"scheme": "jacobi", "extrapolation": 0, "step": 0.01}


@pytest.mark.parametrize("extrapolation", [0, 2])
def test_an_exported_railway_is_valid_and_repeats_our_jacobi_run(tmp_path, extrapolation):
    overrides = SHORT | {"duration": 0.5, "start": 60, "pantographs.front.uplift_force": 40}
    overrides |= {"coupling.scheme": "jacobi", "coupling.extrapolation": extrapolation}
    export("crosswind", tmp_path, overrides)
    assert len(read_ssd(tmp_path / "system.ssp", validate=True).system.elements) == 4
    ours = run("crosswind", overrides=overrides).signals["front.contact_force"]
    packaged = run(tmp_path / "system.ssp").signals["catenary.contact_force[1]"]
    # SSP passes the derivatives that FMUs give, but cannot extrapolate the force from its history.
    np.testing.assert_allclose(packaged, ours, atol=5 if extrapolation else 1e-4)


def test_a_plain_system_keeps_its_parameters_and_scales_through_ssp(
    tmp_path, workbench, integrator
):
    path = write_scenario(
        tmp_path,
        duration=0.2,
        coupling=JACOBI,
        components={
            "ball": c_fmus.workbench(workbench, parameters={"gravity": 3, "Boolean_in": True}),
            "sum": {"fmu": integrator, "parameters": {"gain": 2}},
        },
        connections=[{"from": "ball.height", "to": "sum.u", "scale": -4, "offset": 1}],
    )
    export(path, tmp_path)
    read_ssd(tmp_path / "system.ssp", validate=True)
    original, packaged = run(path).signals, run(tmp_path / "system.ssp").signals
    for name, values in original.items():
        np.testing.assert_allclose(packaged[name], values, atol=1e-14)


def test_arrays_maps_parameters_and_an_unpacked_fmu_pass_through_ssp_2(tmp_path, workbench):
    with zipfile.ZipFile(workbench) as packed:
        packed.extractall(unpacked := tmp_path / "unpacked")
    given = {"size": 2, "u": [1, 2], "gain": [3, 4], "Int8_in": 4, "Float64_in": 2}
    connections = [
        {"from": "a.y", "to": "b.u", "scale": 2},
        {"from": "b.y[2]", "to": "b.Float32_in"},
        {"from": "a.Float64_out", "to": "b.gravity"},
        {"from": "a.Int8_out", "to": "b.Int16_in", "map": {4: 400}},
        {"from": "a.Boolean_out", "to": "b.Boolean_in", "map": {False: True}},
        {"from": "a.Enumeration_out", "to": "b.Enumeration_in"},
    ]
    connected = [link["to"][2:] for link in connections]
    path = write_scenario(
        tmp_path,
        duration=0.3,
        coupling=JACOBI | {"steps": {"a": 0.02}},
        components={
            "a": c_fmus.workbench(unpacked, parameters=given),
            "b": c_fmus.workbench(workbench, connected, parameters={"size": 2}),
        },
        connections=connections,
    )
    assert export(path, tmp_path / "out")["warnings"] == []
    with zipfile.ZipFile(tmp_path / "out/system.ssp") as packed:
        root = etree.fromstring(packed.read("SystemStructure.ssd"))
        assert "modelDescription.xml" in zipfile.ZipFile(packed.open("resources/a.fmu")).namelist()
    kinds = {node.get("name"): node.get("kind") for node in root.iter("{*}Connector")}
    assert (root.get("version"), kinds["gravity"], kinds["u"]) == ("2.0", "parameter", "input")
    original, packaged = run(path).signals, run(tmp_path / "out/system.ssp").signals
    assert [original[f"b.{name}"][-1] for name in ("Float32_out", "Int16_out")] == [16, 400]
    for name, values in original.items():
        np.testing.assert_allclose(packaged[name], values, atol=1e-14)


def test_a_local_variable_is_exported_as_a_local_with_the_start_time(tmp_path, integrator):
    def hidden(name, content):
        return name, content.replace(b'causality="output"', b'causality="local"')

    source = c_fmus.edited(integrator, tmp_path / "local.fmu", hidden)
    path = write_scenario(
        tmp_path,
        start_time=-0.04,
        duration=0.1,
        coupling=JACOBI,
        components={"a": {"fmu": source, "parameters": {"u": 1}}, "b": {"fmu": integrator}},
        connections=[{"from": "a.y", "to": "b.u"}],
    )
    export(path, tmp_path)
    with zipfile.ZipFile(tmp_path / "system.ssp") as packed:
        root = etree.fromstring(packed.read("SystemStructure.ssd"))
    assert [node.get("kind") for node in root.iter("{*}Connector")] == ["local", "input"]
    signals = run(tmp_path / "system.ssp").signals
    assert (signals["time"][-1], signals["b.y"][-1]) == pytest.approx((0.06, 0.0045))


def test_an_export_with_one_script_used_twice_runs(tmp_path):
    export("two-masses", tmp_path)
    iterated = {"duration": 0.1, "coupling.scheme": "iterative", "coupling.extrapolation": 1}
    assert run(tmp_path / "system.ssp", overrides=iterated).summary["end_time"] == 0.1
