"""A multibody pantograph: a mechanism with an actuator, collector strips and aerodynamic points."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..errors import DesignError
from ..force_laws import ForceLaw
from ..multibody.design import Attachment, Coordinate, Element, Mechanism
from ..multibody.packing import TableBuilder
from ..multibody.soundness import check_connected, check_stable
from ..multibody.system import MultibodySystem
from ..numerics.arrays import Floats, Indices
from .interface import Z
from .trim import ACTUATOR, TRIAL_FORCE, Trim, find_trim, hold_at, make_trim

_STRIP_SAMPLES = 25
_RAISING_STEP = 0.1
_TRIAL_RISE = 1e-3


@dataclass(frozen=True)
class CollectorStrip:
    """A collector strip, which runs along y through its centre."""

    centre: Attachment
    length: float


@dataclass(frozen=True)
class ArticulatedPantograph:
    """The data of a multibody pantograph. `height` is the wire's nominal height above the base."""

    mechanism: Mechanism
    actuator: Coordinate
    strips: tuple[CollectorStrip, ...]
    parts: tuple[Attachment, ...]
    height: float


class Fittings(NamedTuple):
    """The markers that the pantograph's loads and readings use.

    touching: for each strip, a marker that slides along it to be under the wire.
    sample_points, sample_shapes: its position and modal shapes at even steps along the strip.
    """

    centres: Indices
    touching: Indices
    parts: Indices
    half_lengths: Floats
    sample_points: Floats
    sample_shapes: Floats


def assemble(pantograph: ArticulatedPantograph) -> tuple[MultibodySystem, Fittings, Trim]:
    """Close the loops, and raise the head until it floats at the wire's nominal height."""
    mechanism = pantograph.mechanism
    check_connected(mechanism)
    drive = Element("actuator", pantograph.actuator, ForceLaw())
    mechanism = replace(mechanism, elements=(drive, *mechanism.elements))
    try:
        builder = TableBuilder(mechanism)
    except DesignError as error:
        raise DesignError(
            error.field.replace("elements.actuator", "actuator"), error.cause
        ) from None
    centres, touching = (
        np.array(
            [builder.marker(s.centre, f"strips[{i}]") for i, s in enumerate(pantograph.strips)]
        )
        for _ in range(2)
    )
    parts = [builder.marker(p, f"bodies.{p.body}.aerodynamics") for p in pantograph.parts]
    system = MultibodySystem(builder)
    trim = make_trim(system.motion, centres)
    _raise(pantograph, system, trim)
    _check_stops(pantograph, trim)
    check_stable(mechanism, system, centres)
    half_lengths = np.array([strip.length / 2 for strip in pantograph.strips])
    markers = centres, touching, np.array(parts, dtype=np.int64)
    return system, Fittings(*markers, half_lengths, *_strip_samples(pantograph)), trim


def _raise(pantograph: ArticulatedPantograph, system: MultibodySystem, trim: Trim) -> None:
    start, head = system.work.markers[trim.centres, Z].mean(), pantograph.strips[0].centre.body
    stages = int(np.ceil(abs(pantograph.height - start) / _RAISING_STEP))
    reached = None
    for height in np.linspace(start, pantograph.height, stages + 1):
        if not hold_at(trim, height, 0.0):
            if reached is None:
                raise DesignError(
                    "actuator",
                    f"cannot hold the body {head} up: it does not move that body, or the body "
                    f"{_least_held(pantograph, system)} is free to fall or tip, "
                    "or a joint's axis locks the mechanism",
                )
            raise DesignError(
                "height",
                f"is {pantograph.height:g} m, but the body {head} cannot reach it: the mechanism "
                f"gets as far as {reached:.2f} m, and then parts at the joint "
                + system.loosest_joint(),
            )
        reached = height
    if not find_trim(trim, pantograph.height):
        raise DesignError("actuator", f"cannot hold the body {head} against the wire")


def _check_stops(pantograph: ArticulatedPantograph, trim: Trim) -> None:
    """A head may lean on a stop of its own suspension, but none may resist its rise."""
    elements, extensions = pantograph.mechanism.elements, []
    for height in pantograph.height - _TRIAL_RISE, pantograph.height:
        hold_at(trim, height, 0.0)
        extensions.append(trim.motion.work.values[ACTUATOR + 1 : len(elements) + 1].copy())
    for element, before, now in zip(elements, *extensions, strict=True):
        stops = element.law.stops
        push = stops.stiffness * (now - np.clip(now, stops.lowest, stops.highest))
        if abs(push * (now - before)) > TRIAL_FORCE * _TRIAL_RISE:
            raise DesignError(
                f"elements.{element.name}.stops",
                f"keep the body {pantograph.strips[0].centre.body} from the wire's height of "
                f"{pantograph.height:g} m, which takes a travel of {now:.3g}",
            )


def _least_held(pantograph: ArticulatedPantograph, system: MultibodySystem) -> str:
    still, bodies = np.zeros(system.size), pantograph.mechanism.bodies
    misses = np.nan_to_num(system.evaluate(still, still, system.unknowns)[: 6 * len(bodies)])
    return bodies[int(np.abs(misses).argmax()) // 6].name


def _strip_samples(pantograph: ArticulatedPantograph) -> tuple[Floats, Floats]:
    builder = TableBuilder(replace(pantograph.mechanism, joints=(), elements=()))
    for index, strip in enumerate(pantograph.strips):
        for y in np.linspace(-strip.length / 2, strip.length / 2, _STRIP_SAMPLES):
            point = tuple(np.add(strip.centre.point, (0.0, y, 0.0)))
            builder.marker(Attachment(strip.centre.body, point), f"strips[{index}]")
    tables, shape = builder.finish(), (len(pantograph.strips), _STRIP_SAMPLES)
    points, shapes = tables.marker_points, tables.marker_shapes
    return points.reshape(*shape, 3), shapes.reshape(*shape, *shapes.shape[1:])
