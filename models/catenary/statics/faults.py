"""Shares a line's defects out among its wire runs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...errors import DesignError
from ...numerics.arrays import Floats
from ..design.defects import Defects, Installation, PointMass
from ..design.specification import BETWEEN_MASTS, LineDesign, RunDesign
from ..structure.wire_run import WireRun
from .as_built import Changes

_SHORTEST_DROPPER = 0.01


def misplaced(runs: Sequence[RunDesign], errors: Installation) -> Iterator[RunDesign]:
    """With an error in each dropper's place. Runs that share a span share its errors."""
    counts = np.zeros(max(span.number for run in runs for span in run.spans) + 1, dtype=int)
    for span in (span for run in runs for span in run.spans):
        counts[span.number] = max(counts[span.number], len(span.droppers))
    shifts = np.split(errors.errors("dropper_spacing", counts.sum()), counts.cumsum())
    for run in runs:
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
        yield replace(run, spans=tuple(spans))


def changes_by_run(
    line: LineDesign, designs: Sequence[RunDesign], runs: list[WireRun], cut_lengths: list[Floats]
) -> list[Changes]:
    """`cut_lengths` are those to which each run's droppers were cut."""
    defects = line.defects
    cause = "defects" if replace(defects, profile=None) != Defects() else ""
    given = [_given_lengths(*own) for own in zip(designs, runs, cut_lengths, strict=True)]
    carriers = [_carrier(runs, mass) for mass in defects.masses]
    by_run = zip(_length_errors(defects, runs, given), _height_errors(line, runs), strict=True)
    return [
        Changes(
            lengths,
            heights,
            tuple(
                mass for mass, run in zip(defects.masses, carriers, strict=True) if run == number
            ),
            defects.ice,
            defects.wear,
            line.temperature_change,
            cause or ("temperature_change" if line.temperature_change else "droppers.lengths"),
        )
        for number, (lengths, heights) in enumerate(by_run)
    ]


def _given_lengths(design: RunDesign, run: WireRun, cut: Floats) -> Floats:
    """The lower droppers come first among the bars."""
    given = [dropper.length or np.nan for span in design.spans for dropper in span.droppers]
    lengths = np.pad(given, (0, len(cut)), constant_values=np.nan)[run.droppers.owners]
    return np.where(np.isnan(lengths), cut, lengths)


def _length_errors(defects: Defects, runs: list[WireRun], cut: list[Floats]) -> list[Floats]:
    """For each run and dropper's bar, and NaN for one that is missing."""
    spans, numbers, is_first = (
        np.concatenate([getattr(run.droppers, name) for run in runs])
        for name in ("spans", "numbers", "is_first")
    )
    designed, lengths = np.concatenate([run.dropper_lengths for run in runs]), np.concatenate(cut)
    if errors := defects.installation:
        drawn = errors.errors("dropper_length", is_first.sum())[is_first.cumsum() - 1]
        lengths = np.maximum(lengths + drawn, _SHORTEST_DROPPER)
    for index, fault in enumerate(defects.droppers):
        bars, key = (spans == fault.span) & (numbers == fault.number), f"defects.droppers[{index}]"
        if not bars.any():
            count = is_first[spans == fault.span].sum()
            cause = f"is {fault.number + 1}, but span {fault.span + 1} has {count} droppers"
            raise DesignError(f"{key}.dropper", cause)
        lengths[bars] += np.nan if fault.error is None else fault.error
        if lengths[bars].min() < _SHORTEST_DROPPER:
            cause = f"leaves nothing of a dropper that is {designed[bars][0]:.3f} m long"
            raise DesignError(f"{key}.length_error", cause)
    return np.split(lengths - designed, np.cumsum([len(own) for own in cut])[:-1])


def _height_errors(line: LineDesign, runs: list[WireRun]) -> list[Floats]:
    """For each run and mast. All the supports on one mast are wrong alike."""
    masts = np.concatenate([run.supports.masts for run in runs])
    inner, between = len(line.masts) - 2, masts == BETWEEN_MASTS
    errors, count = line.defects.installation, inner + int(between.sum())
    drawn = errors.errors("support_height", count) if errors else np.zeros(count)
    by_mast = np.pad(drawn[:inner], 1)
    for fault in line.defects.supports:
        by_mast[fault.mast] += fault.error
    heights = by_mast[masts]
    heights[between] = drawn[inner:]
    return np.split(heights, np.cumsum([len(run.supports.masts) for run in runs])[:-1])


def _carrier(runs: list[WireRun], mass: PointMass) -> int:
    """The run with the nearest node on such a wire, among those in running there if any are."""

    def remoteness(run: WireRun) -> tuple[bool, float]:
        gaps = [np.abs(run.x(wire) - mass.x).min() for wire in run.wires_of(mass.role)]
        return not (gaps and run.serves(np.array(mass.x))), min(gaps, default=np.inf)

    return min(range(len(runs)), key=lambda number: remoteness(runs[number]))
