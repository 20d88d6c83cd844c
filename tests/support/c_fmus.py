"""Compiles the C FMUs in slaves/."""

import subprocess
import zipfile
from pathlib import Path

import fmpy
from fmpy import fmi2, fmi3

SLAVES = Path(__file__).with_name("slaves")
NUMBER_TYPES = [f"{sign}Int{bits}" for bits in (8, 16, 32, 64) for sign in ("", "U")]
ECHO_TYPES = ["Float32", "Float64", *NUMBER_TYPES, "Boolean", "Enumeration", "String", "Binary"]


def _echoes():
    for number, kind in enumerate(ECHO_TYPES):
        declared = 'declaredType="Choice"' if kind == "Enumeration" else ""
        start, child = (
            ("", '<Start value=""/>') if kind in ("String", "Binary") else ('start="0"', "")
        )
        opening, closing = f'<{kind} {declared} name="{kind}', f"{start}>{child}</{kind}>"
        reference = 100 + 2 * number
        yield f'{opening}_in" valueReference="{reference}" causality="input" {closing}'
        yield f'{opening}_out" valueReference="{reference + 1}" causality="output"/>'


_STATE = 'canGetAndSetFMUState="true" canSerializeFMUState="true"'
_SIZED = '<Dimension valueReference="8"/></Float64>'
WORKBENCH = f"""<fmiModelDescription fmiVersion="3.0" modelName="workbench" instantiationToken="w">
<ModelExchange modelIdentifier="workbench3" {_STATE}/>
<CoSimulation modelIdentifier="workbench3" {_STATE} canHandleVariableCommunicationStepSize="true"/>
<UnitDefinitions><Unit name="m"><BaseUnit m="1"/></Unit>
  <Unit name="gal"><BaseUnit m="1" s="-2" factor="0.01"/></Unit></UnitDefinitions>
<TypeDefinitions><EnumerationType name="Choice"><Item name="a" value="0"/></EnumerationType>
  </TypeDefinitions>
<ModelVariables>
<Float64 name="time" valueReference="0" causality="independent"/>
<Float64 name="height" valueReference="1" causality="output" unit="m" initial="exact" start="1"/>
<Float64 name="speed" valueReference="2" causality="output" unit="m/s" initial="exact" start="0"/>
<Float64 name="gravity" valueReference="4" causality="parameter" variability="tunable" unit="m/s2"
  start="9.81"/>
<Float64 name="fault_time" valueReference="5" causality="parameter" start="0.2"/>
<String name="fault" valueReference="6" causality="parameter"><Start value=""/></String>
<Int32 name="ticks" valueReference="7" causality="output"/>
<UInt64 name="size" valueReference="8" causality="structuralParameter" start="3"/>
<Float64 name="u" valueReference="9" causality="input" start="0">{_SIZED}
<Float64 name="gain" valueReference="10" causality="parameter" start="1">{_SIZED}
<Float64 name="y" valueReference="11" causality="output">{_SIZED}
<Float64 name="push" valueReference="12" causality="input" unit="m/s2" start="0"/>
<Float64 name="solver_step" valueReference="13" causality="parameter" start="0"/>
{"".join(_echoes())}
</ModelVariables>
<ModelStructure><Output valueReference="11" dependencies="9"/></ModelStructure>
</fmiModelDescription>"""

INTEGRATOR = """<fmiModelDescription fmiVersion="2.0" modelName="integrator" guid="i">
<CoSimulation modelIdentifier="integrator2" canHandleVariableCommunicationStepSize="true"
  canInterpolateInputs="true" maxOutputDerivativeOrder="2"/>
<ModelVariables>
<ScalarVariable name="u" valueReference="0" causality="input"><Real start="0" unit=""/>
  </ScalarVariable>
<ScalarVariable name="y" valueReference="1" causality="output"><Real unit="mm"/></ScalarVariable>
<ScalarVariable name="gain" valueReference="2" causality="parameter" variability="fixed">
  <Real start="1"/></ScalarVariable>
<ScalarVariable name="slope" valueReference="3" causality="parameter" variability="fixed">
  <Real start="0"/></ScalarVariable>
</ModelVariables>
<ModelStructure><Outputs><Unknown index="2" dependencies=""/></Outputs></ModelStructure>
</fmiModelDescription>"""


def build(name, description, folder):
    """Every function that the source leaves out does nothing and succeeds."""
    wrappers = (fmi3.FMU3Slave, fmi3.FMU3Model) if name.endswith("3") else (fmi2.FMU2Slave,)
    functions = {f for wrapper in wrappers for f in dir(wrapper) if f.startswith("fmi")}
    defaults, library = folder / "defaults.c", folder / f"{name}{fmpy.sharedLibraryExtension}"
    defaults.write_text(
        "".join(f"__attribute__((weak)) int {f}() {{ return 0; }}\n" for f in functions)
    )
    headers = Path(fmpy.__file__).with_name("c-code")
    sources = SLAVES / f"{name}.c", defaults
    subprocess.run(["cc", "-shared", "-fPIC", f"-I{headers}", *sources, "-o", library], check=True)
    platform = fmpy.platform_tuple if name.endswith("3") else fmpy.platform
    with zipfile.ZipFile(folder / f"{name}.fmu", "w") as archive:
        archive.writestr("modelDescription.xml", description)
        archive.write(library, f"binaries/{platform}/{library.name}")
    return folder / f"{name}.fmu"


def workbench(fmu, connected=(), **keys):
    """Its keys in a scenario, with a constant for each input that is not `connected`."""
    idle = {f"{kind}_in": "" if kind in ("String", "Binary") else 0 for kind in ECHO_TYPES}
    idle = {name: x for name, x in (idle | {"u": 0, "push": 0}).items() if name not in connected}
    return {"fmu": fmu} | keys | {"parameters": idle | keys.get("parameters", {})}


def edited(fmu, destination, change):
    """A copy of an archive, with `change(name, content)` giving each entry anew."""
    with zipfile.ZipFile(fmu) as source, zipfile.ZipFile(destination, "w") as copy:
        for name in source.namelist():
            copy.writestr(*change(name, source.read(name)))
    return destination
