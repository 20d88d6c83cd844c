"""Links a model's compiled entry point with the wrapper into one shared library.

The code is what numba has compiled for Python's use already, so nothing is compiled twice: LLVM
only makes it into another processor's instructions.
"""

import hashlib
import importlib.util
import inspect
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from llvmlite import binding as llvm

from ...models.numerics.compiled import numba
from ...models.numerics.core import Runner
from ..fingerprint import fingerprint
from .platforms import HOST, Platform

_ENTRY = "pantolink_core"
_FOLDER = Path(__file__).parent
INSTALL = 'install the toolchain with `pip install "pantolink[native]"`'


class BuildError(Exception):
    """A library cannot be built, for the reason given."""


def compiler(platform: Platform) -> list[str] | None:
    """The command that links for a platform, if there is one. The system's is the quicker."""
    if platform.cpu == HOST and platform.system != "windows" and (own := shutil.which("cc")):
        return [own]
    if importlib.util.find_spec("ziglang") is None:
        return None
    return [sys.executable, "-m", "ziglang", "cc", "-target", platform.zig_target]


def library_name(runner: Runner[Any, Any], platform: Platform) -> str:
    """It changes with the code, the kind of model and the platform, but not with a model's data."""
    entry = inspect.unwrap(runner.blueprint.entry)
    sources = [path.read_bytes() for path in sorted(_FOLDER.glob("*.[ch]"))]
    what = fingerprint(), sources, entry.__module__, str(runner.numba_type), numba.__version__
    digest = hashlib.sha256(repr((what, platform, _processor(platform))).encode()).hexdigest()
    return f"native-{platform.folder(3)}-{digest[:16]}"


def build_library(runner: Runner[Any, Any], platform: Platform, library: Path) -> None:
    if (command := compiler(platform)) is None:
        raise BuildError(f"nothing here can link for {platform.folder(3)}: {INSTALL}")
    fmpy = importlib.util.find_spec("fmpy")
    assert fmpy and fmpy.origin
    flags = ["-shared", "-O2", "-fvisibility=hidden", f"-I{Path(fmpy.origin).with_name('c-code')}"]
    flags += {
        "linux": ["-fPIC", "-s", "-Wl,-z,defs", "-lm"],
        "windows": ["-s"],
        "darwin": ["-fPIC"],
    }[platform.system]
    with tempfile.TemporaryDirectory() as scratch:
        code, linked = Path(scratch, "core.o"), Path(scratch, f"core{platform.suffix}")
        code.write_bytes(_object_code(runner, platform))
        files = [str(_FOLDER / "wrapper.c"), str(code), "-o", str(linked)]
        finished = subprocess.run(
            [*command, *files, *flags],
            capture_output=True,
            text=True,
            errors="replace",
            check=False,
        )
        if finished.returncode:
            cause = " ".join(finished.stderr.split())[:500]
            raise BuildError(f"linking for {platform.folder(3)} has failed: {cause}")
        shutil.copyfile(linked, library)


def _processor(platform: Platform) -> tuple[str, str]:
    """Its name, and its instructions beyond those that go with the name."""
    if platform.cpu != HOST:
        return platform.cpu, ""
    return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


def _object_code(runner: Runner[Any, Any], platform: Platform) -> bytes:
    """The entry point and all that it calls, without the way in from Python."""
    entry: Any = runner.blueprint.entry
    if not hasattr(entry, "overloads"):
        raise BuildError("numba's compiler is switched off by NUMBA_DISABLE_JIT")
    signature = runner.numba_type, numba.int64, numba.float64
    entry.compile(signature)
    compiled = entry.overloads[signature]
    with numba.core.compiler_lock.global_compiler_lock:
        llvm.initialize_all_targets()
        llvm.initialize_all_asmprinters()
        cpu, features = _processor(platform)
        machine = llvm.Target.from_triple(platform.triple).create_target_machine(
            cpu, features, opt=3, reloc="pic", codemodel="small"
        )
        module = compiled.library._get_module_for_linking().clone()
        module.triple, module.data_layout = platform.triple, str(machine.target_data)
        for symbol in *module.functions, *module.global_variables:
            if not symbol.is_declaration and not symbol.name.startswith("llvm."):
                symbol.linkage = "internal"
        function = module.get_function(compiled.fndesc.mangled_name)
        function.name, function.linkage = _ENTRY, "external"
        passes = llvm.create_new_module_pass_manager()
        passes.add_global_dead_code_eliminate_pass()
        passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
        # LLVM would end the whole process on meeting another processor's instruction.
        own = [f.name for f in module.functions if f.name.startswith(("llvm.x86", "llvm.aarch64"))]
        if own and platform.cpu != HOST:
            raise BuildError(
                f"the kernels use {own[0]}, an instruction of this processor: "
                "export again with the environment variable NUMBA_CPU_NAME=generic"
            )
        return bytes(machine.emit_object(module))
