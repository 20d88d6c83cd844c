"""Steps a lumped pantograph by the trapezoidal rule, with Newton's method for its links."""

import numpy as np

from ..errors import ModelError
from ..force_laws import tension
from ..numerics.arrays import Floats
from ..numerics.bundle import Bundle, Rebundler
from ..numerics.compiled import kernel, kernel_part
from ..numerics.dense import solve_in_place
from . import interface as port
from .interface import Loads, Readings
from .lumped import Chain, LumpedPantograph, make_chain, start_motion

_MAX_ITERATIONS = 60
_TOLERANCE = 1e-12


class LumpedDynamics:
    """Heights count from where the springs are unloaded; the uplift is net of the weight."""

    def __init__(self, pantograph: LumpedPantograph, tethered: bool = False) -> None:
        self._chain = make_chain(pantograph)
        # Rows of position, velocity and acceleration, which end with the base's z and roll.
        self._motion = np.zeros((3, len(self._chain.inertia) + 2))
        self._start = start_motion(pantograph, self._chain)
        self._sliders = np.zeros(len(self._chain.share))
        self._tether = port.TETHER if pantograph.floats or tethered else 0.0
        self._parts = Rebundler()
        self.state: list[Floats] = [self._motion, self._sliders]

    @property
    def extensions(self) -> Floats:
        """Of each link of the chain."""
        return self._chain.stretch @ self._motion[0]

    def settle(self, loads: Loads, readings: Readings) -> None:
        if not _settle(self._chain, self._motion, self._sliders, self._tether, loads, readings):
            raise ModelError("the pantograph has no position of rest")
        # After the readings, so that the master still finds the equilibrium.
        self._motion[:2] += self._start

    def advance(self, step: float, loads: Loads, readings: Readings) -> None:
        parts = self._parts.of(self._chain, self._motion, self._sliders, loads, readings)
        if not _advance(parts, step):
            raise ModelError("the pantograph's step does not converge: use a shorter one")


@kernel_part
def _dot(weights: Floats, values: Floats) -> float:
    total = 0.0
    for i in range(len(values)):
        total += weights[i] * values[i]
    return total


@kernel_part
def _forces(
    chain: Chain,
    motion: Floats,
    sliders: Floats,
    loads: Loads,
    time: float,
    gains: tuple[float, float],
    forces: Floats,
    tangent: Floats,
) -> None:
    """Write the forces on all coordinates, and their stiffness and damping weighted by `gains`.

    Friction is left out where `sliders` are NaN.
    """
    uplift, size = loads.drive[port.UPLIFT] + loads.drive[port.ACTUATOR], len(tangent)
    for i in range(len(forces)):
        forces[i] = uplift * chain.lift[i]
        for part in range(len(chain.parts)):
            forces[i] += loads.air[part, 2] * chain.parts[part, i]
        for strip in range(len(chain.tops)):
            lever = (
                loads.contact[strip, port.CONTACT_Y] - port.base_motion(loads, port.BASE_Y, time)[0]
            )
            reach = chain.tops[strip, i] + lever * chain.rolls[strip, i]
            forces[i] -= port.contact_force(loads, strip, time) * reach
    tangent[:] = 0.0
    for link in range(len(sliders)):
        stretch, share = chain.stretch[link], chain.share[link]
        extension = _dot(stretch, motion[0])
        slider = extension if np.isnan(sliders[link]) else sliders[link]
        pull, stiffness, damping, _ = tension(
            chain.laws, link, extension, _dot(stretch, motion[1]), slider
        )
        if np.isnan(sliders[link]):
            stiffness = tension(chain.laws, link, extension, 0.0, extension + 1.0)[1]
        for i in range(len(forces)):
            if stretch[i] != 0.0:
                forces[i] -= share * pull * stretch[i]
                for j in range(size if i < size else 0):
                    tangent[i, j] += (
                        share
                        * (gains[0] * stiffness + gains[1] * damping)
                        * stretch[i]
                        * stretch[j]
                    )


@kernel_part
def _move_base(motion: Floats, loads: Loads, time: float) -> None:
    motion[0, -2], motion[1, -2], motion[2, -2] = port.base_motion(loads, port.BASE_Z, time)
    motion[0, -1], motion[1, -1], motion[2, -1] = port.base_motion(loads, port.BASE_ROLL, time)


