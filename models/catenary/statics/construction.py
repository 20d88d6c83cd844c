"""Builds a line from its design, one wire run at a time."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...errors import DesignError
from ..contact.track_frame import lay_track, with_profile
from ..design.span_estimate import SpanEstimate
from ..design.specification import LineDesign, RunDesign, Track, on_track
from ..structure.line import Line
from ..structure.wire_run import WireRun
from .as_built import Changes, as_built
from .design_checks import check_droppers, check_tensions, least_dropper_force, naming_equipment
from .faults import changes_by_run, misplaced
from .fittings import shaped, with_droppers_as_weights, with_fittings
from .shape_finding import NoShapeError
from .stringing import string_run

# In newtons. A dropper that pushes less in the estimate is left for shape finding to judge.
_SURE_PUSH = 2.0


def build_line(design: LineDesign) -> Line:
    designs, cut = zip(*(_as_designed(on_track(r, design.track)) for r in design.runs), strict=True)
    runs, errors = cut, design.defects.installation
    if errors and errors.dropper_spacing:
        # The droppers are cut for their true places, and clamped beside them (Paper D, 4.2).
        runs = tuple(_as_designed(run, False)[1] for run in misplaced(designs, errors))
    numbered = _numbered(runs, len(design.masts) - 1)
    changes = changes_by_run(design, designs, numbered, [run.dropper_lengths for run in cut])
    built = (_finished(*own, design.track) for own in zip(designs, numbered, changes, strict=True))
    line = Line(tuple(built), np.array(design.masts), design.diameters)
    return line if design.defects.profile is None else with_profile(line, design.defects.profile)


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


def _numbered(runs: tuple[WireRun, ...], spans: int) -> list[WireRun]:
    """In a span that runs share, the droppers of each count on from those of the one before."""
    counts, numbered = np.zeros(spans, dtype=int), []
    for run in runs:
        own = run.droppers
        numbered.append(
            replace(run, droppers=replace(own, numbers=own.numbers + counts[own.spans]))
        )
        counts += np.bincount(own.spans[own.is_first], minlength=spans)
    return numbered
