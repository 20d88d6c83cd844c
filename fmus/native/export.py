"""Packs a model's block and the libraries for its kind into a self-contained FMU."""

import hashlib
import uuid
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...models.numerics.core import Runner
from .. import ports
from ..core_slave import CoreSlave, as_port
from ..data import encode
from ..export import Particulars
from ..fingerprint import fingerprint
from .building import Cache, Entries, code_of, library
from .description import model_description
from .platforms import Platform
from .resources import resource_files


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
    token = token_of(name, encode(data), particulars)
    description = model_description(native.fmi, name, token, variables, particulars)
    resources = resource_files(runner, variables, token)
    pack(name, description, resources, [code_of(runner)], destination, native)


def token_of(*content: object) -> str:
    """What ties a model description to its resources."""
    digest = hashlib.sha256(repr((fingerprint(), content)).encode())
    return str(uuid.UUID(digest.hexdigest()[:32]))


def binary_path(name: str, fmi: int, platform: Platform) -> str:
    return f"binaries/{platform.folder(fmi)}/{name}{platform.suffix}"


def pack(
    name: str,
    description: bytes,
    resources: Iterable[tuple[str, bytes]],
    entries: Entries,
    destination: Path,
    native: Native,
) -> None:
    with zipfile.ZipFile(destination, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("modelDescription.xml", description)
        for file, content in resources:
            archive.writestr(f"resources/{file}", content)
        for platform in native.platforms:
            binary = library(entries, platform, native.cache).read_bytes()
            archive.writestr(binary_path(name, native.fmi, platform), binary)
