"""Checks the place of a wire run's contact wire, mast by mast: sideways, in height and along."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .....models.catenary.design.specification import BETWEEN_MASTS, RunDesign, Track
from .....models.catenary.statics.stringing import bends
from .....models.numerics.arrays import Floats
from ....scenario.route.flaws import Flaw
from ....scenario.route.rows import Row
from ....scenario.schema.limits import LATERAL_OFFSETS, Limits, gradient_at
from ....scenario.schema.route import DesignRules

_SAMPLES = np.linspace(0.0, 1.0, 21)
# In newtons: a push on a steady arm below this is lost in the rounding of staggers and chainages.
_NOTABLE_PUSH = 20.0
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Conditions:
    """What the checks hold a route to.

    `pressure` is the design wind's load on a wire over its diameter, and `own_pressure` that of the
    scenario's wind. `half_strip` is half the shortest of the pantographs' strips.
    """

    limits: Limits
    rules: DesignRules
    wind: float
    pressure: float
    own_pressure: float
    half_strip: float


class RunGeometry:
    """One wire run on its track, with a row of the schedule for each of its masts.

    `speeds` are the highest in each span, and `exposed` is false for a span in a tunnel.
    """

    def __init__(
        self,
        run: RunDesign,
        rows: Sequence[Row],
        speeds: Sequence[float],
        exposed: Sequence[bool],
        conditions: Conditions,
    ) -> None:
        self._run, self._rows, self._speeds, self._exposed = run, rows, speeds, exposed
        self._given, self._lengths = conditions, np.diff(run.x)
        self._served = [a.in_running and b.in_running for a, b in pairwise(run.masts)]

    def flaws(self, track: Track, shared: Sequence[bool]) -> Iterator[Flaw]:
        """`shared` tells for each mast whether another wire run lies beside it."""
        if not self._run.is_branch:
            yield from self._staggers()
            yield from self._offsets(track)
            yield from self._gradients()
        if not self._run.equipment.is_rail:
            yield from self._arms(shared)
            yield from self._spans()
            yield from self._halves()

    def _lateral(self, row: Row, check: str, offset: float, text: str, at_rest: bool) -> list[Flaw]:
        """The gravest of the bounds that the offset passes."""
        limits = self._given.limits
        bounds = {
            "the end of the head": limits.head / 2,
            "the end of the strip": self._given.half_strip,
            "the limit": limits.max_lateral_offset or LATERAL_OFFSETS[limits.head],
        }
        for name, bound in bounds.items():
            if offset > bound + _ROUNDING:
                is_lost = at_rest and name != "the limit"
                whole = f"{text}, past {name} at {1e3 * bound:.0f} mm"
                return [row.flaw("error" if is_lost else "warning", check, whole, offset, bound)]
        return []

    def _staggers(self) -> Iterator[Flaw]:
        for mast, row in zip(self._run.masts, self._rows, strict=True):
            if mast.in_running and mast.number != BETWEEN_MASTS:
                offset = abs(mast.stagger) + self._run.equipment.offsets[0]
                text = f"the wire lies {1e3 * offset:.0f} mm off centre"
                yield from self._lateral(row, "stagger", offset, text, True)

    def _offsets(self, track: Track) -> Iterator[Flaw]:
        """The wire is a chord of the track's curve, and the wind bows it as a parabola."""
        run = self._run
        if run.equipment.is_rail:
            return
        x = run.x[:-1, None] + np.outer(self._lengths, _SAMPLES)
        centre = track.centre(run, x.ravel()).reshape(x.shape)
        ends = centre[:, [0, -1]] + list(pairwise(mast.stagger for mast in run.masts))
        aside = np.abs(ends @ [1 - _SAMPLES, _SAMPLES] - centre) + run.equipment.offsets[0]
        bow = np.outer(self._lengths**2 * self._exposed, _SAMPLES * (1 - _SAMPLES) / 2)
        blown = aside + self._given.pressure * _width_per_tension(run) * bow
        for index in np.flatnonzero(self._served).tolist():
            row, where = self._rows[index], f"in the span to mast {self._rows[index + 1].mast}"
            still, windy = float(aside[index].max()), float(blown[index].max())
            at_masts, found = aside[index, [0, -1]].max(), []
            if still > at_masts + _ROUNDING:
                text = f"{where}, the curve takes the wire {1e3 * still:.0f} mm off centre"
                found = self._lateral(row, "offset in span", still, text, True)
            if not found and windy > at_masts + _ROUNDING:
                wind = f"a wind of {self._given.wind:g} m/s"
                text = f"{where}, {wind} blows the wire {1e3 * windy:.0f} mm off centre"
                found = self._lateral(row, "blow-off", windy, text, False)
            yield from found

    def _gradients(self) -> Iterator[Flaw]:
        """Between the schedule's own masts, though a rail may have more supports."""
        limits, masts = self._given.limits, self._run.masts
        slopes = np.diff([mast.height for mast in masts]) / self._lengths
        for index in np.flatnonzero(self._served).tolist():
            if masts[index].number == BETWEEN_MASTS:
                continue
            row, speed, slope = self._rows[index], self._speeds[index], float(slopes[index])
            limit = gradient_at(limits.max_gradient, speed)
            if limit is not None and abs(slope) > limit + _ROUNDING:
                text = (
                    f"the wire {'rises' if slope > 0 else 'falls'} by {_steep(slope, limit, speed)}"
                )
                text = text.replace(" mm/m", " mm/m to the next mast", 1)
                yield row.flaw("warning", "gradient", text, abs(slope), limit)
            if index and self._served[index - 1]:
                speed, change = (
                    max(speed, self._speeds[index - 1]),
                    slope - float(slopes[index - 1]),
                )
                limit = gradient_at(limits.max_gradient_change, speed)
                if limit is not None and abs(change) > limit + _ROUNDING:
                    text = f"the wire's gradient changes by {_steep(change, limit, speed)}"
                    yield row.flaw("warning", "gradient change", text, abs(change), limit)

    def _arms(self, shared: Sequence[bool]) -> Iterator[Flaw]:
        """An arm stands on the side of the stagger, except in an overlap, and can only pull."""
        run, wire = self._run, self._run.equipment.contact_wire
        pulls = -run.equipment.count * wire.tension * bends(run)
        reach: Floats = np.convolve(self._lengths * self._exposed, [0.5, 0.5])
        winds = self._given.own_pressure * run.equipment.count * wire.diameter * reach
        for index, (mast, row) in enumerate(zip(run.masts, self._rows, strict=True)):
            if not 0 < index < len(self._served) or not all(self._served[index - 1 : index + 1]):
                continue
            pull = float(pulls[index] * np.sign(mast.stagger))
            if pull < -_NOTABLE_PUSH and not shared[index]:
                text = (
                    f"the wire pulls to the side of its stagger with {-pull:.0f} N, so a steady "
                    "arm on that side is in compression; it is taken to stand on the other"
                )
                yield row.flaw("warning", "steady arm", text, pull, 0.0)
            elif (left := abs(pulls[index]) - winds[index]) < -_NOTABLE_PUSH:
                text = (
                    f"the steady arm pulls with {abs(pulls[index]):.0f} N, so the scenario's "
                    f"wind, with {winds[index]:.0f} N on the wire, can put it in compression"
                )
                yield row.flaw("warning", "steady arm in wind", text, float(left), 0.0)

    def _spans(self) -> Iterator[Flaw]:
        rules, lengths = self._given.rules, self._lengths.tolist()
        for index, (length, row) in enumerate(zip(lengths, self._rows, strict=False)):
            if length > rules.longest_span + _ROUNDING:
                text = f"the span to mast {self._rows[index + 1].mast} is {length:g} m long"
                text += ": is a mast missing?"
                yield row.flaw("warning", "span length", text, length, rules.longest_span)
            difference = abs(length - lengths[index - 1])
            is_served = index and self._served[index - 1] and self._served[index]
            if is_served and difference > rules.span_difference + _ROUNDING:
                text = (
                    f"its spans of {lengths[index - 1]:g} m and {length:g} m differ by more than "
                    f"{rules.span_difference:g} m"
                )
                yield row.flaw(
                    "warning", "span difference", text, difference, rules.span_difference
                )

    def _halves(self) -> Iterator[Flaw]:
        x, most = self._run.x, self._given.rules.longest_half
        for end in () if self._run.fixed_ends else (0, -1):
            if (half := abs(float(x[end] - x[self._run.midpoint]))) > most:
                text = (
                    f"its tensioner is {half:.0f} m from the wire's fixed point, which is over "
                    f"{most:g} m: are wire runs or anchors missing?"
                )
                yield self._rows[end].flaw("warning", "tension length", text, half, most)


def _steep(value: float, limit: float, speed: float) -> str:
    return f"{1e3 * abs(value):.3g} mm/m, and {3.6 * speed:.0f} km/h allows {1e3 * limit:g} mm/m"


def _width_per_tension(run: RunDesign) -> float:
    """Of the contact wire alone or of all wires together, whichever the wind moves further."""
    wire, count = run.equipment.contact_wire, run.equipment.count
    if not wire.tension:
        return 0.0
    wires = [*run.equipment.wires.values(), *[wire] * (count - 1)]
    together = sum(own.diameter for own in wires) / sum(own.tension for own in wires)
    return max(wire.diameter / wire.tension, together)
