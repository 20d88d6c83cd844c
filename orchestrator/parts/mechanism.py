"""The joints, elements and force laws that pantographs and vehicles share."""

import math
from typing import Any

from ...models.force_laws import ForceLaw, Stops
from ...models.multibody import design
from ..scenario.schema import multibody


def force_law(
    spring: Any, damper: Any, friction: float, stops: Any, preload: float = 0.0
) -> ForceLaw:
    """Each is as `schema.laws` gives it."""
    table = tuple(map(tuple, spring["table"])) if isinstance(spring, dict) else ()
    damping = (
        (damper["extension"], damper["compression"])
        if isinstance(damper, dict)
        else (damper, damper)
    )
    limits = Stops()
    if stops:
        bounds = stops.get("min", -math.inf), stops.get("max", math.inf)
        limits = Stops(*bounds, stops["stiffness"], stops["damping"])
    return ForceLaw(0.0 if table else spring, *damping, friction, preload, limits, table)


def ends(spec: multibody.Between) -> tuple[design.Attachment, design.Attachment]:
    points = spec.points or [spec.point or []] * 2
    first, second = map(design.Attachment, spec.bodies, map(tuple, points))
    return first, second


def joint_data(name: str, spec: multibody.Joint) -> design.Joint:
    direction = tuple(spec.direction or (0.0, 0.0, 1.0))
    return design.Joint(name, spec.kind, *ends(spec), tuple(spec.axis or direction), direction)


def coordinate_data(spec: multibody.Actuator) -> design.Coordinate:
    kind = "angle" if spec.about else "travel" if spec.along else "distance"
    return design.Coordinate(kind, *ends(spec), tuple(spec.about or spec.along or (0.0, 0.0, 1.0)))


def element_data(name: str, spec: multibody.Pulling | multibody.Twisting) -> design.Element:
    law = force_law(spec.stiffness, spec.damping, spec.friction, spec.stops, spec.preload)
    return design.Element(name, coordinate_data(spec), law)
