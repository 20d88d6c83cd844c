"""The line's motion about its position at rest, under collector strips and wind (Gregori 3.3)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..compiled import kernel
from ..errors import ModelError
from ..step_cache import StepCache
from . import assembly, contact, hht, stations
from .cholesky import Factor, factorise
from .contact_law import ContactLaw
from .elimination import eliminate
from .line import Line
from .network import NODE_DOFS, Network, Z
from .unilateral import Unilaterals, solve

_STATIC_PASSES = 6


@dataclass(frozen=True)
class Strip:
    """It stands `ahead` of its pantograph's position. For `spatial`, see `Contacts`."""

    name: str
    length: float
    ahead: float = 0.0
    spatial: bool = False


@dataclass(frozen=True)
class Catenary:
    """`wind_stations` is the number on each wire: none, or at least two."""

    line: Line
    damping: hht.Damping
    hht_alpha: float
    max_step: float
    contact: ContactLaw
    strips: tuple[Strip, ...]
    wind_stations: int = 0


class CatenaryDynamics:
    """Strips and `contacts` have the columns of `contact`; wind has y and z load by station.

    `slack_counts` holds how many droppers are slack, and how often one has gone slack.
    """

    def __init__(self, catenary: Catenary) -> None:
        self._catenary = catenary
        line, network, count = catenary.line, catenary.line.network, len(catenary.strips)
        spatial = [strip.spatial for strip in catenary.strips]
        self._contacts = contact.make_contacts(line, catenary.contact, spatial)
        self._stations = stations.spread_stations(line, catenary.wind_stations)
        self._members = _unilaterals(network, count, len(self._contacts.samples))
        self._inertia = _inertia(network)
        hung = np.zeros(len(network.coordinates), dtype=bool)
        hung[network.bars.nodes[network.bars.slackens]] = True
        self._pattern = eliminate(assembly.element_pairs(network), last=hung)
        self._stiffness = assembly.stiffness(network)
        self._static_factor: Factor | None = None
        self._steps = StepCache(self._prepare)
        self._b, self._w = np.zeros((2, *network.coordinates.shape))
        self._motion = np.zeros((3, *network.coordinates.shape))
        self._was_slack = np.zeros(len(self._members.force) - count)
        self.motion = hht.Motion(*self._motion)
        self.contacts = self._contacts.state
        self.slack_counts = np.zeros(2)

    @property
    def state(self) -> list[Floats]:
        """The arrays that together decide what follows; writing them back restores it."""
        return [
            self._motion,
            self._members.force,
            self._was_slack,
            self.slack_counts,
            self.contacts,
        ]

    def settle(self, strips: Floats, wind: Floats) -> None:
        """Rest in static equilibrium."""
        if self._static_factor is None:
            fixed = self._catenary.line.network.fixed
            self._static_factor = factorise(self._stiffness, fixed, self._pattern)
        for part in self.state:
            part[:] = 0.0
        self.contacts[:, contact.ARRIVING] = strips[:, contact.HEAD_X] < self._contacts.x[0] - 1e-9
        # The place of a spatial contact and its horizontal force hang on the solution.
        for _ in range(_STATIC_PASSES if self._contacts.spatial.any() else 1):
            self._b[:] = self._was_slack[:] = self.slack_counts[:] = 0.0
            self.motion.a[:] = self.motion.u
            self._solve(self._static_factor, 0.0, 1.0, 1.0, strips, wind)
            self.motion.u[:] = self._w
            contact.read_contacts(self._contacts, strips, self.motion, 1.0, self._members)
        self.motion.a[:] = self.contacts[:, contact.IMPACT] = 0.0

    def advance(self, size: float, strips: Floats, wind: Floats) -> None:
        step, factor = self._steps[size]
        hht.predict(step, self.motion, self._inertia, self._w, self._b)
        self._solve(factor, 1.0 / size, step.new_share, step.u_gain / step.w_gain, strips, wind)
        hht.correct(step, self.motion, self._w)
        contact.read_contacts(self._contacts, strips, self.motion, step.new_share, self._members)

    def uplifts(self) -> Floats:
        """The wire's rise at each steady arm."""
        return self.motion.u[self._catenary.line.steady_arm_nodes, Z]

    def station_velocities(self, velocities: Floats) -> None:
        stations.average(self._stations, self.motion.v, velocities)

    def _solve(
        self,
        factor: Factor,
        rate: float,
        share: float,
        u_per_w: float,
        strips: Floats,
        wind: Floats,
    ) -> None:
        contacts, members = self._contacts, self._members
        if len(wind):
            stations.add_loads(self._stations, wind, self._b)
        contact.add_known_forces(contacts, 1.0 - share, members, self._b)
        contact.place_contacts(contacts, strips, self.motion, rate, share, u_per_w, members)
        if not solve(self._pattern, factor, members, self._b, self._w):
            raise ModelError("no consistent state of contacts and slack droppers was found")
        _count_slack(members.force, self._was_slack, self.slack_counts)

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
        offset=np.concatenate([unplaced, assembly.bar_tensions(network)[droppers] / stiffness]),
        curves=np.zeros((count, 4)),
        force=np.zeros(count),
    )


@kernel
def _count_slack(forces: Floats, was_slack: Floats, counts: Floats) -> None:
    counts[0] = 0.0
    for dropper in range(len(was_slack)):
        slack = 1.0 if forces[len(forces) - len(was_slack) + dropper] > 0.0 else 0.0
        counts[0] += slack
        counts[1] += max(slack - was_slack[dropper], 0.0)
        was_slack[dropper] = slack
