"""A track's curves, cant and gradient from a LandXML file."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...master.system import Floats
from ...master.xml_files import Element, flag, parse_xml
from ..files import split_sheet
from ..notices import warn
from ..text import read_bytes
from .stationing import Stationing

# Between the centres of the rails' heads, less the gauge.
_RAIL_HEAD = 0.065
_STANDARD_GAUGE, _HIGHEST_CANT = 1.435, 0.3
_MAX_BYTES = 500_000_000
_METRES = {
    "millimeter": 1e-3, "centimeter": 1e-2, "meter": 1.0, "kilometer": 1e3,
    "foot": 0.3048, "ussurveyfoot": 1200 / 3937, "inch": 0.0254, "mile": 1609.344,
}  # fmt: skip
# The share of its change of curvature that a transition has made, by the share of its length.
_TRANSITIONS: dict[str, Callable[[Floats], Floats]] = {
    "bloss": lambda s: s * s * (3 - 2 * s),
    "cosine": lambda s: (1 - np.cos(np.pi * s)) / 2,
    "sinehalfwave": lambda s: (1 - np.cos(np.pi * s)) / 2,
    "sinusoid": lambda s: s - np.sin(2 * np.pi * s) / (2 * np.pi),
    "biquadratic": lambda s: np.where(s < 0.5, 2 * s * s, 1 - 2 * (1 - s) ** 2),
}
_LINEAR = "clothoid", "cubic", "cubicparabola", "japanesecubic"
_PIECES = 16
# In metres and radians: what rounding may leave between two elements.
_GAP, _KINK = 0.1, 2e-3

Knot = tuple[float, float]


@dataclass(frozen=True)
class SurveyedTrack:
    """Knots of a distance and a value, which changes linearly between them.

    Distances are those of the `stationing`. Curvature and roll have the signs of `Alignment`'s.
    """

    name: str
    curvature: tuple[Knot, ...]
    roll: tuple[Knot, ...]
    gradient: tuple[Knot, ...]
    stationing: Stationing


def read_landxml(path: Path) -> SurveyedTrack:
    """`path` may end in #NAME, to choose one of several alignments."""
    file, wanted = split_sheet(path)
    try:
        root = parse_xml(read_bytes(file, _MAX_BYTES))
    except ValueError as error:
        raise InputError(f"{file} is not valid XML, as a LandXML file must be: {error}") from None
    alignments = list(root.iter("{*}Alignment"))
    names = [x.get("name", "") for x in alignments]
    if not alignments:
        raise InputError(f"{file} has no <Alignment>: export the track's alignment as LandXML")
    chosen = [
        x
        for x, name in zip(alignments, names, strict=True)
        if wanted is None or name.strip().casefold() == wanted.strip().casefold()
    ]
    if len(chosen) != 1:
        lack = "" if chosen else f"no alignment {wanted!r}; it has "
        raise InputError(
            f"{file} has {lack}the alignments {', '.join(names[:30])}: "
            f"choose one, as in {file.name}#{names[0]}"
        )
    return _Reader(file, root).track(chosen[0])


