"""Compiles an entry point once, for Python and for native FMUs alike.

numba translates and optimises it, and LLVM makes one object file of that. Python loads this file
into its own process, and a native FMU is linked from it. Other platforms start from the bitcode.
"""

import ctypes
import hashlib
import os
import platform
import sys
import threading
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from .compiled import numba

# numba's events: around the look into the cache, where a listener may lock, and around compiling.
TURN, COMPILE = "pantolink:turn", "pantolink:compile"
# Elsewhere LLVM's loader is not known to take such a file, so Python has numba compile its own.
IS_LOADABLE = (sys.platform, platform.machine()) == ("linux", "x86_64")

_CHECKSUM = 4
# As numba calls functions: the result, an exception, and then the arguments.
_Function = ctypes.CFUNCTYPE(
    ctypes.c_int32, *[ctypes.c_void_p] * 3, ctypes.c_int64, ctypes.c_double
)

if numba:
    from llvmlite import binding as llvm
    from numba.core import event, registry
    from numba.core.compiler_lock import global_compiler_lock

    from .routines import translate


@cache
def machine_code(entry: Any, kind: Any) -> "MachineCode":
    return MachineCode(entry, kind)


def host_processor() -> tuple[str, str, str]:
    """The triple, the name and the features of the processor that numba compiles for."""
    return registry.cpu_target.target_context.codegen().magic_tuple()


class MachineCode:
    """An entry point for one kind of core. Its files lie beside numba's own for that kernel."""

    def __init__(self, entry: Any, kind: Any) -> None:
        self.entry, self.kind, folder = entry, kind, entry.stats.cache_path
        sources = folder and Path(folder).parent.name
        what = sources, entry.__module__, entry.__name__, str(kind), numba.__version__
        digest = hashlib.sha256(repr((what, host_processor())).encode()).hexdigest()
        self.symbol = f"pantolink_{digest[:16]}"
        self._stem = Path(folder, self.symbol) if folder else None
        self._made: dict[str, bytes] = {}

    @property
    def is_compiled(self) -> bool:
        return bool(self._made or (self._stem and self._stem.with_suffix(".o").exists()))

    def host_object(self) -> bytes:
        return self._file(".o")

    def object_for(self, triple: str, cpu: str) -> bytes:
        """Raises ValueError if the code holds an instruction of this very processor."""
        module = llvm.parse_bitcode(self._file(".bc"))
        for function in module.functions:
            # LLVM would end the whole process on meeting it.
            if function.name.startswith(("llvm.x86", "llvm.aarch64")):
                raise ValueError(function.name)
        llvm.initialize_all_targets()
        llvm.initialize_all_asmprinters()
        return _emitted(module, triple, cpu, "")

    def bound_to(self, address: int) -> Callable[[int, float], int]:
        """The entry point for the core at that address."""
        function, results = self._function, (ctypes.c_int64 * 2)()
        code, raised = ctypes.addressof(results), ctypes.addressof(results) + 8

        def run(action: int, step: float) -> int:
            if function(code, raised, address, action, step):
                raise RuntimeError("the model has failed with an internal error")
            return results[0]

        return run

    @cached_property
    def _function(self) -> Any:
        content = self.host_object()
        with global_compiler_lock:
            machine = llvm.Target.from_default_triple().create_target_machine()
            engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
            engine.add_object_file(llvm.ObjectFileRef.from_data(content))
            engine.finalize_object()
            function: Any = _Function(engine.get_function_address(self.symbol))
        function.owner = engine, content
        return function

    def _file(self, suffix: str) -> bytes:
        if content := self._read(suffix):
            return content
        with global_compiler_lock, event.trigger_event(TURN, self._stem):
            if not self._read(suffix):
                with event.trigger_event(COMPILE, {"dispatcher": self.entry}):
                    self._compile()
        return self._read(suffix)

    def _compile(self) -> None:
        signature = self.kind, numba.int64, numba.float64
        translated = translate(self.entry.py_func, signature)
        module = translated.library._get_module_for_linking().clone()
        for symbol in *module.functions, *module.global_variables:
            if not symbol.is_declaration and not symbol.name.startswith("llvm."):
                symbol.linkage = "internal"
        function = module.get_function(translated.fndesc.mangled_name)
        function.name, function.linkage = self.symbol, "external"
        passes, builder = translated.library.codegen._module_pass_manager()
        passes.run(module, builder)
        self._keep(".bc", module.as_bitcode())
        self._keep(".o", _emitted(module, *host_processor()))

    def _read(self, suffix: str) -> bytes:
        """Nothing if the file is missing or damaged."""
        if suffix in self._made or not self._stem:
            return self._made.get(suffix, b"")
        with suppress(OSError):
            content = self._stem.with_suffix(suffix).read_bytes()
            if content[-_CHECKSUM:] == _checksum(content[:-_CHECKSUM]):
                return content[:-_CHECKSUM]
        return b""

    def _keep(self, suffix: str, content: bytes) -> None:
        """On a full disk, the code serves this process alone."""
        self._made[suffix] = content
        if self._stem:
            unfinished = self._stem.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
            with suppress(OSError):
                unfinished.parent.mkdir(parents=True, exist_ok=True)
                try:
                    unfinished.write_bytes(content + _checksum(content))
                    unfinished.replace(self._stem.with_suffix(suffix))
                finally:
                    unfinished.unlink(missing_ok=True)


def _emitted(module: Any, triple: str, cpu: str, features: str) -> bytes:
    target = llvm.Target.from_triple(triple)
    machine = target.create_target_machine(cpu, features, opt=3, reloc="pic", codemodel="small")
    module.triple, module.data_layout = triple, str(machine.target_data)
    return bytes(machine.emit_object(module))


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM)
