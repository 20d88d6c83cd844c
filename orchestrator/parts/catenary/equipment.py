"""The equipment of a wire run, from its keys in a scenario."""

import math

from ....models.catenary.design import equipment as design
from ....models.numerics.hht import Damping
from ...scenario.origin import Problem
from ...scenario.schema import equipment as keys
from ...scenario.schema.catenary import Catenary

# The steepest that an arm stands unless it is told to. Beyond, it soon becomes a hard spot.
STEEPEST_ARM = math.radians(35)
# For stringing the line, and in the matrix. In motion a constraint holds the dropper's length.
_RIGID_DROPPER = 1e8


def equipment_design(line: Catenary, spec: keys.Equipment, name: str) -> design.Equipment:
    """`name` is empty for the line's own."""

    def wire(given: keys.Wire) -> design.Wire:
        bending = given.EI * line.small_terms.bending
        return design.Wire(
            given.tension, given.mass, given.EA, bending, given.expansion, given.width
        )

    if spec.conductor_rail and line.ends == "fixed":
        raise Problem("ends", "is fixed, but a conductor rail slides in its supports")
    if spec.conductor_rail and not line.small_terms.bending:
        raise Problem("small_terms.bending", "is false, but a conductor rail has only its bending")
    stitch, auxiliary, twins = spec.stitch, spec.auxiliary, spec.contact_wire
    damping = spec.damping if isinstance(spec, keys.NamedEquipment) else None
    return design.Equipment(
        contact_wire=wire(spec.conductors[0]),
        messenger=wire(spec.messenger) if spec.messenger else None,
        droppers=_droppers(spec.droppers) if spec.droppers else design.Droppers(),
        steady_arm=None if spec.conductor_rail else _steady_arm(spec.steady_arm),
        stitch=design.Stitch(wire(stitch), stitch.length) if stitch else None,
        auxiliary=design.Auxiliary(wire(auxiliary), auxiliary.height) if auxiliary else None,
        support=design.Support(**spec.support.model_dump()) if spec.support else None,
        count=twins.count if twins else 1,
        spacing=twins.spacing if twins else 0.0,
        damping=Damping(damping.alpha, damping.beta) if damping else None,
        name=name,
    )


def _steady_arm(spec: keys.SteadyArm) -> design.SteadyArm:
    angle = 0.0 if spec.level else spec.angle
    steepest = math.pi / 2 if spec.level is False else STEEPEST_ARM
    return design.SteadyArm(spec.length, spec.mass, spec.EA, angle, steepest, spec.stop or math.inf)


def _droppers(spec: keys.Droppers) -> design.Droppers:
    stiffness = _RIGID_DROPPER if spec.rigid else spec.stiffness
    clamps = spec.contact_clamp, spec.messenger_clamp
    return design.Droppers(spec.EA, stiffness, spec.mass, *clamps, spec.inertia, bool(spec.rigid))
