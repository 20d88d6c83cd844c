"""A wire run's motion about its position at rest, under strips and wind (Gregori 3.3)."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...errors import ModelError
from ...numerics import hht
from ...numerics.arrays import Floats
from ...numerics.step_cache import StepCache
from ..contact import strips as contact
from ..contact import track_frame as track
from ..contact.law import ContactLaw
from ..contact.strips import Strip as Strip
from ..contact.unilateral import Slack, Unilaterals, count_slack, solve
from ..structure import assembly
from ..structure.cholesky import Factor, factorise
from ..structure.elimination import eliminate
from ..structure.line import Line
from ..structure.network import NODE_DOFS, Network, Z
from ..structure.segments import cut_segments
from ..structure.wire_run import SteadyArms, WireRun, rows_of
from . import nonlinear, stations
from .kinematics import Kinematics, restrained

NO_SOLUTION = "no consistent state of contacts and slack droppers was found"

_MAX_ITERATIONS, _HOPELESS_CHANGE = 200, 100.0
# In metres or radians: the last change of a nonlinear step, and of a position of rest.
_STEP_TOLERANCE, _REST_TOLERANCE = 2e-7, 1e-12
# An uplift stop gives a millimetre to a kilonewton.
_STOP_STIFFNESS = 1e6


@dataclass(frozen=True)
class Catenary:
    """A line, the strips under it, and how it is stepped.

    `wind_stations` is the number for each role of wire: none, or at least two.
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

    def __init__(self, catenary: Catenary, run: WireRun, reports: Reports) -> None:
        self._catenary, self._run, self._reports = catenary, run, reports
        line, kinematics = catenary.line, catenary.kinematics
        network = self._network = restrained(run, kinematics)
        self._contacts = contact.make_contacts(
            run, line.running_masts, catenary.contact, catenary.strips, catenary.transition
        )
        count = len(self._contacts.state)
        self._placed = np.zeros((count, contact.STRIP_COLUMNS))
        self.stations = stations.spread_stations(line, run, catenary.wind_stations)
        self._members = _unilaterals(network, run.arms, count, len(self._contacts.samples))
        self._inertia = _inertia(network)._replace(is_vertical=kinematics.is_vertical)
        self._segments = cut_segments(network)
        self._pattern = eliminate(assembly.element_pairs(network), self._segments)
        self._stiffness = assembly.stiffness(network, kinematics.stretching)
        self._terms = nonlinear.make_terms(network) if kinematics.nonlinear else None
        self._hanging = _hanging_loads(network)
        self._slack = Slack(run.dropper_x, run.droppers.is_first, np.zeros(len(run.dropper_x)))
        self._watched = run.at_masts()[run.is_watched].ravel()
        self._static_factor: Factor | None = None
        self._steps = StepCache(self._prepare)
        self._b, self._w = np.zeros((2, *network.coordinates.shape))
        self._motion = np.zeros((3, *network.coordinates.shape))
        self.motion = hht.Motion(*self._motion)
        self.contacts = self._contacts.state
        lagged = (terms.lagged for terms in self._terms or ())
        # With the motion, these arrays decide what follows.
        self.memory = [self._members.force, self._slack.was_slack, self.contacts, *lagged]

    def save(self) -> list[Floats]:
        return [part.copy() for part in (self._motion, *self.memory)]

    def restore(self, saved: list[Floats]) -> None:
        for part, values in zip((self._motion, *self.memory), saved, strict=True):
            part[...] = values

    def whole_motion(self) -> Floats:
        """u, v and a of all nodes."""
        return self._motion

    def set_motion(self, motion: Floats) -> None:
        self._motion[:] = motion

    def reset(self, strips: Floats) -> None:
        """Forget the past, before `settle`."""
        for part in self._motion, *self.memory, self._w:
            part[:] = 0.0
        self.contacts[:, contact.ARRIVING] = self._place(strips)[:, contact.HEAD_X] < -1e-9

    def settle(self, strips: Floats, wind: Floats) -> None:
        """One pass towards static equilibrium."""
        if self._static_factor is None:
            self._static_factor = factorise(self._stiffness, self._network.fixed, self._pattern)
        self._place(strips)
        self._b[:] = 0.0
        self.motion.a[:] = self.motion.u
        self._solve(self._static_factor, 0.0, 1.0, 1.0, wind, self._w)
        self.motion.u[:] = self._w
        self._read(1.0)

    def release(self) -> None:
        """Be ready to move from the rest that `settle` has found."""
        self.motion.a[:] = self.contacts[:, contact.IMPACT] = 0.0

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

    def add_station_velocities(self, sums: Floats) -> None:
        stations.add_velocities(self.stations, self.motion.v, sums)

    def _place(self, strips: Floats) -> Floats:
        touching = self._reports.touching
        track.place_strips(self._run.track, strips, touching, self.contacts, self._placed)
        return self._placed

    def _read(self, share: float) -> None:
        reports = self._reports
        contact.read_contacts(self._contacts, self._placed, self.motion, share, self._members)
        track.report_contacts(self._run.track, self.contacts, reports.contacts)
        reports.rises[:] = self.motion.u[self._watched, Z]
        count_slack(self._members.force, self._slack, reports.slack_counts)

    def _solve(
        self, factor: Factor, rate: float, share: float, u_per_w: float, wind: Floats, guess: Floats
    ) -> None:
        contacts, members = self._contacts, self._members
        if len(wind):
            stations.add_loads(self.stations, wind, self._b)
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
        first_dropper = len(self._members.offset) - len(self._slack.x)
        offsets, guess = self._members.offset[first_dropper:], guess.copy()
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
        damping = self._run.damping or self._catenary.damping
        step = hht.step_constants(size, self._catenary.hht_alpha, damping)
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


def _unilaterals(network: Network, arms: SteadyArms, strips: int, samples: int) -> Unilaterals:
    """The strips' contacts, still to be placed, then the uplift stops, and then the droppers."""
    bars, droppers, stops = network.bars, network.bars.slackens, rows_of(arms, arms.stops < np.inf)
    stiffness, count = bars.stiffness[droppers], len(stops.bars)
    shortening = -assembly.bar_geometry(network)[1][droppers]
    unplaced, points, total = np.zeros(strips), strips * samples, strips + count + len(stiffness)
    pressing = np.zeros((points + count, 2, NODE_DOFS))
    pressing[points:, 0, Z] = -1.0
    pairs = np.zeros((points, 2)), bars.nodes[stops.bars], bars.nodes[droppers]
    stretch = assembly.bar_preloads(network)[droppers] / stiffness
    return Unilaterals(
        contacts=strips,
        starts=np.cumsum([0] + [samples] * strips + [1] * (total - strips)),
        pairs=np.vstack(pairs).astype(np.uint32),
        load=np.concatenate([pressing, shortening]),
        sign=np.concatenate([np.ones(strips + count), -np.ones(len(stiffness))]),
        compliance=np.concatenate([unplaced, np.full(count, 1 / _STOP_STIFFNESS), 1.0 / stiffness]),
        offset=np.concatenate([unplaced, stops.stops, stretch]),
        curves=np.zeros((total, 4)),
        force=np.zeros(total),
    )


def _hanging_loads(network: Network) -> Floats | None:
    """A dropper that is slack at rest has a member's force even then, which these balance."""
    pushes = assembly.bar_tensions(network) - assembly.bar_preloads(network)
    loads = np.zeros_like(network.coordinates)
    np.add.at(loads, network.bars.nodes, pushes[:, None, None] * assembly.bar_geometry(network)[1])
    return loads if pushes.any() else None
