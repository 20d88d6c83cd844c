"""The line's motion about its position at rest, under collector strips and wind (Gregori 3.3)."""

from dataclasses import dataclass, field

import numpy as np

from ...errors import ModelError
from ...numerics import hht
from ...numerics.arrays import Floats
from ...numerics.step_cache import StepCache
from ..contact import strips as contact
from ..contact import track_frame as track
from ..contact.law import ContactLaw
from ..contact.unilateral import Unilaterals, count_slack, solve
from ..structure import assembly
from ..structure.cholesky import Factor, factorise
from ..structure.elimination import eliminate
from ..structure.line import Line
from ..structure.network import NODE_DOFS, Network, X, Z
from ..structure.segments import cut_segments
from . import nonlinear, stations
from .kinematics import Kinematics, restrained

NO_SOLUTION = "no consistent state of contacts and slack droppers was found"

_STATIC_PASSES = 6
_MAX_ITERATIONS, _HOPELESS_CHANGE = 200, 100.0
# In metres or radians: the last change of a nonlinear step, and of a position of rest.
_STEP_TOLERANCE, _REST_TOLERANCE = 2e-7, 1e-12


@dataclass(frozen=True)
class Strip:
    """It stands `ahead` of its pantograph's position. For `spatial`, see `Contacts`."""

    name: str
    length: float
    ahead: float = 0.0
    spatial: bool = False


@dataclass(frozen=True)
class Catenary:
    """`wind_stations` is the number on each kind of wire: none, or at least two.

    `transition` is the length over which strips enter and leave the line; by default an end span.
    """

    line: Line
    damping: hht.Damping
    hht_alpha: float
    max_step: float
    contact: ContactLaw
    strips: tuple[Strip, ...]
    wind_stations: int = 0
    kinematics: Kinematics = field(default_factory=Kinematics)
    transition: float | None = None


class CatenaryDynamics:
    """Strips and what is `touching` each have the columns of `contact`, in the track's frame.

    Wind has y and z load by station. `slack_counts` holds how many droppers are slack, how often
    one has gone slack, and where the last did.
    """

    def __init__(self, catenary: Catenary) -> None:
        self._catenary = catenary
        line, kinematics = catenary.line, catenary.kinematics
        network = self._network = restrained(line, kinematics)
        spatial = [strip.spatial for strip in catenary.strips]
        self._contacts = contact.make_contacts(line, catenary.contact, spatial, catenary.transition)
        count = len(self._contacts.state)
        self._placed = np.zeros((count, contact.STRIP_COLUMNS))
        self._stations = stations.spread_stations(line, catenary.wind_stations)
        self._members = _unilaterals(network, count, len(self._contacts.samples))
        self._inertia = _inertia(network)._replace(is_vertical=kinematics.is_vertical)
        self._segments = cut_segments(network)
        self._pattern = eliminate(assembly.element_pairs(network), self._segments)
        self._stiffness = assembly.stiffness(network, kinematics.stretching)
        self._terms = nonlinear.make_terms(network) if kinematics.nonlinear else None
        self._hanging = _hanging_loads(network)
        self._dropper_x = network.coordinates[network.bars.nodes[network.bars.slackens, 0], X]
        self._static_factor: Factor | None = None
        self._steps = StepCache(self._prepare)
        self._b, self._w = np.zeros((2, *network.coordinates.shape))
        self._motion = np.zeros((3, *network.coordinates.shape))
        self._was_slack = np.zeros(len(self._members.force) - count)
        self.motion = hht.Motion(*self._motion)
        self.contacts = self._contacts.state
        self.touching = np.zeros((len(spatial), contact.PLACE))
        self.slack_counts = np.zeros(3)

    @property
    def state(self) -> list[Floats]:
        """The arrays that together decide what follows; writing them back restores it."""
        return [
            self._motion,
            self._members.force,
            self._was_slack,
            self.slack_counts,
            self.contacts,
            self.touching,
            *(terms.lagged for terms in self._terms or ()),
        ]

    def save(self) -> list[Floats]:
        return [part.copy() for part in self.state]

    def restore(self, saved: list[Floats]) -> None:
        for part, values in zip(self.state, saved, strict=True):
            part[...] = values

    def settle(self, strips: Floats, wind: Floats) -> None:
        """Rest in static equilibrium."""
        if self._static_factor is None:
            self._static_factor = factorise(self._stiffness, self._network.fixed, self._pattern)
        for part in *self.state, self._w:
            part[:] = 0.0
        placed = self._place(strips)
        self.contacts[:, contact.ARRIVING] = placed[:, contact.HEAD_X] < -1e-9
        # The place of a spatial contact and its horizontal force hang on the solution.
        for _ in range(_STATIC_PASSES if self._contacts.spatial.any() else 1):
            self._b[:] = 0.0
            self.motion.a[:] = self.motion.u
            self._solve(self._static_factor, 0.0, 1.0, 1.0, wind, self._w)
            self.motion.u[:] = self._w
            self._read(1.0)
        self.motion.a[:] = self.contacts[:, contact.IMPACT] = self.slack_counts[1] = 0.0

    def advance(self, size: float, strips: Floats, wind: Floats) -> None:
        step, factor = self._steps[size]
        self._place(strips)
        guess = step.w_gain * self.motion.a if self._terms else self._w
        hht.predict(step, self.motion, self._inertia, self._w, self._b)
        if self._terms:
            guess += self.motion.a
        self._solve(factor, 1.0 / size, step.new_share, step.u_gain / step.w_gain, wind, guess)
        hht.correct(step, self.motion, self._w)
        self._read(step.new_share)

    def displacements(self) -> Floats:
        """Of all nodes."""
        return self.motion.u

    def uplifts(self) -> Floats:
        """The wire's rise at each steady arm."""
        return self.motion.u[self._catenary.line.steady_arm_nodes, Z]

    def station_velocities(self, velocities: Floats) -> None:
        stations.average(self._stations, self.motion.v, velocities)

    def _place(self, strips: Floats) -> Floats:
        track.place_strips(self._catenary.line.track, strips, self.contacts, self._placed)
        return self._placed

    def _read(self, share: float) -> None:
        contact.read_contacts(self._contacts, self._placed, self.motion, share, self._members)
        track.gather_contacts(self._catenary.line.track, self.contacts, self.touching)
        count_slack(self._members.force, self._dropper_x, self._was_slack, self.slack_counts)

    def _solve(
        self, factor: Factor, rate: float, share: float, u_per_w: float, wind: Floats, guess: Floats
    ) -> None:
        contacts, members = self._contacts, self._members
        if len(wind):
            stations.add_loads(self._stations, wind, self._b)
        if self._hanging is not None:
            self._b += self._hanging
        contact.set_unit_loads(contacts, members)
        contact.add_known_forces(contacts, 1.0 - share, members, self._b)
        contact.place_contacts(contacts, self._placed, self.motion, rate, share, u_per_w, members)
        if self._terms:
            self._iterate(factor, *self._terms, guess, _STEP_TOLERANCE if rate else _REST_TOLERANCE)
        else:
            self._solve_linear(factor, self._b)

    def _solve_linear(self, factor: Factor, b: Floats) -> None:
        if not solve(self._pattern, factor, self._members, b, self._w):
            raise ModelError(NO_SOLUTION)

    def _iterate(
        self,
        factor: Factor,
        cables: nonlinear.CableTerms,
        bars: nonlinear.BarTerms,
        guess: Floats,
        tolerance: float,
    ) -> None:
        """The elastic forces are taken at w, where the linear ones are, so the order stays two."""
        offsets, guess = self._members.offset[len(self.contacts) :], guess.copy()
        for iteration in range(_MAX_ITERATIONS):
            b = self._b.copy()
            nonlinear.subtract_cables(cables, guess, iteration > 0, b)
            nonlinear.subtract_bars(bars, guess, iteration > 0, b, offsets)
            self._solve_linear(factor, b)
            guess -= self._w
            change = max(guess.max(), -guess.min())
            if change < tolerance and iteration > 0:
                return
            if not change < _HOPELESS_CHANGE:
                break
            guess[:] = self._w
        raise ModelError(
            "the nonlinear line does not converge: lower catenary.integrator.max_step, or the loads"
        )

    def _prepare(self, size: float) -> tuple[hht.Step, Factor]:
        step = hht.step_constants(size, self._catenary.hht_alpha, self._catenary.damping)
        matrix = step_matrix(self._network, self._stiffness, step)
        return step, factorise(matrix, self._network.fixed, self._pattern)


