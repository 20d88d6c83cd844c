"""The line as it stands: cut droppers, faults, ice, wear and temperature, on top of its design."""

from collections.abc import Iterable
from dataclasses import fields, replace

import numpy as np

from ...errors import DesignError
from ...numerics.arrays import Flags, Floats
from ..design.specification import Defects, Installation, LineDesign, Span, Stretch
from ..structure import assembly
from ..structure.line import Line
from ..structure.network import Bars, Cables, Network, X, Y, Z
from .equilibrium import rebalance
from .shape_finding import LostTensionError, NoShapeError

_SHORTEST_DROPPER = 0.01


def misplaced(spans: tuple[Span, ...], errors: Installation) -> tuple[Span, ...]:
    counts = [len(span.droppers) for span in spans]
    shifts = np.split(errors.errors("dropper_spacing", sum(counts)), np.cumsum(counts))
    moved = [np.add(span.droppers, shift) for span, shift in zip(spans, shifts, strict=False)]
    for number, (span, x) in enumerate(zip(spans, moved, strict=True), start=1):
        if np.diff([0.0, *x, span.length]).min() < _SHORTEST_DROPPER:
            raise DesignError(
                "defects.installation.dropper_spacing",
                f"moves a dropper of span {number} onto its neighbour or a mast",
            )
    return tuple(replace(s, droppers=tuple(x.tolist())) for s, x in zip(spans, moved, strict=True))


def as_built(design: LineDesign, line: Line, cut_lengths: Floats) -> Line:
    causes = {
        "defects": replace(design.defects, profile=None) != Defects(),
        "temperature_change": design.temperature_change != 0.0,
        "droppers.lengths": any(span.dropper_lengths for span in design.spans),
    }
    if not any(causes.values()):
        return line
    errors = _length_errors(design, line, cut_lengths)
    line, errors = _without_droppers(design, line, np.isnan(errors)), errors[~np.isnan(errors)]
    try:
        network = rebalance(lambda share: _changed(design, line, errors, share))
        if design.fixed_ends and any(span.curvature for span in design.spans):
            network = _with_pull_of_new_tensions(line, network)
    except NoShapeError as error:
        span = max(line.masts.searchsorted(error.x), 1)
        cause = f"span {span} finds no rest"
        if isinstance(error, LostTensionError):
            cause = f"a wire of span {span} would lose all its tension, and be compressed"
        raise DesignError(max(causes, key=causes.__getitem__), f"cannot be met: {cause}") from None
    return replace(line, network=network)


def _length_errors(design: LineDesign, line: Line, cut_lengths: Floats) -> Floats:
    """By dropper, and NaN for one that is missing."""
    designed, labels = line.dropper_lengths, line.dropper_labels
    lengths = cut_lengths.copy()
    for number, span in enumerate(design.spans):
        if span.dropper_lengths:
            lengths[np.flatnonzero(labels[:, 0] == number)[: len(span.droppers)]] = (
                span.dropper_lengths
            )
    if errors := design.defects.installation:
        lengths = np.maximum(
            lengths + errors.errors("dropper_length", len(lengths)), _SHORTEST_DROPPER
        )
    for index, fault in enumerate(design.defects.droppers):
        in_span, key = np.flatnonzero(labels[:, 0] == fault.span), f"defects.droppers[{index}]"
        if fault.number >= len(in_span):
            cause = f"is {fault.number + 1}, but span {fault.span + 1} has {len(in_span)} droppers"
            raise DesignError(f"{key}.dropper", cause)
        dropper = in_span[fault.number]
        lengths[dropper] += np.nan if fault.error is None else fault.error
        if lengths[dropper] < _SHORTEST_DROPPER:
            cause = f"leaves nothing of a dropper that is {designed[dropper]:.3f} m long"
            raise DesignError(f"{key}.length_error", cause)
    return lengths - designed


