"""A wire run's motion about its position at rest, under strips and wind (Gregori 3.3)."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import ModelError
from ...numerics import bdf2, hht
from ...numerics.arrays import Floats, Indices
from ...numerics.step_cache import StepCache
from ...numerics.views import flat
from ..contact import strips as contact
from ..contact.channels import channel_count, channelled_wires
from ..contact.law import ContactLaw
from ..contact.members import hanging_loads, make_contacts, make_members
from ..contact.strips import Strip as Strip
from ..contact.unilateral import NO_SOLUTION, Slack, make_responses
from ..structure import assembly
from ..structure.cholesky import Factor, factorise
from ..structure.elimination import eliminate
from ..structure.line import Line
from ..structure.network import Network, Z
from ..structure.segments import cut_segments
from ..structure.wire_run import WireRun
from . import nonlinear
from . import plain_kernels as kernels
from .gauges import Gauges, make_gauges
from .kinematics import Kinematics, restrained
from .reach import Coverage, Reach

_MAX_ITERATIONS, _HOPELESS_CHANGE = 200, 100.0
# In metres or radians: the last change of a nonlinear step, and of a position of rest.
_STEP_TOLERANCE, _REST_TOLERANCE = 2e-7, 1e-12


@dataclass(frozen=True)
class Catenary:
    """A line, the strips under it, and how it is stepped.

    `wind_stations` is the number for each role of wire: none, or at least two.
    `transition` is the length over which strips enter and leave the line; by default an end span.
    `speed` is set if `max_step` was chosen for it, and is to shorten for a faster train.
    A route has a `reach`. With `by_wire`, the force of each of several wires is reported, and
    `is_gauged` follows the bending and the droppers, whose slackenings count while the train is
    `counted_within` so many metres, or always. With `is_bdf2`, that takes the place of HHT.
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
    speed: float = 0.0
    reach: Reach | None = None
    by_wire: bool = False
    is_gauged: bool = False
    counted_within: float | None = None
    is_bdf2: bool = False

    @cached_property
    def coverage(self) -> Coverage:
        return Coverage(self.line, self.reach, self.wind_stations)

    @cached_property
    def channel_count(self) -> int:
        """0 unless wires must be told apart."""
        count = channel_count(self.line) if self.by_wire else 0
        return count if count > 1 else 0

    @cached_property
    def channels(self) -> list[Indices]:
        """For each run, that of each contact wire, if there are channels."""
        found: list[list[int]] = [[] for _ in self.line.outlines]
        for wire in channelled_wires(self.line) if self.channel_count else ():
            found[wire.run].append(wire.channel)
        return [np.array(own, dtype=np.int64) for own in found]

    def gauges(self, number: int) -> Gauges:
        """Those of a run."""
        return make_gauges(self.line, number, self.is_gauged, self.counted_within or np.inf)

    def watched(self, run: WireRun) -> Indices:
        """The nodes whose rise is reported, with a row for each mast: on a route, for all."""
        return run.at_masts() if self.reach else run.at_masts()[run.is_watched]


class Reports(NamedTuple):
    """The arrays by which a wire run and its line speak to each other.

    The run writes its `contacts` in the track's frame and the `rises` at its supports, and adds to
    the `slack_counts`. It reads from `touching` what all the wires together did to each strip.
    """

    contacts: Floats
    rises: Floats
    touching: Floats
    slack_counts: Floats


