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
from ..numerics.block import span
from ..numerics.core import DONE
from . import interface as port
from .interface import Built, Ports

_SHORTEST_STEP, _LONGEST_STEP = 1e-5, 5e-4
_STRIP_OUTPUTS = "strip_z", "strip_vz", "strip_az", "strip_roll", "strip_roll_rate"
_REACTIONS = "base_fx", "base_fy", "base_fz", "base_mx", "base_my", "base_mz"
_OUTPUTS = *_STRIP_OUTPUTS, *_REACTIONS, "part_vz"


@dataclass(frozen=True)
class ScriptedPantograph:
    """A user's class, as source so that an exported FMU has it. `parameters` is JSON."""

    file_name: str
    source: str
    class_name: str
    parameters: str


@dataclass
class ScriptedDynamics:
    """A user's class as a kind of pantograph. It stays in Python, and only its state is placed."""

    ports: Ports
    state: Floats
    script: "_Script"

    def refit(self, details: Floats) -> int:
        return DONE

    def settle(self, details: Floats) -> int:
        self.script.settle(self.state, self.ports)
        return DONE

    def advance(self, step: float, details: Floats) -> int:
        self.script.advance(self.state, step, self.ports)
        return DONE


def build_scripted(pantograph: ScriptedPantograph, ports: Ports) -> Built:
    script = _Script(pantograph)
    state = script.rest(_inputs(ports, 0.0))
    return Built(ScriptedDynamics(ports, state, script), span([state]), [], [])


class _Script:
    """Calls the user's class, and turns whatever it raises into an error that names its line."""

    def __init__(self, pantograph: ScriptedPantograph) -> None:
        self._pantograph = pantograph
        self._equations = self._guarded(self._instantiate)
        for method in "rest", "rates", "outputs":
            if not callable(getattr(self._equations, method, None)):
                raise ModelError(f"{pantograph.class_name} has no method `{method}`")
        self._max_step: float = getattr(self._equations, "max_step", 0.0)

    def rest(self, inputs: SimpleNamespace) -> Floats:
        return self._guarded(lambda: np.array(self._equations.rest(inputs), dtype=float).ravel())

    def settle(self, state: Floats, ports: Ports) -> None:
        inputs = _inputs(ports, 0.0)
        inputs.base_vz = inputs.base_az = 0.0
        if len(rest := self.rest(inputs)) != len(state):
            raise ModelError(f"`rest` gives {len(rest)} values, and gave {len(state)} before")
        state[:] = rest
        self._max_step = self._max_step or self._guarded(lambda: self._stable_step(state, inputs))
        self._guarded(lambda: self._read(state, inputs, ports))

    def advance(self, state: Floats, step: float, ports: Ports) -> None:
        self._guarded(lambda: self._integrate(state, step, ports))
        self._guarded(lambda: self._read(state, _inputs(ports, step), ports))

    def _stable_step(self, state: Floats, inputs: SimpleNamespace) -> float:
        slopes = derivatives(lambda near: self._rates(near, inputs), state, 1e-6)
        fastest = np.abs(np.linalg.eigvals(slopes)).max()
        if fastest * _SHORTEST_STEP > 1.0:
            raise ModelError(
                f"it is so stiff that it needs steps of {1 / fastest:.1g} s: soften it, or give "
                "the class a `max_step`"
            )
        return float(1.0 / max(fastest, 1.0 / _LONGEST_STEP))

    def _integrate(self, state: Floats, step: float, ports: Ports) -> None:
        parts = math.ceil(step / self._max_step - 1e-6)
        size, end = step / max(parts, 1), _inputs(ports, 0.0)
        for part in range(max(parts, 1)):
            start, middle, end = end, *(_inputs(ports, (part + x) * size) for x in (0.5, 1))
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

    def _read(self, state: Floats, inputs: SimpleNamespace, ports: Ports) -> None:
        given = dict(self._equations.outputs(state.copy(), inputs))
        if (unknown := given.keys() - _OUTPUTS) or not given.keys() >= {"strip_z", "strip_vz"}:
            raise ModelError(
                f"`outputs` gives {', '.join(sorted(unknown or given))}; it must give strip_z and "
                f"strip_vz, and may give {', '.join(_OUTPUTS[2:])}"
            )
        if np.size(given["strip_z"]) != len(ports.strips):
            raise ModelError(
                f"`outputs` gives {np.size(given['strip_z'])} values of strip_z, "
                f"but strips.count is {len(ports.strips)}"
            )
        if "strip_az" not in given:
            later = self._equations.outputs(state + 1e-6 * self._rates(state, inputs), inputs)
            given["strip_az"] = np.subtract(later["strip_vz"], given["strip_vz"]) / 1e-6
        for column, name in enumerate(_STRIP_OUTPUTS):
            ports.strips[:, column] = given.get(name, 0.0)
        ports.head[:] = ports.strips[:, : port.STRIP_AZ + 1].mean(axis=0)
        ports.parts[:, port.PART_VZ] = given.get("part_vz", 0.0)
        ports.reaction[:] = [given.get(name, 0.0) for name in _REACTIONS]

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


def _inputs(ports: Ports, time: float) -> SimpleNamespace:
    z, vz, az = port.base_motion(ports, port.BASE_Z, time)
    return SimpleNamespace(
        uplift_force=ports.drive[port.UPLIFT] + ports.drive[port.ACTUATOR],
        rest_z=ports.contact[:, port.REST_Z].copy(),
        contact_force=ports.contact[:, port.FORCE] + ports.contact[:, port.FORCE_RATE] * time,
        contact_y=ports.contact[:, port.CONTACT_Y].copy(),
        part_fz=ports.air[:, port.Z].copy(),
        base_z=z,
        base_vz=vz,
        base_az=az,
    )
