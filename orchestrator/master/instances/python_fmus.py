"""What FMUs made by PythonFMU need from a host whose interpreter they share."""

import ctypes
import filecmp
import importlib
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

from .. import archive, platforms
from ..description import Description
from ..errors import InstanceError, SetupError
from ..system import Component


def binary_fault(model: Description) -> str:
    """Why this PythonFMU FMU's binary cannot run here, or nothing if it can."""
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
    """Import ahead of the binary, which crashes on an import that fails."""
    import pythonfmu  # noqa: F401  (or the FMU's own copy would take its place, and then vanish)

    sys.path.insert(0, str(resources))
    try:
        module = importlib.import_module(name)
    except Exception as error:
        raise InstanceError(f"its Python code does not load: {error!r}") from None
    if not Path(module.__file__ or "").match(f"resources/{name}.py"):
        raise InstanceError(
            f"its module {name!r} has the name of one that is loaded already. "
            "Give it `isolate: true`"
        )
    # At each instantiation the binary drops a reference to the globals that it never took.
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(vars(module)))
    return module


def finalise(library: ctypes.CDLL) -> None:
    """In place of unloading, which is not safe. Left to the process's exit, the library would free
    its state twice. It makes that state anew for the next instance.
    """
    if hasattr(library, "finalizePythonInterpreter"):
        library.finalizePythonInterpreter()


def forget(resources: Path) -> None:
    """Let a later FMU with the same module names run its own code."""
    folder = str(resources)
    spellings = folder, platforms.pythonfmu_path(resources)  # the binary adds its own
    sys.path[:] = [entry for entry in sys.path if entry not in spellings]
    sys.path_importer_cache.pop(folder, None)
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__dict__", {}).get("__file__")).startswith(folder):
            del sys.modules[name]
