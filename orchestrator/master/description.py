"""What an FMU offers, read from its model description without loading its code."""

import difflib
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from . import archive
from .errors import SetupError
from .model_variables import VariableReader
from .variables import Variable
from .xml_files import Element, flag, parse_xml

Interface = Literal["co-simulation", "model-exchange"]

_TAGS: dict[Interface, str] = {"co-simulation": "CoSimulation", "model-exchange": "ModelExchange"}
_MODULE_FILE = "resources/slavemodule.txt"
_LIBRARY = re.compile(r"\.(dll|dylib|so(\.\d+)*)$", re.IGNORECASE)

PageWriter = Callable[[int], None]


@dataclass(frozen=True)
class Capabilities:
    """An FMU's capability flags. `internal_step` is that of a solver with fixed steps."""

    rollback: bool = True
    serialise: bool = True
    variable_step: bool = True
    input_derivatives: bool = False
    output_derivative_order: int = 0
    internal_step: float | None = None
    once_per_process: bool = False
    needs_tool: bool = False
    needs_completed_step: bool = True


@dataclass(frozen=True)
class Description:
    """One interface of an FMU.

    `path` is an archive or an unpacked folder. `python_module` is set for PythonFMU's FMUs.
    `libraries` are the shared libraries that it brings besides its own.
    With `write_files`, `path` holds the description alone, and each instance has the rest written.
    What that returns writes the resources that the instance asks for by number as it runs.
    """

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
    libraries: frozenset[str]
    python_module: str
    problem_categories: tuple[str, ...]
    state_count: int
    indicator_count: int
    preferred_step: float | None
    clocks: tuple[str, ...]
    write_files: Callable[[Path], PageWriter | None] | None = None

    @property
    def is_from_pantolink(self) -> bool:
        return self.python_module.startswith("pantolink_") or self.tool == "Pantolink"

    @property
    def step(self) -> float | None:
        """The step of which it can only take whole ones, if it declares such."""
        can = self.capabilities
        return can.internal_step or (None if can.variable_step else self.preferred_step)


def find_variables(variables: Mapping[str, Variable], name: str) -> list[Variable]:
    """The variable of that name or alias, or all the elements of the array that has it."""
    if name in variables:
        return [variables[name]]
    elements = [
        variable
        for variable in variables.values()
        for known in (variable.name, *variable.aliases)
        if known == name or (known.endswith("]") and known.rpartition("[")[0] == name)
    ]
    if not elements:
        nearest = difflib.get_close_matches(name, variables, n=1)
        hint = f"did you mean {nearest[0]!r}?" if nearest else "`pantolink inspect` lists them"
        raise SetupError(f"has no variable {name!r}: {hint}")
    return elements


def describe(
    path: Path, interface: Interface | None = None, sizes: Mapping[str, object] | None = None
) -> Description:
    """`sizes` holds the values that structural parameters will get, which size the arrays.

    The file is not held to the schema: many FMUs that run well break it in some detail.
    """
    content = _content(path, "modelDescription.xml")
    try:
        return _described(path, parse_xml(content), interface, sizes or {})
    except (KeyError, ValueError) as error:
        cause = f"the attribute {error} is missing" if isinstance(error, KeyError) else error
        raise SetupError(f"{path.name} has an unreadable modelDescription.xml ({cause})") from None


