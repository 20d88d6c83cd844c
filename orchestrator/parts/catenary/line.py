"""The design of an overhead line, and the line itself, from its section of a scenario."""

from collections.abc import Callable, Iterator

import numpy as np

from ....models.catenary.design import defects as faults
from ....models.catenary.design.equipment import Role
from ....models.catenary.design.specification import LineDesign, Track
from ....models.catenary.statics.construction import build_line
from ....models.catenary.statics.design_checks import SpanError
from ....models.catenary.structure.line import Line
from ....models.errors import DesignError
from ....models.numerics.arrays import Floats
from ...scenario.origin import Problem, parse_key, within
from ...scenario.schema import catenary
from ...scenario.schema.defects import Defects
from ..records import height_profile
from . import layout
from .alignment import track_alignment
from .route.design import refuse_errors, route_design, running_heights, with_masts
from .wire_runs import wire_runs

_ROLES = {role.key: role for role in Role}


def erected_line(spec: catenary.Catenary, build: Callable[[LineDesign], Line] = build_line) -> Line:
    with within("catenary"):
        try:
            return build(line_design(spec))
        except DesignError as error:
            raise design_problem(spec, error) from None


def design_problem(spec: catenary.Catenary, error: DesignError) -> Problem:
    """By a key under `catenary`, and on a route by mast and chainage."""
    field, cause = error.field, error.cause
    if spec.route:
        cause = with_masts(spec.route.schedule, cause)
        if isinstance(error, SpanError):
            return Problem("schedule", f"cannot be strung: its {field} {cause}")
    elif spec.layout and isinstance(error, SpanError):
        return Problem(("layout", spec.rows[error.span][0]), f"cannot be strung: its {error}")
    if field == "droppers.sag" and spec.droppers and spec.droppers.presag is not None:
        field = "droppers.presag"
    return Problem(parse_key(field) if field else (), cause)


def wire_height(spec: catenary.Catenary) -> float:
    """The nominal one above the rails, which a measured profile may also state."""
    measured = spec.defects and spec.defects.nominal_height
    return measured if measured and "wire_height" not in spec.model_fields_set else spec.wire_height


def designed_heights(spec: catenary.Catenary) -> Floats:
    """Of the wire that is in running at each mast, from the nominal height, in the line's order."""
    if spec.route:
        return running_heights(spec.route)
    return np.array([mast.height for mast in layout.masts(spec)])


def line_design(spec: catenary.Catenary) -> LineDesign:
    """Its cost grows with the length alone, since no shape is found."""
    if spec.route:
        route = route_design(spec, spec.route)
        refuse_errors(spec.route.schedule, route.flaws)
        track, runs = route.track, route.runs
        masts = tuple(row.x for row in spec.route.schedule.masts)
    else:
        track, runs = Track(track_alignment(spec), wire_height(spec)), wire_runs(spec)
        masts = tuple(mast.x for mast in layout.masts(spec))
    return LineDesign(
        track=track,
        runs=runs,
        masts=masts,
        diameters=tuple(wire.width for wire in spec.wires),
        temperature_change=spec.temperature_change,
        defects=_defects(spec, spec.defects) if spec.defects else faults.Defects(),
        is_route=spec.route is not None,
    )


def _defects(line: catenary.Catenary, spec: Defects) -> faults.Defects:
    length = sum(line.span_lengths)
    for index, dropper in enumerate(spec.droppers):
        if dropper.span > line.spans:
            cause = f"is {dropper.span}, but the line's last is {line.spans}"
            raise Problem(("defects", "droppers", index, "span"), cause)
    # A route's places have been checked with the scenario.
    for group, key in (
        () if line.route else (("masses", "position"), ("ice", "start"), ("wear", "start"))
    ):
        for index, item in enumerate(getattr(spec, group)):
            place = "defects", group, index, key.replace("start", "from")
            if (given := getattr(item, key)) > length:
                raise Problem(place, f"is {given:g}, but the line's last is {length:g}")
            if given < 0 and group == "masses":
                raise Problem(place, f"is {given:g} m, but must be zero or more")
    x = line.x_of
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
        tuple(_support_faults(line, spec)),
        tuple(faults.PointMass(_ROLES[m.wire], x(m.position), m.mass) for m in spec.masses),
        tuple(faults.Ice(x(ice.start), x(ice.end), ice.mass, ice.density) for ice in spec.ice),
        tuple(faults.Wear(x(wear.start), x(wear.end), wear.share) for wear in spec.wear),
        height_profile(_over_rails(line, spec), length, line.x_of if line.route else None)
        if spec.height_profile
        else None,
        faults.Installation(**spec.installation.model_dump()) if spec.installation else None,
    )


def _over_rails(line: catenary.Catenary, spec: Defects) -> Defects:
    """A profile's heights above the rails count from the same height as a schedule's."""
    return spec.model_copy(update={"nominal_height": line.wire_height}) if line.route else spec


def _support_faults(line: catenary.Catenary, spec: Defects) -> Iterator[faults.SupportFault]:
    for index, support in enumerate(spec.supports):
        key = "defects", "supports", index, "mast"
        try:
            number = line.mast_number(support.mast)
        except ValueError as error:
            raise Problem(key, str(error)) from None
        if not 0 < number < line.spans:
            cause = "the line ends there" if line.route else f"the line's last is {line.spans - 1}"
            raise Problem(key, f"is {support.mast}, but {cause}")
        yield faults.SupportFault(number, support.height_error)