def step_matrix(
    network: Network, stiffness: assembly.NodalMatrix, step: hht.Step
) -> assembly.NodalMatrix:
    mass = assembly.mass(network)
    blocks, dampers = mass.blocks, step.damper_weight * assembly.dampers(network)
    blocks *= step.mass_weight
    blocks += stiffness.blocks
    diagonal = stiffness.diagonal + step.mass_weight * mass.diagonal + dampers
    return assembly.NodalMatrix(stiffness.pairs, blocks, diagonal)


def _inertia(network: Network) -> hht.Inertia:
    dampers = assembly.dampers(network)
    damped = np.flatnonzero(dampers.any(axis=1))
    return hht.Inertia(
        assembly.element_pairs(network).astype(np.uint32),
        assembly.element_masses(network),
        network.point_masses,
        damped,
        dampers[damped],
    )


def _unilaterals(network: Network, strips: int, samples: int) -> Unilaterals:
    """The strips' contacts, still to be placed, and then the droppers."""
    bars, droppers = network.bars, network.bars.slackens
    stiffness = bars.stiffness[droppers]
    shortening = -assembly.bar_geometry(network)[1][droppers]
    unplaced, points, count = np.zeros(strips), strips * samples, strips + len(stiffness)
    return Unilaterals(
        starts=np.cumsum([0] + [samples] * strips + [1] * len(stiffness)),
        pairs=np.vstack([np.zeros((points, 2)), bars.nodes[droppers]]).astype(np.uint32),
        load=np.concatenate([np.zeros((points, 2, NODE_DOFS)), shortening]),
        sign=np.concatenate([np.ones(strips), -np.ones(len(stiffness))]),
        compliance=np.concatenate([unplaced, 1.0 / stiffness]),
        offset=np.concatenate([unplaced, assembly.bar_preloads(network)[droppers] / stiffness]),
        curves=np.zeros((count, 4)),
        force=np.zeros(count),
    )


def _hanging_loads(network: Network) -> Floats | None:
    """A dropper that is slack at rest has a member's force even then, which these balance."""
    pushes = assembly.bar_tensions(network) - assembly.bar_preloads(network)
    loads = np.zeros_like(network.coordinates)
    np.add.at(loads, network.bars.nodes, pushes[:, None, None] * assembly.bar_geometry(network)[1])
    return loads if pushes.any() else None
