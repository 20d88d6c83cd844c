"""Packs a slave, the models' code and optionally its data into an FMU."""

import hashlib
import json
import shutil
import sys
import tempfile
import threading
import uuid
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from string import Template
from typing import Any

from pythonfmu import FmuBuilder

from .data import encode
from .fingerprint import fingerprint, source_files
from .slave import DATA_FILE, MANIFEST, ModelSlave

SlaveClass = type[ModelSlave[Any]]

_building = threading.Lock()


@dataclass(frozen=True)
class Particulars:
    """What an exported FMU has beside its model: start values, and its default experiment."""

    starts: Mapping[str, float]
    description: str
    duration: float
    step: float


def export_fmu(
    slave: SlaveClass, data: object, particulars: Particulars, destination: Path
) -> None:
    """Write an FMU that holds its data and start values, and needs only Python and numpy."""
    manifest = _manifest(slave, data) | {
        "starts": particulars.starts,
        "description": particulars.description,
        "experiment": [particulars.duration, particulars.step],
        "parameters": [(p.name, p.unit, p.description, p.start) for p in slave.parameters(data)],
    }
    _pack(slave, manifest, encode(data), destination)


def blank_name(slave: SlaveClass, data: object) -> str:
    """Changes when, and only when, `unpack_blank` would write something else."""
    return f"{slave.model_name}-{_digest(slave, _manifest(slave, data), '')[:16]}"


def unpack_blank(slave: SlaveClass, data: object, folder: Path) -> None:
    """Write an unpacked FMU that takes any data of this layout by its parameter `data`."""
    with tempfile.TemporaryDirectory() as scratch:
        _pack(slave, _manifest(slave, data), "", archive := Path(scratch, "blank.fmu"))
        with zipfile.ZipFile(archive) as packed:
            packed.extractall(folder)


def _manifest(slave: SlaveClass, data: object) -> dict[str, Any]:
    return {
        "layout": slave.layout(data),
        "starts": {},
        "parameters": [],
        "description": f"Pantolink {slave.model_name}",
        "experiment": [1.0, 1e-3],
    }


def _digest(slave: SlaveClass, manifest: dict[str, Any], data: str) -> str:
    content = json.dumps([fingerprint(), slave.model_name, manifest, data])
    return hashlib.sha256(content.encode()).hexdigest()


def _pack(slave: SlaveClass, manifest: dict[str, Any], data: str, destination: Path) -> None:
    digest = _digest(slave, manifest, data)
    # Python keeps one module per name, so FMUs that shared a name would share the first's code.
    # The package has a name of its own too: a host may delete the folder of an earlier FMU.
    module = f"pantolink_{slave.model_name}_{digest[:16]}"
    package = f"{module}_code"
    with tempfile.TemporaryDirectory() as scratch:
        content = Path(scratch)
        for name, source in source_files().items():
            (content / package / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, content / package / name)
        (content / package / "__init__.py").touch()
        identified = {**manifest, "guid": str(uuid.UUID(digest[:32]))}
        (content / MANIFEST).write_text(json.dumps(identified), encoding="utf-8")
        if data:
            (content / DATA_FILE).write_text(data, encoding="utf-8")
        resources = list(content.iterdir())
        template = Template(source_files()["fmus/entry.py.template"].read_text(encoding="utf-8"))
        entry = template.substitute(
            fingerprint=fingerprint(),
            package=package,
            module=slave.__module__.rpartition(".")[2],
            slave=slave.__name__,
            model=slave.model_name,
        )
        (content / f"{module}.py").write_text(entry, encoding="utf-8")
        _build(content / f"{module}.py", destination, resources)


def _build(script: Path, destination: Path, resources: list[Path]) -> None:
    """The builder leaves the script imported, and its folder on the search path."""
    with _building:
        in_use = script.stem in sys.modules
        try:
            FmuBuilder.build_FMU(script, destination, resources)
        finally:
            while str(script.parent) in sys.path:
                sys.path.remove(str(script.parent))
            if not in_use:
                sys.modules.pop(script.stem, None)
