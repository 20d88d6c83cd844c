"""What FMUs made by PythonFMU need from a host whose interpreter they share."""

import ctypes
import filecmp
import hashlib
import importlib
import sys
import tempfile
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from .. import archive, platforms
from ..description import Description
from ..errors import InstanceError, SetupError
from ..system import Component


@dataclass(frozen=True)
class _Code:
    """The modules that one open instance has brought: by name, the digest of their source."""

    resources: Path
    digests: dict[str, bytes]


_open: list[_Code] = []
# Modules of FMUs that another host has run, whose binary may have left them short of references.
_displaced: list[ModuleType] = []
_importing = threading.RLock()


def binary_fault(model: Description) -> str:
    """Why this PythonFMU FMU's binary cannot run here, or nothing if it can."""
    if model.version != 2:
        return ""  # another exporter's, whose slaves cannot be called directly
    offered = platforms.binary_folder(model.version, model.platforms)
    if offered is None:
        return f"it has no binary for {platforms.needed_folder(model.version)}"
    binary = f"binaries/{offered}/{model.identifier}{platforms.library_suffix()}"
    if model.path.is_dir():
        return _loading_fault(model, model.path.resolve(), binary)
    with tempfile.TemporaryDirectory(prefix="pantolink-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch).resolve()
        (folder / binary).parent.mkdir(parents=True)
        (folder / binary).write_bytes(archive.read_member(model.path, binary))
        return _loading_fault(model, folder, binary)


def _loading_fault(model: Description, folder: Path, binary: str) -> str:
    longest = max(f"resources/{model.python_module}.py", "resources/slavemodule.txt", key=len)
    if not platforms.pythonfmu_can_open(folder, len(longest)):
        return f"its binary cannot open files under {folder.parent}"
    try:
        # Unloading is safe as long as there has been no instance.
        platforms.unload_library(platforms.load_library(folder / binary))
    except OSError as error:
        # Without the folder, the cause is the same for every FMU.
        return "its binary does not load: " + str(error).replace(str(folder / binary), "the binary")
    return ""


def check_module_names(components: Sequence[Component]) -> None:
    """Python keeps one module per name, so the second FMU would silently run the first's code."""
    owners: dict[str, tuple[str, Path]] = {}
    for component in components:
        model = component.model
        if isinstance(model, Description) and model.python_module and not component.isolate:
            owner, path = owners.setdefault(model.python_module, (component.name, model.path))
            if not (path.samefile(model.path) or filecmp.cmp(path, model.path, shallow=False)):
                raise SetupError(
                    f"and {owner} are different FMUs with the same Python module, "
                    f"{model.python_module!r}. Give one of them `isolate: true`",
                    component.name,
                )


def import_entry(name: str, resources: Path) -> ModuleType:
    """Import ahead of the binary, which crashes on an import that fails. `forget` must follow."""
    import pythonfmu  # (or the FMU's own copy would take its place, and then vanish)

    # FMUs made before PythonFMU 0.7 pass the start time alone.
    pythonfmu.Fmi2Slave.setup_experiment.__defaults__ = None, None
    with _importing:
        _open.append(code := _Code(resources, _digests(resources)))
        _make_room(code)
        sys.path.insert(0, str(resources))
        # Bytecode beside the FMU's files would escape the cache's checksums.
        writes_none, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        try:
            module = importlib.import_module(name)
        except (Exception, SystemExit) as error:
            raise InstanceError(f"its Python code does not load: {error!r}") from None
        finally:
            sys.dont_write_bytecode = writes_none
    if not _is_from_an_fmu(module):
        raise _clash(name)
    # At each instantiation the binary drops a reference to the globals that it never took.
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(vars(module)))
    # Pantolink's own FMUs look here, and then need not fail fatally to be heard.
    vars(module).setdefault("log_is_read_for", set()).update(_spellings(resources))
    return module


def slave_class(module: ModuleType) -> Any:
    """The binary's choice: the first of the classes that lie furthest below Fmi2Slave."""
    depths = {
        kind: depth
        for kind in vars(module).values()
        if isinstance(kind, type)
        for depth, base in enumerate(kind.__mro__)
        if depth and base.__name__ == "Fmi2Slave"
    }
    if not depths:
        raise InstanceError(
            f"its module {module.__name__!r} has no class that derives from PythonFMU's "
            "Fmi2Slave, so it cannot run without its binary"
        )
    return max(depths, key=depths.__getitem__)


def finalise(library: ctypes.CDLL) -> None:
    """In place of unloading, which is not safe. Left to the process's exit, the library would free
    its state twice. It makes that state anew for the next instance.
    """
    if hasattr(library, "finalizePythonInterpreter"):
        library.finalizePythonInterpreter()


def forget(resources: Path) -> None:
    """Let a later FMU with the same module names run its own code."""
    with _importing:
        code = next((code for code in _open if code.resources == resources), None)
        if code is None:
            return
        _open.remove(code)
        if all(other.resources != resources for other in _open):
            for folder in (spellings := _spellings(resources)):
                sys.path_importer_cache.pop(folder, None)
            sys.path[:] = [entry for entry in sys.path if entry not in spellings]
        for name in code.digests:
            is_needed = any(name in other.digests for other in _open)
            if not is_needed and _is_from_an_fmu(sys.modules.get(name)):
                _drop(name)


def _spellings(resources: Path) -> set[str]:
    return {str(resources), platforms.pythonfmu_path(resources)}


def _digests(resources: Path) -> dict[str, bytes]:
    digests: dict[str, bytes] = {}
    for path in sorted(resources.rglob("*.py")):
        name = path.relative_to(resources).parts[0].removesuffix(".py")
        digests[name] = hashlib.sha256(digests.get(name, b"") + path.read_bytes()).digest()
    digests.pop("pythonfmu", None)
    return digests


def _make_room(code: _Code) -> None:
    """Or an import would silently give another FMU's module of the same name."""
    for name, digest in code.digests.items():
        if _is_from_an_fmu(sys.modules.get(name)):
            others = {other.digests.get(name) for other in _open if other is not code} - {None}
            if others - {digest}:
                raise _clash(name)
            if not others:
                _displaced.append(sys.modules[name])
                _drop(name)


def _is_from_an_fmu(module: ModuleType | None) -> bool:
    if module is None:
        return False
    places = list(vars(module).get("__path__") or [vars(module).get("__file__") or ""])
    return any(Path(place).parent.name == "resources" for place in places)


def _drop(name: str) -> None:
    for loaded in list(sys.modules):
        if loaded.partition(".")[0] == name:
            del sys.modules[loaded]


def _clash(name: str) -> InstanceError:
    return InstanceError(
        f"its module {name!r} has the name of one that is loaded already. Give it `isolate: true`"
    )
