"""Strings one section of a trolley, simple, stitched or compound line, held at its masts."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Flags, Floats, Indices
from ..design.sections import Section
from ..design.span_estimate import SpanEstimate
from ..design.specification import LineDesign, Stitch, Wire
from ..structure.network import X, Y, Z
from .builder import NetworkBuilder, StrungWire
from .design_checks import check_estimate

_SAME_PLACE = 1e-6
_LEAST_TURN = 1e-9
# In the first guess, a stitch wire hangs this far below the messenger.
_STITCH_DEPTH = 0.05


@dataclass(frozen=True)
class Strung:
    """`wires` are elements by kind, and `at_masts` has a column of nodes for each kind.

    `dropper_spans` belong to the section's droppers, in the order in which they were added.
    """

    section: Section
    wires: list[Indices]
    at_masts: Indices
    arms: Indices
    stitches: Indices
    dropper_spans: Indices


def string_section(builder: NetworkBuilder, design: LineDesign, section: Section) -> Strung:
    return _Stringer(builder, design, section).string()


class _Stringer:
    def __init__(self, builder: NetworkBuilder, design: LineDesign, section: Section) -> None:
        self._builder, self._design, self._section = builder, design, section
        self._estimates = []
        for index, span in enumerate(section.spans):
            self._estimates.append(SpanEstimate(design, span, *section.masts[index : index + 2]))
            check_estimate(design, section.first + index, span, self._estimates[-1])
        self._stitches = np.zeros(0, dtype=int)

    def string(self) -> Strung:
        builder, design, section = self._builder, self._design, self._section
        lower = self._along([span.droppers for span in section.spans])
        upper = self._along([span.upper_droppers for span in section.spans])
        wires = [self._wire(0, design.contact_wire, lower)]
        if design.messenger:
            wires += self._carry(design.messenger, wires[0], lower, upper)
        at_masts = np.column_stack([self._nodes(wire, section.x) for wire in wires])
        builder.fixed[at_masts[1:-1], Y] = True
        # The line is laid out straight. In a curve each wire pulls inwards at the masts instead.
        builder.loads[at_masts[1:-1], Y] = np.outer(
            section.turns, [w.tension for w in design.wires]
        )
        arms = self._steady_arms(at_masts[1:-1, 0])
        builder.fixed[at_masts[1:-1, 1 if design.messenger else 0], Z] = True
        spans = section.first + np.searchsorted(section.x, np.concatenate([lower, upper])) - 1
        return Strung(section, [w.elements for w in wires], at_masts, arms, self._stitches, spans)

    def _carry(
        self, messenger: Wire, contact: StrungWire, lower: Floats, upper: Floats
    ) -> list[StrungWire]:
        design, feet = self._design, self._nodes(contact, lower)
        tensions = np.concatenate([estimate.tensions for estimate in self._estimates])
        if design.auxiliary:
            top = self._wire(1, messenger, upper)
            middle = self._wire(2, design.auxiliary.wire, np.concatenate([lower, upper]))
            self._hang(feet, self._nodes(middle, lower), tensions)
            carried = np.concatenate([estimate.upper_tensions for estimate in self._estimates])
            self._hang(self._nodes(middle, upper), self._nodes(top, upper), carried)
            return [top, middle]
        if design.stitch:
            top, heads = self._stitched(messenger, design.stitch, lower)
        else:
            top = self._wire(1, messenger, lower)
            heads = self._nodes(top, lower)
        self._hang(feet, heads, tensions)
        return [top]

    def _stitched(self, wire: Wire, stitch: Stitch, lower: Floats) -> tuple[StrungWire, Indices]:
        """The messenger, and the node that each dropper hangs from."""
        builder, masts = self._builder, self._section.x[1:-1]
        clamps = np.add.outer(masts, [-stitch.length / 2, stitch.length / 2])
        under: Flags = np.searchsorted(clamps.ravel(), lower) % 2 == 1
        messenger = self._wire(1, wire, np.concatenate([lower[~under], clamps.ravel()]))
        heads = np.zeros(len(lower), dtype=int)
        heads[~under] = self._nodes(messenger, lower[~under])
        places = np.column_stack([lower[under], self._path(1)(lower[under])])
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

    def _hang(self, feet: Indices, heads: Indices, tensions: Floats) -> None:
        builder, droppers = self._builder, self._design.droppers
        builder.add_droppers(feet, heads, droppers.mass, tensions)
        builder.placed[feet, Z] = True
        builder.point_masses[feet] += droppers.contact_clamp
        builder.point_masses[heads] += droppers.messenger_clamp

    def _steady_arms(self, clamps: Indices) -> Indices:
        builder, section, arm = self._builder, self._section, self._design.steady_arm
        staggers = np.array([mast.stagger for mast in section.masts])
        turns = np.diff(np.diff(staggers) / np.diff(section.x)) + section.turns
        outwards = np.outer(np.where(turns > 0, -1.0, 1.0), [0.0, arm.length, 0.0])
        pivots = builder.add_pivots(builder.position(clamps) + outwards)
        # Where nothing pulls sideways, an arm that carried weight would hang plumb.
        builder.fixed[clamps, Z] = abs(turns) > _LEAST_TURN if arm.level is None else not arm.level
        return builder.add_bars(clamps, pivots, arm.mass)

    def _along(self, by_span: list[tuple[float, ...]]) -> Floats:
        return np.concatenate(
            [x + np.array(p) for x, p in zip(self._section.x, by_span, strict=False)]
        )

    def _wire(self, kind: int, wire: Wire, places: Floats) -> StrungWire:
        joints = np.sort(np.concatenate([self._section.x, places]))
        joints = joints[np.append(True, np.diff(joints) > _SAME_PLACE)]
        return self._builder.string_wire(
            wire, joints, self._path(kind), self._design.element_length
        )

    def _nodes(self, wire: StrungWire, x: Floats) -> Indices:
        places = self._builder.position(wire.joints)[:, X]
        return wire.joints[np.searchsorted(places, x - 2 * _SAME_PLACE)]

    def _path(self, kind: int) -> Callable[[Floats], Floats]:
        masts = self._section.x
        staggers = [m.messenger_stagger if kind == 1 else m.stagger for m in self._section.masts]

        def path(x: Floats) -> Floats:
            pieces = zip(
                self._estimates, np.split(x, x.searchsorted(masts[1:-1])), masts, strict=False
            )
            z = np.concatenate(
                [estimate.z(kind, piece - start) for estimate, piece, start in pieces]
            )
            return np.column_stack([np.interp(x, masts, staggers), z])

        return path
