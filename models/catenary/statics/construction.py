"""Erects a line. Shape finding holds the wires at the masts; fittings then take those forces."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...constants import GRAVITY
from ...errors import DesignError
from ...numerics.arrays import Indices
from ..contact.track_frame import lay_track
from ..design.sections import cut_sections
from ..design.specification import Defects, LineDesign, SteadyArm, Support
from ..structure import assembly
from ..structure.line import Line
from ..structure.network import Network, Springs, X, Z
from .builder import NetworkBuilder
from .defects import as_built, misplaced
from .design_checks import check_droppers, check_tensions
from .shape_finding import NoShapeError, find_shape
from .stringing import Strung, string_section

_LEAST_PULL = 1e-6


def build_line(design: LineDesign) -> Line:
    flawless = replace(design, defects=Defects(), temperature_change=0.0)
    line = _as_designed(flawless)
    cut_lengths, errors = line.dropper_lengths, design.defects.installation
    if errors and errors.dropper_spacing:
        # The droppers are cut for their true places, and clamped beside them (Paper D, 4.2).
        line = _as_designed(replace(flawless, spans=misplaced(design.spans, errors)))
    line = as_built(design, line, cut_lengths)
    if not design.droppers.inertia:
        line = replace(line, network=_with_droppers_as_weights(design, line.network))
    return replace(line, track=lay_track(design, line))


# A study's trials often share their design.
@lru_cache(2)
def _as_designed(design: LineDesign) -> Line:
    builder = NetworkBuilder()
    strung = [string_section(builder, design, section) for section in cut_sections(design)]
    try:
        network = find_shape(*builder.finish())
    except NoShapeError as error:
        span = max(design.mast_x.searchsorted(error.x), 1)
        raise DesignError(
            "",
            f"has no shape with the tensions and heights of span {span}: check them, and the "
            "masses and stiffnesses",
        ) from None
    line = _labelled(design, network, strung)
    check_droppers(design, line)
    check_tensions(design, line)
    return replace(line, network=_with_fittings(design, line, strung))


def _labelled(design: LineDesign, network: Network, strung: list[Strung]) -> Line:
    spans = np.concatenate([part.dropper_spans for part in strung])
    order, numbers = np.argsort(spans, kind="stable"), np.zeros_like(spans)
    numbers[order] = np.arange(len(spans)) - np.searchsorted(spans[order], spans[order])
    inner = np.vstack([part.at_masts[1:-1] for part in strung])
    return Line(
        network,
        tuple(wire for part in strung for wire in part.wires),
        design.mast_x,
        inner,
        np.concatenate([part.arms for part in strung]),
        np.concatenate([part.stitches for part in strung]),
        np.column_stack([spans, numbers]),
    )


def _with_fittings(design: LineDesign, line: Line, strung: list[Strung]) -> Network:
    network, droppers = line.network, design.droppers
    bars, stiffness = network.bars, network.bars.stiffness.copy()
    # EA over the unstretched length, which is length / (1 + tension / EA).
    stiffness[bars.slackens] = (
        droppers.stiffness
        or (((droppers.axial_stiffness or 0.0) + bars.tension) / bars.length)[bars.slackens]
    )
    if design.stitch:
        rigidity = design.stitch.wire.axial_stiffness
        stiffness[line.stitches] = ((rigidity + bars.tension) / bars.length)[line.stitches]
    network = replace(network, bars=replace(bars, stiffness=stiffness))
    network = _with_steady_arms(network, line.arms, design.steady_arm, bool(design.messenger))
    if design.support is not None:
        network = _with_elastic_supports(network, line.support_nodes, design.support)
    for part in strung:
        middle = part.at_masts[part.section.anchor]
        if not design.fixed_ends:
            network = _with_tensioners(network, part.at_masts[[0, -1]].ravel())
        network = _with_midpoint_anchor(network, middle[1:2] if design.fixed_ends else middle)
    return network


def _with_droppers_as_weights(design: LineDesign, network: Network) -> Network:
    bars, clamps = network.bars, design.droppers
    hung, loads, masses = bars.slackens, network.loads.copy(), network.point_masses.copy()
    ends = np.tile([clamps.contact_clamp, clamps.messenger_clamp], (hung.sum(), 1))
    np.subtract.at(masses, bars.nodes[hung], ends)
    weights = GRAVITY * (ends + (bars.mass * bars.length / 2)[hung, None])
    np.subtract.at(loads[:, Z], bars.nodes[hung], weights)
    bars = replace(bars, mass=np.where(hung, 0.0, bars.mass))
    return replace(network, loads=loads, point_masses=masses, bars=bars)


def _with_steady_arms(network: Network, arms: Indices, design: SteadyArm, carries: bool) -> Network:
    """Turn each arm along the force that held the wire, and let go of the wire.

    A trolley wire hangs from its supports, so that its arm never `carries`.
    """
    bars = network.bars
    clamps, pivots = bars.nodes[arms].T
    taken = network.fixed[clamps, :3] & [False, True, carries]
    pull = assembly.out_of_balance(network)[clamps, :3] * taken
    force = np.linalg.norm(pull, axis=1)
    pulling = force > _LEAST_PULL
    coordinates, fixed = network.coordinates.copy(), network.fixed.copy()
    coordinates[pivots, Z] = coordinates[clamps, Z]
    reach = design.length * pull[pulling] / force[pulling, None]
    coordinates[pivots[pulling], :3] = coordinates[clamps[pulling], :3] + reach
    fixed[clamps, :3] &= ~taken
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
