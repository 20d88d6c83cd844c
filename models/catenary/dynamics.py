"""The line's motion about its position at rest, under collector strips and wind (Gregori 3.3)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..compiled import kernel
from ..errors import ModelError
from ..step_cache import StepCache
from . import assembly, hht, stations
from .cholesky import Factor, factorise
from .contact import ContactWire, contact_point, contact_wire, place_contact
from .elimination import eliminate
from .line import Line
from .network import NODE_DOFS, Network, Z
from .unilateral import Unilaterals, project, solve


@dataclass(frozen=True)
class Catenary:
    """`wind_stations` is the number on each wire: none, or at least two."""

    line: Line
    damping: hht.Damping
    hht_alpha: float
    max_step: float
    contact_stiffness: float
    strips: int
    wind_stations: int = 0


class CatenaryDynamics:
    """Strips are given by their x and z; wind by a row of y and z load for each station.

    `slack_counts` holds how many droppers are slack, and how often one has gone slack.
    """

    def __init__(self, catenary: Catenary) -> None:
        self._catenary = catenary
        network = catenary.line.network
        self._wire = contact_wire(catenary.line, catenary.strips)
        self._stations = stations.spread_stations(catenary.line, catenary.wind_stations)
        self._members = _unilaterals(network, catenary.strips)
        self._inertia = _inertia(network)
        hung = np.zeros(len(network.coordinates), dtype=bool)
        hung[network.bars.nodes[network.bars.slackens]] = True
        self._pattern = eliminate(assembly.element_pairs(network), last=hung)
        self._stiffness = assembly.stiffness(network)
        self._static_factor: Factor | None = None
        self._steps = StepCache(self._prepare)
        self._b, self._w = np.zeros((2, *network.coordinates.shape))
        self._motion = np.zeros((3, *network.coordinates.shape))
        self.motion = hht.Motion(*self._motion)
        self.contact_forces = np.zeros(catenary.strips)
        self.contact_points = np.zeros((catenary.strips, 3))
        self.slack_counts = np.zeros(2)
        self._was_slack = np.zeros(len(self._members.force) - catenary.strips)

    @property
    def state(self) -> list[Floats]:
        """The arrays that together decide what follows; writing them back restores it."""
        contacts = [self.contact_forces, self.contact_points, self._wire.arriving]
        return [self._motion, self._members.force, self._was_slack, self.slack_counts, *contacts]

    def settle(self, x: Floats, z: Floats, wind: Floats) -> None:
        """Rest in static equilibrium."""
        if self._static_factor is None:
            fixed = self._catenary.line.network.fixed
            self._static_factor = factorise(self._stiffness, fixed, self._pattern)
        self._wire.arriving[:] = x < self._wire.x[0]
        self._motion[:] = self._b[:] = self._members.force[:] = 0.0
        self._was_slack[:] = self.slack_counts[:] = 0.0
        self._solve(self._static_factor, 1.0, 1.0, x, z, wind)
        self.motion.u[:] = self._w
        _find_contact_points(self._wire, x, self.motion.u, self.contact_points)

    def advance(self, size: float, x: Floats, z: Floats, wind: Floats) -> None:
        """Step to where the strips are at x and z."""
        step, factor = self._steps[size]
        hht.predict(step, self.motion, self._inertia, self._w, self._b)
        old_forces = (1.0 - step.new_share) * self.contact_forces
        _add_forces(self._wire, self.contact_points, old_forces, self._members, self._b)
        self._solve(factor, step.new_share, step.u_gain / step.w_gain, x, z, wind)
        hht.correct(step, self.motion, self._w)
        _find_contact_points(self._wire, x, self.motion.u, self.contact_points)

    def uplifts(self) -> Floats:
        """The wire's rise at each steady arm."""
        return self.motion.u[self._catenary.line.steady_arm_nodes, Z]

    def station_velocities(self, velocities: Floats) -> None:
        stations.average(self._stations, self.motion.v, velocities)

    def _solve(
        self, factor: Factor, new_share: float, u_per_w: float, x: Floats, z: Floats, wind: Floats
    ) -> None:
        if len(wind):
            stations.add_loads(self._stations, wind, self._b)
        compliance = 1.0 / (new_share * u_per_w * self._catenary.contact_stiffness)
        _place_strips(self._wire, x, z, self.motion, u_per_w, compliance, self._members)
        if not solve(self._pattern, factor, self._members, self._b, self._w):
            raise ModelError("no consistent state of contacts and slack droppers was found")
        self.contact_forces[:] = self._members.force[: len(x)] / new_share
        _count_slack(self._members.force, self._was_slack, self.slack_counts)

    def _prepare(self, size: float) -> tuple[hht.Step, Factor]:
        catenary = self._catenary
        step = hht.step_constants(size, catenary.hht_alpha, catenary.damping)
        matrix = step_matrix(catenary.line.network, self._stiffness, step)
        return step, factorise(matrix, catenary.line.network.fixed, self._pattern)


