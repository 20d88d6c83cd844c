"""The design of an overhead line, and the line itself, from its section of a scenario."""

import numpy as np

from ....models.catenary.design import specification as design
from ....models.catenary.statics.construction import build_line
from ....models.catenary.statics.design_checks import WIRE_KEYS, SpanError
from ....models.catenary.structure.line import Line
from ....models.errors import DesignError
from ...scenario.origin import Problem, parse_key, within
from ...scenario.schema import catenary
from ...scenario.schema.defects import Defects
from ..records import height_profile
from . import layout as layout_data

# A dropper's usual load stretches this by a micron, and the solution keeps its digits.
_RIGID_DROPPER = 1e8
_CLEAR_OF_CLAMP = 0.05


def erected_line(spec: catenary.Catenary) -> Line:
    with within("catenary"):
        try:
            return build_line(line_design(spec))
        except DesignError as error:
            field = error.field
            if spec.layout and isinstance(error, SpanError) and not field.startswith("overlaps"):
                row = "layout", spec.rows[error.span][0]
                raise Problem(row, f"cannot be strung: its {error}") from None
            if field == "droppers.sag" and spec.droppers and spec.droppers.presag is not None:
                field = "droppers.presag"
            raise Problem(parse_key(field) if field else (), error.cause) from None


def line_design(spec: catenary.Catenary) -> design.LineDesign:
    def wire(given: catenary.Wire) -> design.Wire:
        bending = given.EI * spec.small_terms.bending
        return design.Wire(given.tension, given.mass, given.EA, bending, given.expansion)

    arm, stitch, auxiliary = spec.steady_arm, spec.stitch, spec.auxiliary
    spans = tuple(layout_data.spans(spec))
    _check_sections(spec, spans)
    if stitch:
        _check_stitch(stitch.length / 2, spans)
    return design.LineDesign(
        masts=tuple(layout_data.masts(spec)),
        spans=spans,
        contact_wire=wire(spec.contact_wire),
        messenger=wire(spec.messenger) if spec.messenger else None,
        droppers=_droppers(spec.droppers) if spec.droppers else design.Droppers(),
        steady_arm=design.SteadyArm(arm.length, arm.mass, arm.EA, arm.level),
        element_length=spec.element_length,
        stitch=design.Stitch(wire(stitch), stitch.length) if stitch else None,
        auxiliary=design.Auxiliary(wire(auxiliary), auxiliary.height) if auxiliary else None,
        support=design.Support(**spec.support.model_dump()) if spec.support else None,
        fixed_ends=spec.ends == "fixed",
        anchors=tuple(spec.anchors or ()),
        overlaps=tuple(
            design.Overlap(o.span - 1, o.lift, o.separation) for o in spec.overlaps or ()
        ),
        temperature_change=spec.temperature_change,
        defects=_defects(spec, spec.defects) if spec.defects else design.Defects(),
    )


def _droppers(spec: catenary.Droppers) -> design.Droppers:
    stiffness = _RIGID_DROPPER if spec.rigid else spec.stiffness
    clamps = spec.contact_clamp, spec.messenger_clamp
    return design.Droppers(spec.EA, stiffness, spec.mass, *clamps, spec.inertia)


def _check_sections(spec: catenary.Catenary, spans: tuple[design.Span, ...]) -> None:
    starts = [1]
    for index, overlap in enumerate(spec.overlaps or ()):
        if not starts[-1] < overlap.span < spec.spans:
            raise Problem(
                ("overlaps", index, "span"),
                f"is {overlap.span}, but must lie after span {starts[-1]} and before the last",
            )
        if spans[overlap.span - 1].dropper_lengths:
            raise Problem(("overlaps", index), "lies in a span whose dropper lengths are given")
        starts.append(overlap.span)
    anchored = set()
    for index, mast in enumerate(spec.anchors or ()):
        section = sum(start <= mast for start in starts)
        if mast >= spec.spans or section in anchored:
            raise Problem(
                ("anchors", index),
                f"is {mast}, but must be one of the masts 1 to {spec.spans - 1}, "
                "and the only anchor of its section",
            )
        anchored.add(section)


def _check_stitch(reach: float, spans: tuple[design.Span, ...]) -> None:
    for number, span in enumerate(spans, start=1):
        x = np.array(span.droppers)
        from_ends = np.array([x, span.length - x])
        carries = (from_ends < reach).any(axis=1).all()
        if (
            not carries
            or 2 * reach >= span.length
            or (abs(from_ends - reach) < _CLEAR_OF_CLAMP).any()
        ):
            raise Problem(
                "stitch.length",
                f"is {2 * reach:g} m, but in span {number} it must reach past a dropper at each "
                "end, stop short of the middle, and not end on a dropper",
            )


def _defects(line: catenary.Catenary, spec: Defects) -> design.Defects:
    length = sum(line.span_lengths)
    for group, key, most in (
        ("droppers", "span", line.spans),
        ("supports", "mast", line.spans - 1),
        ("masses", "position", length),
        ("ice", "start", length),
        ("wear", "start", length),
    ):
        for index, item in enumerate(getattr(spec, group)):
            if (given := getattr(item, key)) > most:
                place = "defects", group, index, key.replace("start", "from")
                raise Problem(place, f"is {given:g}, but the line's last is {most:g}")
    for index, mass in enumerate(spec.masses):
        if getattr(line, mass.wire) is None:
            raise Problem(
                ("defects", "masses", index, "wire"), f"is {mass.wire}, but there is none"
            )
    return design.Defects(
        tuple(
            design.DropperFault(
                d.span - 1, d.dropper - 1, None if d.missing else d.length_error or 0.0
            )
            for d in spec.droppers
        ),
        tuple((support.mast, support.height_error) for support in spec.supports),
        tuple((WIRE_KEYS.index(m.wire), m.position, m.mass) for m in spec.masses),
        tuple(design.Stretch(ice.start, ice.end, ice.mass) for ice in spec.ice),
        tuple(design.Stretch(wear.start, wear.end, wear.share) for wear in spec.wear),
        height_profile(spec, length) if spec.height_profile else None,
        design.Installation(**spec.installation.model_dump()) if spec.installation else None,
    )
