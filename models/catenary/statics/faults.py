"""Shares a line's defects out among its wire runs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...errors import DesignError
from ...numerics.arrays import Floats, Indices
from ..design.defects import Defects, Installation, PointMass
from ..design.specification import BETWEEN_MASTS, LineDesign, RunDesign
from ..structure.wire_run import WireRun

_SHORTEST_DROPPER = 0.01


def spacing_errors(runs: Sequence[RunDesign], errors: Installation) -> list[Floats]:
    """In the place of each dropper, by span. Runs that share a span share its errors."""
    counts = np.zeros(max(span.number for run in runs for span in run.spans) + 1, dtype=int)
    for span in (span for run in runs for span in run.spans):
        counts[span.number] = max(counts[span.number], len(span.droppers))
    return np.split(errors.errors("dropper_spacing", counts.sum()), counts.cumsum())


def misplaced(run: RunDesign, shifts: list[Floats]) -> RunDesign:
    spans = []
    for span in run.spans:
        own = zip(span.droppers, shifts[span.number].tolist(), strict=False)
        moved = tuple(replace(dropper, x=dropper.x + shift) for dropper, shift in own)
        if np.diff([0.0, *(d.x for d in moved), span.length]).min() < _SHORTEST_DROPPER:
            raise DesignError(
                "defects.installation.dropper_spacing",
                f"moves a dropper of span {span.number + 1} onto its neighbour or a mast",
            )
        spans.append(replace(span, droppers=moved))
    return replace(run, spans=tuple(spans))


def given_lengths(design: RunDesign, run: WireRun, cut: Floats) -> Floats:
    """By bar, or else the length to which it was `cut`. The lower droppers come first."""
    given = [dropper.length or np.nan for span in design.spans for dropper in span.droppers]
    lengths = np.pad(given, (0, len(cut)), constant_values=np.nan)[run.droppers.owners]
    return np.where(np.isnan(lengths), cut, lengths)


def droppers_by_span(runs: Iterable[WireRun], spans: int) -> Indices:
    own = (np.bincount(run.droppers.spans[run.droppers.is_first], minlength=spans) for run in runs)
    return sum(own, np.zeros(spans, dtype=int))


def length_errors(
    defects: Defects, run: WireRun, lengths: Floats, drawn: Floats, counts: Indices
) -> Floats:
    """For each dropper's bar, and NaN for one that is missing.

    `drawn` are the random errors by dropper, and `counts` the droppers of all runs in each span.
    """
    own, designed, lengths = run.droppers, run.dropper_lengths, lengths.copy()
    if defects.installation:
        lengths = np.maximum(lengths + drawn[own.owners], _SHORTEST_DROPPER)
    for index, fault in enumerate(defects.droppers):
        bars = (own.spans == fault.span) & (own.numbers == fault.number)
        key, count = f"defects.droppers[{index}]", counts[fault.span]
        if 0 <= count <= fault.number:
            cause = f"is {fault.number + 1}, but span {fault.span + 1} has {count} droppers"
            raise DesignError(f"{key}.dropper", cause)
        lengths[bars] += np.nan if fault.error is None else fault.error
        if (lengths[bars] < _SHORTEST_DROPPER).any():
            cause = f"leaves nothing of a dropper that is {designed[bars][0]:.3f} m long"
            raise DesignError(f"{key}.length_error", cause)
    return lengths - designed


def height_errors(line: LineDesign) -> list[Floats]:
    """For each run and mast. All the supports on one mast are wrong alike."""
    masts = np.array([mast.number for run in line.runs for mast in run.masts])
    inner, between = len(line.masts) - 2, masts == BETWEEN_MASTS
    errors, count = line.defects.installation, inner + int(between.sum())
    drawn = errors.errors("support_height", count) if errors else np.zeros(count)
    by_mast = np.pad(drawn[:inner], 1)
    for fault in line.defects.supports:
        by_mast[fault.mast] += fault.error
    heights = by_mast[masts]
    heights[between] = drawn[inner:]
    return np.split(heights, np.cumsum([len(run.masts) for run in line.runs])[:-1])


def possible_carriers(runs: Sequence[RunDesign], mass: PointMass) -> list[int]:
    """Of the runs with such a wire, those that are at the mass, or else the nearest."""
    gaps = {
        number: max(run.masts[0].x - mass.x, mass.x - run.masts[-1].x, 0.0)
        for number, run in enumerate(runs)
        if mass.role < len(run.equipment.wires)
    }
    least = min(gaps.values(), default=0.0)
    return [number for number, gap in gaps.items() if gap == least]


def remoteness(run: WireRun, mass: PointMass) -> tuple[bool, float]:
    """The run that is least remote carries the mass: one in running, and by its nearest node."""
    gaps = [np.abs(run.x(wire) - mass.x).min() for wire in run.wires_of(mass.role)]
    return not run.serves(np.array(mass.x)), min(gaps)
