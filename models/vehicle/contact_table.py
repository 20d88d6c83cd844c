"""Where a wheel touches its rail, tabulated by how far the wheel has moved outwards.

Rigid profiles would make the contact jump across the tread. Each row therefore averages over the
zone in which the profiles overlap when they are pressed together by 0.55 of Hertz's approach, as
Piotrowski and Kik (2008) find the real patch. The zone's width gives the lateral curvature.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..errors import DesignError
from ..numerics.arrays import Floats
from . import hertz

SPACING = 5e-5
REACH = 0.05
TREAD, FLANGE = range(2)
# RISE lifts the wheel until it just touches. PLACE is the contact's distance from the wheelset's
# centre. STIFFNESS and AREA_RATE are those of `hertz.Ellipse`.
RISE, PLACE, RADIUS, SLOPE, STIFFNESS, AREA_RATE, C11, C22, C23, COLUMNS = range(10)

_ROWS = 2 * round(REACH / SPACING) + 1
_GAUGE_DEPTH = 0.014
_OVERLAP_SHARE = 0.55
_USUAL_STIFFNESS = 1e11
_OFF_THE_RAIL = 1.0
_AXES = "y counts outwards, and z downwards"
_FURTHEST_ORIGIN = 0.01
_ON_TOP = 0.95
_CONICITY_AMPLITUDE = 3e-3


@dataclass(frozen=True)
class WheelOnRail:
    """A pair of profiles. `running_circles` is the distance between the two wheels' origins."""

    wheel: Floats
    rail: Floats
    radius: float
    running_circles: float
    gauge: float


@dataclass(frozen=True)
class ContactTable:
    """The contact by zone, shift and column. The middle row is the centred wheelset's.

    Outwards of `climbed`, the flange's tip runs on the rail's head.
    """

    rows: Floats
    climbed: float
    flange_height: float

    @property
    def centred(self) -> Floats:
        return self.rows[TREAD, _ROWS // 2]


def shifts() -> Floats:
    return np.linspace(-REACH, REACH, _ROWS)


def tabulate(pair: WheelOnRail, load: float) -> ContactTable:
    """`load` is a wheel's share of the weight, which sets the patch's size."""
    y = np.arange(pair.wheel[0, 0], pair.wheel[-1, 0], SPACING)
    depth = _resampled(pair.wheel, y, 0.0)
    slope, tip = -np.gradient(depth, SPACING), int(depth.argmax())
    steep = np.flatnonzero(slope[tip:] > 1.0)
    if not len(steep) or y[tip] > 0.0:
        raise DesignError(
            "wheel",
            f"has no flange of over 45 degrees on its inner side: {_AXES}",
        )
    if abs(np.interp(0.0, y, depth)) > _FURTHEST_ORIGIN:
        raise DesignError("wheel", "must have z = 0 on its running circle, at y = 0")
    under_wheel = pair.running_circles / 2 + y[0] - REACH + SPACING * np.arange(len(y) + _ROWS - 1)
    rail = _resampled(_placed(pair.rail, pair.gauge), under_wheel, _OFF_THE_RAIL)
    rails = sliding_window_view(rail, len(y))
    columns = np.column_stack([pair.running_circles / 2 + y, pair.radius + depth, slope])
    overlap, root = _OVERLAP_SHARE * (load / _USUAL_STIFFNESS) ** (2 / 3), tip + steep[-1]
    rows = np.array(
        [
            _zone(depth[zone] - rails[:, zone], columns[zone], overlap)
            for zone in (slice(root, None), slice(root))
        ]
    )
    tread, flange = rows[:, _ROWS // 2, RISE]
    if flange >= tread or tread < -_OFF_THE_RAIL / 2:
        cause = "the flanges touch" if flange >= tread else "the wheels miss the rails"
        raise DesignError(
            "wheel.back_to_back", f"does not suit the gauge and the profiles: {cause}"
        )
    rows[:, :, RISE] -= tread
    lifts = rows[FLANGE, :, RISE]
    return ContactTable(
        rows, float(shifts()[(lifts > _ON_TOP * lifts.max()).argmax()]), float(lifts.max())
    )


def _resampled(profile: Floats, y: Floats, outside: float) -> Floats:
    from scipy.interpolate import Akima1DInterpolator

    return np.nan_to_num(Akima1DInterpolator(*profile.T, method="makima")(y), nan=outside)


def _placed(rail: Floats, gauge: float) -> Floats:
    """Its top at z = 0, its inner face at half the gauge, and without what it overhangs."""
    top = rail[:, 1].argmin()
    rail = rail - [0.0, rail[top, 1]]
    rail = rail[rail[: top + 1, 0].argmin() : top + rail[top:, 0].argmax() + 1]
    rail = rail[np.diff(np.maximum.accumulate(rail[:, 0]), prepend=-np.inf) > 1e-7]
    face = rail[rail[:, 1].argmin() :: -1]
    if face[-1, 1] < _GAUGE_DEPTH:
        raise DesignError(
            "track.rail",
            f"does not reach 14 mm below its top on its inner side: {_AXES}",
        )
    return rail + np.array([gauge / 2 - np.interp(_GAUGE_DEPTH, face[:, 1], face[:, 0]), 0.0])


def _zone(overlaps: Floats, columns: Floats, normal_overlap: float) -> Floats:
    """`overlaps` are vertical, by shift and wheel point. `columns` hold place, radius and slope."""
    deepest = overlaps.max(axis=1)
    overlap = normal_overlap * np.hypot(1.0, columns[overlaps.argmax(axis=1), 2])
    weights = np.maximum(overlaps - (deepest - overlap)[:, None], 0.0)
    weights /= weights.sum(axis=1, keepdims=True)
    place, radius, slope = (weights @ columns).T
    secant = np.hypot(1.0, slope)
    # The zone stands for the parabolic gap with the same mean depth and the same variance.
    rise = (weights * overlaps).sum(axis=1) + overlap / 5
    variance = np.maximum(weights @ columns[:, 0] ** 2 - place**2, SPACING**2 / 12)
    patch = hertz.ellipse(1 / (2 * radius * secant), normal_overlap / (5 * variance * secant**2))
    creep = hertz.creep_coefficients(patch.shape)
    return np.column_stack([rise, place, radius, slope, *patch[:2], *creep])


def quasi_linear(table: ContactTable) -> ContactTable:
    """With the tread as a wheelset feels it on average, when it sways by 3 mm."""
    sway = _CONICITY_AMPLITUDE * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 201))
    rows, grid = table.rows.copy(), shifts()
    for column in range(COLUMNS):
        felt = np.interp(sway, grid, table.rows[TREAD, :, column])
        fit = np.polyfit(sway, felt, 1 if column in (RISE, PLACE, RADIUS, SLOPE) else 0)
        rows[TREAD, :, column] = np.polyval(fit, grid)
    rows[TREAD, :, RISE] = grid * rows[TREAD, _ROWS // 2, SLOPE]
    return replace(table, rows=rows)


def equivalent_conicity(table: ContactTable) -> float:
    """Half the slope of the difference in rolling radius, at 3 mm of sway."""
    return float(np.ptp(quasi_linear(table).rows[TREAD, :, RADIUS]) / (2 * REACH))