def _without_droppers(design: LineDesign, line: Line, missing: Flags) -> Line:
    network, clamps = line.network, design.droppers
    gone = np.flatnonzero(network.bars.slackens)[missing]
    masses = network.point_masses.copy()
    np.subtract.at(masses, network.bars.nodes[gone, 0], clamps.contact_clamp)
    np.subtract.at(masses, network.bars.nodes[gone, 1], clamps.messenger_clamp)
    bars = Bars(*(np.delete(getattr(network.bars, f.name), gone, axis=0) for f in fields(Bars)))
    return replace(
        line,
        network=replace(network, bars=bars, point_masses=masses),
        arms=line.arms - gone.searchsorted(line.arms),
        stitches=line.stitches - gone.searchsorted(line.stitches),
        dropper_labels=line.dropper_labels[~missing],
    )


def _changed(design: LineDesign, line: Line, errors: Floats, share: float) -> Network:
    """With that share of every change, and not yet in equilibrium."""
    network, masses = line.network, line.network.point_masses.copy()
    for kind, x, mass in design.defects.masses:
        nodes = np.concatenate(line.chains(kind))
        masses[nodes[abs(network.coordinates[nodes, X] - x).argmin()]] += share * mass
    raised = np.zeros(len(masses))
    given = design.defects.installation
    drawn = given.errors("support_height", len(line.arms)) if given else ()
    for mast, error in *design.defects.supports, *enumerate(drawn, start=1):
        pivot = network.bars.nodes[line.arms[mast - 1], 1]
        raised[[line.support_nodes[mast - 1], pivot]] += share * error
    return replace(
        network,
        coordinates=network.coordinates + np.outer(raised, np.eye(6)[Z]),
        point_masses=masses,
        cables=_cables(design, line, share),
        bars=_bars(design, line, share * errors, share),
        springs=replace(
            network.springs,
            anchor=network.springs.anchor + np.outer(raised[network.springs.nodes], np.eye(3)[Z]),
        ),
    )


def _cables(design: LineDesign, line: Line, share: float) -> Cables:
    cables = line.network.cables
    ends = line.network.coordinates[cables.nodes, X]

    def amounts(stretches: Iterable[Stretch]) -> Floats:
        total = np.zeros(len(ends))
        for stretch in stretches:
            covered = np.diff(ends.clip(stretch.start, stretch.end)) / np.diff(ends)
            total += share * stretch.amount * covered[:, 0]
        return total

    kinds = np.zeros(len(ends), dtype=int)
    for wire, elements in enumerate(line.wires):
        kinds[elements] = wire % line.kinds
    expansions = np.array([wire.expansion for wire in design.wires])[kinds]
    growth = 1 + share * design.temperature_change * expansions
    left = 1 - amounts(design.defects.wear) * (kinds == 0)
    return Cables(
        cables.nodes,
        cables.length * growth,
        cables.axial_stiffness * left,
        cables.bending_stiffness * left**2,
        cables.mass * left / growth + amounts(design.defects.ice),
    )


def _bars(design: LineDesign, line: Line, errors: Floats, share: float) -> Bars:
    bars, extra = line.network.bars, np.zeros(len(line.network.bars.length))
    extra[bars.slackens] = errors
    if design.stitch:
        strain = share * design.temperature_change * design.stitch.wire.expansion
        extra[line.stitches] = strain * bars.length[line.stitches]
    unstretched = bars.length - bars.tension / bars.stiffness
    softer = 1 + extra / unstretched * (design.droppers.stiffness is None)
    return replace(
        bars,
        length=bars.length + extra,
        tension=bars.tension / softer,
        stiffness=bars.stiffness / softer,
    )


def _with_pull_of_new_tensions(line: Line, network: Network) -> Network:
    """In a curve the wires pull inwards by their tension, which fixed ends let change."""
    nodes, loads = line.at_masts.ravel(), network.loads.copy()
    starts = network.cables.nodes[:, 0]
    before, now = (
        assembly.cable_forces(n.cables, assembly.cable_coordinates(n))[
            starts.searchsorted(nodes), 0, X
        ]
        for n in (line.network, network)
    )
    loads[nodes, Y] *= now / before
    return rebalance(lambda _: replace(network, loads=loads))
