"""A train of multibody vehicles at rest and in motion."""

import math
from dataclasses import dataclass

import numpy as np

from ..force_laws import law_parameters, tension
from ..multibody.integrator import BETA, GAMMA, NEW_SHARE
from ..numerics.arrays import Floats, Indices
from ..numerics.core import DONE, FIRST_FAILURE, Parameter, Target, identifiers
from ..numerics.linear_algebra import add_scaled, copy, dot, fill, invert, scale
from ..numerics.routines import routine
from . import bridge, running
from . import contact_table as c
from . import wheel_rail as w
from .interface import ACCELERATION, POSITION, UPWARD_RATE, VELOCITY, Built, Ports, make_ports
from .points import Readout, make_readout, read_points, spread_loads
from .running import AT_START, CHANGE, SLOWEST_ROLLING, Cars, Track, Work
from .spatial import SpatialTrain, make_cars, make_track, stable_steps
from .steady_state import SteadySearch, find_steady_state, let_go, make_search
from .suspension import NamedLaw
from .wheel_rail import BOUNCE, PITCH, ROLL, SURGE, SWAY, YAW

_DERAILED, _UNSTEADY, _UNSTEADY_AND_DERAILED = range(FIRST_FAILURE, FIRST_FAILURE + 3)
_DERAILMENT = "derailment at {0:.1f} m: {1:wheel} has {2:cause} the rail"
_NO_REST = "the vehicle finds no steady state at its start"
_ADVICE = ": start on straighter track, or let the wind rise later"
MESSAGES = {
    _DERAILED: _DERAILMENT,
    _UNSTEADY: _NO_REST + _ADVICE,
    _UNSTEADY_AND_DERAILED: f"{_NO_REST} ({_DERAILMENT}){_ADVICE}",
}
CAUSES = "climbed", "lifted off", "dropped inside"
_CLIMBED, _LIFTED, _DROPPED = range(3)
_NOTABLE_LOAD = 2e3
_SIZES_KEPT = 8
# Masters that subtract float times send one size of step with different last digits.
_STEP_GRAIN = 1e-13


@dataclass
class SpatialDynamics:
    """A train in motion. `motion` has q, q', q'' and the method's own acceleration.

    given: a force and a moment for each roof, and then for each sail. settled_for: those of the
    last search, which was for `distance` and `speed`. loads: the generalised forces.
    wheelsets: the first coordinate of each. following: the rates with which they follow the rails.
    inverses: of the iteration matrix, for the last few `sizes` of step.
    """

    ports: Ports
    cars: Cars
    track: Track
    work: Work
    readout: Readout
    search: SteadySearch
    motion: Floats
    sliders: Floats
    given: Floats
    settled_for: Floats
    loads: Floats
    wheelsets: Indices
    following: Floats
    still: Floats
    deck: Floats
    sizes: Floats
    inverses: Floats
    matrix: Floats
    climbed: float
    flange_height: float
    contact_step: float
    creep_length: float
    distance: float = 0.0
    speed: float = 0.0
    has_searched: bool = False
    renewals: int = 0

    @routine
    def refit(self) -> None:
        """Forget the iteration matrices."""
        fill(self.sizes, -1.0)

    @routine
    def settle(self, distance: float, speed: float, details: Floats) -> int:
        """Run steadily, with the wheelsets rising as their rails do."""
        q, unknowns, following = self.motion[POSITION], self.search.unknowns, self.following
        _gather_loads(self, 0.0, self.loads[AT_START])
        change = max(abs(distance - self.distance), abs(speed - self.speed))
        for point in range(len(self.given)):
            for axis in range(6):
                change = max(change, abs(self.given[point, axis] - self.settled_for[point, axis]))
            copy(self.given[point], self.settled_for[point])
        self.distance, self.speed = distance, speed
        fill(following, 0.0)
        _add_track(self, distance + 0.01, speed / 0.02, following)
        _add_track(self, distance - 0.01, -speed / 0.02, following)
        if not self.has_searched:
            fill(q, 0.0)
            _add_track(self, distance, 1.0, q)
        elif change > _NOTABLE_LOAD:
            let_go(self.search)
        self.has_searched = True
        copy(q, unknowns)
        for first in self.wheelsets:
            following[first + SWAY] = 0.0
            unknowns[first + PITCH] = self.motion[VELOCITY, first + PITCH]
        if not find_steady_state(self.search, self):
            return _UNSTEADY_AND_DERAILED if _has_derailed(self, distance, details) else _UNSTEADY
        for wheel in range(len(self.work.wheels)):
            fill(self.ports.extremes[wheel], self.work.wheels[wheel, w.DOWNWARD])
        _read(self, distance, speed)
        return DONE

    @routine
    def imbalance(self, unknowns: Floats) -> None:
        """Write the forces that are left over in steady running.

        A wheelset's angle about its axle means nothing, so its rate takes that place.
        """
        q, v = self.motion[POSITION], self.motion[VELOCITY]
        fill(self.motion, 0.0)
        copy(unknowns, q)
        copy(self.following, v)
        for first in self.wheelsets:
            q[first + PITCH], v[first + PITCH] = v[first + PITCH], q[first + PITCH]
        find_forces(self, self.distance, self.speed, self.motion)

    @routine
    def derailed_wheel(self) -> int:
        """The first wheel that has left its rail, or -1."""
        for wheel in range(len(self.work.wheels)):
            shift, height = self.work.wheels[wheel, w.SHIFT], self.work.wheels[wheel, w.HEIGHT]
            if not (-c.REACH < shift <= self.climbed and height < 1.1 * self.flange_height):
                return wheel
        return -1

    @routine
    def advance(self, step: float, distance: float, speed: float, details: Floats) -> int:
        """Take a step, in parts that are short enough for the wheels' contact."""
        longest = min(self.contact_step, self.creep_length * max(speed, SLOWEST_ROLLING))
        parts, loads = max(math.ceil(step / longest - 1e-6), 1), self.loads
        _gather_loads(self, 0.0, loads[AT_START])
        _gather_loads(self, step, loads[CHANGE])
        add_scaled(loads[CHANGE], -1.0, loads[AT_START])
        scale(loads[CHANGE], 1.0 / parts)
        travel = distance, speed, step / parts, parts
        inverse = self.inverses[_prepare(self, step / parts)]
        running.advance(
            self.cars, self.track, travel, inverse, self.motion, self.sliders, loads, self.work
        )
        _read(self, distance + speed * step, speed)
        return _DERAILED if _has_derailed(self, distance + speed * step, details) else DONE


