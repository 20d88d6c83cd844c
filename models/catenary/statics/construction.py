"""Builds a line from its design, one wire run at a time."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from ...errors import DesignError
from ...numerics.arrays import Floats, Indices
from ..contact.track_frame import FADING, lay_track, with_profile
from ..design.defects import Defects, PointMass
from ..design.span_estimate import SpanEstimate
from ..design.specification import LineDesign, RunDesign, Track, on_track
from ..structure.line import Line
from ..structure.wire_run import WireRun
from . import faults
from .as_built import Changes, as_built
from .design_checks import check_droppers, check_tensions, least_dropper_force, naming_equipment
from .fittings import shaped, with_droppers_as_weights, with_fittings
from .shape_finding import NoShapeError
from .stringing import string_run

# In newtons. A dropper that pushes less in the estimate is left for shape finding to judge.
_SURE_PUSH = 2.0
_KEPT = 4


def build_line(design: LineDesign) -> Line:
    erection = Erection(design)
    runs = tuple(map(erection.run, range(len(design.runs))))
    return Line(runs, np.array(design.masts), design.diameters)


class Erection:
    """Builds any one of a line's wire runs as it stands, and of the others only its neighbours."""

    def __init__(self, design: LineDesign) -> None:
        self._design, self._defects = design, design.defects
        self._extents = np.array([[run.masts[0].x, run.masts[-1].x] for run in design.runs])
        # Neighbours ask for each other, and a long line is not held.
        self._hung = lru_cache(_KEPT if design.is_route else None)(self._hang)
        self._standing = lru_cache(_KEPT)(self._stand)

    def neighbours(self, number: int) -> list[int]:
        """The runs beside one or next to it, and itself."""
        (start, end), (starts, ends) = self._extents[number], self._extents.T
        return np.flatnonzero((ends > start - FADING) & (starts < end + FADING)).tolist()

    def run(self, number: int) -> WireRun:
        if (profile := self._defects.profile) is None:
            return self._stand(number)
        near = Line([*map(self._standing, self.neighbours(number))], np.array(self._design.masts))
        return with_profile(self._standing(number), near, profile)

    def _designed(self, number: int) -> tuple[RunDesign, WireRun]:
        return _as_designed(on_track(self._design.runs[number], self._design.track))

    def _hang(self, number: int) -> tuple[RunDesign, WireRun, Floats]:
        """Its design, the run with its droppers where they are clamped, and their cut lengths."""
        design, run = self._designed(number)
        cut = run.dropper_lengths
        if self._shifts:
            # The droppers are cut for their true places, and clamped beside them (Paper D, 4.2).
            run = _as_designed(faults.misplaced(design, self._shifts), False)[1]
        return design, run, cut

    @cached_property
    def _shifts(self) -> list[Floats]:
        errors, runs = self._defects.installation, self._design.runs
        if not (errors and errors.dropper_spacing):
            return []
        if not self._design.is_route:
            runs = tuple(self._designed(number)[0] for number in range(len(runs)))
        return faults.spacing_errors(runs, errors)

    @cached_property
    def _heights(self) -> list[Floats]:
        return faults.height_errors(self._design)

    def _stand(self, number: int) -> WireRun:
        line, defects = self._design, self._defects
        design, run, cut = self._hung(number)
        # In a span that runs share, the droppers of each count on from those of the one before.
        earlier = self._counts(other for other in self.neighbours(number) if other < number)
        numbers = run.droppers.numbers + earlier[run.droppers.spans]
        run = replace(run, droppers=replace(run.droppers, numbers=numbers))
        # Only a fault's own spans need the later runs, and the others count as unknown.
        counts, spans = np.full(len(earlier), -1), [span.number for span in design.spans]
        if any(fault.span in spans for fault in defects.droppers):
            counts[spans] = self._counts(self.neighbours(number))[spans]
        lengths, drawn = faults.given_lengths(design, run, cut), self._drawn(number)
        cause = "defects" if replace(defects, profile=None) != Defects() else ""
        changes = Changes(
            faults.length_errors(defects, run, lengths, drawn, counts),
            self._heights[number],
            tuple(mass for mass in defects.masses if self._carries(number, mass)),
            defects.ice,
            defects.wear,
            line.temperature_change,
            cause or ("temperature_change" if line.temperature_change else "droppers.lengths"),
        )
        return _finished(design, run, changes, line.track)

    def _counts(self, numbers: Iterable[int]) -> Indices:
        runs = (self._hung(number)[1] for number in numbers)
        return faults.droppers_by_span(runs, len(self._design.masts) - 1)

    def _drawn(self, number: int) -> Floats:
        """The random error in the length of each of a run's droppers."""
        errors, count = self._defects.installation, self._counts([number]).sum()
        if errors is None:
            return np.zeros(count)
        if self._design.is_route:
            return errors.errors("dropper_length", count, number)
        before = self._counts(range(number)).sum()
        return errors.errors("dropper_length", before + count)[before:]

    def _carries(self, number: int, mass: PointMass) -> bool:
        others = faults.possible_carriers(self._design.runs, mass)
        return number in others and number == min(
            others, key=lambda other: faults.remoteness(self._hung(other)[1], mass)
        )


def build_run(design: RunDesign, track: Track, changes: Changes | None = None) -> WireRun:
    """One wire run alone. Its droppers count from 0 in each span, whatever else hangs there."""
    return _finished(*_as_designed(on_track(design, track)), changes or Changes(), track)


def _finished(design: RunDesign, run: WireRun, changes: Changes, track: Track) -> WireRun:
    run = as_built(design, run, changes)
    if not design.equipment.droppers.inertia:
        run = with_droppers_as_weights(run)
    return replace(run, track=lay_track(design, track))


# A study's trials often share their design.
@lru_cache(8)
def _as_designed(design: RunDesign, may_shed: bool = True) -> tuple[RunDesign, WireRun]:
    """The design without the droppers that its spans shed, and the run in its shape."""
    with naming_equipment(design):
        design = _without_sure_pushers(design) if may_shed else design
        while True:
            run = _in_shape(design)
            worst = least_dropper_force(design, run, shedding=True)
            if not may_shed or worst is None or worst.force > 0.0:
                break
            design = _without(design, worst.span, worst.dropper)
        check_droppers(design, run)
        check_tensions(design, run)
    return design, with_fittings(design, run)


def _in_shape(design: RunDesign) -> WireRun:
    try:
        return shaped(design, *string_run(design))
    except NoShapeError as error:
        span = design.spans[int(design.x.searchsorted(error.x).clip(1, len(design.spans))) - 1]
        raise DesignError(
            "",
            f"has no shape with the tensions and heights of span {span.number + 1}: check them, "
            "and the masses and stiffnesses",
        ) from None


def _without_sure_pushers(design: RunDesign) -> RunDesign:
    for index, span in enumerate(design.spans):
        while span.sheds and design.spans[index].droppers:
            tensions = SpanEstimate(design, index).tensions.min(axis=0)
            if tensions.min() > -_SURE_PUSH:
                break
            design = _without(design, index, int(tensions.argmin()))
    return design


def _without(design: RunDesign, index: int, dropper: int) -> RunDesign:
    spans = list(design.spans)
    spans[index] = spans[index].without(dropper)
    return replace(design, spans=tuple(spans))
