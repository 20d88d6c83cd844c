"""Steps a lumped pantograph by the trapezoidal rule, with Newton's method for its links."""

import math
from dataclasses import dataclass

import numpy as np

from ..force_laws import tension
from ..numerics.arrays import Floats
from ..numerics.block import span
from ..numerics.core import DONE
from ..numerics.dense import solve_in_place
from ..numerics.linear_algebra import add_scaled, dot, fill
from ..numerics.routines import routine
from . import interface as port
from .interface import Built, Ports
from .lumped import SOFTEST_SPRING, Chain, LumpedPantograph, make_chain, start_motion

_MAX_ITERATIONS = 60
_TOLERANCE = 1e-12
# A longer step is divided. This one lengthens the period of a head at 10 Hz by under 1%.
_LONGEST_STEP = 5e-3
# The coordinates end with the base's.
_BASE_Z, _BASE_ROLL = -2, -1


@dataclass
class LumpedDynamics:
    """A chain of masses in motion.

    Heights z count from where the springs are unloaded, and the uplift is net of the weight.
    start: the heights and the velocities by which the masses start away from rest.
    """

    ports: Ports
    chain: Chain
    z: Floats
    v: Floats
    a: Floats
    sliders: Floats
    start: Floats
    forces: Floats
    change: Floats
    tangent: Floats
    is_always_tethered: bool

    @property
    def extensions(self) -> Floats:
        """Of each link of the chain."""
        return self.chain.stretch @ self.z

    @routine
    def refit(self, details: Floats) -> int:
        """Nothing is derived from the parameters."""
        return DONE

    @routine
    def settle(self, details: Floats) -> int:
        """Rest where the links and the tether balance the loads."""
        chain, z, forces = self.chain, self.z, self.forces
        size, strips, laws = len(chain.inertia), len(chain.tops), chain.laws
        has_table = laws.starts[chain.lowest_link] < laws.starts[chain.lowest_link + 1]
        is_soft = laws.stiffness[chain.lowest_link] < SOFTEST_SPRING and not has_table
        tether = port.TETHER / strips if is_soft or self.is_always_tethered else 0.0
        fill(z, 0.0)
        _move_base(self, 0.0)
        fill(self.v, 0.0)
        fill(self.a, 0.0)
        fill(self.sliders, np.nan)
        for iteration in range(_MAX_ITERATIONS):
            _find_forces(self, 0.0, 1.0, 0.0)
            for strip in range(strips):
                forces[strip] += tether * (self.ports.contact[strip, port.REST_Z] - z[strip])
                self.tangent[strip, strip] += tether
            solve_in_place(self.tangent, forces[:size])
            move = 0.0
            for i in range(size):
                z[i] += forces[i] * _relaxation(iteration)
                move = max(move, abs(forces[i]) / max(1.0, abs(z[i])))
            if move < _TOLERANCE:
                for link in range(len(self.sliders)):
                    self.sliders[link] = dot(chain.stretch[link], z)
                _find_forces(self, 0.0, 0.0, 0.0)
                _read(self, 0.0)
                # After the readings, so that the master still finds the equilibrium.
                add_scaled(z, 1.0, self.start[port.POSITION])
                add_scaled(self.v, 1.0, self.start[port.VELOCITY])
                return DONE
        return port.NO_REST

    @routine
    def advance(self, step: float, details: Floats) -> int:
        """Take a step, in parts if it is long."""
        parts = max(math.ceil(step / _LONGEST_STEP - 1e-6), 1)
        for part in range(parts):
            if not _take_step(self, step * part / parts, step / parts):
                return port.NO_CONVERGENCE
        _read(self, step)
        return DONE


def build_lumped(pantograph: LumpedPantograph, ports: Ports, tethered: bool) -> Built:
    chain, parameters = make_chain(pantograph)
    size = len(chain.inertia)
    (z, v, a, forces), sliders = np.zeros((4, size + 2)), np.zeros(len(chain.share))
    scratch = forces, np.zeros(size), np.zeros((size, size))
    start, tethered = start_motion(pantograph, chain).astype(float), tethered or pantograph.rocks
    dynamics = LumpedDynamics(ports, chain, z, v, a, sliders, start, *scratch, tethered)
    return Built(dynamics, span([z, v, a, sliders]), parameters, [])


@routine
def _relaxation(iteration: int) -> float:
    """The share of Newton's step to take. Shorter steps end a cycle between two sides of a kink."""
    return 1.0 if iteration < 8 or iteration % 2 else 0.5


