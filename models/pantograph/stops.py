"""Finds the end stops on which a pantograph rests while it presses on the wire."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from ..force_laws import Stops
from ..numerics.arrays import Floats
from ..numerics.core import Runner
from . import interface as port
from .articulated_dynamics import ArticulatedDynamics
from .kinds import Pantograph
from .lumped import LumpedPantograph
from .lumped_dynamics import LumpedDynamics

_PASSES = 20
_FORCE_TOLERANCE = 0.05
# A stop that only touches, in newtons or newton metres, changes nothing.
_LEAST_PUSH = 1.0


@dataclass(frozen=True)
class Pressing:
    """The force on all the strips, and the limit of each stop that bears a part of it.

    A lumped model's stops go by their place in the chain, and a mechanism's by their element.
    """

    force: float
    limits: dict[int | str, float]


def has_stops(pantograph: Pantograph) -> bool:
    return any(stops.stiffness for _, stops in _stops(pantograph))


def pressing(
    pantograph: Pantograph, uplift: float, air: Floats, height: float, force: float | None = None
) -> Pressing:
    """At rest under a wire at `height`. With `force`, the uplift is changed until it gives that."""
    if pantograph.lumped:
        pantograph = replace(pantograph, lumped=replace(pantograph.lumped, start=None))
    runner = Runner(pantograph.blueprint(tethered=True))
    ports, model = runner.ports, runner.model.dynamics
    ports.drive[port.UPLIFT], ports.air[: len(air)] = uplift, air
    ports.contact[:, port.REST_Z] = height
    for _ in range(_PASSES):
        runner.settle()
        # The tether stands for the wire.
        pressed = port.TETHER * float(ports.head[port.POSITION] - height)
        if force is None or abs(force - pressed) < _FORCE_TOLERANCE:
            break
        ports.drive[port.UPLIFT] += force - pressed
    extensions = cast(LumpedDynamics | ArticulatedDynamics, model).extensions
    limits = {}
    for (name, stops), extension in zip(_stops(pantograph), extensions, strict=False):
        limit = float(np.clip(extension, stops.lowest, stops.highest))
        if stops.stiffness * abs(extension - limit) > _LEAST_PUSH:
            limits[name] = limit
    return Pressing(pressed, limits)


def _stops(pantograph: Pantograph) -> list[tuple[int | str, Stops]]:
    """In the order of the model's extensions."""
    if pantograph.lumped:
        return _of_chain(pantograph.lumped)
    elements = pantograph.articulated.mechanism.elements if pantograph.articulated else ()
    return [(element.name, element.law.stops) for element in elements]


def _of_chain(chain: LumpedPantograph) -> list[tuple[int | str, Stops]]:
    laws = [head.law for head in chain.heads] or [chain.links[0]] * chain.strips
    heads = [(0, law.stops) for law in laws for _ in range(2 if chain.roll else 1)]
    return [*heads, *enumerate((law.stops for law in chain.links[1:]), start=1)]
