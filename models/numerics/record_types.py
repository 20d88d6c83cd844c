"""Teaches numba to take a record of a block as one pointer, and to read its fields from there."""

import hashlib
import operator
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from .compiled import numba
from .routines import TEMPLATES

WORD = 8


class Form(Enum):
    """How a field is kept. An OBJECT stays in Python, so no kernel can take its record."""

    NUMBER, ARRAY, RECORD, SLOTS, OBJECT = range(5)


class Field(NamedTuple):
    """One field of a record. `word` counts from the start of the record's row."""

    name: str
    form: Form
    word: int
    dtype: str
    dimensions: int
    inner: "Layout | None"


class Layout(NamedTuple):
    """All that compiled code assumes of a record. Sizes are no part of it."""

    kind: Any
    fields: tuple[Field, ...]

    @property
    def compiles(self) -> bool:
        return all(
            field.inner.compiles if field.inner else field.form is not Form.OBJECT
            for field in self.fields
        )


def record_type(layout: Layout) -> Any:
    """None if only Python can run its code."""
    return RecordType(layout) if numba and layout.compiles else None


if numba:
    from llvmlite import ir
    from numba.core import imputils
    from numba.core.typing import templates
    from numba.extending import NativeValue, intrinsic, models, overload, register_model, unbox
    from numba.np.arrayobj import populate_array

    types, _INTEGER = numba.types, ir.IntType(64)

    class RecordType(numba.types.Type):  # type: ignore[misc]
        """A pointer to the row of a record."""

        def __init__(self, layout: Layout) -> None:
            self.layout, self.fields = layout, {field.name: field for field in layout.fields}
            digest = hashlib.sha256(repr(layout).encode()).hexdigest()
            super().__init__(f"{layout.kind.__name__}_{digest[:10]}")

    class SlotsType(numba.types.Type):  # type: ignore[misc]
        """A pointer to the first slot, and the words from each to the next."""

        def __init__(self, layout: Layout) -> None:
            self.item = RecordType(layout)
            super().__init__(f"Slots_{self.item}")

    @register_model(RecordType)
    class _RecordModel(models.PrimitiveModel):  # type: ignore[misc]
        """Holds a record as a pointer into its block."""

        def __init__(self, manager: Any, kind: RecordType) -> None:
            super().__init__(manager, kind, _INTEGER.as_pointer())

    @register_model(SlotsType)
    class _SlotsModel(models.StructModel):  # type: ignore[misc]
        """Tells numba how a row of slots is held."""

        def __init__(self, manager: Any, kind: SlotsType) -> None:
            super().__init__(manager, kind, [("first", kind.item), ("words", types.int64)])

    @unbox(RecordType)
    def _unbox(kind: RecordType, record: Any, c: Any) -> Any:
        address = c.pyapi.object_getattr_string(record, "_address")
        pointer = c.pyapi.long_as_voidptr(address)
        c.pyapi.decref(address)
        return NativeValue(c.builder.bitcast(pointer, _INTEGER.as_pointer()))

    def _type_of(field: Field) -> Any:
        if field.inner:
            return (RecordType if field.form is Form.RECORD else SlotsType)(field.inner)
        number = numba.from_dtype(np.dtype(field.dtype))
        return number if field.form is Form.NUMBER else types.Array(number, field.dimensions, "C")

    @templates.infer_getattr
    class _Attributes(templates.AttributeTemplate):  # type: ignore[misc]
        """Tells numba the type of each field of a record."""

        key = RecordType

        def generic_resolve(self, record: RecordType, name: str) -> Any:
            if name in record.fields:
                return _type_of(record.fields[name])
            template = TEMPLATES.get(getattr(record.layout.kind, name, None))  # type: ignore[arg-type]
            return template and types.BoundFunction(template, record)

    def _number_at(context: Any, builder: Any, row: Any, field: Field) -> Any:
        pointer = context.get_data_type(_type_of(field)).as_pointer()
        return builder.bitcast(builder.gep(row, [_INTEGER(field.word)]), pointer)

    @imputils.lower_getattr_generic(RecordType)
    def _get(context: Any, builder: Any, record: RecordType, row: Any, name: str) -> Any:
        field = record.fields[name]
        if field.form is Form.NUMBER:
            return builder.load(_number_at(context, builder, row, field))
        words = range(field.word, field.word + 1 + field.dimensions)
        distance, *shape = loads = [builder.load(builder.gep(row, [_INTEGER(i)])) for i in words]
        for load in loads:
            # Else every store to an array would have them read again, and no loop be vectorised.
            load.set_metadata("invariant.load", builder.module.add_metadata([]))
        target, kind = builder.gep(row, [distance]), _type_of(field)
        if field.form is Form.RECORD:
            return target
        if field.form is Form.SLOTS:
            slots = context.make_helper(builder, kind)
            slots.first, slots.words = target, shape[-1]
            return slots._getvalue()
        item = context.get_data_type(kind.dtype)
        strides = [_INTEGER(context.get_abi_sizeof(item))]
        for length in shape[:0:-1]:
            strides.insert(0, builder.mul(strides[0], length))
        array, data = (
            context.make_array(kind)(context, builder),
            builder.bitcast(target, item.as_pointer()),
        )
        populate_array(array, data, shape, strides, strides[-1], meminfo=None)
        return array._getvalue()

    @imputils.lower_setattr_generic(RecordType)
    def _set(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
        (record, given), (row, value) = signature.args, arguments
        field = record.fields[name]
        assert field.form is Form.NUMBER, f"{name} can only be written to element by element"
        value = context.cast(builder, value, given, _type_of(field))
        builder.store(value, _number_at(context, builder, row, field))

    @intrinsic
    def _slot(typing: Any, slots: Any, number: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            own = context.make_helper(builder, slots, arguments[0])
            return builder.gep(own.first, [builder.mul(own.words, arguments[1])])

        return slots.item(slots, types.int64), emit

    @overload(operator.getitem)
    def _item(slots, number):  # type: ignore[no-untyped-def]
        return (
            (lambda slots, number: _slot(slots, number)) if isinstance(slots, SlotsType) else None
        )
