"""A multibody pantograph: a mechanism with an actuator, collector strips and aerodynamic points."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..constants import GRAVITY
from ..errors import DesignError
from ..force_laws import ForceLaw
from ..multibody import equations
from ..multibody.design import Attachment, Coordinate, Element, Mechanism
from ..multibody.packing import TableBuilder
from ..multibody.soundness import check_connected, check_stable
from ..multibody.system import MultibodySystem
from ..numerics.arrays import Floats, Indices

_STRIP_SAMPLES = 25
_RAISING_STEP = 0.1
_TRIAL_FORCE, _TRIAL_RISE = 1.0, 1e-3


@dataclass(frozen=True)
class CollectorStrip:
    """It runs along y, through its centre."""

    centre: Attachment
    length: float


@dataclass(frozen=True)
class ArticulatedPantograph:
    """`height` is the wire's nominal height above the base."""

    mechanism: Mechanism
    actuator: Coordinate
    strips: tuple[CollectorStrip, ...]
    parts: tuple[Attachment, ...]
    height: float


class Fittings(NamedTuple):
    """The markers that the pantograph's loads and readings use. The actuator is element 0.

    touching: for each strip, a marker that slides along it to be under the wire.
    samples: its position and modal shapes at even steps along the strip.
    nominal: the positions of all markers at the nominal height.
    effort: the actuator's effort that carries the weight there, and that per newton of uplift.
    weight: the force and moment on the base there.
    """

    centres: Indices
    touching: Indices
    parts: Indices
    half_lengths: Floats
    sample_points: Floats
    sample_shapes: Floats
    nominal: Floats
    effort: Floats
    weight: Floats


def assemble(pantograph: ArticulatedPantograph) -> tuple[MultibodySystem, Fittings]:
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
    system.work.field[equations.GRAVITY + 2] = -GRAVITY
    effort = _raise(pantograph, system, centres)
    _check_stops(pantograph, system, centres)
    check_stable(mechanism, system, centres)
    on_base = system.work.markers[system.tables.marker_bodies == len(mechanism.bodies)]
    forces = on_base[:, equations.FORCE : equations.MOMENT]
    moments = on_base[:, equations.MOMENT :] + np.cross(on_base[:, :3], forces)
    return system, Fittings(
        centres,
        touching,
        np.array(parts, dtype=np.int64),
        np.array([strip.length / 2 for strip in pantograph.strips]),
        *_strip_samples(pantograph),
        nominal=system.work.markers[:, :3].copy(),
        effort=effort,
        weight=np.concatenate([forces.sum(axis=0), moments.sum(axis=0)]),
    )


def hold_at(system: MultibodySystem, centres: Indices, height: float, force: float) -> float | None:
    """The actuator's effort that holds the strips at `height` under a downward `force`."""
    work = system.work
    work.applied[centres, 2] = -force / len(centres)
    effort = work.efforts[:1].copy()

    def miss(_: Floats) -> Floats:
        return work.markers[centres, 2].mean(keepdims=True) - height

    def set_effort(guess: Floats) -> None:
        work.efforts[0] = guess[0]

    return float(effort[0]) if system.settle(effort, set_effort, miss) else None


def _raise(pantograph: ArticulatedPantograph, system: MultibodySystem, centres: Indices) -> Floats:
    start, head = system.work.markers[centres, 2].mean(), pantograph.strips[0].centre.body
    stages = int(np.ceil(abs(pantograph.height - start) / _RAISING_STEP))
    reached = None
    for height in np.linspace(start, pantograph.height, stages + 1):
        if hold_at(system, centres, height, 0.0) is None:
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
    loaded, floating = (hold_at(system, centres, pantograph.height, f) for f in (_TRIAL_FORCE, 0.0))
    if loaded is None or floating is None or abs(loaded - floating) < 1e-9:
        raise DesignError("actuator", f"cannot hold the body {head} against the wire")
    return np.array([floating, (loaded - floating) / _TRIAL_FORCE])


def _check_stops(
    pantograph: ArticulatedPantograph, system: MultibodySystem, centres: Indices
) -> None:
    """A head may lean on a stop of its own suspension, but none may resist its rise."""
    elements, extensions = pantograph.mechanism.elements, []
    for height in pantograph.height - _TRIAL_RISE, pantograph.height:
        hold_at(system, centres, height, 0.0)
        extensions.append(system.work.values[1 : len(elements) + 1].copy())
    for element, before, now in zip(elements, *extensions, strict=True):
        stops = element.law.stops
        push = stops.stiffness * (now - np.clip(now, stops.lowest, stops.highest))
        if abs(push * (now - before)) > _TRIAL_FORCE * _TRIAL_RISE:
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