class PlainRun:
    """One wire run with its own factor and state, stepped in the plainest way."""

    def __init__(self, catenary: Catenary, number: int, run: WireRun, reports: Reports) -> None:
        self._catenary, self._run, self.reports = catenary, run, reports
        line, kinematics = catenary.line, catenary.kinematics
        network = self._network = restrained(run, kinematics)
        self._contacts = make_contacts(
            run, line.running_masts, catenary.contact, catenary.strips, catenary.transition
        )
        count = len(self._contacts.state)
        self._placed = np.zeros((count, contact.STRIP_COLUMNS))
        self.stations = catenary.coverage.spread(number, run)
        self._members = make_members(network, run, count, len(self._contacts.samples))
        self._inertia = inertia(network)._replace(is_vertical=kinematics.is_vertical)
        self.pattern = eliminate(assembly.element_pairs(network), cut_segments(network))
        self._responses = make_responses(self.pattern, self._members)
        self._stiffness = assembly.stiffness(network, kinematics.stretching)
        self._terms = nonlinear.make_terms(network) if kinematics.nonlinear else None
        self._hanging = hanging_loads(network)
        self._slack = Slack(run.dropper_x, run.droppers.is_first, np.zeros(len(run.dropper_x)))
        self._watched = catenary.watched(run).ravel()
        self.steps = StepCache(self._prepare)
        self._b, self._w = np.zeros((2, *network.coordinates.shape))
        self._motion = np.zeros((3, *network.coordinates.shape))
        self.motion = hht.Motion(*self._motion)
        self.contacts = self._contacts.state
        lagged = (terms.lagged for terms in self._terms or ())
        # These arrays decide what follows.
        self.state = [self._motion, self._members.force, self._slack.was_slack, self.contacts]
        self.state += lagged
        # For BDF-2: the size of the last step, and then u and v before it.
        self._past = np.zeros(catenary.is_bdf2 * (1 + self._motion[:2].size))
        self.state += [self._past] * catenary.is_bdf2

    def reset(self, strips: Floats) -> None:
        """Be at rest, with no past."""
        for part in self.state:
            part[:] = 0.0
        wires = len(self._run.contact_wires)
        self.contacts[:, contact.ARRIVING] = np.tile(strips[:, contact.HEAD_X] < -1e-9, wires)

    def advance(self, size: float, strips: Floats, wind: Floats) -> None:
        """Take a step. One of size 0 is a pass towards static equilibrium."""
        step, factor = self._start_bdf2(size) if self._catenary.is_bdf2 else self.steps[size]
        reports, motion = self.reports, self.motion
        contacts, members, table = self._contacts, self._members, self._run.track
        guess = motion.a / step.a_per_w if self._terms and size else 0.0
        kernels.predict(step, motion, self._inertia, self._w, self._b)
        if len(wind):
            kernels.add_loads(self.stations, wind, flat(self._b))
        self._b += self._hanging
        given = table, strips, reports.touching, self._placed
        kernels.place(contacts, members, step, motion, *given, self._b)
        if self._terms:
            tolerance = _STEP_TOLERANCE if size else _REST_TOLERANCE
            self._iterate(factor, *self._terms, guess + motion.a, tolerance)
        else:
            self._solve_linear(factor, self._b)
        found = table, self._placed, reports.contacts, self._slack, reports.slack_counts
        kernels.conclude(contacts, members, step, motion, self._w, *found)
        reports.rises[:] = motion.u[self._watched, Z]
        if not size:
            self.contacts[:, contact.IMPACT] = 0.0

    def add_station_velocities(self, sums: Floats) -> None:
        kernels.add_velocities(self.stations, flat(self.motion.v), sums)

    def read_gauges(
        self, gauges: Gauges, size: float, speed: float, droppers: Floats, bending: Floats
    ) -> None:
        """After a step of that size."""
        given = self._contacts, self._members, self.motion, self._w
        beta = self.steps[size][0].rayleigh_beta
        kernels.read_gauges(gauges, *given, speed if size else 0.0, beta, droppers, bending)

    def _start_bdf2(self, size: float) -> tuple[hht.Step, Factor]:
        share, part = bdf2.weights(size, self._past[0])
        bdf2.extrapolate(share, self._motion[:2].reshape(-1), self._past[1:])
        self._past[0], (step, factor) = size, self.steps[part]
        return step._replace(rate=size and 1 / size), factor

    def _solve_linear(self, factor: Factor, b: Floats) -> None:
        if not kernels.solve(self.pattern, factor, self._members, self._responses, b, self._w):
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
        first_dropper = len(self._members.offset) - len(self._slack.x)
        offsets, guess = self._members.offset[first_dropper:], guess.copy()
        for iteration in range(_MAX_ITERATIONS):
            b = self._b.copy()
            nonlinear.subtract_cables(cables, guess, iteration > 0, b)
            nonlinear.subtract_bars(
                bars, guess, iteration > 0, b, offsets, self._members.rigid.pull
            )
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
        damping = self._run.damping or self._catenary.damping
        step = hht.step_constants(size, self._catenary.hht_alpha, damping)
        if self._catenary.is_bdf2:
            step = bdf2.euler_constants(size, size, step.rayleigh_alpha, step.rayleigh_beta)
        matrix = step_matrix(self._network, self._stiffness, step)
        return step, factorise(matrix, self._network.fixed, self.pattern)


def step_matrix(
    network: Network, stiffness: assembly.NodalMatrix, step: hht.Step
) -> assembly.NodalMatrix:
    mass = assembly.mass(network)
    blocks, dampers = mass.blocks, step.damper_weight * assembly.dampers(network)
    blocks *= step.mass_weight
    blocks += stiffness.blocks
    diagonal = stiffness.diagonal + step.mass_weight * mass.diagonal + dampers
    return assembly.NodalMatrix(stiffness.pairs, blocks, diagonal)


def inertia(network: Network) -> hht.Inertia:
    dampers = assembly.dampers(network)
    damped = np.flatnonzero(dampers.any(axis=1))
    return hht.Inertia(
        assembly.element_pairs(network).astype(np.uint32),
        assembly.element_masses(network),
        np.outer(network.point_masses, [1.0, 1.0, 1.0, 0.0, 0.0, 0.0]),
        damped,
        dampers[damped],
    )
