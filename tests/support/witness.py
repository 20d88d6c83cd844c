"""FMUs made of slaves/witness2.c, each with a model description of its own."""

import subprocess
import zipfile
from pathlib import Path

import fmpy

from support.c_fmus import SLAVES

_PARAMETER = 'causality="parameter" variability="fixed"'
_REALS = {
    "time": 'causality="independent"><Real',
    "u": 'causality="input"><Real start="0"',
    "x": 'causality="output"><Real',
    "y": 'causality="output"><Real',
    "gain": 'causality="parameter" variability="tunable"><Real start="1" min="-10" max="10"',
    "bias": f'{_PARAMETER}><Real start="0"',
    "hidden": "><Real",
    "twice": 'causality="calculatedParameter" variability="fixed"><Real',
    "solver_step": f'{_PARAMETER}><Real start="0"',
    "limit": f'{_PARAMETER}><Real start="0"',
    "roof": 'causality="output"><Real unit="m"',
    "spare": 'causality="output"><Real',
}
_OTHERS = f"""
<ScalarVariable name="gear" valueReference="0" {_PARAMETER.replace("fixed", "tunable")}>
  <Enumeration declaredType="Gear" start="1"/></ScalarVariable>
<ScalarVariable name="engaged" valueReference="1" causality="output" variability="discrete">
  <Integer/></ScalarVariable>
<ScalarVariable name="habit" valueReference="0" {_PARAMETER}><String start=""/></ScalarVariable>"""
_FLAGS = {
    "canHandleVariableCommunicationStepSize": "true",
    "canGetAndSetFMUstate": "true",
    "canSerializeFMUstate": "true",
}


class Witness:
    def __init__(self, folder):
        self.folder, self.made = folder, 0
        self.library = folder / f"witness{fmpy.sharedLibraryExtension}"
        headers = Path(fmpy.__file__).with_name("c-code")
        command = ["cc", "-shared", "-fPIC", f"-I{headers}", SLAVES / "witness2.c"]
        subprocess.run([*command, "-o", self.library, "-lm"], check=True)

    def __call__(self, habit="", *, step=None, flags=(), edit=(), files=(), u=1, **parameters):
        """Its keys in a scenario. `edit` maps texts of its description to what replaces them.

        `step` is that of its default experiment. With `u=None`, that input is to be connected.
        """
        self.made += 1
        path, text = self.folder / f"witness-{self.made}.fmu", _description(step, dict(flags))
        for old, new in dict(edit).items():
            assert old in text
            text = text.replace(old, new)
        binaries = {self.library.name: self.library.read_bytes()} | dict(files)
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("modelDescription.xml", text)
            for name, content in binaries.items():
                archive.writestr(f"binaries/{fmpy.platform}/{name}", content)
        parameters |= {"habit": habit} | ({} if u is None else {"u": u})
        return {"fmu": path, "parameters": parameters}


def _description(step, flags):
    flags = " ".join(f'{name}="{value}"' for name, value in (_FLAGS | flags).items())
    reals = "".join(
        f'<ScalarVariable name="{name}" valueReference="{reference}" {rest}/></ScalarVariable>\n'
        for reference, (name, rest) in enumerate(_REALS.items())
    )
    return f"""<fmiModelDescription fmiVersion="2.0" modelName="witness" guid="w">
<ModelExchange modelIdentifier="witness"/><CoSimulation modelIdentifier="witness" {flags}/>
<TypeDefinitions><SimpleType name="Gear"><Enumeration><Item name="low" value="1"/>
  <Item name="high" value="2"/></Enumeration></SimpleType></TypeDefinitions>
{f'<DefaultExperiment stepSize="{step}"/>' if step else ""}
<ModelVariables>{reals}{_OTHERS}</ModelVariables>
<ModelStructure><Outputs><Unknown index="3" dependencies=""/><Unknown index="4" dependencies=""/>
</Outputs><Derivatives><Unknown index="2"/></Derivatives></ModelStructure>
</fmiModelDescription>"""
