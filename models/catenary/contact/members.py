"""Makes the tables of a wire run's contacts, uplift stops and droppers."""

import numpy as np

from ...numerics.arrays import Floats
from ..structure import assembly
from ..structure.network import NODE_DOFS, Network, X, Z
from ..structure.wire_run import WireRun, rows_of
from .law import ContactLaw
from .strips import COLUMNS, OUT_OF_REACH, Contacts, Strip
from .unilateral import RigidDroppers, Unilaterals

# An uplift stop gives a millimetre to a kilonewton.
_STOP_STIFFNESS = 1e6


def make_contacts(
    run: WireRun,
    masts: Floats,
    law: ContactLaw,
    strips: tuple[Strip, ...],
    transition: float | None,
) -> Contacts:
    """`masts` are the line's running ones. Twin wires share the law's stiffness and damping."""
    wires, network, count = run.contact_wires, run.network, len(strips)
    nodes = run.chains()
    stops = np.cumsum([0, *map(len, nodes)])
    # Only at the line's own ends does a run hand over to a rigid wire.
    levels, transitions = np.full((len(wires), 2), OUT_OF_REACH), np.full((len(wires), 2), 1e-9)
    extents = np.column_stack([stops[:-1], stops[1:] - 1])
    for end in 0, -1:
        there = np.flatnonzero((run.supports.x == masts[end]) & run.supports.in_running)
        if len(there) and not run.is_branch:
            clamps = run.at_masts()[there[0]]
            levels[:, end] = network.coordinates[clamps, Z]
            transitions[:, end] = transition or min(np.diff(masts)[end], np.ptp(masts) / 2)
            # Beyond, the wire may still rise to an anchor, but strips have left it.
            extents[:, end] = np.flatnonzero(np.isin(np.concatenate(nodes), clamps))
    lengths = [np.append(network.cables.length[wire.elements], 0.0) for wire in wires]
    return Contacts(
        np.concatenate(nodes),
        network.coordinates[np.concatenate(nodes), X],
        np.concatenate(lengths),
        network.coordinates,
        extents.repeat(count, axis=0),
        levels.repeat(count, axis=0),
        transitions.repeat(count, axis=0),
        law.samples(float(np.median(lengths[0][:-1]))),
        float(law.stiffness / len(wires)),
        float(law.exponent),
        float(law.damping / len(wires)),
        float(law.hysteresis),
        float(law.least_impact_speed),
        float(law.friction),
        np.array([strip.spatial for strip in strips] * len(wires), dtype=bool),
        np.array([strip.length / 2 for strip in strips] * len(wires), dtype=float),
        np.zeros((count * len(wires), COLUMNS)),
    )


def make_members(network: Network, run: WireRun, strips: int, samples: int) -> Unilaterals:
    """The strips' contacts, still to be placed, then the uplift stops, and then the droppers."""
    bars, droppers = network.bars, network.bars.slackens
    stops = rows_of(run.arms, run.arms.stops < np.inf)
    stiffness, count = bars.stiffness[droppers], len(stops.bars)
    shortening = -assembly.bar_geometry(network)[1][droppers]
    unplaced, points, total = np.zeros(strips), strips * samples, strips + count + len(stiffness)
    pressing = np.zeros((points + count, 2, NODE_DOFS))
    pressing[points:, 0, Z] = -1.0
    pairs = np.zeros((points, 2)), bars.nodes[stops.bars], bars.nodes[droppers]
    stretch = assembly.bar_preloads(network)[droppers] / stiffness
    rigid = np.maximum(stretch, 0.0)[: len(stretch) * run.has_rigid_droppers]
    return Unilaterals(
        contacts=strips,
        starts=np.cumsum([0] + [samples] * strips + [1] * (total - strips)),
        pairs=np.vstack(pairs).astype(np.uint32),
        load=np.concatenate([pressing, shortening]),
        sign=np.concatenate([np.ones(strips + count), -np.ones(len(stiffness))]),
        compliance=np.concatenate([unplaced, np.full(count, 1 / _STOP_STIFFNESS), 1.0 / stiffness]),
        offset=np.concatenate([unplaced, stops.stops, stretch]),
        curves=np.zeros((total, 4)),
        force=np.zeros(total),
        rigid=RigidDroppers(rigid, *(np.zeros(len(rigid)) for _ in RigidDroppers._fields[1:])),
    )


def hanging_loads(network: Network) -> Floats:
    """A dropper that is slack at rest has a member's force even then, which these balance."""
    pushes = assembly.bar_tensions(network) - assembly.bar_preloads(network)
    loads = np.zeros_like(network.coordinates)
    np.add.at(loads, network.bars.nodes, pushes[:, None, None] * assembly.bar_geometry(network)[1])
    return loads
