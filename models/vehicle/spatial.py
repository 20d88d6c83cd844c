"""A train of multibody vehicles on wheels and rails: its data, its rest and its motion."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import ModelError
from ..force_laws import pack
from ..multibody.integrator import BETA, GAMMA, NEW_SHARE
from ..numerics.arrays import Floats
from ..numerics.bundle import Bundle, bundle
from ..numerics.compiled import inner_kernel, kernel
from ..numerics.step_cache import StepCache
from ..track import irregularity as track
from ..track.alignment import TrackSplines
from . import contact_table as c
from . import running
from . import wheel_rail as w
from .bridge import Bridge
from .hertz import SHEAR_MODULUS
from .points import Points, make_readout, read_points, spread_loads
from .running import SLOWEST_ROLLING, Cars, Way, Work
from .steady_state import SteadySearch
from .suspension import PITCH, Suspension, tangents

_LONGEST_STEP = 2.5e-4
# Step times rate, for the explicit contact and creep at rest; loads can treble on the way.
_CONTACT_MARGIN, _CREEP_MARGIN = 0.5, 0.25
_NOTABLE_LOAD = 2e3


@dataclass(frozen=True)
class RailSupport:
    """The piece of rail and sleeper that moves along under each wheel; rates are across and up."""

    mass: float
    stiffness: tuple[float, ...]
    damping: tuple[float, ...]


@dataclass(frozen=True)
class SpatialTrain:
    """`places` are the origins of the vehicle's copies, ahead of the train's position.

    The wind's loads act at `sails`, and comfort is measured at `floors`.
    """

    suspension: Suspension
    wheelset_names: tuple[str, ...]
    contact: c.ContactTable
    friction: float
    places: Floats
    roofs: Points
    sails: Points
    floors: Points
    irregularity: track.Irregularity
    support: RailSupport | None = None
    alignment: TrackSplines | None = None
    bridge: Bridge | None = None

    def wheel_name(self, wheel: int) -> str:
        return f"the {('left', 'right')[wheel % 2]} wheel of {self.wheelset_names[wheel // 2]}"


class SpatialDynamics:
    """Loads have a force and a moment for each roof, and then for each sail.

    `motions` has, for each roof, sail and floor in turn, the six motions from the track with their
    two derivatives. `felt` has the acceleration that a passenger feels at each. `extremes` has the
    least and the greatest load of each wheel within the last step.
    """

    def __init__(self, train: SpatialTrain) -> None:
        self._train, suspension = train, train.suspension
        self.cars, self.way = _cars(train), _way(train)
        size, copies = len(suspension.masses), len(train.places)
        count = size * copies + len(self.way.modes)
        self.motion, self._loads = np.zeros((4, count)), np.zeros((3, count))
        self._sliders = np.zeros((copies, len(suspension.laws)))
        self.wheels = np.zeros((2 * copies * len(suspension.wheelsets), w.WHEEL_COLUMNS))
        self.extremes = np.zeros((len(self.wheels), 2))
        rails, scratch = np.zeros((2, w.RAIL_COLUMNS)), self._sliders.copy()
        followed, whole = np.zeros((2, 3, size))
        self._work = Work(
            followed, whole, rails, self.wheels, self.extremes, scratch, np.zeros(count)
        )
        self.state: list[Floats] = [self.motion, self._sliders]
        self._readout = make_readout(train.roofs, train.sails, train.floors)
        self.motions, self.felt = self._readout.motions, self._readout.felt
        first = np.add.outer(size * np.arange(copies), 6 * suspension.wheelsets).ravel()
        self._spins, self._on_rails = first + PITCH, np.add.outer(first, [1, 2, 3])
        self.masses = np.ones(count)
        self.masses[: size * copies] = np.tile(suspension.masses, copies)
        self._inverses = StepCache(self._inverse)
        self._contact_step, self._creep_length = _stable_steps(train)
        self._settled_for = np.zeros(0)
        self._bundle = bundle(
            (
                self.cars,
                self.way,
                self.motion,
                self._sliders,
                self._loads,
                self._work,
                self._readout,
            )
        )

    def forces(self, distance: float, speed: float, motion: Floats) -> Floats:
        """M q'' for the q and q' in `motion`."""
        running.find_forces(
            self.cars, self.way, distance, speed, motion, self._sliders, self._loads[0], self._work
        )
        return self._work.forces.copy()

    def settle(self, distance: float, speed: float, loads: Floats) -> None:
        """Run steadily, with the wheelsets rising as their rails do."""
        request, motion = np.r_[distance, speed, loads.ravel()], self.motion
        if np.array_equal(request, self._settled_for):
            return
        spread_loads(self.cars, self._readout, loads, self._loads[0])
        ahead, behind = (self._on_track(distance + step, speed) for step in (0.01, -0.01))
        following = (ahead - behind) / 0.02 * speed
        following[self._on_rails[:, 0]] = 0.0

        def imbalance(unknowns: Floats) -> Floats:
            # A wheelset's angle about its axle means nothing, so its rate takes that place.
            motion[:], motion[0], motion[1] = 0.0, unknowns, following
            motion[:2, self._spins] = motion[1::-1, self._spins]
            return self.forces(distance, speed, motion)

        if not len(self._settled_for):
            motion[0], self._search = (
                self._on_track(distance, speed),
                SteadySearch(self.masses, self._on_rails),
            )
        elif np.abs(request - self._settled_for).max() > _NOTABLE_LOAD:
            self._search.let_go()
        self._settled_for, unknowns = request, motion[0].copy()
        unknowns[self._spins] = motion[1, self._spins]
        for is_found in self._search.steps(imbalance, unknowns):
            if derailment := self._derailment(distance):
                break
            if is_found:
                read_points(self.cars, self.way, distance, speed, motion, self._readout)
                self.extremes[:] = self.wheels[:, w.DOWNWARD, None]
                return
        raise ModelError(
            f"the vehicle finds no steady state at its start{f' ({derailment})' * bool(derailment)}"
            ": start on straighter track, or let the wind rise later"
        )

    def advance(
        self, step: float, distance: float, speed: float, first_loads: Floats, last_loads: Floats
    ) -> None:
        longest = min(self._contact_step, self._creep_length * max(speed, SLOWEST_ROLLING))
        parts = math.ceil(step / longest - 1e-6) or 1
        travel, inverse = (distance, speed, step / parts, parts), self._inverses[step / parts]
        _advance(self._bundle, travel, inverse, first_loads, last_loads)
        if derailment := self._derailment(distance + speed * step):
            raise ModelError(derailment)

    def _on_track(self, distance: float, speed: float) -> Floats:
        """The coordinates with each wheelset centred on its rails, and all else at rest."""
        self.forces(distance, speed, still := np.zeros_like(self.motion))
        left, right, centred = self.wheels[::2], self.wheels[1::2], self._train.contact.centred
        y, z, roll = self._on_rails.T
        q = still[0]
        q[z] = -(left[:, w.HEIGHT] + right[:, w.HEIGHT]) / 2
        q[roll] = (right[:, w.HEIGHT] - left[:, w.HEIGHT]) / (2 * centred[c.PLACE])
        q[y] = (right[:, w.SHIFT] - left[:, w.SHIFT]) / 2 - q[roll] * centred[c.RADIUS]
        return q

    def _derailment(self, distance: float) -> str:
        table, cars = self._train.contact, self.cars
        if (wheel := _derailed(self.wheels, table.climbed, table.flange_height)) < 0:
            return ""
        copy, own = divmod(wheel // 2, len(cars.wheelsets))
        x = distance + cars.places[copy] + cars.centres[cars.wheelsets[own], 0]
        shift = self.wheels[wheel, w.SHIFT]
        cause = "climbed" if shift > table.climbed else "lifted off"
        cause = "dropped inside" if shift <= -c.REACH else cause
        return f"derailment at {x:.1f} m: {self._train.wheel_name(wheel)} has {cause} the rail"

    def _inverse(self, step: float) -> Floats:
        suspension = self._train.suspension
        # The hardest branch of each law, since too stiff a matrix is stable and too soft is not.
        hardest = [
            replace(
                law,
                stiffness=law.stiffness + law.stops.stiffness,
                compression_damping=max(law.extension_damping, law.compression_damping)
                + law.stops.damping,
            )
            for law in suspension.laws
        ]
        _, stiffness, damping = tangents(hardest)
        weights = NEW_SHARE * step * (GAMMA * damping + BETA * step * stiffness)
        matrix = suspension.gradients.T * weights @ suspension.gradients
        return np.linalg.inv(matrix + np.diag(suspension.masses)).T.copy()


def _cars(train: SpatialTrain) -> Cars:
    suspension, centred = train.suspension, train.contact.centred
    rows = np.vstack([suspension.gradients, suspension.geometric])
    # The geometric stiffness comes from differences, whose rounding would fill it.
    kept = (
        np.abs(rows) > np.where(np.arange(len(rows)) < len(suspension.laws), 1e-12, 1e-2)[:, None]
    )
    secant = math.hypot(1.0, centred[c.SLOPE])
    return Cars(
        suspension.centres,
        suspension.masses,
        np.cumsum([0, *kept.sum(axis=1)]).astype(np.uint32),
        kept.nonzero()[1].astype(np.uint32),
        rows[kept],
        pack(suspension.laws),
        suspension.wheelsets,
        suspension.wheel_loads,
        secant * (suspension.wheel_loads / secant / centred[c.STIFFNESS]) ** (2 / 3),
        train.places,
    )


def _way(train: SpatialTrain) -> Way:
    curves, span, nothing = train.alignment, train.bridge, np.zeros((0, 2))
    modes, support = [nothing], train.support
    if support:
        wheels = 2 * len(train.places) * len(train.suspension.wheelsets)
        modes += [np.transpose([support.stiffness, support.damping]) / support.mass] * wheels
    if span:
        rates = 2 * np.pi * span.frequencies
        modes.append(np.column_stack([rates**2, 2 * span.damping_ratio * rates]))
    return Way(
        train.contact.rows,
        train.friction,
        support.mass**-0.5 if support else 0.0,
        np.array([train.irregularity.start, *(p.start if p else 0.0 for p in (curves, span))]),
        np.array([track.profile(train.irregularity, channel) for channel in track.CHANNELS]),
        curves.points if curves else nothing,
        span.shapes if span else nothing,
        np.vstack(modes),
    )


def _stable_steps(train: SpatialTrain) -> tuple[float, float]:
    """The longest step that the contact's stiffness allows, and that of creep for each m/s."""
    suspension, centred = train.suspension, train.contact.centred
    approach = (suspension.wheel_loads.max() / centred[c.STIFFNESS]) ** (2 / 3)
    masses = suspension.masses[6 * suspension.wheelsets[:, None] + np.arange(6)]
    levers = np.array([1.0, 1.0, 1.0, centred[c.PLACE], centred[c.RADIUS], centred[c.PLACE]])
    mobility = 2 * levers**2 / masses.min(axis=0)
    mobility[1:4] += 1 / train.support.mass if train.support else 0.0
    bouncing = math.sqrt(1.5 * centred[c.STIFFNESS] * math.sqrt(approach) * mobility[2:4].max())
    creeping = SHEAR_MODULUS * centred[c.AREA_RATE] * approach * centred[c.C11] * mobility.max()
    return min(_CONTACT_MARGIN / bouncing, _LONGEST_STEP), _CREEP_MARGIN / creeping


@inner_kernel
def _derailed(wheels: Floats, climbed: float, flange_height: float) -> int:
    for wheel in range(len(wheels)):
        shift = wheels[wheel, w.SHIFT]
        if not (-c.REACH < shift <= climbed and wheels[wheel, w.HEIGHT] < 1.1 * flange_height):
            return wheel
    return -1


@kernel
def _advance(
    parts: Bundle[Any],
    travel: tuple[float, float, float, int],
    inverse: Floats,
    first: Floats,
    last: Floats,
) -> None:
    cars, way, state, sliders, loads, work, readout = parts.content
    spread_loads(cars, readout, first, loads[0])
    spread_loads(cars, readout, last, loads[1])
    for i in range(loads.shape[1]):
        loads[1, i] = (loads[1, i] - loads[0, i]) / travel[3]
    running.advance(cars, way, travel, inverse, state, sliders, loads, work)
    read_points(cars, way, travel[0] + travel[1] * travel[2] * travel[3], travel[1], state, readout)
