import zipfile
from xml.sax.saxutils import quoteattr

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

from pantolink.orchestrator import inspect
from pantolink.orchestrator.api.inspection.port_guesses import Guesser
from pantolink.orchestrator.master.variables import Variable
from pantolink.orchestrator.parts.foreign import role_part
from pantolink.orchestrator.parts.vocabulary import vocabulary
from pantolink.orchestrator.scenario.origin import Problem
from pantolink.orchestrator.scenario.schema.foreign import FmuInRole, PortMap

MOTION = "roof_z", "roof_vz", "roof_az"


def described(folder, variables, flags="", experiment=""):
    """An FMU without a binary. A variable reads NAME|UNIT|DESCRIPTION, with < before an input."""
    elements = []
    for index, text in enumerate(variables):
        name, unit, description = [*text.lstrip("<").split("|"), "", ""][:3]
        causality, start = ("input", 'start="0"') if text[0] == "<" else ("output", "")
        elements.append(
            f'<ScalarVariable name={quoteattr(name)} valueReference="{index}" '
            f'causality="{causality}" description="{description}">'
            f"<Real {start} {f'unit={quoteattr(unit)}' * bool(unit)}/></ScalarVariable>"
        )
    with zipfile.ZipFile(path := folder / "car.fmu", "w") as archive:
        archive.writestr(
            "modelDescription.xml",
            '<fmiModelDescription fmiVersion="2.0" modelName="car" guid="car">'
            f'<CoSimulation modelIdentifier="car" {flags}/>{experiment}'
            f"<ModelVariables>{''.join(elements)}</ModelVariables><ModelStructure/>"
            "</fmiModelDescription>",
        )
    return path


def section(folder, variables, role="vehicle"):
    text = inspect(described(folder, variables), role)
    data = YAML(typ="safe").load(text[text.index("# A mapping") :])
    return data["pantographs"]["front"]["model"] if role == "pantograph" else data[role]


def guesses(folder, variables, role="vehicle"):
    ports = section(folder, variables, role)["ports"]
    return {port: x["variable"] for port, x in ports.items() if x["variable"] != "NAME"}


@pytest.mark.parametrize(
    "motion",
    [
        "position velocity acceleration",
        "z zd zdd",
        "z zp zpp",
        "z dz ddz",
        "z z_dot z_ddot",
        "s v a",
        "x1 v1 a1",
        "z_c der_z_c der_der_z_c",
        "x der(x) der(der(x))",
        "roof.z der(roof.z) der(roof.z,2)",
        "roofPosZ roofVelZ roofAccZ",
        "RoofHeight RoofHeightRate RoofVerticalAcceleration",
        "mass1.flange_a.s mass1.v mass1.a",
        "posSensor.y velSensor.y accSensor.y",
        "Dachweg Dachgeschwindigkeit Dachbeschleunigung",
        "Dachhöhe v_Dach a_Dach",
    ],
)
def test_position_velocity_and_acceleration_each_find_their_port(tmp_path, motion):
    names = motion.split()
    for order in names, names[::-1]:
        assert guesses(tmp_path, order) == dict(zip(MOTION, names, strict=True))


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ("out3|m/s2, out1|mm, out2|m/s", "roof_z=out1 roof_vz=out2 roof_az=out3"),
        ("y1||Roof acceleration, y2||Roof height, y3||Pitch angle", "roof_z=y2 roof_az=y1"),
        (
            "wheel_z, wheel_vz, body_z, roof_y, roof_pos, <roof_load",
            "roof_z=roof_pos roof_fz=roof_load",
        ),
        ("pos[1], pos[2], pos[3]", "roof_z=pos[3] distance=pos[1]"),
        (
            "roofZ, trainSpeed, trainPosition",
            "roof_z=roofZ speed=trainSpeed distance=trainPosition",
        ),
        ("z, <speed, <F", "roof_z=z speed=speed roof_fz=F"),
        ("roof, Debug|N", "roof_z=roof"),
        ("Debug", ""),
        ("x[1], x[2], x[3]", ""),
        ("acceleration", ""),
        ("y1, y2", ""),
        ("z||Wheel displacement", ""),
        ("y1||Roof height, y2||Cabin acceleration", "roof_z=y1"),
        ("front_z, rear_z, rear_vz", ""),
        ("wheel_position, roll", ""),
        ("position|m/s2", ""),
        ("roof_z, velocity, seat_az, <tyre_force", "roof_z=roof_z"),
        ("Position, Speed", "roof_z=Position"),
    ],
)
def test_a_vehicle_gets_only_the_guesses_that_its_variables_support(tmp_path, variables, expected):
    assert guesses(tmp_path, variables.split(", ")) == dict(x.split("=") for x in expected.split())


