import numpy as np
import pytest

from pantolink.orchestrator import InputError, run
from support.packages import (
    SPACES,
    binding,
    component,
    connector,
    description,
    link,
    package,
    real,
    system,
    table,
    xml,
)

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


def made(folder, fmu, text):
    files = {"resources/values.ssv": VALUES, "resources/my sum.fmu": fmu}
    return package(folder / "made.ssp", text, files)


def test_nested_systems_bindings_and_transformations_are_read(tmp_path, integrator):
    coupling = {
        "coupling.scheme": "gauss-seidel",
        "coupling.extrapolation": 1,
        "coupling.step": 0.5,
    }
    result = run(made(tmp_path, integrator, NESTED), tmp_path / "out", coupling)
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
        ('startConnector="y"', 'startConnector="why"', "ramp has no variable 'why'"),
    ],
)
def test_a_faulty_package_is_refused_with_the_cause(tmp_path, integrator, old, new, message):
    with pytest.raises(InputError, match=f"made.ssp.*{message}"):
        run(made(tmp_path, integrator, NESTED.replace(old, new)))


def test_a_systems_parameter_reaches_its_component_in_the_components_unit(tmp_path, workbench):
    given = binding({"g": real(200, unit="cm/s2"), "ball.size": xml("ssv:Integer", value=5)})
    text = description(component("ball"), links=[link("g", "ball:gravity")], bindings=[given])
    signals = run(package(tmp_path / "a.ssp", text, {"model.fmu": workbench})).signals
    assert signals["ball.speed"][-1] == pytest.approx(-0.2)
    assert "ball.y[5]" in signals


def test_parameters_elements_and_mapped_values_pass_between_fmus(tmp_path, workbench):
    given = {"Float64_in": 2, "u": real("1 2 3"), "Int8_in": xml("ssv:Int8", value=4)}
    box = system(
        "box",
        component("a", binding(given)),
        connectors=[connector("out", "calculatedParameter")],
        links=[link("a:Float64_out", "out")],
    )
    links = [
        link("box:out", "b:gravity"),
        link("c:y", "b:u", startIndices=3, endIndices=1),
        link("c:Int8_out", "b:Int16_in", table("Integer", {4: 400})),
    ]
    text = description(box, component("b"), component("c", binding(given)), links=links)
    signals = run(package(tmp_path / "a.ssp", text, {"model.fmu": workbench})).signals
    ends = [signals[f"b.{name}"][-1] for name in ("speed", "y[1]", "y[3]", "Int16_out")]
    assert ends == pytest.approx([-0.2, 3, 0, 400])


@pytest.mark.parametrize("name", ["", "SystemStructure.ssd"])
def test_an_unpacked_package_with_a_table_runs_from_its_start_time(tmp_path, integrator, name):
    (tmp_path / "model.fmu").write_bytes(integrator.read_bytes())
    (tmp_path / "steps.csv").write_text("time,x\n0,1\n2.05,1\n2.05,3\n9,3\n")
    source = component("steps", source="steps.csv", type="application/table")
    times = {"startTime": 2, "stopTime": 2.1}
    text = description(source, component("sum"), links=[link("steps:x", "sum:u")], times=times)
    (tmp_path / "SystemStructure.ssd").write_text(text)
    signals = run(tmp_path / name).signals
    assert signals["time"][[0, -1]] == pytest.approx([2, 2.1])
    assert signals["steps.x"][49:53] == pytest.approx([1, 1, 3, 3])
    assert signals["sum.y"][50] == pytest.approx(0.05)
