"""An FMU that brings its own solver."""

import math
import time as wall_clock
from ctypes import addressof, byref, c_bool, c_double, c_int, c_void_p
from typing import Any

from ..description import Description
from ..errors import SimulationEnded
from .base import GET, SET, STEP
from .binary import BinaryInstance
from .library import Library
from .log import DISCARD, PENDING
from .transfer import address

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
        self._taken_over = 0, 0
        # FMI 2 has no lastSuccessfulTime for a good step, but the FMU may show its own time.
        self._grid = model.preferred_step if model.version == 2 and not model.step else None
        self._clock = [v for v in model.variables.values() if v.causality == "independent"][:1]

    def exit_initialisation(self) -> None:
        super().exit_initialisation()
        self._read()

    def advance(self, time: float, step: float, final: bool = True) -> float:
        library, writer, end = self._library, self._writer, time + step
        (done, status), self._taken_over = self._taken_over, (0, 0)
        if done == SET:
            writer.check(status)
        elif writer.has_rates:
            writer.write_with_rates(step)
        elif not done:
            writer.write()
        if done < STEP:
            self._stop.value, self._reached.value = False, end
            status = self._do_step(library.handle, time, step, final, *self._results)
        if done == GET:
            self._reader.check(status)
        else:
            if status:
                self._settle(status, time)
            self._read()
        if library.log.chatter:
            library.hush()
        if self._results:
            if self._stop:
                raise SimulationEnded(library.log.explain(""), self._reached.value)
            return self._reached.value - end
        return self._lead(end) if self._grid and self._clock else 0.0

    @property
    def is_plain(self) -> bool:
        """Whether a step is just three calls, which compiled code can make as well."""
        return self._writer.is_plain and self._reader.is_plain and not (self._grid and self._clock)

    @property
    def library(self) -> Library:
        return self._library

    def addresses(self, level: int | None) -> dict[str, int]:
        """What compiled code needs for those calls, and for keeping a state at that `level`."""
        results: dict[str, Any] = {"event": self._event, "stop": self._stop, "early": self._early}
        found = {name: addressof(x) for name, x in (results | {"reached": self._reached}).items()}
        found |= {"handle": address(self._library.handle), "step": address(self._do_step)}
        for verb, side, transfer in ("set", "input", self._writer), ("get", "output", self._reader):
            names = verb, f"{side}_references", f"{side}s", f"{side}_count"
            found |= dict(zip(names, transfer.addresses(), strict=True))
        if level is not None:
            found["state"] = addressof(self._states.setdefault(level, c_void_p()))
            for verb in "Get", "Set", "Free":
                function = self._library.function(self.state_function(verb, level))
                found[f"{verb.lower()}_state"] = address(function)
        return found

    def take_over(self, call: int, status: int) -> None:
        """The next `advance` goes on after this call, which compiled code has made."""
        self._taken_over = call, status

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
