"""The checks of the line itself: its gradients, and the uplift at its steady arms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...models.catenary.contact.track_frame import wire_heights
from ...models.catenary.structure.line import Line
from ..master.system import Floats
from ..parts.catenary import line as line_data
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.limits import gradient_at
from ..scenario.schema.scenario import RailwayScenario
from . import criteria
from .verdict import Check, Finding, Omission, Place

_PART = "catenary"
# Of the uplift: the room that a steady arm needs, without and with a stop (TSI ENE 4.2.12).
_ROOM, _ROOM_WITH_STOP = 2.0, 1.5


def designed_heights(scenario: RailwayScenario) -> Floats:
    """Of the contact wire at each mast along the travel. A foreign line counts as level."""
    if not isinstance(scenario.catenary, Catenary):
        return np.zeros(len(scenario.masts))
    heights = line_data.designed_heights(scenario.catenary)
    return heights[:: 1 if scenario.direction == "forward" else -1]


def _known_heights(scenario: RailwayScenario, spec: Catenary, line: Line) -> Floats:
    """As measured if there is a profile, and else as designed, with the supports' stated errors."""
    if spec.defects and spec.defects.height_profile:
        return wire_heights(line, line.masts)
    heights = designed_heights(scenario)
    for support in spec.defects.supports if spec.defects else ():
        mast = spec.mast_number(support.mast)
        heights[mast if scenario.direction == "forward" else spec.spans - mast] += (
            support.height_error
        )
    return heights


def _worst(checks: Sequence[Check]) -> Iterator[Check]:
    """The one with the least margin; and one that has no bound at its speed, to be reported."""
    if bounded := [check for check in checks if check.maximum is not None]:
        yield bounded[int(np.argmin(np.round([check.margin for check in bounded], 9)))]
    yield from [check for check in checks if check.maximum is None][:1]


def _stops(line: Line | None) -> dict[int, float]:
    """How far the wire can rise at each mast whose steady arm has a stop."""
    return {
        int(run.supports.masts[row]): float(stop)
        for run in (line.runs if line else ())
        for row, stop in zip(run.arms.supports, run.arms.stops, strict=True)
        if stop < np.inf and run.is_watched[row]
    }


@dataclass(frozen=True)
class LineChecks:
    """Checks any stretch of a line. `line` is None for a foreign one."""

    scenario: RailwayScenario
    line: Line | None

    @cached_property
    def _masts(self) -> list[float]:
        return self.scenario.masts

    @cached_property
    def _stops(self) -> dict[int, float]:
        return _stops(self.line)

    @cached_property
    def _slopes(self) -> Floats | None:
        if self.line is None or not isinstance(spec := self.scenario.catenary, Catenary):
            return None
        return np.diff(_known_heights(self.scenario, spec, self.line)) / np.diff(self._masts)

    def gradients(self, first: int, speeds: Sequence[float]) -> Iterator[Check]:
        """`speeds` are the highest in each span from the `first` on. Both end masts count."""
        limits, masts = self.scenario.limits, self._masts
        if (slopes := self._slopes) is None:
            return
        for span, speed in enumerate(speeds, start=first):
            middle = Place((masts[span - 1] + masts[span]) / 2, span)
            value, limit = abs(float(slopes[span - 1])), gradient_at(limits.max_gradient, speed)
            yield Check(_PART, criteria.GRADIENT, value, None, limit, middle)
            limit = gradient_at(limits.max_gradient_change, speed)
            for mast in range(max(span - 1, 1), min(span + 1, len(slopes))):
                value = abs(float(slopes[mast] - slopes[mast - 1]))
                place = Place(masts[mast], mast=mast)
                yield Check(_PART, criteria.GRADIENT_CHANGE, value, None, limit, place)

    def worst_gradients(self, first: int, speeds: Sequence[float]) -> Iterator[Finding]:
        checks = list(self.gradients(first, speeds))
        for criterion in criteria.GRADIENT, criteria.GRADIENT_CHANGE:
            if self._slopes is None:
                yield Omission(_PART, criterion, "a foreign line's heights are not known")
            yield from _worst([check for check in checks if check.criterion is criterion])

    def uplift(self, uplifts: dict[int, float]) -> Iterator[Finding]:
        """`uplifts` are the highest at each steady arm, by the number of its mast."""
        limits, masts = self.scenario.limits, self._masts
        room, stops = limits.uplift_room, self._stops
        if not uplifts:
            reason = "the line gives no uplift at a steady arm of the analysis spans"
            yield Omission(_PART, criteria.UPLIFT, reason)
            yield Omission(_PART, criteria.UPLIFT_ROOM, reason, withholds=room is not None)
            return
        arm = list(uplifts)[int(np.argmax(list(uplifts.values())))]
        uplift, place = uplifts[arm], Place(masts[arm], mast=arm)
        yield Check(_PART, criteria.UPLIFT, uplift, None, limits.max_uplift, place)
        factor = _ROOM_WITH_STOP if limits.uplift_stop else _ROOM
        if stopped := [mast for mast in uplifts if mast in stops]:
            # A stop hides the uplift beyond it, so its own height is the room that must suffice.
            mast = max(stopped, key=lambda own: uplifts[own] / stops[own])
            needed, place = _ROOM_WITH_STOP * uplifts[mast], Place(masts[mast], mast=mast)
            yield Check(
                _PART, criteria.UPLIFT_ROOM, needed, None, min(stops[mast], room or np.inf), place
            )
            if room is None or len(stopped) == len(uplifts):
                return
        if room is None:
            reason = (
                "limits.uplift_room is not given; "
                f"the steady arms need {1e3 * factor * uplift:.0f} mm ({factor:g} times the uplift)"
            )
            yield Omission(_PART, criteria.UPLIFT_ROOM, reason)
        else:
            yield Check(_PART, criteria.UPLIFT_ROOM, factor * uplift, None, room, place)
