"""Takes many fixed steps at once in compiled code, wherever the FMUs allow it."""

import time
from functools import partial
from typing import Any

import numpy as np

from . import exchange, platforms
from . import loop_kernel as kernel
from .description import Description
from .instances.base import GET, SET, STEP
from .instances.co_simulation import CoSimulationInstance
from .instances.library import Library
from .recorder import BLOCK_ROWS
from .schemes import ITERATION_LEVEL, GaussSeidel, Iterative, Jacobi
from .stepper import Stepper
from .system import Floats

# Ctrl-C and the progress bar wait no longer than about this, in seconds.
_LONGEST_BATCH = 0.05
_SCHEMES = {Jacobi: kernel.JACOBI, GaussSeidel: kernel.GAUSS_SEIDEL, Iterative: kernel.ITERATIVE}


def compile_loop() -> None:
    """Has the kernel compiled, or loaded, by a call that takes no step."""
    kinds = kernel.CALLEE, exchange.SIGNAL, exchange.LINK, exchange.BOND
    table, time = np.zeros((2, 2)), np.zeros(1)
    arguments: list[Any] = [*(np.zeros(0, kind) for kind in kinds), table.astype(np.int64)]
    arguments += [table, table, exchange.NO_UNKNOWNS, 0.0, time, time, 0.0, table]
    arguments += [np.zeros(1, kernel.CURSOR)]
    kernel.run(kernel.JACOBI, *arguments)


def _seconds(ticks: range, origin: int, per_second: int) -> Floats:
    """As Python divides whole numbers. NumPy rounds alike only while doubles hold them exactly."""
    first, last = origin + ticks[0], origin + ticks[-1]
    if max(abs(first), abs(last), per_second) < 2**53:
        return (first + ticks.step * np.arange(len(ticks))) / per_second
    return np.array([(origin + tick) / per_second for tick in ticks])


class FixedLoop:
    """Gives the results of `Stepper` to the last bit, without Python between the FMI calls.

    A step in which anything is unusual, such as a warning, is finished by the stepper.
    """

    def __init__(self, stepper: Stepper, instances: list[CoSimulationInstance]) -> None:
        self._stepper, self._instances = stepper, instances
        self._members, layout = stepper.ensemble.members, stepper.ensemble.layout
        scheme = stepper.scheme
        iterates = isinstance(scheme, Iterative) and len(scheme.unknowns) > 0
        self._iterative = scheme if isinstance(scheme, Iterative) and iterates else None
        kind = _SCHEMES[type(scheme)]
        self._scheme = kind if iterates else min(kind, kernel.GAUSS_SEIDEL)
        self._fmus = np.zeros(len(instances), kernel.CALLEE)
        self._fmus["first_link"] = layout.first_link[:-1]
        self._fmus["end_link"] = layout.first_link[1:]
        self._fmus["first_signal"] = layout.first_signal[:-1]
        for fmu, member, instance in zip(self._fmus, self._members, instances, strict=True):
            fmu["is_repeated"] = bool(self._iterative and member in self._iterative.repeated)
            level = ITERATION_LEVEL if fmu["is_repeated"] else None
            for name, value in member.guarded(partial(instance.addresses, level)).items():
                fmu[name] = value
        self._cursors = np.zeros(1, kernel.CURSOR)
        self._cursors["call"] = kernel.FINISHED
        self._batch = 1

    @classmethod
    def of(cls, stepper: Stepper) -> "FixedLoop | None":
        """None for a system that needs Python at every step."""
        members = stepper.ensemble.members
        instances = [m.instance for m in members if isinstance(m.instance, CoSimulationInstance)]
        models = [member.component.model for member in members]
        are_ours = all(isinstance(x, Description) and x.is_from_pantolink for x in models)
        if (
            len(instances) < len(members)
            or stepper.ensemble.has_running_copies
            or type(stepper.scheme) not in _SCHEMES
            or (platforms.on_windows() and not are_ours)  # there, only ctypes catches a crash
        ):
            return None
        return cls(stepper, instances)

    def take(self, start: int, size: int, most: int) -> int:
        """Take up to `most` steps of `size` ticks. Returns how many, which may be none."""
        if not all(member.steps_plainly(start, size) for member in self._members):
            return 0
        if not all(instance.is_plain for instance in self._instances):
            return 0
        stepper, ensemble = self._stepper, self._stepper.ensemble
        layout, clock, recorder = ensemble.layout, ensemble.clock, stepper.recorder
        count = min(most, self._batch, BLOCK_ROWS - recorder.count)
        ticks, began = range(start, start + size * (count + 1), size), time.perf_counter()
        kernel.run(
            self._scheme,
            self._fmus,
            layout.signals,
            layout.links,
            layout.bonds,
            layout.probes,
            ensemble.times,
            ensemble.values,
            self._iterative.unknowns if self._iterative else exchange.NO_UNKNOWNS,
            self._iterative.settings.tolerance if self._iterative else 0.0,
            _seconds(ticks, 0, clock.per_second),
            _seconds(ticks, clock.origin, clock.per_second),
            size / clock.per_second,
            recorder.free_rows(),
            self._cursors,
        )
        taken = int(self._cursors[0]["step"])
        recorder.count += taken
        stepper.scheme.sweeps += taken * (2 if self._iterative else 1)
        for member, instance in zip(self._members, self._instances, strict=True):
            member.tick = ticks[taken]
            member.guarded(instance.library.hush)
        each = (time.perf_counter() - began) / max(taken, 1)
        wanted = min(2 * self._batch, BLOCK_ROWS) if taken == count else taken + 1
        self._batch = max(min(wanted, int(_LONGEST_BATCH / (each or 1e-9))), 1)
        return taken

    @property
    def is_amid_a_step(self) -> bool:
        return bool(self._cursors[0]["call"] != kernel.FINISHED)

    def finish_step(self, start: int, end: int, barrier: int) -> None:
        """Go on from the call at which the kernel has stopped."""
        cursor, stepper, iterative = self._cursors[0], self._stepper, self._iterative
        call, status, place = (int(cursor[name]) for name in ("call", "status", "member"))
        member, instance = self._members[place], self._instances[place]
        cursor["call"] = kernel.FINISHED
        if call in (kernel.SAVE, kernel.RESTORE):
            verb = "Get" if call == kernel.SAVE else "Set"
            member.guarded(partial(instance.check_state_call, verb, status))
        if call == kernel.SAVE:
            stepper.step(start, end, barrier)
            return
        if iterative:
            stepper.ensemble.note_saved(ITERATION_LEVEL, iterative.repeated)
        is_in_sweep = call in (SET, STEP, GET)
        for number, other in enumerate(self._members):
            is_due = not cursor["sweep"] or self._fmus[number]["is_repeated"]
            other.tick = start if is_in_sweep and is_due and number >= place else end
        stepper.scheme.sweeps += int(cursor["sweep"]) + (not is_in_sweep)
        if call == kernel.PUBLISH:
            member.publish()  # which says what is wrong
        elif is_in_sweep:
            instance.take_over(call, status)
            stepper.scheme.sweep(end, barrier)
        if iterative:
            iterative.iterate(start, end, barrier, is_compared=call == kernel.UNSETTLED)
        stepper.measure(start, end)

    @property
    def _library(self) -> Library:
        """That of the FMU which is being called, for `crashes` to name it."""
        return self._instances[self._cursors[0]["member"]].library
