"""Many arrays as one argument. numba takes longer to unpack each than a small kernel to run."""

from typing import Any, Generic, TypeVar

from .compiled import kernel, numba

Content = TypeVar("Content")


class Bundle(Generic[Content]):
    """Only kernels may read `content`."""

    def __init__(self, content: Content) -> None:
        self.content = content


_made: Any = Bundle

if numba:
    from numba.experimental import structref

    @structref.register
    class _BundleType(numba.types.StructRef):  # type: ignore[misc]
        pass

    class _CompiledBundle(structref.StructRefProxy):  # type: ignore[misc]
        pass

    structref.define_proxy(_CompiledBundle, _BundleType, ["content"])
    _made = _CompiledBundle


@kernel
def bundle(content: Content) -> Bundle[Content]:
    """Wrap the content. The cache of this kernel names the class of everything it has wrapped."""
    return _made(content)
