"""The track's alignment, from the rows of a line's layout."""

import math
from dataclasses import replace

import numpy as np

from ....models.track.alignment import Alignment
from ...scenario.origin import Problem, within
from ...scenario.schema.catenary import Catenary
from ...scenario.schema.scenario import RailwayScenario
from .route.track import CANT_BASE, route_alignment


def track_alignment(spec: Catenary) -> Alignment:
    """A row's radius holds along its spans, and its cant is reached at its first mast.

    In a `transition` both change evenly along all the row's spans instead.
    """
    if spec.route:
        return route_alignment(spec.route, [])
    if not spec.layout:
        return Alignment.straight()
    knots: list[tuple[float, float, float, float]] = []
    for index, row in enumerate(spec.layout):
        following = spec.layout[index + 1].radius if spec.layout[index + 1 :] else 0.0
        if row.cant and not (row.radius or following):
            raise Problem(("layout", index, "cant"), "needs a `radius` in this span or the next")
        curvature = 1 / row.radius if row.radius else 0.0
        roll = -math.copysign(row.cant, row.radius or following) / CANT_BASE
        reached, length = (curvature, roll, row.track_gradient), row.length or spec.span_length
        knots = knots or [(0.0, *reached)]
        start, _, last_roll, last_gradient = knots[-1]
        if not row.transition:
            knots += [(start, curvature, last_roll, last_gradient), (start + length, *reached)]
        knots.append((start + row.repeat * length, *reached))
    return Alignment(*np.array(knots).T.copy())


def travelled_alignment(scenario: RailwayScenario) -> Alignment | None:
    """Along the travel; or None where the track is straight, level and in the open."""
    with within("catenary"):
        spec = scenario.catenary
        track = track_alignment(spec) if isinstance(spec, Catenary) else Alignment.straight()
    if scenario.direction == "backward":
        track = track.turned_round(scenario.line_length)
    if not scenario.tunnels:
        return None if track.is_straight else track
    rows = [
        (*sorted(map(scenario.position_of, (own.start, own.end))), own.airspeed_factor)
        for own in scenario.tunnels
    ]
    return replace(track, tunnels=np.array(rows))