def build_spatial(train: SpatialTrain) -> Built:
    suspension, cars, track = train.suspension, make_cars(train), make_track(train)
    size, copies = len(suspension.masses), len(train.places)
    masses = np.concatenate([np.tile(suspension.masses, copies), np.ones(len(track.modal_damping))])
    wheelsets = np.add.outer(size * np.arange(copies), 6 * suspension.wheelsets).ravel()
    deck = bridge.rises(train.bridge) if train.bridge else np.zeros((0, 0))
    roofs, sails, floors = (len(own.bodies) for own in (train.roofs, train.sails, train.floors))
    ports, count = make_ports(roofs, 6, sails, 2 * len(wheelsets), floors, len(deck)), len(masses)
    sliders, (contact_step, creep_length) = (
        np.zeros((copies, len(suspension.laws))),
        stable_steps(train),
    )
    work = Work(
        followed=np.zeros((3, size)),
        whole=np.zeros((3, size)),
        rail=np.zeros((2, w.RAIL_COLUMNS)),
        wheels=np.zeros((len(ports.wheels), w.WHEEL_COLUMNS)),
        extremes=ports.extremes,
        moved_sliders=sliders.copy(),
        forces=np.zeros(count),
    )
    model = SpatialDynamics(
        ports,
        cars,
        track,
        work,
        make_readout(train.roofs, train.sails, train.floors),
        make_search(masses, wheelsets, work.forces),
        motion=np.zeros((4, count)),
        sliders=sliders,
        given=np.zeros((roofs + sails, 6)),
        settled_for=np.zeros((roofs + sails, 6)),
        loads=np.zeros((3, count)),
        wheelsets=wheelsets,
        following=np.zeros(count),
        still=np.zeros((2, count)),
        deck=deck,
        sizes=np.full(_SIZES_KEPT, -1.0),
        inverses=np.zeros((_SIZES_KEPT, size, size)),
        matrix=np.zeros((size, size)),
        climbed=float(train.contact.climbed),
        flange_height=float(train.contact.flange_height),
        contact_step=contact_step,
        creep_length=creep_length,
    )
    state, shifts = [model.motion, sliders], (SURGE, SWAY, BOUNCE)
    return Built(model, ports, state, shifts, _parameters(train, model))


def _parameters(train: SpatialTrain, model: SpatialDynamics) -> list[Parameter]:
    """Masses and springs are none, since the preloads and the wheels' loads follow from them."""
    what, targets = (
        "Coefficient of friction between wheel and rail",
        [Target(model.track.friction, 0)],
    )
    found = [Parameter("wheel_friction", "1", what, train.friction, targets, positive=True)]
    copies: dict[tuple[str, ...], list[NamedLaw]] = {}
    for element in train.suspension.elements:
        copies.setdefault(element.key, []).append(element)
    words = sorted({word for key in copies for word in key})
    spelled = dict(zip(words, identifiers(words), strict=True))
    for key, alike in copies.items():
        name, rows = ".".join([*map(spelled.__getitem__, key), "{}"]), [one.law for one in alike]
        own = law_parameters(model.cars.laws, rows, name, f"each element {key[-1]}", alike[0].turns)
        found += [one for one in own if one.value and not one.name.endswith(".stiffness")]
    return found


@routine
def find_forces(model: SpatialDynamics, distance: float, speed: float, motion: Floats) -> None:
    """Write M q'' into `work.forces`, for the q and q' in `motion`."""
    loads, work = model.loads[AT_START], model.work
    running.find_forces(
        model.cars, model.track, distance, speed, motion, model.sliders, loads, work
    )