def step_matrix(
    network: Network, stiffness: assembly.NodalMatrix, step: hht.Step
) -> assembly.NodalMatrix:
    mass = assembly.mass(network)
    dampers = step.damper_weight * assembly.dampers(network)
    return assembly.NodalMatrix(
        stiffness.pairs,
        stiffness.blocks + step.mass_weight * mass.blocks,
        stiffness.diagonal + step.mass_weight * mass.diagonal + dampers,
    )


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


def _unilaterals(network: Network, strips: int) -> Unilaterals:
    """The strips' contacts, still to be placed, and then the droppers."""
    bars, droppers = network.bars, network.bars.slackens
    stiffness = bars.stiffness[droppers]
    shortening = -assembly.bar_geometry(network)[1][droppers]
    unplaced = np.zeros(strips)
    return Unilaterals(
        pairs=np.vstack([np.zeros((strips, 2)), bars.nodes[droppers]]).astype(np.uint32),
        load=np.concatenate([np.zeros((strips, 2, NODE_DOFS)), shortening]),
        sign=np.concatenate([np.ones(strips), -np.ones(len(stiffness))]),
        compliance=np.concatenate([unplaced, 1.0 / stiffness]),
        offset=np.concatenate([unplaced, assembly.bar_tensions(network)[droppers] / stiffness]),
        force=np.zeros(strips + len(stiffness)),
    )


@kernel
def _add_forces(
    wire: ContactWire, points: Floats, forces: Floats, members: Unilaterals, b: Floats
) -> None:
    for strip in range(len(forces)):
        place_contact(wire, strip, points[strip, 0], members)
        for end in range(2):
            for k in range(6):
                b[members.pairs[strip, end], k] += forces[strip] * members.load[strip, end, k]


@kernel
def _place_strips(
    wire: ContactWire,
    x: Floats,
    z: Floats,
    predicted: hht.Motion,
    u_per_w: float,
    compliance: float,
    members: Unilaterals,
) -> None:
    """State force = k (z - wire) in terms of w, where u = predicted u + u_per_w (w - its w)."""
    for strip in range(len(x)):
        place_contact(wire, strip, x[strip], members)
        gap = contact_point(wire, strip, x[strip], predicted.u)[1] - z[strip]
        members.offset[strip] = gap / u_per_w - project(members, strip, predicted.a)
        members.compliance[strip] = compliance


@kernel
def _count_slack(forces: Floats, was_slack: Floats, counts: Floats) -> None:
    counts[0] = 0.0
    for dropper in range(len(was_slack)):
        slack = 1.0 if forces[len(forces) - len(was_slack) + dropper] > 0.0 else 0.0
        counts[0] += slack
        counts[1] += max(slack - was_slack[dropper], 0.0)
        was_slack[dropper] = slack


@kernel
def _find_contact_points(wire: ContactWire, x: Floats, u: Floats, points: Floats) -> None:
    for strip in range(len(x)):
        points[strip, 0] = x[strip]
        points[strip, 1], points[strip, 2] = contact_point(wire, strip, x[strip], u)
