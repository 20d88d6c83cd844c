"""The design of an overhead line, and the line itself, from its section of a scenario."""

from ....models.catenary.design import defects as faults
from ....models.catenary.design.equipment import Role
from ....models.catenary.design.specification import LineDesign, Track
from ....models.catenary.statics.construction import build_line
from ....models.catenary.statics.design_checks import SpanError
from ....models.catenary.structure.line import Line
from ....models.errors import DesignError
from ...scenario.origin import Problem, parse_key, within
from ...scenario.schema import catenary
from ...scenario.schema.defects import Defects
from ..records import height_profile
from . import layout
from .alignment import track_alignment
from .wire_runs import wire_runs

_ROLES = {role.key: role for role in Role}


def erected_line(spec: catenary.Catenary) -> Line:
    with within("catenary"):
        try:
            return build_line(line_design(spec))
        except DesignError as error:
            field = error.field
            if spec.layout and isinstance(error, SpanError):
                row = "layout", spec.rows[error.span][0]
                raise Problem(row, f"cannot be strung: its {error}") from None
            if field == "droppers.sag" and spec.droppers and spec.droppers.presag is not None:
                field = "droppers.presag"
            raise Problem(parse_key(field) if field else (), error.cause) from None


def wire_height(spec: catenary.Catenary) -> float:
    """The nominal one above the rails, which a measured profile may also state."""
    measured = spec.defects and spec.defects.nominal_height
    return measured if measured and "wire_height" not in spec.model_fields_set else spec.wire_height


def line_design(spec: catenary.Catenary) -> LineDesign:
    return LineDesign(
        track=Track(track_alignment(spec), wire_height(spec)),
        runs=wire_runs(spec),
        masts=tuple(mast.x for mast in layout.masts(spec)),
        diameters=tuple(wire.width for wire in spec.wires),
        temperature_change=spec.temperature_change,
        defects=_defects(spec, spec.defects) if spec.defects else faults.Defects(),
    )


def _defects(line: catenary.Catenary, spec: Defects) -> faults.Defects:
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
        if _ROLES[mass.wire] >= len(line.wires):
            raise Problem(
                ("defects", "masses", index, "wire"), f"is {mass.wire}, but there is none"
            )
    return faults.Defects(
        tuple(
            faults.DropperFault(
                d.span - 1, d.dropper - 1, None if d.missing else d.length_error or 0.0
            )
            for d in spec.droppers
        ),
        tuple(faults.SupportFault(support.mast, support.height_error) for support in spec.supports),
        tuple(faults.PointMass(_ROLES[m.wire], m.position, m.mass) for m in spec.masses),
        tuple(faults.Ice(ice.start, ice.end, ice.mass, ice.density) for ice in spec.ice),
        tuple(faults.Wear(wear.start, wear.end, wear.share) for wear in spec.wear),
        height_profile(spec, length) if spec.height_profile else None,
        faults.Installation(**spec.installation.model_dump()) if spec.installation else None,
    )
