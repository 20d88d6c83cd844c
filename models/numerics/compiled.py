"""Compiles kernels with numba where it is installed, so that an exported FMU needs numpy alone."""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

try:
    import numba as numba
except ImportError:
    numba = None

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: each caller's copy of a kernel would round in its own way, and a process uses
# whichever copy it loads first. Results would then depend on what it had run before.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile `function`, or leave it to the interpreter where numba is missing."""
    return _compiled(function, _nrt=True)


def inner_kernel(function: Function) -> Function:
    """A kernel that makes no array, and so is spared numba's counting of references to views."""
    return _compiled(function, _nrt=False)


def kernel_part(function: Function) -> Function:
    """An inner kernel that only kernels may call. It needs no entry from Python and no cache of
    its own, which shortens compiling and importing.
    """
    if numba is None:
        return function
    return cast(Function, numba.njit(**_OPTIONS, _nrt=False, no_cpython_wrapper=True)(function))


def kernel_for(plain: Function) -> Callable[[Function], Function]:
    """Mark a loop as the compiled twin of `plain`, which takes over where numba is missing."""
    return kernel if numba is not None else lambda _: plain


def emit_multiply_add(builder: Any, left: Any, right: Any, addend: Any) -> Any:
    """For intrinsics: left * right + addend on vectors, fused where the processor can."""
    from llvmlite import ir

    kind = ir.FunctionType(left.type, [left.type] * 3)
    function = builder.module.declare_intrinsic(f"llvm.fmuladd.v{left.type.count}f64", fnty=kind)
    return builder.call(function, [left, right, addend])


def _compiled(function: Function, **options: bool) -> Function:
    if numba is None:
        return function
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(function.__code__.co_filename))
    try:
        compiler = numba.njit(cache=bool(numba.config.CACHE_DIR), **_OPTIONS, **options)
        return cast(Function, compiler(function))
    finally:
        numba.config.CACHE_DIR = users_folder


@cache
def cache_root() -> Path | None:
    """Beside the source, or else in the user's cache. None if nothing can be written to."""
    users = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    own = os.environ.get("PANTOLINK_CACHE") or Path(users, "pantolink")
    for folder in os.environ.get("NUMBA_CACHE_DIR"), Path(__file__).parent / "__pycache__", own:
        if folder:
            with suppress(OSError):
                Path(folder).mkdir(parents=True, exist_ok=True)
                with tempfile.TemporaryFile(dir=folder):
                    return Path(folder).resolve()
    return None


@cache
def _cache_folder(module: Path) -> str:
    """numba notices a change in a kernel's own file, but not in the kernels that it calls."""
    if (root := cache_root()) is None:
        return ""
    found, waiting = {module}, [module]
    while waiting:
        new = _imported(waiting.pop()) - found
        found |= new
        waiting += new
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(found)))
    return str(root / f"kernels-{digest.hexdigest()[:12]}")


@cache
def _imported(module: Path) -> set[Path]:
    """The files that a module imports by relative names."""
    found = set()
    for dots, package, names in _RELATIVE_IMPORT.findall(module.read_text(encoding="utf-8")):
        place = module.parents[len(dots) - 1].joinpath(*package.split("."))
        found |= {place, *(place / name for name in re.findall(r"\w+", names))}
    return {file for place in found if (file := place.with_suffix(".py")).is_file()}
