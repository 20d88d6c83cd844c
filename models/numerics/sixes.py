"""A node's six numbers in one vector register, and 6 by 6 blocks that act on them.

Arrays are contiguous, places count as if they were flat, and a block stands row by row. Without
numba a vector is a NumPy array.
"""

from collections.abc import Callable
from typing import Any

from .arrays import Floats
from .compiled import emit_multiply_add, numba

Six = Any


def take(values: Floats, first: int) -> Six:
    return values.ravel()[first : first + 6].copy()


def put(values: Floats, first: int, six: Six) -> None:
    values.ravel()[first : first + 6] = six


def less(left: Six, right: Six) -> Six:
    return left - right


def dot(left: Six, right: Six) -> float:
    return float(left @ right)


def times(blocks: Floats, first: int, six: Six) -> Six:
    return blocks.ravel()[first : first + 36].reshape(6, 6) @ six


def times_transposed(blocks: Floats, first: int, six: Six) -> Six:
    return six @ blocks.ravel()[first : first + 36].reshape(6, 6)


if numba:
    from llvmlite import ir
    from numba.extending import intrinsic, models, register_model

    _VECTOR = ir.VectorType(ir.DoubleType(), 6)

    class _SixType(numba.types.Type):  # type: ignore[misc]
        """The numba type of a node's six coordinates."""

    _SIX = _SixType("Six")

    @register_model(_SixType)
    class _SixModel(models.PrimitiveModel):  # type: ignore[misc]
        """Holds the six coordinates as one value of LLVM's."""

        def __init__(self, manager: Any, kind: _SixType) -> None:
            super().__init__(manager, kind, _VECTOR)

    def _rows(context: Any, builder: Any, signature: Any, values: Any) -> Callable[[int], Any]:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        first = context.cast(builder, values[1], signature.args[1], numba.types.intp)

        def row(number: int) -> Any:
            start = builder.gep(data, [builder.add(first, first.type(6 * number))])
            return builder.bitcast(start, _VECTOR.as_pointer())

        return row

    def _shuffled(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
        mask = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
        return builder.shuffle_vector(first, second, mask)

    def _mixed(builder: Any, vectors: list[Any], weights: Any) -> Any:
        """In two chains, each of which waits on half as many sums."""
        factors = [(vectors[i], _shuffled(builder, weights, weights, [i] * 6)) for i in range(6)]
        sums = [builder.fmul(*pair) for pair in factors[:2]]
        for i in range(2, 6):
            sums[i % 2] = emit_multiply_add(builder, *factors[i], sums[i % 2])
        return builder.fadd(*sums)

    @intrinsic
    def take(_: Any, array: Any, first: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.load(_rows(context, builder, signature, values)(0), align=8)

        return _SIX(array, first), emit

    @intrinsic
    def put(_: Any, array: Any, first: Any, six: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            builder.store(values[2], _rows(context, builder, signature, values)(0), align=8)
            return context.get_dummy_value()

        return numba.types.none(array, first, six), emit

    @intrinsic
    def less(_: Any, left: Any, right: Any) -> Any:
        return _SIX(left, right), lambda _, builder, __, values: builder.fsub(*values)

    @intrinsic
    def dot(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            terms = builder.fmul(*values)
            pairs = [_shuffled(builder, terms, terms, [k, k + 1]) for k in (0, 2, 4)]
            pair = builder.fadd(builder.fadd(*pairs[:2]), pairs[2])
            return builder.fadd(*(builder.extract_element(pair, ir.IntType(32)(k)) for k in (0, 1)))

        return numba.types.float64(left, right), emit

    @intrinsic
    def times_transposed(_: Any, array: Any, first: Any, six: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            row = _rows(context, builder, signature, values)
            return _mixed(builder, [builder.load(row(i), align=8) for i in range(6)], values[2])

        return _SIX(array, first, six), emit

    @intrinsic
    def times(_: Any, array: Any, first: Any, six: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            row = _rows(context, builder, signature, values)
            terms = [builder.fmul(builder.load(row(i), align=8), values[2]) for i in range(6)]
            # Each pair of rows is folded to three sums apiece, and those are gathered by column.
            folded = [
                builder.fadd(
                    *(_shuffled(builder, a, b, [k + i for i in (0, 1, 2, 6, 7, 8)]) for k in (0, 3))
                )
                for a, b in zip(terms[::2], terms[1::2], strict=True)
            ]
            columns = [
                _shuffled(
                    builder,
                    _shuffled(builder, folded[0], folded[1], [k, k + 3, k + 6, k + 9, 0, 0]),
                    folded[2],
                    [0, 1, 2, 3, k + 6, k + 9],
                )
                for k in range(3)
            ]
            return builder.fadd(builder.fadd(*columns[:2]), columns[2])

        return _SIX(array, first, six), emit