def test_other_roles_tell_their_forces_and_bodies_apart(tmp_path):
    variables = "frame.z frame.v head.z head.v <F_static <F_contact <baseHeight F_base"
    assert guesses(tmp_path, variables.split(), "pantograph") == {
        "strip_z": "head.z",
        "strip_vz": "head.v",
        "contact_force": "F_contact",
        "base_z": "baseHeight",
        "base_fz": "F_base",
    }
    assert guesses(tmp_path, ["<x", "<z", "<zd", "F"], "catenary") == {
        "contact_force": "F",
        "strip_z": "z",
        "strip_vz": "zd",
        "strip_x": "x",
    }


def test_the_mapping_takes_units_from_the_words_and_leaves_driven_inputs_alone(tmp_path):
    variables = ["z_mm", "vz|furlongs an hour", "<F||Force [kN]", "<roof_fy", "<gain: #1"]
    found = section(tmp_path, variables)
    assert found["ports"] == {
        "roof_z": {"variable": "z_mm", "unit": "mm"},
        "roof_vz": {"variable": "vz"},
        "roof_fz": {"variable": "F", "unit": "kN"},
    }
    assert found["parameters"] == {"gain: #1": 0}


ROOF_Z = [port for port in vocabulary("vehicle", roofs=1) if port.name == "roof_z[1]"]


@settings(max_examples=50)
@given(st.lists(st.text("xyzdvaFer_.,()[]123 ", min_size=1, max_size=10), max_size=4), st.randoms())
def test_a_guess_does_not_depend_on_the_order_of_the_variables(names, random):
    first, second = (
        Guesser({name: Variable(name, names.index(name)) for name in order})
        .guess(ROOF_Z, True)
        .variable
        for order in (names, random.sample(names, len(names)))
    )
    assert first == second


@pytest.mark.parametrize(
    ("flags", "shown"),
    [("", "0.01 s, which it is given"), ('canHandleVariableCommunicationStepSize="true"', "none")],
)
def test_the_step_that_an_fmu_insists_on_is_shown(tmp_path, flags, shown):
    path = described(tmp_path, ["z"], flags, '<DefaultExperiment stepSize="0.01"/>')
    assert f"own step            {shown}" in inspect(path)


@pytest.fixture
def aliased(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "aliased.fmu", "w") as archive:
        archive.writestr(
            "modelDescription.xml",
            """<fmiModelDescription fmiVersion="3.0" modelName="car" instantiationToken="car">
            <CoSimulation modelIdentifier="car"/><ModelVariables>
            <Float64 name="z" valueReference="0" causality="output"><Alias name="h"/></Float64>
            <Float64 name="u" valueReference="1" causality="input" start="0" unit="kN">
            <Alias name="push"/><Alias name="roof_fz"/></Float64>
            </ModelVariables><ModelStructure/></fmiModelDescription>""",
        )
    return path


def vehicle(path, **keys):
    spec = FmuInRole.model_construct(fmu=path, **keys)
    return role_part("vehicle", ("vehicle",), spec, vocabulary("vehicle", roofs=1), [])


@pytest.mark.parametrize("ports", [{}, {"roof_fz": PortMap(variable="push")}])
def test_a_port_finds_an_input_by_its_alias(aliased, ports):
    port = vehicle(aliased, ports=ports).ports["roof_fz[1]"]
    assert (port.variable, port.scale) == ("u", 1000)


def test_an_input_is_not_set_under_two_names(aliased):
    with pytest.raises(Problem, match="another name of u, which is set already"):
        vehicle(aliased, parameters={"u": 1, "push": 2})


def test_aliases_are_listed_and_count_as_one_variable(aliased):
    text = inspect(aliased)
    assert "(also named push, roof_fz)" in text
    found = YAML(typ="safe").load(text[text.index("# A mapping") :])["vehicle"]
    assert found["ports"] == {
        "roof_z": {"variable": "z", "unit": "m"},
        "roof_fz": {"variable": "u"},
    }
    assert "parameters" not in found
