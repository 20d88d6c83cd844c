"""Finds the actuator's effort that holds a multibody pantograph's head at a height."""

from dataclasses import dataclass

import numpy as np

from ..constants import GRAVITY
from ..multibody import equations as eq
from ..multibody import statics
from ..multibody.integrator import Motion
from ..multibody.vectors import ZERO, Vector, at, cross, plus, put
from ..numerics.arrays import Floats, Indices
from ..numerics.linear_algebra import fill
from ..numerics.routines import routine
from .interface import Z

# The mechanism's first element.
ACTUATOR = 0
TRIAL_FORCE = 1.0


@dataclass
class Trim:
    """A mechanism whose actuator holds the strips' `centres` at `height`, and what that takes.

    carrying: the effort that carries the weight. per_newton: that for each newton of uplift.
    nominal: the positions of all markers. weight: the force and moment on the base.
    """

    motion: Motion
    centres: Indices
    search: statics.Search
    nominal: Floats
    weight: Floats
    height: float = 0.0
    carrying: float = 0.0
    per_newton: float = 0.0

    @routine
    def imbalance(self, x: Floats, out: Floats) -> None:
        """The last unknown is the effort, and the last equation asks for the height."""
        work = self.motion.work
        work.efforts[ACTUATOR] = x[-1]
        statics.balance(self.motion, x, out)
        out[-1] = -self.height
        for centre in self.centres:
            out[-1] += work.markers[centre, eq.POSITION + Z] / len(self.centres)


def make_trim(motion: Motion, centres: Indices) -> Trim:
    count, markers = len(motion.unknowns) + 1, len(motion.work.markers)
    return Trim(
        motion, centres, statics.make_search(count, count), np.zeros((markers, 3)), np.zeros(6)
    )


@routine
def hold_at(trim: Trim, height: float, force: float) -> bool:
    """Hold the strips at `height` under a downward `force`, and return whether that can be done."""
    work = trim.motion.work
    fill(work.field, 0.0)
    fill(work.applied, 0.0)
    work.field[eq.GRAVITY + Z] = -GRAVITY
    for centre in trim.centres:
        work.applied[centre, Z] = -force / len(trim.centres)
    trim.height, trim.search.x[-1] = height, work.efforts[ACTUATOR]
    return statics.settle(trim.motion, trim, trim.search)


@routine
def find_trim(trim: Trim, height: float) -> bool:
    """Fill in the trim for the wire's nominal height, and return whether there is one."""
    work = trim.motion.work
    is_held = hold_at(trim, height, TRIAL_FORCE)
    loaded = work.efforts[ACTUATOR]
    is_held = is_held and hold_at(trim, height, 0.0)
    trim.carrying = work.efforts[ACTUATOR]
    trim.per_newton = (loaded - trim.carrying) / TRIAL_FORCE
    for marker in range(len(work.markers)):
        put(trim.nominal[marker], 0, at(work.markers[marker], eq.POSITION))
    force, moment = load_on_base(trim.motion)
    put(trim.weight, eq.SHIFT, force)
    put(trim.weight, eq.TURN, moment)
    return is_held and abs(trim.per_newton) >= 1e-9


@routine
def load_on_base(motion: Motion) -> tuple[Vector, Vector]:
    """The force on the base, and the moment about its origin, in its own axes."""
    force, moment = ZERO, ZERO
    for marker in range(len(motion.work.markers)):
        if motion.tables.marker_bodies[marker] == len(motion.tables.masses):
            row = motion.work.markers[marker]
            force = plus(force, at(row, eq.FORCE), 1.0)
            moment = plus(moment, at(row, eq.MOMENT), 1.0)
            moment = plus(moment, cross(at(row, eq.POSITION), at(row, eq.FORCE)), 1.0)
    return force, moment
