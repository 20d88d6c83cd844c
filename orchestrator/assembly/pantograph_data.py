"""The input data of a pantograph model of any kind, from its section of a scenario."""

import json
from pathlib import Path

import numpy as np

from ...models.errors import DesignError, ModelError
from ...models.force_laws import ForceLaw
from ...models.multibody import design
from ...models.pantograph import lumped
from ...models.pantograph.articulated import ArticulatedPantograph, CollectorStrip
from ...models.pantograph.kinds import Pantograph, apparent_masses
from ...models.pantograph.scripted import ScriptedPantograph
from ..scenario.origin import Problem, parse_key, within
from ..scenario.schema import multibody
from ..scenario.schema.pantograph import Lumped, Scripted
from ..scenario.text import read_text
from .body_data import body_data
from .mechanism_data import coordinate_data, element_data, force_law, joint_data

_LONGEST_SCRIPT = 10_000_000


def pantograph_data(spec: Lumped | multibody.Multibody | Scripted) -> Pantograph:
    """Assembles a mechanism and tries out a class, so that their faults are found before a run."""
    strips, parts = len(spec.strip_positions), len(spec.part_areas)
    if isinstance(spec, Lumped):
        return Pantograph(strips, len(spec.masses), lumped=_lumped(spec))
    try:
        if isinstance(spec, Scripted):
            data = Pantograph(strips, parts, scripted=_scripted(spec))
        else:
            data = Pantograph(strips, parts, articulated=_articulated(spec))
        apparent_masses(data, data.dynamics())
    except DesignError as error:
        raise Problem(parse_key(error.field), error.cause) from None
    except ModelError as error:
        raise Problem(
            "class" if isinstance(spec, Scripted) else "", f"cannot be used: {error}"
        ) from None
    return data


def _lumped(spec: Lumped) -> lumped.LumpedPantograph:
    count, flexible = len(spec.masses), spec.strip_flexibility
    links = map(
        force_law,
        spec.springs,
        spec.dampers,
        spec.friction or [0.0] * count,
        spec.stops or [None] * count,
    )
    flexibility = None
    if flexible:
        law = ForceLaw(flexible.stiffness, flexible.damping, flexible.damping)
        flexibility = lumped.StripFlexibility(flexible.mass, law)
    roll = lumped.Roll(**spec.roll.model_dump()) if spec.roll else None
    start = np.array([spec.start.heights, spec.start.velocities]) if spec.start else None
    return lumped.LumpedPantograph(
        tuple(spec.masses), tuple(links), spec.strips.count, roll, flexibility, start
    )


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
