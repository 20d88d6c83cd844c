"""The fixed-step loop as a kernel that calls the FMUs' C functions by their addresses.

It takes the steps of `Stepper` with the same kernels, and returns as soon as anything is unusual.
"""

import inspect
import zlib
from typing import Any, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from . import exchange
from .exchange import Function, Records
from .instances.base import GET, SET, STEP
from .system import Floats

JACOBI, GAUSS_SEIDEL, ITERATIVE = range(3)
# Why the loop has returned, besides the calls SET, STEP and GET.
FINISHED, PUBLISH, SAVE, RESTORE, UNSETTLED = range(-1, -6, -1)

# One FMU: the addresses of its functions and their arguments, and its share of the signals.
CALLEE = np.dtype(
    [
        (name, "i8")
        for names in (
            "handle set step get get_state set_state free_state state",
            "input_references inputs input_count output_references outputs output_count",
            "event stop early reached is_repeated first_link end_link first_signal",
        )
        for name in names.split()
    ]
)
# Where the loop is. The sweep is 0, or 1 while a step is repeated.
CURSOR = np.dtype([(name, "i8") for name in ("step", "sweep", "member", "call", "status")])

# numba's cache notices no change in a kernel of another file, but it does a change of name.
_EXCHANGE = f"{zlib.crc32(inspect.getsource(exchange).encode()):x}"


def _kernel(function: Function) -> Function:
    """It frees the GIL, as ctypes does, since an FMU's threads may log."""
    function.__qualname__ += f"_{_EXCHANGE}"
    options = {"error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(cache=True, **options)(function))


@intrinsic  # type: ignore[untyped-decorator]
def _call(context: Any, address: Any, arguments: Any) -> Any:
    """Call a C function that returns a status, with a tuple of whole numbers and floats.

    FMI 2's functions get FMI 3's further arguments too, which C's calling conventions ignore.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = [builder.extract_value(values[1], place) for place in range(len(arguments))]
        kind = ir.FunctionType(ir.IntType(32), [value.type for value in given])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), given)

    return numba.int32(address, arguments), emit


@intrinsic  # type: ignore[untyped-decorator]
def _pointer(context: Any, address: Any, like: Any) -> Any:
    """The address as a pointer to the type of `like`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], context.get_value_type(signature.return_type))

    return numba.types.CPointer(like)(address, like), emit


@intrinsic  # type: ignore[untyped-decorator]
def _doubles(context: Any, address: Any, count: Any) -> Any:
    """An array over that memory. numba's `carray` needs its counting of references."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(signature.return_type)(context, builder)
        data = builder.inttoptr(values[0], ir.DoubleType().as_pointer())
        populate_array(array, data, [values[1]], [values[1].type(8)], 8, meminfo=None)
        return array._getvalue()

    return numba.float64[::1](address, count), emit


@_kernel
def _halts(cursor: Records, call: int, status: int) -> bool:
    """Note a call's status, and say whether it is other than OK."""
    cursor.call, cursor.status = call, status
    return status != 0


@_kernel
def _advance(fmu: Records, time: float, size: float, cursor: Records) -> bool:
    """Set an FMU's inputs, step it and get its outputs. Returns whether all was as usual."""
    count = fmu.input_count
    arguments = fmu.handle, fmu.input_references, count, fmu.inputs, count
    if count and _halts(cursor, SET, _call(fmu.set, arguments)):
        return False
    stop, reached = _pointer(fmu.stop, np.uint8(0)), _pointer(fmu.reached, size)
    stop[0], reached[0] = 0, time + size
    step = fmu.handle, time, size, np.int64(1), fmu.event, fmu.stop, fmu.early, fmu.reached
    if _halts(cursor, STEP, _call(fmu.step, step)) or stop[0] or reached[0] != time + size:
        return False
    count = fmu.output_count
    arguments = fmu.handle, fmu.output_references, count, fmu.outputs, count
    return not (count and _halts(cursor, GET, _call(fmu.get, arguments)))


@_kernel
def _save_or_restore(fmus: Records, call: int, cursor: Records) -> bool:
    """Save or restore the FMUs that are repeated. Returns whether all was as usual."""
    for member in range(len(fmus)):
        fmu, cursor.member = fmus[member], member
        if not fmu.is_repeated:
            continue
        state = _pointer(fmu.state, fmu.state)
        if call == RESTORE:
            status = _call(fmu.set_state, (fmu.handle, state[0]))
        else:
            # FMI lets a handle be reused, but PythonFMU then leaks the state behind it.
            status = _call(fmu.free_state, (fmu.handle, fmu.state)) if state[0] else 0
            state[0] = 0
            status = status or _call(fmu.get_state, (fmu.handle, fmu.state))
        if _halts(cursor, call, status):
            return False
    return True


@_kernel
def run(
    scheme: int,
    fmus: Records,
    signals: Records,
    links: Records,
    bonds: Records,
    probes: Any,
    times: Floats,
    values: Floats,
    unknowns: Records,
    tolerance: float,
    since_start: Floats,
    on_clock: Floats,
    size: float,
    rows: Floats,
    cursors: Records,
) -> None:
    """Step from each of the times to the next, and write a row for each step.

    A step of the iterative scheme is repeated once, to see whether the `unknowns` have settled.
    """
    cursor = cursors[0]
    for step in range(len(since_start) - 1):
        cursor.step, cursor.sweep = step, 0
        start, end = since_start[step], since_start[step + 1]
        if scheme == ITERATIVE and not _save_or_restore(fmus, SAVE, cursor):
            return
        for sweep in range(2 if scheme == ITERATIVE else 1):
            if sweep:
                if not _save_or_restore(fmus, RESTORE, cursor):
                    return
                cursor.sweep = sweep
                exchange.take_guess(unknowns, links, values, size)
                exchange.give_guess(unknowns, values)
            for member in range(len(fmus)):
                fmu, cursor.member = fmus[member], member
                if sweep and not fmu.is_repeated:
                    continue
                inputs = _doubles(fmu.inputs, fmu.input_count)
                own = links[fmu.first_link : fmu.end_link]
                exchange.write_inputs(own, times, values, start, end, inputs)
                if not _advance(fmu, on_clock[step], size, cursor):
                    return
                # Jacobi shows no outputs until all have stepped.
                if scheme == JACOBI and member < len(fmus) - 1:
                    continue
                for published in range(0 if scheme == JACOBI else member, member + 1):
                    fmu = fmus[published]
                    outputs = _doubles(fmu.outputs, fmu.output_count)
                    first, last = fmu.first_signal, fmu.first_signal + fmu.output_count
                    history = times[published], values[first:last]
                    if exchange.store_outputs(signals[first:last], *history, end, outputs) >= 0:
                        cursor.member, cursor.call = published, PUBLISH
                        return
        if scheme == ITERATIVE and not exchange.compare_guess(unknowns, values) <= tolerance:
            cursor.call = UNSETTLED
            return
        exchange.judge_inputs(links, times, values, start, end)
        exchange.account_energy(bonds, links, times, values, start, end)
        exchange.sample(probes, signals, times, values, end, rows[step])
        rows[step, 0] = on_clock[step + 1]
    cursor.step, cursor.call = len(since_start) - 1, FINISHED
