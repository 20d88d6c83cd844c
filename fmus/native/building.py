"""Links compiled entry points with the wrapper into one shared library.

The code is what Python runs too, so nothing is compiled twice: for another processor, LLVM only
makes it into other instructions.
"""

import hashlib
import importlib.util
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

from ...models.numerics.core import Runner
from ...models.numerics.machine_code import MachineCode
from .platforms import HOST, Platform

# Gives the folder of a name, and has it filled first if it is not there yet.
Cache = Callable[[str, Callable[[Path], None]], Path]
# A library's entry points. A merged FMU has none of its own, and then those of its parts.
Entries = Sequence[MachineCode | None]

INSTALL = 'install the toolchain with `pip install "pantolink[native]"`'

_FOLDER = Path(__file__).parent
_OBJECT = "code.o"


class BuildError(Exception):
    """A library cannot be built, for the reason given."""


def compiler(platform: Platform) -> list[str] | None:
    """The command that links for a platform, if there is one. The system's is the quicker."""
    if platform.cpu == HOST and platform.system != "windows" and (own := shutil.which("cc")):
        return [own]
    if importlib.util.find_spec("ziglang") is None:
        return None
    return [sys.executable, "-m", "ziglang", "cc", "-target", platform.zig_target]


def code_of(runner: Runner[Any, Any]) -> MachineCode:
    if runner.code is None:
        raise BuildError("numba's compiler is switched off by NUMBA_DISABLE_JIT")
    return runner.code


def library(entries: Entries, platform: Platform, cached: Cache) -> Path:
    """It changes with the code, the kinds of model and the platform, but not with their data."""
    name = _name("native", platform, _sources(), [code and code.symbol for code in entries])
    return cached(name, partial(_link, entries, platform, cached)) / f"core{platform.suffix}"


def wrapper_object(platform: Platform, cached: Cache) -> Path:
    name = _name("wrapper", platform, _sources(), compiler(platform))
    return cached(name, partial(_compile_wrapper, platform)) / _OBJECT


def _name(kind: str, platform: Platform, *what: object) -> str:
    digest = hashlib.sha256(repr((platform, what)).encode()).hexdigest()
    return f"{kind}-{platform.folder(3)}-{digest[:16]}"


@cache
def _sources() -> str:
    files = [*sorted(_FOLDER.glob("*.[ch]")), Path(__file__)]
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def _link(entries: Entries, platform: Platform, cached: Cache, folder: Path) -> None:
    flags = {"linux": ["-s", "-Wl,-z,defs", "-lm"], "windows": ["-s"], "darwin": []}
    objects = [wrapper_object(platform, cached)]
    codes = list(dict.fromkeys(filter(None, entries)))
    with tempfile.TemporaryDirectory() as scratch:
        for code in codes:
            if platform.cpu == HOST:
                objects.append(Path(scratch, f"{code.symbol}.o"))
                objects[-1].write_bytes(code.host_object())
            else:
                name = _name("entry", platform, code.symbol)
                objects.append(cached(name, partial(_emit, code, platform)) / _OBJECT)
        table, linked = Path(scratch, "entries.c"), Path(scratch, f"core{platform.suffix}")
        declared = "".join(f"Entry {code.symbol};\n" for code in codes)
        listed = ", ".join(code.symbol if code else "0" for code in entries)
        table.write_text(
            f'#include "entry.h"\n{declared}Entry *const pantolink_entries[] = {{{listed}}};\n',
            encoding="ascii",
        )
        _cc(platform, "-shared", table, *objects, "-o", linked, *flags[platform.system])
        shutil.copy(linked, folder)


def _compile_wrapper(platform: Platform, folder: Path) -> None:
    fmpy = importlib.util.find_spec("fmpy")
    assert fmpy and fmpy.origin
    headers = Path(fmpy.origin).with_name("c-code")
    _cc(platform, "-c", f"-I{headers}", _FOLDER / "wrapper.c", "-o", folder / _OBJECT)


def _emit(code: MachineCode, platform: Platform, folder: Path) -> None:
    try:
        (folder / _OBJECT).write_bytes(code.object_for(platform.triple, platform.cpu))
    except ValueError as error:
        raise BuildError(
            f"the kernels use {error}, an instruction of this processor: "
            "export again with the environment variable NUMBA_CPU_NAME=generic"
        ) from None


def _cc(platform: Platform, *arguments: str | Path) -> None:
    if (command := compiler(platform)) is None:
        raise BuildError(f"nothing here can link for {platform.folder(3)}: {INSTALL}")
    command += ["-O1", "-fvisibility=hidden", f"-I{_FOLDER}"]
    command += ["-fPIC"] * (platform.system != "windows")
    try:
        finished = subprocess.run([*command, *arguments], capture_output=True, check=False)
    except OSError as error:
        raise BuildError(f"{command[0]} does not start: {error.strerror}") from None
    if finished.returncode:
        cause = " ".join(finished.stderr.decode(errors="replace").split())[:500]
        cause = cause or f"{command[0]} has ended with the status {finished.returncode}"
        raise BuildError(f"linking for {platform.folder(3)} has failed: {cause}")
