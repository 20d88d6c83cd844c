"""Flat views and searches for routines, which NumPy's own would slow down or make unportable."""

from typing import Any

from .arrays import Floats
from .compiled import numba
from .routines import routine


def flat(array: Floats) -> Floats:
    """All the elements of a contiguous array, as a view."""
    return array.reshape(-1)


@routine
def count_below(rising: Floats, x: float) -> int:
    """How many of the `rising` values are less than x."""
    low, high = 0, len(rising)
    while low < high:
        middle = (low + high) // 2
        if rising[middle] < x:
            low = middle + 1
        else:
            high = middle
    return low


if numba:
    from numba.core.typing import templates
    from numba.extending import lower_builtin
    from numba.np.arrayobj import populate_array

    @templates.infer_global(flat)
    class _Flat(templates.AbstractTemplate):  # type: ignore[misc]
        """Tells numba the type of a flat view."""

        def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            (array,) = arguments
            return templates.signature(array.copy(ndim=1), array) if array.layout == "C" else None

    @lower_builtin(flat, numba.types.Array)  # type: ignore[untyped-decorator]
    def _flatten(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = context.make_array(signature.args[0])(context, builder, values[0])
        view = context.make_array(signature.return_type)(context, builder)
        populate_array(view, given.data, [given.nitems], [given.itemsize], given.itemsize, None)
        return view._getvalue()
