"""Spells a vehicle's cars and bogies out as one mechanism, with a copy for every mirror."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ....models.force_laws import ForceLaw
from ....models.multibody import design
from ....models.numerics.arrays import Floats
from ...scenario.origin import Key, Problem
from ...scenario.schema import rail_vehicle as schema
from ..mechanism import element_data, ends, joint_data

# The signs of x and y in a copy.
Flip = tuple[int, int]
Naming = Callable[[str, Flip], str]


@dataclass
class RunningGear:
    """The cars come first among the bodies. `series` has stiffnesses by element."""

    bodies: list[design.Body] = field(default_factory=list)
    wheelsets: list[int] = field(default_factory=list)
    joints: list[design.Joint] = field(default_factory=list)
    elements: list[design.Element] = field(default_factory=list)
    series: dict[str, float] = field(default_factory=dict)

    @property
    def mechanism(self) -> design.Mechanism:
        return design.Mechanism(tuple(self.bodies), tuple(self.joints), tuple(self.elements))


def running_gear(spec: schema.RailVehicle) -> RunningGear:
    gear = RunningGear()
    for name, car in spec.cars.items():
        gear.bodies.append(design.Body(name, car.mass, tuple(car.centre), np.diag(car.inertia)))
    _connect(gear, spec, (), 0.0, lambda body, _: body)
    for name, bogie in spec.bogies.items():
        kind = spec.bogie_types[bogie.type]
        cars = sorted(bogie.cars, key=lambda car: -spec.cars[car].centre[0])
        naming = partial(_body_name, name, cars, kind)
        parts: dict[str, schema.Wheelset | schema.Body] = {**kind.wheelsets, **kind.bodies}
        for own, part in parts.items():
            rolls = isinstance(part, schema.Wheelset)
            centre = (
                (part.position, 0.0, spec.wheel.radius)
                if isinstance(part, schema.Wheelset)
                else tuple(part.centre)
            )
            for flip in _flips(part.mirror):
                gear.wheelsets += [len(gear.bodies)] * rolls
                there = _placed(centre, flip, bogie.position)
                gear.bodies.append(
                    design.Body(naming(own, flip), part.mass, there, np.diag(part.inertia))
                )
        _connect(gear, kind, ("bogie_types", bogie.type), bogie.position, naming)
    gear.wheelsets.sort(key=lambda body: -gear.bodies[body].centre[0])
    return gear


def _flips(mirror: str | None) -> list[Flip]:
    xs, ys = ((1, -1) if axis in (mirror or "") else (1,) for axis in "xy")
    return [(x, y) for x in xs for y in ys]


def _body_name(name: str, cars: list[str], kind: schema.BogieType, body: str, flip: Flip) -> str:
    """A mirrored connection joins the copies on its own side. So does `car` on a Jacobs bogie."""
    if body == "car":
        return cars[0 if flip[0] > 0 else -1]
    mirror = (kind.wheelsets.get(body) or kind.bodies[body]).mirror or ""
    marks = "".join(
        axis for axis, sign in zip("xy", flip, strict=True) if sign < 0 and axis in mirror
    )
    return f"{name}.{body}" + f" (mirrored in {marks})" * bool(marks)


def _placed(point: design.Point, flip: Flip, ahead: float = 0.0) -> design.Point:
    return ahead + flip[0] * point[0], flip[1] * point[1], point[2]


def _turned(axis: design.Point, flip: Flip) -> design.Point:
    """An axis of rotation changes its sense in a mirror."""
    return tuple(flip[0] * flip[1] * part for part in _placed(axis, flip))


def _connect(
    gear: RunningGear, spec: schema.Connections, key: Key, ahead: float, naming: Naming
) -> None:
    def moved(end: design.Attachment, flip: Flip) -> design.Attachment:
        return design.Attachment(naming(end.body, flip), _placed(end.point, flip, ahead))

    def add(element: design.Element, mirror: str | None, series: float | None = None) -> None:
        given = element.coordinate
        path = (*map(str, key), "elements", element.name) if element.name else ()
        for flip in _flips(mirror):
            axis = (_turned if given.kind == "angle" else _placed)(given.axis, flip)
            copy = design.Coordinate(
                given.kind, moved(given.first, flip), moved(given.second, flip), axis
            )
            name = str(len(gear.elements))
            gear.elements.append(design.Element(name, copy, element.law, path))
            gear.series |= {name: series} if series else {}

    for name, joint in spec.joints.items():
        given = joint_data(name, joint)
        gear.joints += [
            replace(
                given,
                first=moved(given.first, flip),
                second=moved(given.second, flip),
                axis=_turned(given.axis, flip),
                direction=_placed(given.direction, flip),
            )
            for flip in _flips(joint.mirror)
        ]
    for name, item in spec.elements.items():
        element = element_data(name, item)
        first, second = element.coordinate.first.point, element.coordinate.second.point
        if element.coordinate.kind == "distance" and np.allclose(first, second, atol=1e-6):
            cause = "has both ends at one point, so it needs `along` or `about`"
            raise Problem((*key, "elements", name), cause)
        add(element, item.mirror, item.series_stiffness)
    for bushing in spec.bushings.values():
        for element in _bushing(bushing):
            add(element, bushing.mirror)


def _bushing(spec: schema.Bushing) -> Iterator[design.Element]:
    axes: Floats = np.eye(3)
    for kind, springs, dampers in (
        ("travel", spec.stiffness, spec.damping),
        ("angle", spec.angular_stiffness, spec.angular_damping),
    ):
        for axis, stiffness, damping in zip(axes, springs, dampers, strict=True):
            if stiffness or damping:
                coordinate = design.Coordinate(kind, *ends(spec), tuple(axis))
                yield design.Element("", coordinate, ForceLaw(stiffness, damping, damping))
