"""A wire run as it stands: cut droppers, faults, ice, wear and temperature on top of its design."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...errors import DesignError
from ...numerics.arrays import Flags, Floats
from ..design.defects import Ice, PointMass, Wear
from ..design.equipment import Role
from ..design.specification import RunDesign
from ..structure import assembly
from ..structure.network import Bars, Cables, Network, X, Y, Z
from ..structure.wire_run import WireRun, rows_of
from .equilibrium import rebalance
from .shape_finding import LostTensionError, NoShapeError


@dataclass(frozen=True)
class Changes:
    """How one wire run differs from its design.

    dropper_errors: in the length of each dropper's bar, or NaN where it is missing.
    support_errors: in height, at each mast. cause: the key to blame if the run finds no rest.
    """

    dropper_errors: Floats = field(default_factory=lambda: np.zeros(1))
    support_errors: Floats = field(default_factory=lambda: np.zeros(1))
    masses: tuple[PointMass, ...] = ()
    ice: tuple[Ice, ...] = ()
    wear: tuple[Wear, ...] = ()
    temperature_change: float = 0.0
    cause: str = "defects"

    def __bool__(self) -> bool:
        errors = self.dropper_errors.any() or self.support_errors.any()
        return bool(errors or self.masses or self.ice or self.wear or self.temperature_change)


def as_built(design: RunDesign, run: WireRun, changes: Changes) -> WireRun:
    if not changes:
        return run
    errors = np.broadcast_to(changes.dropper_errors, run.dropper_bars.shape)
    run = _without_droppers(run, np.isnan(errors))
    changes = replace(changes, dropper_errors=errors[~np.isnan(errors)])
    try:
        network = rebalance(lambda share: _changed(design, run, changes, share))
        if design.fixed_ends and any(mast.turn for mast in design.masts):
            network = _with_pull_of_new_tensions(run, network)
    except NoShapeError as error:
        index = int(design.x.searchsorted(error.x).clip(1, len(design.spans))) - 1
        span = design.spans[index].number + 1
        cause = f"span {span} finds no rest"
        if isinstance(error, LostTensionError):
            cause = f"a wire of span {span} would lose all its tension, and be compressed"
        raise DesignError(changes.cause, f"cannot be met: {cause}") from None
    sleeves = sum(ice.mass / ice.density * _covered(run, ice) for ice in changes.ice)
    return replace(run, network=network, diameters=np.sqrt(run.diameters**2 + 4 / np.pi * sleeves))


def _without_droppers(run: WireRun, missing: Flags) -> WireRun:
    network, gone = run.network, run.dropper_bars[missing]
    masses = network.point_masses.copy()
    np.subtract.at(masses, network.bars.nodes[gone], run.droppers.clamps[missing])
    bars = rows_of(network.bars, np.delete(np.arange(len(network.bars.mass)), gone))
    return replace(
        run,
        network=replace(network, bars=bars, point_masses=masses),
        arms=replace(run.arms, bars=run.arms.bars - gone.searchsorted(run.arms.bars)),
        stitches=run.stitches - gone.searchsorted(run.stitches),
        droppers=rows_of(run.droppers, ~missing),
    )


def _changed(design: RunDesign, run: WireRun, changes: Changes, share: float) -> Network:
    """With that share of every change, and not yet in equilibrium."""
    network, masses = run.network, run.network.point_masses.copy()
    for added in changes.masses:
        for nodes in (chains := run.chains(added.role)):
            nearest = nodes[abs(network.coordinates[nodes, X] - added.x).argmin()]
            masses[nearest] += share * added.mass / len(chains)
    errors, raised = share * changes.support_errors * ~run.supports.is_anchor, np.zeros(len(masses))
    raised[run.carried] = errors[:, None]
    raised[network.bars.nodes[run.arms.bars, 1]] = errors[run.arms.supports]
    return replace(
        network,
        coordinates=network.coordinates + np.outer(raised, np.eye(6)[Z]),
        point_masses=masses,
        cables=_cables(design, run, changes, share),
        bars=_bars(design, run, changes, share),
        springs=replace(
            network.springs,
            anchor=network.springs.anchor + np.outer(raised[network.springs.nodes], np.eye(3)[Z]),
        ),
    )


def _covered(run: WireRun, stretch: Ice | Wear) -> Floats:
    """The share of each cable element that lies in the stretch."""
    ends = run.network.coordinates[run.network.cables.nodes, X]
    return (np.diff(ends.clip(stretch.start, stretch.end)) / np.diff(ends))[:, 0]


def _cables(design: RunDesign, run: WireRun, changes: Changes, share: float) -> Cables:
    cables = run.network.cables
    expansions, wears = np.zeros((2, len(cables.mass)))
    for wire in run.wires:
        expansions[wire.elements] = design.equipment.wires[wire.role].expansion
        wears[wire.elements] = wire.role is Role.CONTACT
    wears[run.inserted] = 0.0
    growth = 1 + share * changes.temperature_change * expansions
    left = 1 - share * wears * sum(wear.share * _covered(run, wear) for wear in changes.wear)
    ice = share * sum(ice.mass * _covered(run, ice) for ice in changes.ice)
    return Cables(
        cables.nodes,
        cables.length * growth,
        cables.axial_stiffness * left,
        cables.bending_stiffness * left**2,
        cables.mass * left / growth + ice,
    )


def _bars(design: RunDesign, run: WireRun, changes: Changes, share: float) -> Bars:
    bars, extra = run.network.bars, np.zeros(len(run.network.bars.length))
    extra[bars.slackens] = share * changes.dropper_errors
    if stitch := design.equipment.stitch:
        strain = share * changes.temperature_change * stitch.wire.expansion
        extra[run.stitches] = strain * bars.length[run.stitches]
    unstretched = bars.length - bars.tension / bars.stiffness
    softer = 1 + extra / unstretched * (design.equipment.droppers.stiffness is None)
    return replace(
        bars,
        length=bars.length + extra,
        tension=bars.tension / softer,
        stiffness=bars.stiffness / softer,
    )


def _with_pull_of_new_tensions(run: WireRun, network: Network) -> Network:
    """In a curve the wires pull inwards by their tension, which fixed ends let change."""
    nodes, loads = run.supports.nodes[1:-1].ravel(), network.loads.copy()
    elements = network.cables.nodes[:, 0].searchsorted(nodes)
    before, now = (assembly.cable_pulls(own)[elements] for own in (run.network, network))
    loads[nodes, Y] *= now / before
    return rebalance(lambda _: replace(network, loads=loads))
