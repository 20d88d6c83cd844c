"""Small vectors of many alike systems, side by side in the processor's vector lanes.

numba does not vectorise such short loops by itself, so these operations emit the vector code.
Without numba they are NumPy on wider lanes. A table has a row of LANES for each scalar entry.
"""

import operator
from collections.abc import Callable, Iterator, Sized
from typing import Any

import numpy as np

from .arrays import Floats, Indices
from .compiled import emit_multiply_add, numba

LANES = 8 if numba else 128
_NODE = 6

# n rows of lanes. It can be added, subtracted and multiplied by a number on its left.
Block = Any
# For a size n: the row and column of each entry of a matrix, and its row in the table.
Entries = Callable[[int], Iterator[tuple[int, int, int]]]


def table(rows: int, make: Callable[[int], Floats] = np.zeros) -> Floats:
    """Each row starts a cache line, as a row across two costs two reads."""
    store = make((rows + 1) * LANES)
    skip = -store.ctypes.data % 64 // store.itemsize
    return store[skip : skip + rows * LANES].reshape(rows, LANES)


def _full(n: int) -> Iterator[tuple[int, int, int]]:
    return ((i, j, i * n + j) for j in range(n) for i in range(n))


def _lower(n: int) -> Iterator[tuple[int, int, int]]:
    return ((i, j, i * (i + 1) // 2 + j) for j in range(n) for i in range(j, n))


def _paired(n: int) -> Iterator[tuple[int, int, int]]:
    """A 2 by 2 matrix that acts alike on each entry of the first half and its twin."""
    half = n // 2
    return ((i * half + k, j * half + k, at) for k in range(half) for i, j, at in _full(2))


def _transposed(entries: Entries) -> Entries:
    return lambda n: ((j, i, at) for i, j, at in entries(n))


def _plain_product(entries: Entries) -> Callable[[Floats, int, Block], Block]:
    def product(rows: Floats, first: int, x: Block) -> Block:
        result = np.zeros_like(x)
        for i, j, at in entries(len(x)):
            result[i] += rows[first + at] * x[j]
        return result

    return product


def take(rows: Floats, first: int, like: Sized) -> Block:
    """As many rows as the tuple `like` has items."""
    return rows[first : first + len(like)].copy()


def put(rows: Floats, first: int, block: Block) -> None:
    rows[first : first + len(block)] = block


def gather(nodes: Floats, numbers: Indices, like: Sized) -> Block:
    """For each lane, the row of that number among `nodes`, which have six columns.

    A block of two has only the columns 2 and 5.
    """
    return nodes[numbers][:, _columns(len(like))].T


def add_to(nodes: Floats, numbers: Indices, block: Block) -> None:
    """The reverse of `gather`. Lanes may have the same number."""
    np.add.at(nodes, (numbers[:, None], np.array(_columns(len(block)))), block.T)


def _columns(size: int) -> list[int]:
    return list(range(_NODE) if size == _NODE else (2, 5))


_product = _plain_product

if numba:
    from llvmlite import ir
    from numba.extending import intrinsic, models, overload, register_model

    _VECTOR = ir.VectorType(ir.DoubleType(), LANES)

    class _BlockType(numba.types.Type):  # type: ignore[misc]
        """The numba type of a block of lanes."""

        def __init__(self, size: int) -> None:
            self.size = size
            super().__init__(f"Block({size})")

    @register_model(_BlockType)
    class _BlockModel(models.PrimitiveModel):  # type: ignore[misc]
        """Holds a block of lanes as an array of LLVM vectors."""

        def __init__(self, manager: Any, kind: _BlockType) -> None:
            super().__init__(manager, kind, ir.ArrayType(_VECTOR, kind.size))

    def _joined(builder: Any, parts: list[Any]) -> Any:
        block = ir.Constant(ir.ArrayType(_VECTOR, len(parts)), ir.Undefined)
        for index, part in enumerate(parts):
            block = builder.insert_value(block, part, index)
        return block

    def _parts(builder: Any, block: Any) -> list[Any]:
        return [builder.extract_value(block, index) for index in range(block.type.count)]

    def _rows(context: Any, builder: Any, signature: Any, values: Any) -> Callable[[int], Any]:
        """Pointers to the rows from `first` on, of the first two arguments."""
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        first = context.cast(builder, values[1], signature.args[1], numba.types.intp)
        start = builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [first])
        return lambda at: builder.gep(start, [first.type(at)])

    @intrinsic
    def take(_: Any, rows: Any, first: Any, like: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            row = _rows(context, builder, signature, values)
            return _joined(builder, [builder.load(row(i), align=8) for i in range(len(like))])

        return _BlockType(len(like))(rows, first, like), emit

    @intrinsic
    def put(_: Any, rows: Any, first: Any, block: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            row = _rows(context, builder, signature, values)
            for index, part in enumerate(_parts(builder, values[2])):
                builder.store(part, row(index), align=8)
            return context.get_dummy_value()

        return numba.types.none(rows, first, block), emit

    def _shuffled(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
        mask = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
        return builder.shuffle_vector(first, second, mask)

    def _transpose(builder: Any, rows: list[Any]) -> list[Any]:
        """In registers: through memory, each vector would wait for eight separate stores."""
        for size in 1, 2, 4:
            low = [i + (LANES - size) * bool(i & size) for i in range(LANES)]
            rows = [
                _shuffled(builder, rows[i & ~size], rows[i | size], [k + (i & size) for k in low])
                for i in range(LANES)
            ]
        return rows

    def _nodes(context: Any, builder: Any, signature: Any, values: Any) -> Iterator[Any]:
        """A pointer to each lane's node, of the first two arguments."""
        nodes, numbers = (
            context.make_array(signature.args[i])(context, builder, values[i]).data for i in (0, 1)
        )
        word, node = ir.IntType(64), ir.VectorType(ir.DoubleType(), _NODE)
        for lane in range(LANES):
            number = builder.zext(builder.load(builder.gep(numbers, [word(lane)])), word)
            first = builder.gep(nodes, [builder.mul(number, word(_NODE))])
            yield builder.bitcast(first, node.as_pointer())

    @intrinsic
    def gather(_: Any, nodes: Any, numbers: Any, like: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            rows = (builder.load(at, align=8) for at in _nodes(context, builder, signature, values))
            wide = [_shuffled(builder, row, row, [*range(_NODE), 4, 5]) for row in rows]
            columns = _transpose(builder, wide)
            return _joined(builder, [columns[column] for column in _columns(len(like))])

        return _BlockType(len(like))(nodes, numbers, like), emit

    @intrinsic
    def add_to(_: Any, nodes: Any, numbers: Any, block: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            given = dict(zip(_columns(block.size), _parts(builder, values[2]), strict=True))
            zero = ir.Constant(_VECTOR, [0.0] * LANES)
            rows = _transpose(builder, [given.get(column, zero) for column in range(LANES)])
            for at, row in zip(_nodes(context, builder, signature, values), rows, strict=True):
                added = _shuffled(builder, row, row, list(range(_NODE)))
                builder.store(builder.fadd(builder.load(at, align=8), added), at, align=8)
            return context.get_dummy_value()

        return numba.types.none(nodes, numbers, block), emit

    def _product(entries: Entries) -> Callable[[Floats, int, Block], Block]:
        def product(_: Any, rows: Any, first: Any, x: Any) -> Any:
            def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
                row, given = _rows(context, builder, signature, values), _parts(builder, values[2])
                sums: dict[int, Any] = {}
                for i, j, at in entries(x.size):
                    factors = builder.load(row(at), align=8), given[j]
                    if i in sums:
                        sums[i] = emit_multiply_add(builder, *factors, sums[i])
                    else:
                        sums[i] = builder.fmul(*factors)
                return _joined(builder, [sums[i] for i in range(x.size)])

            return x(rows, first, x), emit

        return intrinsic(product)

    def _define(operation: Any, instruction: str) -> None:
        @intrinsic
        def apply(_: Any, left: Any, right: Any) -> Any:
            def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
                if isinstance(left, _BlockType):
                    lefts = _parts(builder, values[0])
                else:
                    spread = ir.Constant(_VECTOR, ir.Undefined)
                    for lane in range(LANES):
                        spread = builder.insert_element(spread, values[0], ir.IntType(32)(lane))
                    lefts = [spread] * right.size
                pairs = zip(lefts, _parts(builder, values[1]), strict=True)
                # A product and a sum may fuse. Only one loop has these, so all runs round alike.
                combine = getattr(builder, instruction)
                return _joined(builder, [combine(a, b, flags=["contract"]) for a, b in pairs])

            return right(left, right), emit

        @overload(operation)
        def choose(left, right):  # type: ignore[no-untyped-def]
            return (
                (lambda left, right: apply(left, right)) if isinstance(right, _BlockType) else None
            )

    _define(operator.add, "fadd")
    _define(operator.sub, "fsub")
    _define(operator.mul, "fmul")

# Each takes the table, the matrix's first row in it, and a block.
times, times_transposed = _product(_full), _product(_transposed(_full))
lower_times, upper_times = _product(_lower), _product(_transposed(_lower))
paired_times, paired_times_transposed = _product(_paired), _product(_transposed(_paired))
