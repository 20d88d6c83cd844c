"""What an FMU offers, read from its model description without loading its code."""

import difflib
import io
import itertools
import math
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal
from xml.etree import ElementTree

from . import archive
from .errors import SetupError
from .units import Unit
from .variables import Variable

Interface = Literal["co-simulation", "model-exchange"]

MAX_VARIABLES = 2_000_000
_BASES = "kg", "m", "s", "A", "K", "mol", "cd"


@dataclass(frozen=True)
class Capabilities:
    rollback: bool = True
    serialise: bool = True
    variable_step: bool = True
    input_derivatives: bool = False
    output_derivative_order: int = 0


@dataclass(frozen=True)
class Description:
    """`path` is an archive or an unpacked folder. `python_module` is set for PythonFMU's FMUs."""

    path: Path
    name: str
    version: int
    interface: Interface
    interfaces: tuple[Interface, ...]
    identifier: str
    token: str
    tool: str
    capabilities: Capabilities
    variables: dict[str, Variable]
    platforms: tuple[str, ...]
    python_module: str
    problem_categories: tuple[str, ...]
    state_count: int
    indicator_count: int
    # The communication step that it declares for itself.
    step: float | None = None


def find_variables(variables: Mapping[str, Variable], name: str) -> list[Variable]:
    """The variable of that name, or all the elements of the array of that name."""
    if name in variables:
        return [variables[name]]
    elements = [
        variable
        for key, variable in variables.items()
        if key.endswith("]") and key.rpartition("[")[0] == name
    ]
    if not elements:
        nearest = difflib.get_close_matches(name, variables, n=1)
        hint = f"did you mean {nearest[0]!r}?" if nearest else "`pantolink inspect` lists them"
        raise SetupError(f"has no variable {name!r}: {hint}")
    return elements


def describe(
    path: Path, interface: Interface | None = None, sizes: Mapping[str, object] | None = None
) -> Description:
    """`sizes` holds the values that structural parameters will get, which size the arrays."""
    model, names = _read(path)
    offered: dict[Interface, Any] = {
        "co-simulation": model.coSimulation,
        "model-exchange": model.modelExchange,
    }
    interfaces = tuple(name for name, kind in offered.items() if kind is not None)
    if model.fmiVersion == "1.0" or not interfaces:
        raise SetupError(
            f"{path.name} is for FMI 1.0 or scheduled execution. "
            "Export it for co-simulation or model exchange in FMI 2.0 or 3.0"
        )
    interface = interface or interfaces[0]
    if interface not in interfaces:
        raise SetupError(f"{path.name} offers {interfaces[0]} only", setting="interface")
    kind, integrated = offered[interface], interface == "model-exchange"
    module_file = "resources/slavemodule.txt"
    return Description(
        path=path,
        name=model.modelName or path.stem,
        version=int(model.fmiVersion[0]),
        interface=interface,
        interfaces=interfaces,
        identifier=kind.modelIdentifier,
        token=model.guid or "",
        tool=model.generationTool or "",
        capabilities=Capabilities(
            rollback=kind.canGetAndSetFMUstate,
            serialise=kind.canGetAndSetFMUstate and kind.canSerializeFMUstate,
            variable_step=integrated or kind.canHandleVariableCommunicationStepSize,
            input_derivatives=integrated
            or (kind.canInterpolateInputs and model.fmiVersion == "2.0"),
            output_derivative_order=0 if integrated else kind.maxOutputDerivativeOrder,
        ),
        variables={variable.name: variable for variable in _scalars(model, sizes or {})},
        platforms=_platforms(names, kind.modelIdentifier),
        python_module=_content(path, module_file).decode().strip() if module_file in names else "",
        problem_categories=tuple(
            category.name
            for category in model.logCategories
            if any(word in category.name.lower() for word in ("error", "fatal", "discard", "warn"))
        ),
        state_count=model.numberOfContinuousStates,
        indicator_count=model.numberOfEventIndicators,
    )


