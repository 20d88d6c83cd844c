import zipfile

import numpy as np
import pytest
from fmpy.ssp.ssd import read_ssd

from pantolink.orchestrator import InputError, export, run
from pantolink.orchestrator.ssp.writing import NAMESPACES
from support import c_fmus
from support.scenarios import SHORT, write_scenario

SPACES = " ".join(f'xmlns:{prefix}="{name}"' for prefix, name in NAMESPACES.items())
NESTED = f"""<ssd:SystemStructureDescription {SPACES} version="1.0" name="nested">
<ssd:System name="top">
  <ssd:ParameterBindings><ssd:ParameterBinding source="resources/values.ssv">
    <ssd:ParameterMapping><ssm:ParameterMapping>
      <ssm:MappingEntry source="half" target="box.sum.gain">
        <ssc:LinearTransformation factor="2"/></ssm:MappingEntry>
    </ssm:ParameterMapping></ssd:ParameterMapping>
  </ssd:ParameterBinding></ssd:ParameterBindings>
  <ssd:Elements>
    <ssd:Component name="ramp" source="resources/my%20sum.fmu"><ssd:ParameterBindings>
      <ssd:ParameterBinding><ssd:ParameterValues><ssv:ParameterSet><ssv:Parameters>
        <ssv:Parameter name="u"><ssv:Real value="1"/></ssv:Parameter>
      </ssv:Parameters></ssv:ParameterSet></ssd:ParameterValues></ssd:ParameterBinding>
    </ssd:ParameterBindings></ssd:Component>
    <ssd:Component name="idle" source="resources/my%20sum.fmu"/>
    <ssd:System name="box">
      <ssd:Elements><ssd:Component name="sum" source="resources/my%20sum.fmu"/></ssd:Elements>
      <ssd:Connections><ssd:Connection startElement="sum" startConnector="u" endConnector="in">
        <ssc:LinearTransformation factor="10"/></ssd:Connection></ssd:Connections>
    </ssd:System>
  </ssd:Elements>
  <ssd:Connections><ssd:Connection startElement="ramp" startConnector="y" endElement="box"
    endConnector="in"><ssc:LinearTransformation offset="1"/></ssd:Connection></ssd:Connections>
</ssd:System>
<ssd:DefaultExperiment stopTime="2"/>
</ssd:SystemStructureDescription>"""
VALUES = f"""<ssv:ParameterSet {SPACES}><ssv:Parameters>
<ssv:Parameter name="half"><ssv:Real value="1.5"/></ssv:Parameter>
</ssv:Parameters></ssv:ParameterSet>"""


def package(folder, fmu, description):
    with zipfile.ZipFile(folder / "made.ssp", "w") as archive:
        archive.writestr("SystemStructure.ssd", description)
        archive.writestr("resources/values.ssv", VALUES)
        archive.write(fmu, "resources/my sum.fmu")
    return folder / "made.ssp"


def test_nested_systems_bindings_and_transformations_are_read(tmp_path, integrator):
    coupling = {
        "coupling.scheme": "gauss-seidel",
        "coupling.extrapolation": 1,
        "coupling.step": 0.5,
    }
    result = run(package(tmp_path, integrator, NESTED), tmp_path / "out", coupling)
    assert result.signals["box_sum.y"][-1] == pytest.approx(3 * 10 * (2**2 / 2 + 2))
    assert result.summary["warnings"] == ["idle keeps the start values of its open inputs u"]
    again = run(tmp_path / "out/scenario.yaml")
    np.testing.assert_array_equal(again.signals["box_sum.y"], result.signals["box_sum.y"])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("resources/values.ssv", "../values.ssv", "is not a file inside the package"),
        ('name="ramp" ', "", "the attribute 'name' is missing"),
        ("</ssd:System>", "", "is not a valid SSP package"),
        ("box.sum.gain", "box.nobody.gain", "belongs to no component"),
        ('startConnector="y"', 'startConnector="why"', "ramp has no variable 'why'"),
        ('<ssd:DefaultExperiment stopTime="2"/>', "", "duration is missing"),
    ],
)
def test_a_faulty_package_is_refused_with_the_cause(tmp_path, integrator, old, new, message):
    with pytest.raises(InputError, match=f"made.ssp.*{message}"):
        run(package(tmp_path, integrator, NESTED.replace(old, new)))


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
        coupling={"scheme": "jacobi", "extrapolation": 0, "step": 0.01},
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


def flat(elements, connections="", bindings=""):
    return f"""<ssd:SystemStructureDescription {SPACES} version="1.0" name="flat">
    <ssd:System name="top">{bindings}<ssd:Elements>{elements}</ssd:Elements>
    <ssd:Connections>{connections}</ssd:Connections></ssd:System>
    <ssd:DefaultExperiment stopTime="0.1"/></ssd:SystemStructureDescription>"""


def bound(name, value):
    return f"""<ssd:ParameterBindings><ssd:ParameterBinding><ssd:ParameterValues><ssv:ParameterSet>
    <ssv:Parameters><ssv:Parameter name="{name}">{value}</ssv:Parameter></ssv:Parameters>
    </ssv:ParameterSet></ssd:ParameterValues></ssd:ParameterBinding></ssd:ParameterBindings>"""


BALL = '<ssd:Component name="ball" source="resources/my%20sum.fmu"/>'


def test_a_systems_parameter_reaches_its_component_in_the_components_unit(tmp_path, workbench):
    link = '<ssd:Connection startConnector="g" endElement="ball" endConnector="gravity"/>'
    description = flat(BALL, link, bound("g", '<ssv:Real value="200" unit="cm/s2"/>'))
    signals = run(package(tmp_path, workbench, description)).signals
    assert signals["ball.speed"][-1] == pytest.approx(-0.2)


def test_a_binding_sets_the_size_of_an_array(tmp_path, workbench):
    description = flat(BALL, bindings=bound("ball.size", '<ssv:Integer value="5"/>'))
    assert "ball.y[5]" in run(package(tmp_path, workbench, description)).signals


def test_a_connectors_unit_takes_the_place_of_the_fmus(tmp_path, integrator):
    source = 'source="resources/my%20sum.fmu"'
    elements = f"""<ssd:Component name="a" {source}>{bound("u", '<ssv:Real value="1"/>')}
    </ssd:Component><ssd:Component name="b" {source}><ssd:Connectors><ssd:Connector name="u"
    kind="input"><ssc:Real unit="m"/></ssd:Connector></ssd:Connectors></ssd:Component>"""
    link = '<ssd:Connection startElement="a" startConnector="y" endElement="b" endConnector="u"/>'
    path = package(tmp_path, integrator, flat(elements, link))
    signals = run(path, overrides={"coupling.extrapolation": 1}).signals
    assert signals["b.y"][-1] == pytest.approx(1e-3 * 0.1**2 / 2)


def test_an_export_with_one_script_used_twice_runs(tmp_path):
    export("two-masses", tmp_path)
    iterated = {"duration": 0.1, "coupling.scheme": "iterative", "coupling.extrapolation": 1}
    assert run(tmp_path / "system.ssp", overrides=iterated).summary["end_time"] == 0.1