@kernel
def _settle(
    chain: Chain, motion: Floats, sliders: Floats, tether: float, loads: Loads, readings: Readings
) -> bool:
    size, strips = len(chain.inertia), len(chain.tops)
    forces, tangent = np.empty(size + 2), np.empty((size, size))
    motion[:], sliders[:] = 0.0, np.nan
    _move_base(motion, loads, 0.0)
    motion[1:] = 0.0
    for iteration in range(_MAX_ITERATIONS):
        _forces(chain, motion, sliders, loads, 0.0, (1.0, 0.0), forces, tangent)
        for strip in range(strips):
            forces[strip] += (
                tether / strips * (loads.contact[strip, port.REST_Z] - motion[0, strip])
            )
            tangent[strip, strip] += tether / strips
        solve_in_place(tangent, forces[:size])
        largest = 0.0
        for i in range(size):
            # Shorter steps end a cycle between the two sides of a kink.
            motion[0, i] += forces[i] * (1.0 if iteration < 8 or iteration % 2 else 0.5)
            largest = max(largest, abs(forces[i]) / max(1.0, abs(motion[0, i])))
        if largest < _TOLERANCE:
            for link in range(len(sliders)):
                sliders[link] = _dot(chain.stretch[link], motion[0])
            _forces(chain, motion, sliders, loads, 0.0, (0.0, 0.0), forces, tangent)
            _read(chain, motion, forces, loads, 0.0, readings)
            return True
    return False


@kernel
def _advance(parts: Bundle[tuple[Chain, Floats, Floats, Loads, Readings]], step: float) -> bool:
    chain, motion, sliders, loads, readings = parts.content
    size, gains = len(chain.inertia), (step * step / 4.0, step / 2.0)
    forces, change, tangent = np.empty(size + 2), np.empty(size), np.empty((size, size))
    # The loads may have jumped since the last step, so its acceleration is not reused.
    _move_base(motion, loads, 0.0)
    _forces(chain, motion, sliders, loads, 0.0, gains, forces, tangent)
    for i in range(size):
        motion[2, i] = forces[i] / chain.inertia[i]
        motion[0, i] += step * motion[1, i] + 2.0 * gains[0] * motion[2, i]
        motion[1, i] += step * motion[2, i]
    _move_base(motion, loads, step)
    for iteration in range(_MAX_ITERATIONS):
        _forces(chain, motion, sliders, loads, step, gains, forces, tangent)
        for i in range(size):
            change[i] = forces[i] - chain.inertia[i] * motion[2, i]
            tangent[i, i] += chain.inertia[i]
        solve_in_place(tangent, change)
        largest = 0.0
        for i in range(size):
            largest = max(largest, gains[0] * abs(change[i]) / max(1.0, abs(motion[0, i])))
            taken = change[i] * (1.0 if iteration < 8 or iteration % 2 else 0.5)
            motion[0, i] += gains[0] * taken
            motion[1, i] += gains[1] * taken
            motion[2, i] += taken
        if iteration > 0 and not largest > _TOLERANCE:
            for link in range(len(sliders)):
                extension = _dot(chain.stretch[link], motion[0])
                sliders[link] = tension(chain.laws, link, extension, 0.0, sliders[link])[3]
            _read(chain, motion, forces, loads, step, readings)
            return True
    return False


@kernel_part
def _read(
    chain: Chain, motion: Floats, forces: Floats, loads: Loads, time: float, readings: Readings
) -> None:
    sway, surge = (
        port.base_motion(loads, port.BASE_Y, time),
        port.base_motion(loads, port.BASE_X, time),
    )
    readings.head[:], readings.reaction[:] = 0.0, 0.0
    for strip in range(len(chain.tops)):
        row = readings.strips[strip]
        for order in range(3):
            row[port.STRIP_Z + order] = motion[order, strip]
            readings.head[order] += motion[order, strip] / len(chain.tops)
        row[port.ROLL] = _dot(chain.rolls[strip], motion[0])
        row[port.ROLL_RATE] = _dot(chain.rolls[strip], motion[1])
        row[port.STRIP_Y], row[port.STRIP_VY], row[port.STRIP_DX] = sway[0], sway[1], surge[0]
        readings.reaction[0] += loads.contact[strip, port.FORCE_X]
        readings.reaction[1] += loads.contact[strip, port.FORCE_Y]
    for part in range(len(chain.parts)):
        for order in range(3):
            readings.parts[part, order] = _dot(chain.parts[part], motion[order])
        readings.parts[part, 3], readings.parts[part, 4] = surge[1], sway[1]
        readings.reaction[0] += loads.air[part, 0]
        readings.reaction[1] += loads.air[part, 1]
    readings.reaction[2], readings.reaction[3] = forces[-2], forces[-1]
