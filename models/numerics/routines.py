"""Functions that a kernel takes into itself, and that Python runs as they are written.

numba would optimise each one and make machine code of it, again in every caller and for every
constant argument. A routine is only translated, so its kernel is optimised once, as a whole.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from .compiled import Function, numba


def routine(function: Function) -> Function:
    """Let kernels call `function`. It may neither make an array nor return one."""
    return routine_for(function)(function)


def routine_for(plain: Function) -> Callable[[Function], Function]:
    """Mark a loop as what kernels run in place of `plain`, its NumPy twin, which Python runs."""

    def register(loop: Function) -> Function:
        if numba:
            _register(plain, loop)
        return plain

    return register


# By routine, what numba types its calls with.
TEMPLATES: dict[Callable[..., Any], Any] = {}

if numba:
    from numba.core import codegen, compiler, compiler_lock, registry
    from numba.core.typing import templates
    from numba.extending import lower_builtin

    class _Unoptimised(codegen.JITCodeLibrary):  # type: ignore[misc]
        """LLVM's code of a routine, which is only ever linked into a kernel's."""

        def _optimize_functions(self, module: Any) -> None:
            module.data_layout = self._codegen._data_layout

        def finalize(self) -> None:
            self._finalized = True

        def _get_module_for_linking(self) -> Any:
            """Only now is what it calls linked in, each once, however many call it."""
            if self._shared_module is None:
                module, routines, kernels = self._final_module.clone(), [self], list[Any]()
                for routine in routines:
                    for called in routine._linking_libraries:
                        kind = routines if isinstance(called, _Unoptimised) else kernels
                        kind += [called] * (called not in kind)
                for routine in routines[1:]:
                    module.link_in(routine._final_module, preserve=True)
                # Last, since LLVM takes from these only what has been asked for.
                for kernel in kernels:
                    module.link_in(kernel._get_module_for_linking(), preserve=True)
                for function in module.functions:
                    if not function.is_declaration and function.linkage.name == "external":
                        function.linkage = "linkonce_odr"
                self._shared_module: Any = module
            return self._shared_module

    @cache
    def translate(function: Callable[..., Any], kinds: tuple[Any, ...]) -> Any:
        flags, target = compiler.Flags(), registry.cpu_target
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.error_model, flags.nrt = "numpy", False
        library = _Unoptimised(target.target_context.codegen(), function.__qualname__)
        contexts = target.typing_context, target.target_context
        with compiler_lock.global_compiler_lock:
            return compiler.compile_extra(*contexts, function, kinds, None, flags, {}, library)

    def _register(plain: Callable[..., Any], loop: Callable[..., Any]) -> None:
        class Template(templates.AbstractTemplate):  # type: ignore[misc]
            """Tells numba the signature of a call of the routine."""

            key = staticmethod(plain)

            def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
                owner = (self.this,) if hasattr(self, "this") else ()
                kinds = tuple(map(numba.types.unliteral, (*owner, *arguments)))
                result = translate(loop, kinds).signature.return_type
                return templates.Signature(result, kinds[len(owner) :], *owner or [None])

        def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            translated = translate(loop, tuple(signature.args))
            context.add_linking_libs([translated.library])
            return context.call_internal(builder, translated.fndesc, signature, arguments)

        TEMPLATES[plain] = Template
        templates.infer_global(plain, numba.types.Function(Template))
        lower_builtin(plain, numba.types.VarArg(numba.types.Any))(call)
