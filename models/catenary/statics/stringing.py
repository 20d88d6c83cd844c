"""Strings one wire run, held at its masts, as the first guess of shape finding."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ...numerics.arrays import Flags, Floats, Indices
from ..design.equipment import Role, Stitch, Wire
from ..design.span_estimate import SpanEstimate
from ..design.specification import RunDesign
from ..structure.network import X, Y, Z
from ..structure.wire_run import HungDroppers, SteadyArms, StrungWire, Supports, WireRun
from .builder import LaidWire, NetworkBuilder
from .design_checks import check_estimate
from .shape_finding import Requirements

_SAME_PLACE = 1e-6
# An insert ends at a clamp that is this near, since a tiny element would spoil the matrices.
_NEAR_A_CLAMP = 0.04
# In the first guess, a stitch wire hangs this far below the messenger.
_STITCH_DEPTH = 0.05
# Of the clamp that keeps twin wires apart. A dropper's pull shortens it by a hundredth of a mm.
_SPACER_STIFFNESS = 1e5


def string_run(design: RunDesign) -> tuple[WireRun, Requirements]:
    """The contact wires are held in height at every mast, and their arms only weigh."""
    return _Stringer(design).string()


class _Stringer:
    """Adds a run's wires, droppers and arms to a network, and notes which is which."""

    def __init__(self, design: RunDesign) -> None:
        self._builder, self._design, self._equipment = NetworkBuilder(), design, design.equipment
        self._x = design.x
        self._estimates = [SpanEstimate(design, index) for index in range(len(design.spans))]
        for index, estimate in enumerate(self._estimates):
            check_estimate(design, index, estimate)
        listed = [
            (m.x, d) for m, s in zip(design.masts, design.spans, strict=False) for d in s.droppers
        ]
        self._lower = np.array([start + dropper.x for start, dropper in listed])
        self._upper = np.array(
            [
                m.x + x
                for m, s in zip(design.masts, design.spans, strict=False)
                for x in s.upper_droppers
            ]
        )
        wires = range(design.equipment.count)
        self._holds = np.array([[d.holds(wire) for _, d in listed] for wire in wires], dtype=bool)
        self._stitches = np.zeros(0, dtype=int)
        # For each bar that slackens: its place among all the droppers, and its clamps.
        self._owners: list[Indices] = [np.zeros(0, dtype=int)]
        self._clamps: list[Floats] = [np.zeros((0, 2))]

    def string(self) -> tuple[WireRun, Requirements]:
        builder, design, equipment = self._builder, self._design, self._equipment
        ends = self._insert_ends()
        contact = [
            self._wire(Role.CONTACT, np.concatenate([self._lower[held], ends.ravel()]), number)
            for number, held in enumerate(self._holds)
        ]
        inserted = self._insert(contact, ends)
        wires = [(Role.CONTACT, wire) for wire in contact]
        if equipment.messenger:
            wires += self._carry(contact)
        supports = self._supports(np.column_stack([self._nodes(w, self._x) for _, w in wires]))
        held = supports.nodes[~supports.is_anchor]
        designed = [equipment.wires[role] for role, _ in wires]
        builder.fixed[held, Y] = True
        builder.fixed[held[:, [role != Role.AUXILIARY for role, _ in wires]], Z] = True
        # The run is laid out straight. In a curve each wire pulls inwards at the masts instead.
        turns = [mast.turn for mast in design.masts if not mast.is_anchor]
        builder.loads[held, Y] = np.outer(turns, [wire.tension for wire in designed])
        arms = self._steady_arms(supports)
        network, requirements = builder.finish()
        diameters = np.zeros(len(network.cables.mass))
        for (_, wire), given in zip(wires, designed, strict=True):
            diameters[wire.elements] = given.diameter
        run = WireRun(
            design.name,
            network,
            tuple(StrungWire(r, w.elements, equipment.wires[r].tension) for r, w in wires),
            supports,
            diameters,
            arms,
            self._droppers(),
            self._stitches,
            inserted,
            ends[[insert.is_insulator for insert in design.inserts]].reshape(-1, 2),
            damping=equipment.damping,
            is_branch=design.is_branch,
            is_rail=equipment.is_rail,
            has_rigid_droppers=equipment.droppers.is_rigid,
        )
        return run, requirements

    def _supports(self, nodes: Indices) -> Supports:
        masts = self._design.masts
        return Supports(
            np.array([mast.name for mast in masts]),
            np.array([mast.number for mast in masts]),
            self._x,
            np.array([mast.wire_z() for mast in masts]),
            np.array([mast.is_anchor for mast in masts]),
            np.array([mast.in_running for mast in masts]),
            nodes,
        )

    def _insert_ends(self) -> Floats:
        clamps = np.concatenate([self._x, self._lower])
        ends = np.reshape([(insert.start, insert.end) for insert in self._design.inserts], (-1, 2))
        nearest = clamps[np.abs(ends[:, :, None] - clamps).argmin(axis=2)]
        return np.where(np.abs(nearest - ends) < _NEAR_A_CLAMP, nearest, ends)

    def _insert(self, contact: list[LaidWire], ends: Floats) -> Indices:
        """Give the elements of each insert its mass and stiffness, and return them all."""
        inserted, share = [np.zeros(0, dtype=int)], 1 / len(contact)
        for insert, (start, end) in zip(self._design.inserts, ends, strict=True):
            mass, bending = share * insert.mass / (end - start), share * insert.bending_stiffness
            inserted += [self._builder.replace_piece(w, start, end, mass, bending) for w in contact]
        self._keep_apart(contact, ends.ravel())
        return np.concatenate(inserted)

    def _keep_apart(self, contact: list[LaidWire], x: Floats) -> None:
        for left, right in pairwise(contact):
            self._builder.add_struts(self._nodes(left, x), self._nodes(right, x), _SPACER_STIFFNESS)

    def _carry(self, contact: list[LaidWire]) -> list[tuple[Role, LaidWire]]:
        """Hang the contact wires, and return the wires above them."""
        equipment, lower, upper = self._equipment, self._lower, self._upper
        if equipment.auxiliary:
            top = self._wire(Role.MESSENGER, upper)
            middle = self._wire(Role.AUXILIARY, np.concatenate([lower, upper]))
            self._hang_contact_wires(contact, self._nodes(middle, lower))
            carried = np.concatenate([estimate.upper_tensions for estimate in self._estimates])
            owners = len(lower) + np.arange(len(upper))
            self._hang(self._nodes(middle, upper), self._nodes(top, upper), carried, owners)
            return [(Role.MESSENGER, top), (Role.AUXILIARY, middle)]
        if equipment.stitch:
            top, heads = self._stitched(equipment.stitch)
        else:
            top = self._wire(Role.MESSENGER, lower)
            heads = self._nodes(top, lower)
        self._hang_contact_wires(contact, heads)
        return [(Role.MESSENGER, top)]

    def _hang_contact_wires(self, contact: list[LaidWire], heads: Indices) -> None:
        owners, wires = self._holds.T.nonzero()
        feet = np.zeros(self._holds.shape, dtype=int)
        for row, wire, held in zip(feet, contact, self._holds, strict=True):
            row[held] = self._nodes(wire, self._lower[held])
        tensions = np.hstack([estimate.tensions for estimate in self._estimates])
        self._hang(feet[wires, owners], heads[owners], tensions[wires, owners], owners)
        self._keep_apart(contact, self._lower[self._holds.all(axis=0)])

    def _hang(self, feet: Indices, heads: Indices, tensions: Floats, owners: Indices) -> None:
        """The bars of one dropper share its mass and its clamps."""
        builder, droppers = self._builder, self._equipment.droppers
        shares = 1 / np.bincount(owners)[owners]
        clamps = np.outer(shares, [droppers.contact_clamp, droppers.messenger_clamp])
        builder.add_droppers(feet, heads, droppers.mass * shares, tensions)
        builder.placed[feet, Z] = True
        np.add.at(builder.point_masses, np.column_stack([feet, heads]), clamps)
        self._owners.append(owners)
        self._clamps.append(clamps)

    def _droppers(self) -> HungDroppers:
        numbered = np.array([span.number for span in self._design.spans])
        spans = numbered[self._x.searchsorted(np.concatenate([self._lower, self._upper])) - 1]
        order, numbers = np.argsort(spans, kind="stable"), np.zeros_like(spans)
        numbers[order] = np.arange(len(spans)) - np.searchsorted(spans[order], spans[order])
        owners = np.concatenate(self._owners)
        is_first = np.diff(owners, prepend=-1) > 0
        return HungDroppers(spans[owners], numbers[owners], is_first, np.vstack(self._clamps))

    def _stitched(self, stitch: Stitch) -> tuple[LaidWire, Indices]:
        """The messenger, and the node that each dropper hangs from."""
        builder, lower, reach = self._builder, self._lower, stitch.length / 2
        # A stitch wire needs a dropper on each side, which a lifted wire may have lost.
        counts = np.diff(lower.searchsorted(np.add.outer(self._x, [-reach, 0.0, reach])))
        masts = self._x[counts.all(axis=1) & np.array([m.in_running for m in self._design.masts])]
        clamps = np.add.outer(masts, [-reach, reach])
        under: Flags = np.searchsorted(clamps.ravel(), lower) % 2 == 1
        messenger = self._wire(Role.MESSENGER, np.concatenate([lower[~under], clamps.ravel()]))
        heads = np.zeros(len(lower), dtype=int)
        heads[~under] = self._nodes(messenger, lower[~under])
        places = np.column_stack([lower[under], self._path(Role.MESSENGER)(lower[under])])
        heads[under] = builder.add_knots(places - [0.0, 0.0, _STITCH_DEPTH])
        builder.placed[heads[under], X] = True
        chain = np.concatenate([heads[under], self._nodes(messenger, clamps.ravel())])
        x = np.concatenate([lower[under], clamps.ravel()])
        chain, x = chain[x.argsort()], np.sort(x)
        joined = np.searchsorted(clamps.ravel(), (x[:-1] + x[1:]) / 2) % 2 == 1
        # The piece that passes the mast has the design's tension, and the others are cut to suit.
        cut = np.diff(np.searchsorted(masts, x))[joined] == 0
        ends = chain[:-1][joined], chain[1:][joined]
        self._stitches = builder.add_ties(*ends, stitch.wire.mass, stitch.wire.tension, cut)
        return messenger, heads

    def _steady_arms(self, supports: Supports) -> SteadyArms:
        """Twin wires have an arm each, and these share the mass of one."""
        builder, arm, count = self._builder, self._equipment.steady_arm, self._equipment.count
        if arm is None:
            return SteadyArms()
        rows = np.flatnonzero(~supports.is_anchor).repeat(count)
        clamps = supports.nodes[~supports.is_anchor, :count].ravel()
        sides = np.where(bends(self._design)[rows] > 0, -1.0, 1.0)
        pivots = builder.add_pivots(builder.position(clamps) + np.outer(sides, [0, arm.length, 0]))
        bars = builder.add_bars(clamps, pivots, arm.mass / count)
        return SteadyArms(bars, rows, np.full(len(rows), arm.stop))

    def _wire(self, role: Role, places: Floats, number: int = 0) -> LaidWire:
        joints = np.sort(np.concatenate([self._x, places]))
        joints = joints[np.append(True, np.diff(joints) > _SAME_PLACE)]
        wire: Wire = self._equipment.wires[role]
        path = self._path(role, number)
        return self._builder.string_wire(wire, joints, path, self._design.element_length)

    def _nodes(self, wire: LaidWire, x: Floats) -> Indices:
        places = self._builder.position(wire.joints)[:, X]
        return wire.joints[np.searchsorted(places, x - 2 * _SAME_PLACE)]

    def _path(self, role: Role, number: int = 0) -> Callable[[Floats], Floats]:
        masts, offset = self._x, self._equipment.offsets[number] * (role is Role.CONTACT)
        staggers = [
            mast.messenger_stagger if role is Role.MESSENGER else mast.stagger + offset
            for mast in self._design.masts
        ]

        def path(x: Floats) -> Floats:
            pieces = np.split(x, x.searchsorted(masts[1:-1]))
            z = [
                estimate.z(role, piece - start, number)
                for estimate, piece, start in zip(self._estimates, pieces, masts, strict=False)
            ]
            return np.column_stack([np.interp(x, masts, staggers), np.concatenate(z)])

        return path


def bends(design: RunDesign) -> Floats:
    """The angle by which the contact wire turns to the left at each mast."""
    staggers = np.array([mast.stagger for mast in design.masts])
    zigzag = np.pad(np.diff(np.diff(staggers) / np.diff(design.x)), 1)
    return zigzag + [mast.turn for mast in design.masts]