def _read(path: Path) -> tuple[Any, list[str]]:
    from fmpy import read_model_description

    if path.is_dir():
        files = [*path.glob("binaries/*/*"), *path.glob("resources/slavemodule.txt")]
        names = [file.relative_to(path).as_posix() for file in files]
    else:
        names = archive.member_names(path)
    # fmpy reads from an archive; one with the description alone keeps it away from the rest.
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as alone:
        alone.writestr("modelDescription.xml", content := _content(path, "modelDescription.xml"))
    try:
        # Many FMUs that run well break the schema in some detail.
        model = read_model_description(stream, validate=False)
        _mark_differences(model, content)
        return model, names
    except Exception as error:
        raise SetupError(f"{path.name} has an unreadable modelDescription.xml ({error})") from None


def _mark_differences(model: Any, content: bytes) -> None:
    """fmpy overlooks `relativeQuantity` on a variable, which says that no offset applies."""
    if b"relativeQuantity" in content:
        listed = ElementTree.fromstring(content).findall("ModelVariables/*")
        marked = {
            element.get("name")
            for element in listed
            if any(part.get("relativeQuantity") in ("true", "1") for part in element.iter())
        }
        for variable in model.modelVariables:
            variable.relativeQuantity = variable.name in marked


def _content(path: Path, name: str) -> bytes:
    if not path.is_dir():
        return archive.read_member(path, name)
    if not (path / name).is_file():
        raise SetupError(f"{path.name} holds no {name}")
    return (path / name).read_bytes()


def _platforms(names: list[str], identifier: str) -> tuple[str, ...]:
    libraries = {identifier + suffix for suffix in (".so", ".dll", ".dylib")}
    paths = (name.split("/") for name in names if name.startswith("binaries/"))
    return tuple(sorted({parts[1] for parts in paths if parts[-1] in libraries}))


def _scalars(model: Any, sizes: Mapping[str, object]) -> Iterator[Variable]:
    units = {unit.name: _unit(unit) for unit in model.unitDefinitions}
    direct = {id(known) for output in model.outputs for known in output.dependencies or []}
    total = 0
    for variable in model.modelVariables:
        if variable.type == "Clock":
            continue
        shape = [_extent(dimension, sizes) for dimension in variable.dimensions]
        size = math.prod(shape)
        if (total := total + size) > MAX_VARIABLES:
            raise SetupError(f"has more than {MAX_VARIABLES} variables and array elements")
        name = (variable.unit or getattr(variable.declaredType, "unit", None) or "").strip()
        unit = units.get(name, Unit(name)) if name else None
        if unit and (
            variable.relativeQuantity or getattr(variable.declaredType, "relativeQuantity", 0)
        ):
            unit = replace(unit, offset=0.0, is_difference=True)
        items = getattr(variable.declaredType, "items", [])
        nominal = variable.nominal or getattr(variable.declaredType, "nominal", None)
        starts = variable.start.split() if shape and variable.start else [variable.start]
        # FMI 3 passes enumerations as 64-bit integers, and FMI 2 as its only kind.
        whole = "Integer" if model.fmiVersion == "2.0" else "Int64"
        for index, place in enumerate(itertools.product(*(range(1, n + 1) for n in shape))):
            yield Variable(
                name=variable.name + (f"[{','.join(map(str, place))}]" if shape else ""),
                reference=variable.valueReference,
                type=whole if variable.type == "Enumeration" else variable.type,
                causality=variable.causality,
                variability=variable.variability,
                index=index,
                size=size,
                unit=unit,
                items=tuple((item.name, int(item.value)) for item in items),
                description=variable.description or "",
                start=starts[min(index, len(starts) - 1)] if starts else None,
                nominal=abs(float(nominal)) if nominal else None,
                feeds_through=id(variable) in direct,
            )


def _extent(dimension: Any, sizes: Mapping[str, object]) -> int:
    if dimension.start is not None:
        return int(dimension.start)
    given = sizes.get(dimension.variable.name)
    return given if isinstance(given, int) else int(dimension.variable.start)


def _unit(unit: Any) -> Unit:
    if unit.baseUnit is None:
        return Unit(unit.name)
    base = unit.baseUnit
    powers = tuple((name, getattr(base, name)) for name in _BASES if getattr(base, name))
    return Unit(unit.name, powers, base.factor, base.offset)
