"""What differs between operating systems when FMUs are loaded and processes are started."""

import ctypes
import os
import signal
import sys
import sysconfig
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path, PurePath
from typing import Any

# FMI 2's names for the x86 platforms. For all others it uses FMI 3's tuples (FMI 2, 2.3).
_FMI2_NAMES = {
    "x86-windows": "win32",
    "x86_64-windows": "win64",
    "x86-linux": "linux32",
    "x86_64-linux": "linux64",
    "x86-darwin": "darwin32",
    "x86_64-darwin": "darwin64",
}
_SUFFIXES = {"windows": ".dll", "darwin": ".dylib"}

# From the Windows API.
_LOAD_WITH_ALTERED_SEARCH_PATH = 0x8
_CREATE_NEW_PROCESS_GROUP = 0x200
_MAX_PATH = 260
_CRASHES = {
    0xC0000005: "access violation",
    0xC0000094: "division by zero",
    0xC00000FD: "stack overflow",
    0xC0000374: "heap corruption",
    0xC0000409: "aborted",
}


def platform_tuple() -> str:
    """The architecture and system of this process, as FMI 3 writes them."""
    import fmpy

    # Windows on ARM names the machine's architecture even to an emulated Python.
    emulated = fmpy.platform_tuple == "aarch64-windows" and sysconfig.get_platform() == "win-amd64"
    return "x86_64-windows" if emulated else str(fmpy.platform_tuple)


def on_windows() -> bool:
    return sys.platform == "win32"


def library_suffix() -> str:
    return _SUFFIXES.get(platform_tuple().partition("-")[2], ".so")


def needed_folder(version: int) -> str:
    """The name that this version of the standard gives to this platform."""
    here = platform_tuple()
    return _FMI2_NAMES.get(here, here) if version == 2 else here


def binary_folder(version: int, offered: Sequence[str]) -> str | None:
    """Which of an FMU's folders under binaries/ this process loads.

    Some exporters use the other version's name.
    """
    names = [needed_folder(version), needed_folder(2), needed_folder(3)]
    if platform_tuple() == "aarch64-darwin":
        # These often hold a universal binary. If not, the loader says so.
        names += ["darwin64", "x86_64-darwin"]
    return next((name for name in names if name in offered), None)


def load_library(path: Path) -> ctypes.CDLL:
    """Load an FMU's binary and the libraries that it needs. Raises the loader's own OSError."""
    path = path.absolute()
    return _load_on_windows(path) if on_windows() else _load_with_neighbours(path, {path})


def unload_library(library: ctypes.CDLL) -> None:
    import _ctypes

    with suppress(OSError):
        getattr(_ctypes, "FreeLibrary" if os.name == "nt" else "dlclose")(library._handle)


def own_process_group() -> dict[str, Any]:
    """Keywords for Popen that keep the terminal's Ctrl-C from the child."""
    if on_windows():
        return {"creationflags": _CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def exit_cause(status: int) -> str:
    """Why a child process ended, from Popen's `returncode`."""
    if status < 0:
        return signal.strsignal(-status) or f"signal {-status}"
    if status >= 0xC0000000:
        return f"{_CRASHES.get(status, 'a crash')} (0x{status:X})"
    return f"exit status {status}"


def resource_uri(folder: PurePath, for_pythonfmu: bool) -> str:
    """The `fmuResourceLocation` of FMI 2 for an absolute path."""
    if not for_pythonfmu:
        return folder.as_uri()
    # PythonFMU decodes no escape but %20. It cuts off `file:///` on Windows and `file://`
    # elsewhere, and takes the rest for a path. So a UNC path must keep its own two slashes.
    return ("file:///" if on_windows() else "file://") + pythonfmu_path(folder)


def pythonfmu_path(folder: PurePath) -> str:
    """The folder's name in the form that PythonFMU's binary is most likely to open."""
    if on_windows() and not str(folder).isascii():
        folder = type(folder)(_short_path(str(folder)))
    return folder.as_posix()


def pythonfmu_can_open(folder: PurePath, longest_name: int) -> bool:
    """It reads one string both as UTF-8 and, on Windows, in the system's code page."""
    path = pythonfmu_path(folder)
    if on_windows() and not (path.isascii() and len(path) + 1 + longest_name < _MAX_PATH):
        return False
    return "%20" not in path and path.encode(errors="replace").decode() == path


def _short_path(path: str) -> str:
    """The 8.3 name, which is ASCII. A volume may have none, and then the path stays as it is."""
    buffer = ctypes.create_unicode_buffer(32768)
    kernel = vars(ctypes)["windll"].kernel32
    return buffer.value if kernel.GetShortPathNameW(path, buffer, len(buffer)) else path


def _load_on_windows(path: Path) -> ctypes.CDLL:
    """Python's own way of loading passes over PATH, where tools put their run-time libraries."""
    with suppress(OSError):
        return ctypes.CDLL(str(path), winmode=_LOAD_WITH_ALTERED_SEARCH_PATH)
    # A packaged Python, such as the Microsoft Store's, searches only folders that were added.
    with ExitStack() as added:
        for folder in os.environ.get("PATH", "").split(os.pathsep):
            with suppress(OSError):
                added.enter_context(vars(os)["add_dll_directory"](folder))
        return ctypes.CDLL(str(path))


def _load_with_neighbours(path: Path, tried: set[Path]) -> ctypes.CDLL:
    """The loader looks beside a library only if that was linked to ask for it."""
    while True:
        try:
            return ctypes.CDLL(str(path))
        except OSError as error:
            missing = path.parent / PurePath(str(error).partition(": ")[0]).name
            if missing in tried or not missing.is_file():
                raise
            tried.add(missing)
            _load_with_neighbours(missing, tried)
