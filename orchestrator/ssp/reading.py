"""Reads an SSP package into the keys of a plain-system scenario.

fmpy's reader is not used: it drops the transformations of connections, inline parameter mappings
and the default experiment without a word.
"""

import hashlib
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..cache import cached
from ..errors import InputError
from ..master import archive
from ..master.errors import SetupError
from .flattening import FlatSystem
from .package import Package
from .writing import NAMESPACES


def read_ssp(path: Path, warnings: list[str]) -> dict[str, Any]:
    try:
        package = Package(_unpacked(path))
        root, system = package.root, FlatSystem(package)
        connections = list(system.connections())
        return {
            "name": root.get("name") or path.stem,
            "components": system.components({link["to"] for link in connections}, warnings),
            "connections": connections,
            **_experiment(root),
        }
    except SetupError as error:
        raise InputError(f"{path} cannot be used: {error.cause}") from None
    except (KeyError, ValueError, ElementTree.ParseError, RecursionError) as error:
        cause = f"the attribute {error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"{path} is not a valid SSP package: {cause}") from None


def _unpacked(path: Path) -> Path:
    """Kept in the cache, so that the resolved scenario can still find its FMUs."""
    archive.member_names(path)
    with path.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
    return cached(f"ssp-{digest[:16]}", partial(archive.unpack, path))


def _experiment(root: Element) -> dict[str, Any]:
    """The coupling that other masters use, so that the results agree with theirs."""
    keys: dict[str, Any] = {"coupling": {"scheme": "jacobi", "extrapolation": 0}}
    if (experiment := root.find("ssd:DefaultExperiment", NAMESPACES)) is not None:
        if float(experiment.get("startTime", 0)) != 0:
            raise SetupError("its experiment does not start at time 0")
        if stop := experiment.get("stopTime"):
            keys["duration"] = float(stop)
    for element in root.iter():
        if element.tag.endswith(("FixedStepAlgorithm", "FixedStepMaster")):
            keys["coupling"]["step"] = float(
                element.get("baseStepSize") or element.attrib["stepSize"]
            )
    return keys
