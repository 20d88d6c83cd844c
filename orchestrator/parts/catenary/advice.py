"""Warnings about a line at rest."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ....models.catenary.contact.track_frame import over_track, wire_heights, wire_points
from ....models.catenary.statics.design_checks import furthest_tension
from ....models.catenary.structure.assembly import bar_geometry
from ....models.catenary.structure.line import Line
from ....models.catenary.structure.network import X, Y, Z
from ....models.catenary.structure.wire_run import WireRun
from ....models.numerics.arrays import Floats
from ...scenario.route.flaws import place_text
from ...scenario.schema.catenary import Catenary
from ..route import Route
from .equipment import STEEPEST_ARM
from .route.design import with_masts

# In metres.
_FURTHEST_OFF_CENTRE, _FURTHEST_AT_ARM, _DEEPEST_INSULATOR = 0.5, 0.05, 0.015
# A wire that hangs this far above another is out of running.
_OUT_OF_RUNNING = 0.1
# Between fixed ends a change of temperature is meant to change the tension.
_TENSION_MISS, _THERMAL_MISS = 0.1, 0.5


def advise_on_line(spec: Catenary, line: Line, route: Route) -> Iterator[str]:
    """Each kind of warning is given once, for the first wire run that calls for it.

    The `route` runs the same way as the line.
    """
    for before, after in pairwise(spec.overlaps or ()):
        if after.span == before.span + before.spans:
            yield (
                f"the overlaps from spans {before.span} and {after.span} touch, so the wire run "
                "between them has no span of its own: for one longer overlap, write "
                f"`{{span: {before.span}, spans: 3}}`, or 4 or 5"
            )
            break
    for check in _tensions, _arm_heights, _arm_slopes, _offsets, _insulators:
        yield from next(
            filter(None, (list(check(spec, line, run, route)) for run in line.runs)), ()
        )
    for run in line.runs:
        slack = np.bincount(run.droppers.owners, run.dropper_forces)[run.droppers.owners] == 0.0
        if slack.any():
            span, number = run.droppers.spans[slack][0] + 1, run.droppers.numbers[slack][0] + 1
            count = line.slack_at_rest
            text = f"{count} of the droppers hang slack at rest, such as {number} of span {span}"
            yield with_masts(spec.route.schedule, text) if spec.route else text
            break


def in_running(line: Line, run: WireRun, points: Floats) -> Floats:
    """For points of a run's contact wires over the track: 1 where strips run on them, or else 0."""
    x = points[:, X].clip(line.masts[0], line.masts[-1])
    return 1.0 * (run.serves(x) & (points[:, Z] < wire_heights(line, x) + _OUT_OF_RUNNING))


def _mast(route: Route, run: WireRun, support: int) -> str:
    name, x = run.supports.names[support], float(run.supports.x[support])
    return place_text(name, route.chainage(x), run.name) if route.is_scheduled else f"mast {name}"


def _tensions(spec: Catenary, line: Line, run: WireRun, route: Route) -> Iterator[str]:
    is_fixed = spec.ends == "fixed"
    allowed = _THERMAL_MISS if is_fixed and spec.temperature_change else _TENSION_MISS
    for wire in {wire.role: wire for wire in run.wires if wire.tension}.values():
        if abs((found := furthest_tension(run, wire)) / wire.tension - 1) > allowed:
            cause = "its ends are `fixed`" if is_fixed else "its fittings take a part"
            of_run = f" of {run.name}, from {_mast(route, run, 0)}," * route.is_scheduled
            yield (
                f"the {wire.role.label}{of_run} stands at {found / 1e3:.3g} kN, not at its "
                f"`tension` of {wire.tension / 1e3:.3g} kN, since {cause}"
            )


def _arm_heights(spec: Catenary, line: Line, run: WireRun, route: Route) -> Iterator[str]:
    rises = run.network.coordinates[run.at_masts(), Z].mean(axis=1) - run.supports.heights
    worst = int(np.abs(rises).argmax())
    if abs(rise := rises[worst]) > _FURTHEST_AT_ARM and not (
        spec.defects or spec.temperature_change
    ):
        where = f"as at {_mast(route, run, worst)}"
        if rise < 0:
            yield (
                f"the wire hangs {-rise:.2g} m low at the steady arms, which carry too little, "
                + where
            )
        else:
            yield f"the wire stands {rise:.2g} m high where no arm can hold it down, {where}"


def _arm_slopes(spec: Catenary, line: Line, run: WireRun, route: Route) -> Iterator[str]:
    sines = np.abs(bar_geometry(run.network)[1][run.arms.bars, 1, Z])
    slopes = np.arcsin(sines.clip(0.0, 1.0)) * run.supports.in_running[run.arms.supports]
    # Heat and defects turn an arm a little further than it was set.
    if slopes.max(initial=0.0) > STEEPEST_ARM + math.radians(3):
        mast = _mast(route, run, run.arms.supports[slopes.argmax()])
        yield (
            f"a steady arm slopes by {math.degrees(slopes.max()):.0f} degrees at {mast} to "
            "carry the wire, which makes a hard spot; consider more stagger, or a smaller "
            "`steady_arm.angle`"
        )


def _offsets(spec: Catenary, line: Line, run: WireRun, route: Route) -> Iterator[str]:
    points = over_track(run, run.network.coordinates[np.concatenate(run.chains())])
    aside = np.abs(points[:, Y])
    if aside.max() > _FURTHEST_OFF_CENTRE:
        aside *= in_running(line, run, points)
    if aside.max() > _FURTHEST_OFF_CENTRE:
        place = route.place_text(points[aside.argmax(), X])
        yield f"the wire lies {aside.max():.2f} m off centre at {place}, and may leave the strip"


def _insulators(spec: Catenary, line: Line, run: WireRun, route: Route) -> Iterator[str]:
    held = np.union1d(run.supports.x, run.dropper_x)
    for middle in run.insulators.mean(axis=1) if len(run.dropper_x) else ():
        before, after = held[held.searchsorted(middle) - 1 :][:2]
        z = wire_points(run, run.contact_wires[0], np.array([before, middle, after]))[:, Z]
        depth = np.interp(middle, [before, after], z[::2]) - z[1]
        if depth > _DEEPEST_INSULATOR and in_running(line, run, np.array([[middle, 0.0, z[1]]]))[0]:
            yield (
                f"the insulator at {route.place_text(middle)} hangs {1e3 * depth:.0f} mm below "
                "the droppers beside it: `hangers: true` holds it up"
            )
