"""Packs a model's block and the libraries for its kind into a self-contained FMU."""

import hashlib
import uuid
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ...models.numerics.core import Runner
from .. import ports
from ..core_slave import CoreSlave, as_port
from ..data import encode
from ..export import Particulars
from ..fingerprint import fingerprint
from .building import build_library, library_name
from .description import model_description
from .platforms import Platform
from .resources import resource_files

# Gives the folder of a name, and has it filled first if it is not there yet.
Cache = Callable[[str, Callable[[Path], None]], Path]

_LIBRARY = "library"


@dataclass(frozen=True)
class Native:
    """What to build native FMUs for, and where the libraries are kept."""

    fmi: int
    platforms: Sequence[Platform]
    cache: Cache


def export_native(
    slave: type[CoreSlave[Any]],
    data: object,
    particulars: Particulars,
    destination: Path,
    native: Native,
) -> None:
    blueprint, name = slave.blueprint(data), slave.model_name
    runner = Runner(blueprint, blueprint.parameters)
    parameters = [as_port(parameter) for parameter in blueprint.parameters]
    variables = ports.listed(slave.declare(slave.layout(data)), parameters, particulars.starts)
    digest = hashlib.sha256(repr((fingerprint(), name, encode(data), particulars)).encode())
    token = str(uuid.UUID(digest.hexdigest()[:32]))
    with zipfile.ZipFile(destination, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        description = model_description(native.fmi, name, token, variables, particulars)
        archive.writestr("modelDescription.xml", description)
        for file, content in resource_files(runner, variables, token):
            archive.writestr(f"resources/{file}", content)
        for platform in native.platforms:
            folder = native.cache(library_name(runner, platform), partial(_build, runner, platform))
            inside = f"binaries/{platform.folder(native.fmi)}/{name}{platform.suffix}"
            archive.writestr(inside, (folder / _LIBRARY).read_bytes())


def _build(runner: Runner[Any, Any], platform: Platform, folder: Path) -> None:
    build_library(runner, platform, folder / _LIBRARY)