class _Reader:
    """Reads elements in the file's units, and names their lines in messages."""

    def __init__(self, file: Path, root: Element) -> None:
        self._file = file
        units = root.find("{*}Units/*[@linearUnit]")
        name = "meter" if units is None else units.get("linearUnit")
        if units is None:
            warn(f"{file.name} states no units, so metres are assumed")
        if name.lower() not in _METRES:
            raise self._error(units, f"has the unit {name!r}, not one of {', '.join(_METRES)}")
        self._unit = _METRES[name.lower()]
        # The standard gives cant in millimetres or inches, whatever the unit of length.
        self._cant_unit = 0.0254 if units is not None and _tag(units) == "Imperial" else 1e-3
        self._named_points = {x.get("name"): x.text for x in root.iter("{*}CgPoint")}

    def track(self, alignment: Element) -> SurveyedTrack:
        curvature = tuple(self._curvature(alignment))
        if not curvature:
            raise self._error(alignment, "has no lines, curves or spirals in a <CoordGeom>")
        return SurveyedTrack(
            alignment.get("name", ""),
            curvature,
            tuple(self._roll(alignment, curvature)),
            tuple(self._gradient(alignment)),
            self._stationing(alignment),
        )

    def _curvature(self, alignment: Element) -> Iterator[Knot]:
        elements = [x for x in alignment.findall("{*}CoordGeom/*") if _tag(x) != "Feature"]
        first = self._length(elements[0], "staStart", 0.0) if elements else 0.0
        station = self._length(alignment, "staStart", first)
        for element in elements:
            length, start, end = self._bend(element)
            if length < 0:
                raise self._error(element, "has a negative length")
            yield from self._eased(element, "spiType", (station, start), (station + length, end))
            station += length
        self._check_joints(elements)

    def _bend(self, element: Element) -> tuple[float, float, float]:
        """Its length, and its curvature at each end."""
        kind, start, end = _tag(element), *(self._point(element, x) for x in ("Start", "End"))
        if kind == "Line":
            chord = abs(end - start) if start is not None and end is not None else None
            return self._length(element, "length", chord), 0.0, 0.0
        if kind not in ("Curve", "Spiral"):
            raise self._error(element, "cannot be read: only <Line>, <Curve> and <Spiral> can")
        side = self._side(element, "rot")
        if not side:
            raise self._error(element, "needs `rot`, as cw or ccw")
        if kind == "Spiral":
            radii = (self._length(element, x, math.inf) for x in ("radiusStart", "radiusEnd"))
            first, last = (side / abs(radius) if radius else 0.0 for radius in radii)
            return self._length(element, "length"), first, last
        centre, radius, turn = self._point(element, "Center"), None, None
        if start is not None and end is not None and centre is not None and centre != start:
            radius = abs(start - centre)
            turn = float(side * np.angle((end - centre) / (start - centre))) % math.tau
        if not (radius := abs(self._length(element, "radius", radius))):
            raise self._error(element, "has a radius of 0")
        length = self._length(element, "length", None if turn is None else radius * turn)
        return length, side / radius, side / radius

    def _check_joints(self, elements: list[Element]) -> None:
        """Curvature alone cannot tell of a gap, or of an angle between two straights."""
        for before, after in pairwise(elements):
            a, b, c, d = (self._point(x, end) for x in (before, after) for end in ("Start", "End"))
            if a is None or b is None or c is None or d is None:
                continue
            if abs(c - b) > _GAP:
                self._warn(after, f"begins {abs(c - b):.3g} m from the end of the one before")
            is_straight = _tag(before) == _tag(after) == "Line"
            kink = abs(np.angle((d - c) / (b - a))) if min(abs(b - a), abs(d - c)) > _GAP else 0.0
            if is_straight and kink > _KINK:
                self._warn(after, f"turns by {math.degrees(kink):.2g} deg, which is left out")

    def _roll(self, alignment: Element, curvature: tuple[Knot, ...]) -> Iterator[Knot]:
        stations = alignment.findall("{*}Cant[1]/{*}CantStation")
        if not stations:
            return
        gauge = self._number(stations[0].getparent(), "gauge", _STANDARD_GAUGE / self._unit)
        # Tools write the gauge in the unit of length or in that of cant, and some the base itself.
        gauges = (x for x in (gauge * self._unit, gauge * self._cant_unit) if 0.5 < x < 1.8)
        gauge = next(gauges, _STANDARD_GAUGE)
        base = gauge if math.isclose(gauge, 1.5, abs_tol=0.011) else gauge + _RAIL_HEAD
        stations.sort(key=lambda x: self._length(x, "station"))
        cants, unit = [abs(self._number(x, "appliedCant")) for x in stations], self._cant_unit
        if unit == 1e-3 and 0 < max(cants) <= _HIGHEST_CANT:
            self._warn(stations[0], f"and the others have at most {max(cants):g}, taken as metres")
            unit = 1.0
        knots, bends = [], np.array(curvature).T
        for element, cant in zip(stations, cants, strict=True):
            if cant * unit > _HIGHEST_CANT:
                raise self._error(element, f"has a cant of {cant * unit:.3g} m, which is too much")
            x = self._length(element, "station")
            near = np.interp([x - _GAP, x + _GAP], *bends).sum()
            side = self._side(element, "curvature") or float(np.sign(near))
            if cant and not side:
                raise self._error(element, "has cant on straight track, so it needs `curvature`")
            side *= -1 if flag(element, "adverse") else 1
            knots.append((x, -side * cant * unit / base))
        yield knots[0]
        for element, (start, end) in zip(stations, pairwise(knots), strict=False):
            yield from self._eased(element, "transitionType", start, end)[1:]

    def _gradient(self, alignment: Element) -> Iterator[Knot]:
        profiles = alignment.findall("{*}Profile/{*}ProfAlign")
        if profiles[1:]:
            self._warn(profiles[0], f"is the first of {len(profiles)} profiles, and is taken")
        elements = [x for x in profiles[0] if _tag(x) != "Feature"] if profiles else []
        points = [self._pair(x, x.text) for x in elements]
        legs = [(x, a, b) for x, (a, b) in zip(elements, pairwise(points), strict=False)]
        slopes = [(x, a[0], (b[1] - a[1]) / (b[0] - a[0])) for x, a, b in legs if b[0] > a[0]]
        reached = -math.inf
        for index, (element, station, slope) in enumerate(slopes):
            half = self._length(element, "length", 0.0) / 2
            before, after = (self._length(element, x, half) for x in ("lengthIn", "lengthOut"))
            start = max(station - before, reached)
            reached = max(station + after, start)
            yield from ((start, slopes[max(index - 1, 0)][2]), (reached, slope))

    def _stationing(self, alignment: Element) -> Stationing:
        breaks, gained = [], 0.0
        for element in alignment.findall("{*}StaEquation"):
            if element.get("staIncrement", "").lower() == "decreasing":
                raise self._error(element, "makes the chainage fall, which cannot be followed")
            if element.get("staInternal") is None:
                back = self._length(element, "staBack")
            else:
                back = self._length(element, "staInternal") + gained
            breaks.append((back, ahead := self._length(element, "staAhead")))
            gained += ahead - back
        return Stationing(tuple(breaks))

    def _eased(self, element: Element, key: str, start: Knot, end: Knot) -> list[Knot]:
        kind = element.get(key, "clothoid")
        if start[1] == end[1] or kind.lower() in _LINEAR:
            return [start, end]
        if kind.lower() not in _TRANSITIONS:
            self._warn(element, f"is of the type {kind}, and is taken as a clothoid")
            return [start, end]
        shares = np.linspace(0.0, 1.0, _PIECES + 1)
        values = start[1] + (end[1] - start[1]) * _TRANSITIONS[kind.lower()](shares)
        places = np.linspace(start[0], end[0], len(shares))
        return list(zip(places.tolist(), values.tolist(), strict=True))

    def _side(self, element: Element, key: str) -> float:
        return {"ccw": 1.0, "cw": -1.0}.get(element.get(key, "").strip().lower(), 0.0)

    def _point(self, element: Element, name: str) -> complex | None:
        """As easting + i northing. The file has the northing first."""
        if (child := element.find(f"{{*}}{name}")) is None:
            return None
        text = (child.text or "").strip() or self._named_points.get(child.get("pntRef", ""))
        return complex(*self._pair(child, text)[::-1]) if text else None

    def _pair(self, element: Element, text: str | None) -> Knot:
        try:
            first, second = (self._unit * float(x) for x in (text or "").split()[:2])
        except ValueError:
            first = second = math.nan
        if not math.isfinite(first + second):
            raise self._error(element, f"has {text!r}, but must have two numbers")
        return first, second

    def _length(self, element: Element, key: str, default: float | None = None) -> float:
        if default is not None and not element.get(key):
            return default
        return self._unit * self._number(element, key)

    def _number(self, element: Element, key: str, default: float | None = None) -> float:
        if not (text := element.get(key)):
            if default is None:
                raise self._error(element, f"lacks `{key}`")
            return default
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if math.isnan(value) or (math.isinf(value) and not key.startswith("radius")):
            raise self._error(element, f"has {text!r} for `{key}`, which is not a number")
        return value

    def _error(self, element: Element, cause: str) -> InputError:
        return InputError(f"{self._file}:{element.sourceline} <{_tag(element)}> {cause}")

    def _warn(self, element: Element, text: str) -> None:
        warn(f"{self._file.name}:{element.sourceline} <{_tag(element)}> {text}")


def _tag(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]
