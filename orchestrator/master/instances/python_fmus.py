"""What FMUs made by PythonFMU need from a host whose interpreter they share."""

import ctypes
import filecmp
import importlib
import sys
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

from ..description import Description
from ..errors import InstanceError, SetupError
from ..system import Component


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
    sys.path[:] = [entry for entry in sys.path if entry != folder]
    sys.path_importer_cache.pop(folder, None)
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__dict__", {}).get("__file__")).startswith(folder):
            del sys.modules[name]
