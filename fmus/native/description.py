"""The model description of a native FMU, for FMI 2 or 3."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from .. import ports
from ..export import Particulars
from ..ports import Port

TOOL = "Pantolink"


def model_description(
    fmi: int, model_name: str, token: str, variables: list[Port], particulars: Particulars
) -> bytes:
    root = Element(
        "fmiModelDescription",
        {"guid" if fmi == 2 else "instantiationToken": token},
        fmiVersion=f"{fmi}.0",
        modelName=model_name,
        description=particulars.description,
        license="MIT",
        generationTool=TOOL,
        variableNamingConvention="structured",
    )
    state = "FMUstate" if fmi == 2 else "FMUState"
    can = ["canHandleVariableCommunicationStepSize", f"canGetAndSet{state}", f"canSerialize{state}"]
    can += ["canNotUseMemoryManagementFunctions"] * (fmi == 2)
    SubElement(root, "CoSimulation", dict.fromkeys(can, "true"), modelIdentifier=model_name)
    SubElement(SubElement(root, "LogCategories"), "Category", name="logStatusError")
    times = {"stopTime": particulars.duration, "stepSize": particulars.step}
    experiment = {key: repr(float(time)) for key, time in times.items()}
    SubElement(root, "DefaultExperiment", experiment, startTime="0.0")
    SubElement(root, "ModelVariables")
    SubElement(root, "ModelStructure")
    (ports.describe if fmi == 2 else _describe_for_fmi_3)(root, variables)
    indent(root)
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True))


def _describe_for_fmi_3(root: Element, variables: list[Port]) -> None:
    root.insert(1, ports.unit_definitions({"s", *(variable.unit for variable in variables)}))
    listing, structure = root[-2:]
    for reference, variable in enumerate(variables):
        own, value = ports.attributes(reference, variable)
        SubElement(listing, "Float64", own | value)
    time = {"name": "time", "valueReference": str(len(variables)), "causality": "independent"}
    SubElement(listing, "Float64", time, variability="continuous", unit="s", description="Time")
    outputs = dict(ports.dependencies(variables))
    for reference, inputs in outputs.items():
        direct = " ".join(map(str, inputs))
        SubElement(structure, "Output", valueReference=str(reference), dependencies=direct)
    for reference in outputs:
        SubElement(structure, "InitialUnknown", valueReference=str(reference))