@routine
def _find_forces(model: LumpedDynamics, time: float, z_gain: float, v_gain: float) -> None:
    """Write the forces on all coordinates, and the tangent z_gain K + v_gain C.

    Friction is left out where the sliders are NaN.
    """
    ports, chain, forces, size = model.ports, model.chain, model.forces, len(model.tangent)
    fill(forces, 0.0)
    add_scaled(forces, ports.drive[port.UPLIFT] + ports.drive[port.ACTUATOR], chain.lift)
    for part in range(len(chain.parts)):
        add_scaled(forces, ports.air[part, port.Z], chain.parts[part])
    sway = port.base_motion(ports, port.BASE_Y, time)[port.POSITION]
    for strip in range(len(chain.tops)):
        force, lever = (
            port.contact_force(ports, strip, time),
            ports.contact[strip, port.CONTACT_Y] - sway,
        )
        add_scaled(forces, -force, chain.tops[strip])
        add_scaled(forces, -force * lever, chain.rolls[strip])
    fill(model.tangent, 0.0)
    for link in range(len(model.sliders)):
        stretch, share, slider = chain.stretch[link], chain.share[link], model.sliders[link]
        extension, rate, is_free = dot(stretch, model.z), dot(stretch, model.v), math.isnan(slider)
        pull, stiffness, damping, _ = tension(
            chain.laws, link, extension, rate, extension if is_free else slider
        )
        if is_free:
            _, stiffness, _, _ = tension(chain.laws, link, extension, 0.0, extension + 1.0)
        add_scaled(forces, -share * pull, stretch)
        weight = share * (z_gain * stiffness + v_gain * damping)
        for i in range(size):
            if stretch[i] != 0.0:
                add_scaled(model.tangent[i], weight * stretch[i], stretch[:size])


@routine
def _move_base(model: LumpedDynamics, time: float) -> None:
    """Put the base where its ports have it at a time within the step."""
    z, v, a = model.z, model.v, model.a
    z[_BASE_Z], v[_BASE_Z], a[_BASE_Z] = port.base_motion(model.ports, port.BASE_Z, time)
    roll = port.base_motion(model.ports, port.BASE_ROLL, time)
    z[_BASE_ROLL], v[_BASE_ROLL], a[_BASE_ROLL] = roll


@routine
def _take_step(model: LumpedDynamics, time: float, step: float) -> bool:
    """Step on from a time within the coupling step, and return whether that has converged."""
    chain, z, v, a, change = model.chain, model.z, model.v, model.a, model.change
    z_gain, v_gain = step * step / 4.0, step / 2.0
    # The loads may have jumped since the last step, so its acceleration is not reused.
    _move_base(model, time)
    _find_forces(model, time, z_gain, v_gain)
    for i in range(len(change)):
        a[i] = model.forces[i] / chain.inertia[i]
        z[i] += step * v[i] + 2.0 * z_gain * a[i]
        v[i] += step * a[i]
    _move_base(model, time + step)
    for iteration in range(_MAX_ITERATIONS):
        _find_forces(model, time + step, z_gain, v_gain)
        for i in range(len(change)):
            change[i] = model.forces[i] - chain.inertia[i] * a[i]
            model.tangent[i, i] += chain.inertia[i]
        solve_in_place(model.tangent, change)
        move = 0.0
        for i in range(len(change)):
            move = max(move, z_gain * abs(change[i]) / max(1.0, abs(z[i])))
            taken = change[i] * _relaxation(iteration)
            z[i] += z_gain * taken
            v[i] += v_gain * taken
            a[i] += taken
        if iteration > 0 and not move > _TOLERANCE:
            for link in range(len(model.sliders)):
                extension, slider = dot(chain.stretch[link], z), model.sliders[link]
                _, _, _, model.sliders[link] = tension(chain.laws, link, extension, 0.0, slider)
            return True
    return False


@routine
def _read(model: LumpedDynamics, time: float) -> None:
    """Write the outputs."""
    ports, chain, z, v, a = model.ports, model.chain, model.z, model.v, model.a
    surge, surge_rate, _ = port.base_motion(ports, port.BASE_X, time)
    sway, sway_rate, _ = port.base_motion(ports, port.BASE_Y, time)
    reaction, strips = ports.reaction, len(chain.tops)
    fill(ports.head, 0.0)
    fill(reaction, 0.0)
    for strip in range(strips):
        row = ports.strips[strip]
        row[port.STRIP_Z], row[port.STRIP_VZ], row[port.STRIP_AZ] = z[strip], v[strip], a[strip]
        add_scaled(ports.head, 1.0 / strips, row[port.STRIP_Z : port.STRIP_AZ + 1])
        row[port.ROLL], row[port.ROLL_RATE] = dot(chain.rolls[strip], z), dot(chain.rolls[strip], v)
        row[port.STRIP_Y], row[port.STRIP_VY], row[port.STRIP_DX] = sway, sway_rate, surge
        reaction[port.BASE_X] += ports.contact[strip, port.FORCE_X]
        reaction[port.BASE_Y] += ports.contact[strip, port.FORCE_Y]
    for part in range(len(chain.parts)):
        row, weights = ports.parts[part], chain.parts[part]
        row[port.PART_Z], row[port.PART_VZ] = dot(weights, z), dot(weights, v)
        row[port.PART_AZ], row[port.PART_VX], row[port.PART_VY] = (
            dot(weights, a),
            surge_rate,
            sway_rate,
        )
        reaction[port.BASE_X] += ports.air[part, port.X]
        reaction[port.BASE_Y] += ports.air[part, port.Y]
    reaction[port.BASE_Z], reaction[port.BASE_ROLL] = (
        model.forces[_BASE_Z],
        model.forces[_BASE_ROLL],
    )
