"""A pantograph whose equations are a user's Python class, stepped by classical Runge-Kutta."""

import json
import math
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from ..errors import ModelError
from ..multibody.system import derivatives
from ..numerics.arrays import Floats
from . import interface as port
from .interface import Loads, Readings

_SHORTEST_STEP, _LONGEST_STEP = 1e-5, 5e-4
_STRIP_OUTPUTS = "strip_z", "strip_vz", "strip_az", "strip_roll", "strip_roll_rate"
_REACTIONS = "base_fx", "base_fy", "base_fz", "base_mx", "base_my", "base_mz"
_OUTPUTS = *_STRIP_OUTPUTS, *_REACTIONS, "part_vz"


@dataclass(frozen=True)
class ScriptedPantograph:
    """The source itself is data, so that an exported FMU has it. `parameters` is JSON."""

    file_name: str
    source: str
    class_name: str
    parameters: str


class ScriptedDynamics:
    def __init__(self, pantograph: ScriptedPantograph) -> None:
        self._pantograph = pantograph
        self._equations = self._guarded(self._instantiate)
        for method in "rest", "rates", "outputs":
            if not callable(getattr(self._equations, method, None)):
                raise ModelError(f"{pantograph.class_name} has no method `{method}`")
        self._max_step: float = getattr(self._equations, "max_step", 0.0)
        self.state: list[Floats] = [np.zeros(0)]

    def settle(self, loads: Loads, readings: Readings) -> None:
        inputs = _inputs(loads, 0.0)
        inputs.base_vz = inputs.base_az = 0.0
        rest = self._guarded(lambda: np.array(self._equations.rest(inputs), dtype=float).ravel())
        if len(self.state[0]) != len(rest):
            self.state[0] = np.zeros(len(rest))
        self.state[0][:] = rest
        self._max_step = self._max_step or self._guarded(lambda: self._stable_step(inputs))
        self._guarded(lambda: self._read(inputs, readings))

    def advance(self, step: float, loads: Loads, readings: Readings) -> None:
        self._guarded(lambda: self._integrate(step, loads))
        self._guarded(lambda: self._read(_inputs(loads, step), readings))

    def _stable_step(self, inputs: SimpleNamespace) -> float:
        slopes = derivatives(lambda state: self._rates(state, inputs), self.state[0], 1e-6)
        fastest = np.abs(np.linalg.eigvals(slopes)).max()
        if fastest * _SHORTEST_STEP > 1.0:
            raise ModelError(
                f"it is so stiff that it needs steps of {1 / fastest:.1g} s: soften it, or give "
                "the class a `max_step`"
            )
        return float(1.0 / max(fastest, 1.0 / _LONGEST_STEP))

    def _integrate(self, step: float, loads: Loads) -> None:
        parts, state = math.ceil(step / self._max_step - 1e-6), self.state[0]
        size, end = step / max(parts, 1), _inputs(loads, 0.0)
        for part in range(max(parts, 1)):
            start, middle, end = end, *(_inputs(loads, (part + x) * size) for x in (0.5, 1))
            first = self._rates(state, start)
            second = self._rates(state + size / 2 * first, middle)
            third = self._rates(state + size / 2 * second, middle)
            fourth = self._rates(state + size * third, end)
            state += size / 6 * (first + 2 * second + 2 * third + fourth)

    def _rates(self, state: Floats, inputs: SimpleNamespace) -> Floats:
        rates = np.array(self._equations.rates(state.copy(), inputs), dtype=float).ravel()
        if len(rates) != len(state):
            raise ModelError(f"`rates` gives {len(rates)} values, and `rest` gave {len(state)}")
        return rates

    def _read(self, inputs: SimpleNamespace, readings: Readings) -> None:
        state = self.state[0]
        given = dict(self._equations.outputs(state.copy(), inputs))
        if (unknown := given.keys() - _OUTPUTS) or not given.keys() >= {"strip_z", "strip_vz"}:
            raise ModelError(
                f"`outputs` gives {', '.join(sorted(unknown or given))}; it must give strip_z and "
                f"strip_vz, and may give {', '.join(_OUTPUTS[2:])}"
            )
        if np.size(given["strip_z"]) != len(readings.strips):
            raise ModelError(
                f"`outputs` gives {np.size(given['strip_z'])} values of strip_z, "
                f"but strips.count is {len(readings.strips)}"
            )
        if "strip_az" not in given:
            later = self._equations.outputs(state + 1e-6 * self._rates(state, inputs), inputs)
            given["strip_az"] = np.subtract(later["strip_vz"], given["strip_vz"]) / 1e-6
        for column, name in enumerate(_STRIP_OUTPUTS):
            readings.strips[:, column] = given.get(name, 0.0)
        readings.head[:] = readings.strips[:, :3].mean(axis=0)
        readings.parts[:, 1] = given.get("part_vz", 0.0)
        readings.reaction[:] = [given.get(name, 0.0) for name in _REACTIONS]

    def _instantiate(self) -> Any:
        pantograph = self._pantograph
        module = ModuleType(f"pantolink_user_{id(self)}")
        # Dataclasses look their module up while they are being defined.
        sys.modules[module.__name__] = module
        try:
            exec(compile(pantograph.source, pantograph.file_name, "exec"), vars(module))
        finally:
            del sys.modules[module.__name__]
        if not hasattr(module, pantograph.class_name):
            raise ModelError(f"{pantograph.file_name} defines no {pantograph.class_name}")
        return getattr(module, pantograph.class_name)(**json.loads(pantograph.parameters))

    def _guarded(self, action: Callable[[], Any]) -> Any:
        try:
            return action()
        except ModelError:
            raise
        except (Exception, SystemExit) as error:
            name = self._pantograph.file_name
            lines = [
                f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == name
            ]
            place = f"{name}:{lines[-1]}" if lines else name
            hint = "; it can import installed packages only" * isinstance(error, ImportError)
            raise ModelError(f"{place} raised {type(error).__name__}: {error}{hint}") from None


def _inputs(loads: Loads, time: float) -> SimpleNamespace:
    z, vz, az = port.base_motion(loads, port.BASE_Z, time)
    return SimpleNamespace(
        uplift_force=loads.drive[port.UPLIFT] + loads.drive[port.ACTUATOR],
        rest_z=loads.contact[:, port.REST_Z].copy(),
        contact_force=loads.contact[:, port.FORCE] + loads.contact[:, port.FORCE_RATE] * time,
        contact_y=loads.contact[:, port.CONTACT_Y].copy(),
        part_fz=loads.air[:, 2].copy(),
        base_z=z,
        base_vz=vz,
        base_az=az,
    )
