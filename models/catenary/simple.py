"""Strings a simple catenary: a contact wire hung from a messenger by droppers."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Indices
from ..constants import GRAVITY
from ..errors import DesignError
from . import assembly
from .builder import NetworkBuilder
from .design import Droppers, LineDesign, SteadyArm, Support
from .line import Line
from .network import Network, Springs, X, Y, Z
from .shape_finding import find_shape
from .span_estimate import SpanEstimate

_SHORTEST_DROPPER = 0.02
_LEAST_PULL = 1e-6
_HOPELESS_PUSH = 50.0


def build_line(design: LineDesign) -> Line:
    """Shape finding holds the wires at the masts; arms and springs then take over those forces."""
    estimate = SpanEstimate(design)
    _check_tensions(design)
    _check_clearance(design, estimate)
    # Far from any shape that can be strung, Newton's method would fail without saying why.
    if estimate.dropper_tensions.min(initial=0.0) < -_HOPELESS_PUSH:
        raise _pushing(design, 0, estimate.dropper_tensions)
    masts = design.span_length * np.arange(design.spans + 1)
    sides = (-1.0) ** np.arange(design.spans + 1)
    in_span = np.array([0.0, *design.droppers.positions])
    joints = np.append(np.add.outer(masts[:-1], in_span), masts[-1])
    at_mast = np.arange(len(joints)) % len(in_span) == 0

    def path(height: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
        return lambda x: np.column_stack(
            [np.interp(x, masts, design.stagger * sides), height(x % design.span_length)]
        )

    builder = NetworkBuilder()
    contact = builder.string_wire(
        design.contact_wire, joints, path(estimate.contact_wire_z), design.element_length
    )
    messenger = builder.string_wire(
        design.messenger, joints, path(estimate.messenger_z), design.element_length
    )
    lower, upper = contact.joints[~at_mast], messenger.joints[~at_mast]
    tensions = np.tile(estimate.dropper_tensions, design.spans)
    droppers = builder.add_droppers(lower, upper, design.droppers.mass, tensions)
    builder.placed[lower, Z] = True
    builder.point_masses[lower] = design.droppers.contact_clamp
    builder.point_masses[upper] = design.droppers.messenger_clamp

    registered, supported = contact.joints[at_mast][1:-1], messenger.joints[at_mast][1:-1]
    outwards = np.outer(sides[1:-1], [0.0, design.steady_arm.length, 0.0])
    pivots = builder.add_pivots(builder.position(registered) + outwards)
    arms = builder.add_bars(registered, pivots, design.steady_arm.mass)
    builder.fixed[registered, Y] = True
    builder.fixed[registered, Z] = not design.steady_arm.level
    builder.fixed[supported, Y : Z + 1] = True

    network = find_shape(*builder.finish())
    _check_droppers_pull(design, network, droppers)
    network = _with_elastic_droppers(network, droppers, design.droppers)
    network = _with_steady_arms(network, arms, design.steady_arm)
    if design.support is not None:
        network = _with_elastic_supports(network, supported, design.support)
    by_mast = np.column_stack([contact.joints[at_mast], messenger.joints[at_mast]])
    if design.fixed_ends:
        network = _with_midpoint_anchor(network, by_mast[design.spans // 2, 1:])
    else:
        network = _with_tensioners(network, by_mast[[0, -1]].ravel())
        network = _with_midpoint_anchor(network, by_mast[design.spans // 2])
    return Line(network, (contact.elements, messenger.elements), masts, registered)


def _check_tensions(design: LineDesign) -> None:
    for name, wire in ("contact_wire", design.contact_wire), ("messenger", design.messenger):
        weight = GRAVITY * wire.mass * design.span_length
        if wire.tension < weight:
            cause = f"is {wire.tension:g} N, less than the {weight:.0f} N that a span of it weighs"
            raise DesignError(f"{name}.tension", cause)


def _check_clearance(design: LineDesign, estimate: SpanEstimate) -> None:
    x = np.array([*design.droppers.positions, design.span_length / 2])
    clearance = estimate.messenger_z(x) - estimate.contact_wire_z(x)
    if clearance.min() < _SHORTEST_DROPPER:
        needed = design.encumbrance - clearance.min() + _SHORTEST_DROPPER
        raise DesignError(
            "encumbrance",
            f"is {design.encumbrance:g} m, but the messenger would sag onto the contact wire: "
            f"at its tension it needs at least {needed:.2f} m",
        )


def _check_droppers_pull(design: LineDesign, network: Network, droppers: Indices) -> None:
    bars = network.bars
    at_foot = (bars.tension - GRAVITY * bars.mass * bars.length / 2)[droppers]
    if at_foot.min(initial=1.0) <= 0.0:
        by_span = at_foot.reshape(design.spans, -1)
        span = int(by_span.min(axis=1).argmin())
        raise _pushing(design, span, by_span[span])


def _pushing(design: LineDesign, span: int, tensions: Floats) -> DesignError:
    index = int(tensions.argmin())
    return DesignError(
        "droppers.sag",
        f"cannot be met: dropper {index + 1} of span {span + 1}, at "
        f"{design.droppers.positions[index]:g} m, would have to push with {-tensions[index]:.1f} N "
        "to keep the wire that low beside its neighbours, and droppers only pull. Even the sag out",
    )


def _with_elastic_droppers(network: Network, droppers: Indices, design: Droppers) -> Network:
    bars, stiffness = network.bars, network.bars.stiffness.copy()
    if design.axial_stiffness is None:
        stiffness[droppers] = design.stiffness
    else:
        # EA over the unstretched length, which is length / (1 + tension / EA).
        stiffness[droppers] = ((design.axial_stiffness + bars.tension) / bars.length)[droppers]
    return replace(network, bars=replace(bars, stiffness=stiffness))


def _with_steady_arms(network: Network, arms: Indices, design: SteadyArm) -> Network:
    """Turn each arm along the force that held the wire, and let go of the wire."""
    bars = network.bars
    clamps, pivots = bars.nodes[arms].T
    pull = assembly.out_of_balance(network)[clamps, :3] * network.fixed[clamps, :3]
    force = np.linalg.norm(pull, axis=1)
    pulling = force > _LEAST_PULL
    coordinates, fixed = network.coordinates.copy(), network.fixed.copy()
    coordinates[pivots, Z] = coordinates[clamps, Z]
    reach = design.length * pull[pulling] / force[pulling, None]
    coordinates[pivots[pulling], :3] = coordinates[clamps[pulling], :3] + reach
    fixed[clamps] = False
    tension, stiffness = bars.tension.copy(), bars.stiffness.copy()
    tension[arms] = force
    stiffness[arms] = design.axial_stiffness / design.length
    bars = replace(bars, tension=tension, stiffness=stiffness)
    return replace(network, coordinates=coordinates, fixed=fixed, bars=bars)


def _with_elastic_supports(network: Network, nodes: Indices, design: Support) -> Network:
    """Swap each rigid support for a vertical spring that is preloaded with its force."""
    anchor, fixed = network.coordinates[nodes, :3], network.fixed.copy()
    anchor[:, Z] += assembly.out_of_balance(network)[nodes, Z] / design.stiffness
    fixed[nodes, Z] = False
    vertical = np.tile([0.0, 0.0, 1.0], (len(nodes), 1))
    springs = Springs(nodes, anchor, design.stiffness * vertical, design.damping * vertical)
    return replace(network, fixed=fixed, springs=springs)


def _with_tensioners(network: Network, ends: Indices) -> Network:
    """Let the wires' ends slide along the track under the force that held them."""
    loads, fixed = network.loads.copy(), network.fixed.copy()
    loads[ends, X] += assembly.out_of_balance(network)[ends, X]
    fixed[ends, X] = False
    return replace(network, loads=loads, fixed=fixed)


def _with_midpoint_anchor(network: Network, nodes: Indices) -> Network:
    fixed = network.fixed.copy()
    fixed[nodes, X] = True
    return replace(network, fixed=fixed)
