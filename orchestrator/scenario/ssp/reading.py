"""Reads an SSP package into the keys of a plain-system scenario.

fmpy's reader is not used: it knows SSP 1.0 only, and drops the transformations of connections,
inline parameter mappings and the default experiment without a word.
"""

from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from ...master.clock import exact
from .document import Document, Location, Node, child, children, tag
from .flattening import FlatSystem
from .structure import Scope, Structure

_DEFAULT_DURATION = 1.0
# SSP has no place for the step, so each tool notes it in its own way.
_STEP_ATTRIBUTES = {
    "FixedStepAlgorithm": ("baseStepSize", "stepSize"),
    "FixedStepMaster": ("stepSize",),
    "VariableStepMaster": ("initialStepSize",),
}


def read_ssp(
    path: Path, label: str, overridden: Collection[str], warnings: list[str]
) -> dict[str, Any]:
    """`path` is a package, its folder or an SSD file. `overridden` are the keys that are set."""
    structure = Structure(Location(path.resolve(), label))
    system, document = FlatSystem(structure), structure.document
    keys = {
        "name": document.root.get("name") or path.stem,
        "components": system.components(),
        "connections": system.connections(),
        "coupling": _coupling(structure, system.names),
        **_experiment(document),
    }
    if system.recorded:
        keys["record"] = system.recorded
    warnings += dict.fromkeys([*structure.warnings, *system.warnings, *_passed_over(structure)])
    if "duration" not in keys and "duration" not in overridden:
        keys["duration"] = _DEFAULT_DURATION
        warnings.append(
            f"{label} has no stop time, so it runs for {_DEFAULT_DURATION:g} s: "
            "`--set duration=...` gives another length"
        )
    return keys


def _experiment(document: Document) -> dict[str, float]:
    if (node := child(document.root, "DefaultExperiment")) is None:
        return {}
    start = document.real(node, node.get("startTime", "0"))
    keys = {"start_time": start} if start else {}
    if text := node.get("stopTime"):
        if (stop := document.real(node, text)) <= start:
            raise document.fault(node, f"stops at {stop:g} s, which is not after {start:g} s")
        keys["duration"] = float(exact(stop) - exact(start))
    return keys


def _coupling(structure: Structure, names: Mapping[Scope, str]) -> dict[str, Any]:
    """The coupling that other masters use, so that the results agree with theirs."""
    keys: dict[str, Any] = {"scheme": "jacobi", "extrapolation": 0}
    steps = [
        document.real(node, node.get(attribute))
        for document, node in _annotations(structure)
        for attribute in _STEP_ATTRIBUTES.get(tag(node), ())
        if node.get(attribute)
    ]
    if steps:
        keys["step"] = min(steps)
    for scope, name in names.items():
        element = structure.elements[scope]
        for hint in children(element.node, "Annotations/Annotation/StepSizeHint"):
            if step := element.document.real(hint, element.document.text(hint, "value")):
                keys.setdefault("steps", {})[name] = step
    return keys


def _passed_over(structure: Structure) -> Iterator[str]:
    """Annotations by which another tool would get another result."""
    for document, node in _annotations(structure):
        if tag(node) == "TlmMaster":
            raise document.fault(node, "couples by transmission lines, which is not supported")
        if tag(node) == "Scenario":
            yield (
                f"the ecos scenario {node.get('name', '')!r} is not applied: "
                "give its actions as `events`"
            )


def _annotations(structure: Structure) -> Iterator[tuple[Document, Node]]:
    for document in dict.fromkeys(element.document for element in structure.elements.values()):
        for annotation in document.root.iter("{*}Annotation"):
            yield from ((document, node) for node in annotation.iterdescendants())