def _described(
    path: Path, root: Element, interface: Interface | None, sizes: Mapping[str, object]
) -> Description:
    version = int(root.attrib["fmiVersion"].partition(".")[0])
    interfaces = tuple(name for name, tag in _TAGS.items() if root.find(tag) is not None)
    if version not in (2, 3) or not interfaces:
        found = f"FMI {root.get('fmiVersion')}" if version != 3 else "scheduled execution"
        raise SetupError(
            f"{path.name} is for {'no interface' if version == 2 else found}. "
            "Export it for co-simulation or model exchange in FMI 2.0 or 3.0"
        )
    interface = interface or interfaces[0]
    if interface not in interfaces:
        raise SetupError(f"{path.name} offers {interfaces[0]} only", setting="interface")
    kind, names = root.find(_TAGS[interface]), _file_names(path)
    identifier, module = kind.attrib["modelIdentifier"], ""
    variables = VariableReader(root, version, sizes).variables()
    if _MODULE_FILE in names:
        module = _content(path, _MODULE_FILE).decode().strip()
        # PythonFMU lists no initial unknowns, and lets any variable be read at any time.
        variables = {
            name: v if v.readable_at_start else replace(v, readable_at_start=True)
            for name, v in variables.items()
        }
    binaries = [n.split("/") for n in names if n.startswith("binaries/") and _LIBRARY.search(n)]
    own = [parts for parts in binaries if parts[-1].rpartition(".")[0] == identifier]
    categories = [category.attrib["name"] for category in root.findall("LogCategories/*")]
    experiment = root.find("DefaultExperiment")
    return Description(
        path=path,
        name=root.get("modelName") or path.stem,
        version=version,
        interface=interface,
        interfaces=interfaces,
        identifier=identifier,
        token=root.get("guid") or root.get("instantiationToken") or "",
        tool=root.get("generationTool", ""),
        capabilities=_capabilities(kind, version),
        variables=variables,
        platforms=tuple(sorted({parts[1] for parts in own})),
        libraries=frozenset("/".join(parts[1:]) for parts in binaries if parts not in own),
        python_module=module,
        problem_categories=tuple(
            name for name in categories if re.search("error|fatal|discard|warn", name.lower())
        ),
        state_count=len(root.findall("ModelStructure/Derivatives/*")),
        indicator_count=int(root.get("numberOfEventIndicators") or 0),
        preferred_step=None if experiment is None else _step(experiment, "stepSize"),
        clocks=_clocks(path, root),
    )


def _capabilities(kind: Element, version: int) -> Capabilities:
    integrated = kind.tag == "ModelExchange"
    rollback = flag(kind, "canGetAndSetFMUstate", "canGetAndSetFMUState")
    return Capabilities(
        rollback=rollback,
        serialise=rollback and flag(kind, "canSerializeFMUstate", "canSerializeFMUState"),
        variable_step=integrated or flag(kind, "canHandleVariableCommunicationStepSize"),
        input_derivatives=integrated or (version == 2 and flag(kind, "canInterpolateInputs")),
        output_derivative_order=int(kind.get("maxOutputDerivativeOrder") or 0),
        internal_step=_step(kind, "fixedInternalStepSize"),
        once_per_process=flag(kind, "canBeInstantiatedOnlyOncePerProcess"),
        needs_tool=flag(kind, "needsExecutionTool"),
        # FMI 3 may be called without need, and early exporters leave its flag out.
        needs_completed_step=not flag(kind, "completedIntegratorStepNotNeeded"),
    )


def _step(element: Element, name: str) -> float | None:
    step = float(element.get(name) or 0)
    return step if 0 < step < math.inf else None


def _clocks(path: Path, root: Element) -> tuple[str, ...]:
    clocks = root.findall("ModelVariables/Clock")
    for clock in clocks:
        is_timed = clock.get("intervalVariability", "triggered") != "triggered"
        if is_timed and clock.get("causality") == "input":
            raise SetupError(
                f"{path.name} needs its clock {clock.get('name')!r} to tick, "
                "and FMI 3 clocks are not supported. Export it without clocks"
            )
    return tuple(clock.attrib["name"] for clock in clocks)


def _file_names(path: Path) -> list[str]:
    if not path.is_dir():
        return archive.member_names(path)
    files = [*path.glob("binaries/*/*"), *path.glob(_MODULE_FILE)]
    return [file.relative_to(path).as_posix() for file in files]


def _content(path: Path, name: str) -> bytes:
    if not path.is_dir():
        return archive.read_member(path, name)
    if not (path / name).is_file():
        raise SetupError(f"{path.name} holds no {name}")
    return (path / name).read_bytes()
