"""The input data of a pantograph model of any kind, from its section of a scenario."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from ....models.errors import DesignError, ModelError
from ....models.force_laws import ForceLaw
from ....models.multibody import design
from ....models.numerics.core import Runner
from ....models.pantograph import lumped
from ....models.pantograph.articulated import ArticulatedPantograph, CollectorStrip
from ....models.pantograph.kinds import Pantograph
from ....models.pantograph.scripted import ScriptedPantograph
from ...scenario.origin import Problem, parse_key, within
from ...scenario.schema import multibody
from ...scenario.schema.pantograph import Lumped, Scripted
from ...scenario.text import read_text
from ..mechanism import coordinate_data, element_data, force_law, joint_data
from .body import body_data

_LONGEST_SCRIPT = 10_000_000


def pantograph_data(spec: Lumped | multibody.Multibody | Scripted) -> Pantograph:
    """Assembles a mechanism and tries out a class, so that their faults are found before a run."""
    strips, parts = len(spec.strip_positions), len(spec.part_areas)
    if isinstance(spec, Lumped):
        chain = _lumped(spec)
        return Pantograph(strips, len(chain.masses) + len(chain.heads), lumped=chain)
    try:
        if isinstance(spec, Scripted):
            data = Pantograph(strips, parts, scripted=_scripted(spec))
        else:
            data = Pantograph(strips, parts, articulated=_articulated(spec))
        Runner(data.blueprint()).settle()
    except DesignError as error:
        raise Problem(parse_key(error.field), error.cause) from None
    except ModelError as error:
        raise Problem(
            "class" if isinstance(spec, Scripted) else "", f"cannot be used: {error}"
        ) from None
    return data


def _lumped(spec: Lumped) -> lumped.LumpedPantograph:
    count, flexible = len(spec.masses), spec.strip_flexibility
    columns: list[list[Any]] = [
        spec.masses,
        spec.springs,
        spec.dampers,
        spec.friction or [0.0] * count,
        spec.stops or [None] * count,
    ]
    levels = [(mass, laws) for mass, *laws in zip(*columns, strict=True)]
    heads: tuple[lumped.Head, ...] = ()
    if spec.strips_differ:
        by_strip = zip(
            *(_by_strip(values[0], spec.strips.count) for values in columns), strict=True
        )
        heads = tuple(lumped.Head(mass, force_law(*laws)) for mass, *laws in by_strip)
        levels[0] = sum(head.mass for head in heads), [0.0, 0.0, 0.0, None]
    masses, links = [mass for mass, _ in levels], [force_law(*laws) for _, laws in levels]
    flexibility = None
    if flexible:
        law = ForceLaw(flexible.stiffness, flexible.damping, flexible.damping)
        flexibility = lumped.StripFlexibility(flexible.mass, law)
    roll = lumped.Roll(**spec.roll.model_dump()) if spec.roll else None
    start = np.array([spec.start.heights, spec.start.velocities]) if spec.start else None
    return lumped.LumpedPantograph(
        tuple(masses), tuple(links), spec.strips.count, roll, flexibility, start, heads
    )


def _by_strip(value: Any, count: int) -> list[Any]:
    """A value for the whole head divides equally. Its stops keep their travel."""
    if isinstance(value, list):
        return value
    if not isinstance(value, dict):
        return [value and value / count] * count
    if "table" in value:
        return [
            {"table": [[extension, pull / count] for extension, pull in value["table"]]}
        ] * count
    return [{key: x if key in ("min", "max") else x / count for key, x in value.items()}] * count


def _scripted(spec: Scripted) -> ScriptedPantograph:
    file, _, name = spec.reference.rpartition(":")
    source = read_text(Path(file), _LONGEST_SCRIPT)
    return ScriptedPantograph(Path(file).name, source, name, json.dumps(spec.parameters))


def _articulated(spec: multibody.Multibody) -> ArticulatedPantograph:
    bodies = []
    for name, body in spec.bodies.items():
        with within("bodies", name):
            bodies.append(body_data(name, body))
    joints = tuple(joint_data(name, joint) for name, joint in spec.joints.items())
    elements = tuple(element_data(name, element) for name, element in spec.elements.items())
    strips = tuple(
        CollectorStrip(design.Attachment(strip.body, tuple(strip.centre)), strip.length)
        for strip in spec.strips
    )
    parts = tuple(
        design.Attachment(body.name, tuple(air.point or body.centre))
        for body in bodies
        for air in spec.bodies[body.name].aerodynamics
    )
    height = spec.height or sum(strip.centre[2] for strip in spec.strips) / len(strips)
    mechanism = design.Mechanism(tuple(bodies), joints, elements)
    return ArticulatedPantograph(mechanism, coordinate_data(spec.actuator), strips, parts, height)