@routine
def _gather_loads(model: SpatialDynamics, time: float, out: Floats) -> None:
    """Write the generalised forces of the pantographs and the wind, at a time within the step."""
    ports, roofs = model.ports, len(model.ports.loads)
    for roof in range(roofs):
        copy(ports.loads[roof][:6], model.given[roof])
        model.given[roof, BOUNCE] += time * ports.loads[roof, UPWARD_RATE]
    for car in range(len(ports.wind)):
        copy(ports.wind[car], model.given[roofs + car][SWAY:])
    spread_loads(model.cars, model.readout, model.given, out)


@routine
def _add_track(model: SpatialDynamics, distance: float, factor: float, q: Floats) -> None:
    """Add a multiple of the coordinates that centre each wheelset on its rails."""
    find_forces(model, distance, model.speed, model.still)
    centred = model.track.contact[c.TREAD, model.track.contact.shape[1] // 2]
    for index in range(len(model.wheelsets)):
        left, right = model.work.wheels[2 * index], model.work.wheels[2 * index + 1]
        first, roll = (
            model.wheelsets[index],
            (right[w.HEIGHT] - left[w.HEIGHT]) / (2 * centred[c.PLACE]),
        )
        q[first + SWAY] += factor * (
            (right[w.SHIFT] - left[w.SHIFT]) / 2 - roll * centred[c.RADIUS]
        )
        q[first + BOUNCE] -= factor * (left[w.HEIGHT] + right[w.HEIGHT]) / 2
        q[first + ROLL] += factor * roll


@routine
def _prepare(model: SpatialDynamics, step: float) -> int:
    """Which of the `inverses` is that of M + gamma h C + beta h^2 K. It is made if none is."""
    step = math.floor(step / _STEP_GRAIN + 0.5) * _STEP_GRAIN
    for kept in range(_SIZES_KEPT):
        if model.sizes[kept] == step:
            return kept
    cars, laws, matrix, kept = (
        model.cars,
        model.cars.laws,
        model.matrix,
        model.renewals % _SIZES_KEPT,
    )
    fill(matrix, 0.0)
    for i in range(len(matrix)):
        matrix[i, i] = cars.masses[i]
    for law in range(len(laws.stiffness)):
        # The hardest branch of each law, since too stiff a matrix is stable and too soft is not.
        _, stiffness, damping, _ = tension(laws, law, 0.0, 0.0, 0.0)
        stiffness += laws.stop_stiffness[law]
        damping = max(damping, laws.extension_damping[law]) + laws.stop_damping[law]
        weight = NEW_SHARE * step * (GAMMA * damping + BETA * step * stiffness)
        for i in range(cars.starts[law], cars.starts[law + 1]):
            for j in range(cars.starts[law], cars.starts[law + 1]):
                matrix[cars.columns[i], cars.columns[j]] += (
                    weight * cars.entries[i] * cars.entries[j]
                )
    invert(matrix, model.inverses[kept])
    model.sizes[kept], model.renewals = step, model.renewals + 1
    return kept


@routine
def _has_derailed(model: SpatialDynamics, distance: float, details: Floats) -> bool:
    """Whether a wheel has left its rail. If so, the details say where, which and how."""
    wheel, cars = model.derailed_wheel(), model.cars
    if wheel >= 0:
        vehicle, own = divmod(wheel // 2, len(cars.wheelsets))
        x = distance + cars.places[vehicle] + cars.centres[cars.wheelsets[own], SURGE]
        shift = model.work.wheels[wheel, w.SHIFT]
        cause = _DROPPED if shift <= -c.REACH else _CLIMBED if shift > model.climbed else _LIFTED
        details[0], details[1], details[2] = x, wheel, cause
    return wheel >= 0


@routine
def _read(model: SpatialDynamics, distance: float, speed: float) -> None:
    """Write the outputs."""
    ports, readout, roofs = model.ports, model.readout, len(model.ports.roof)
    read_points(model.cars, model.track, distance, speed, model.motion, readout)
    for roof in range(roofs):
        for axis in range(6):
            copy(readout.motions[roof, axis], ports.roof[roof, axis])
    for car in range(len(ports.sway)):
        own = readout.motions[roofs + car]
        ports.sway[car, 0], ports.sway[car, 1] = own[SWAY, VELOCITY], own[YAW, VELOCITY]
    for floor in range(len(ports.floors)):
        copy(readout.felt[len(model.given) + floor], ports.floors[floor])
    for wheel in range(len(ports.wheels)):
        copy(model.work.wheels[wheel][: w.HEIGHT], ports.wheels[wheel])
    first = model.motion.shape[1] - model.deck.shape[1]
    for point in range(len(ports.deck)):
        ports.deck[point, 0] = dot(model.deck[point], model.motion[POSITION][first:])
        ports.deck[point, 1] = dot(model.deck[point], model.motion[ACCELERATION][first:])
