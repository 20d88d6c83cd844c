"""An FMU that brings its own solver."""

import math
import time as wall_clock
from ctypes import byref, c_bool, c_double, c_int, c_void_p
from typing import Any

from ..description import Description
from ..errors import SimulationEnded
from .binary import BinaryInstance
from .log import DISCARD, PENDING

# fmi2StatusKind
_DO_STEP_STATUS, _LAST_SUCCESSFUL_TIME, _TERMINATED = 0, 2, 3


class CoSimulationInstance(BinaryInstance):
    """Steps an FMU by fmi2DoStep or fmi3DoStep."""

    def __init__(self, name: str, model: Description, tolerance: float | None) -> None:
        super().__init__(name, model, tolerance)
        library = self._library
        self._do_step = library.function("DoStep")
        self._event, self._stop, self._early, self._reached = (
            c_bool(),
            c_bool(),
            c_bool(),
            c_double(),
        )
        results: list[Any] = [self._event, self._stop, self._early, self._reached]
        self._results = tuple(map(byref, results)) if model.version == 3 else ()
        self._do_step.argtypes = [c_void_p, c_double, c_double, library.boolean]
        self._do_step.argtypes += [c_void_p] * len(self._results)
        # FMI 2 has no lastSuccessfulTime for a good step, but the FMU may show its own time.
        self._grid = model.preferred_step if model.version == 2 and not model.step else None
        self._clock = [v for v in model.variables.values() if v.causality == "independent"][:1]

    def exit_initialisation(self) -> None:
        super().exit_initialisation()
        self._read()

    def advance(self, time: float, step: float, final: bool = True) -> float:
        library, writer, end = self._library, self._writer, time + step
        if writer.has_rates:
            writer.write_with_rates(step)
        else:
            writer.write()
        if self._results:
            self._stop.value, self._reached.value = False, end
        if status := self._do_step(library.handle, time, step, final, *self._results):
            self._settle(status, time)
        self._read()
        if library.log.chatter:
            library.hush()
        if self._results:
            if self._stop:
                raise SimulationEnded(library.log.explain(""), self._reached.value)
            return self._reached.value - end
        return self._lead(end) if self._grid and self._clock else 0.0

    def _settle(self, status: int, time: float) -> None:
        """Deal with a step's status other than OK."""
        library = self._library
        while status == PENDING and self._version == 2:
            wall_clock.sleep(1e-4)
            self._call("GetStatus", _DO_STEP_STATUS, byref(answer := c_int(PENDING)))
            status = answer.value
        if status == DISCARD:
            library.raise_logged_error()
            ended, reached = c_int(self._stop.value), c_double(time)
            if self._version == 2:
                library.ask("GetBooleanStatus", _TERMINATED, byref(ended))
            if ended:
                if self._version == 2:
                    library.ask("GetRealStatus", _LAST_SUCCESSFUL_TIME, byref(reached))
                    self._read()
                raise SimulationEnded(library.log.explain(""), reached.value)
        library.check("DoStep", status)

    def _lead(self, end: float) -> float:
        """Its own time is believed as long as it is that of a solver with the declared step."""
        assert self._grid is not None
        reached = float(self._library.get(self._clock)[0])
        steps = (reached - self._start_time) / self._grid
        is_on_grid = math.isfinite(steps) and abs(steps - round(steps)) < 1e-6
        if is_on_grid and abs(reached - end) < self._grid * (1 - 1e-6):
            return reached - end
        self._grid = None
        return 0.0

    def _read(self) -> None:
        self._reader.read()
        if self._reader.has_rates:
            self._reader.read_rates()
