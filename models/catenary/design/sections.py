"""Cuts a line at its overlaps into sections, each of which has wires of its own."""

from dataclasses import dataclass, replace

import numpy as np

from ...numerics.arrays import Floats
from .specification import LineDesign, Mast, Overlap, Span


@dataclass(frozen=True)
class Section:
    """`first` is the number on the line of its first mast and span, and `anchor` counts from it."""

    first: int
    x: Floats
    masts: list[Mast]
    spans: list[Span]
    anchor: int

    @property
    def turns(self) -> Floats:
        """The angle by which the track's chords turn to the left at each inner mast."""
        angles = np.array([span.curvature * span.length for span in self.spans])
        return (angles[:-1] + angles[1:]) / 2


def cut_sections(design: LineDesign) -> list[Section]:
    sections, x = [], design.mast_x
    overlaps = sorted(design.overlaps, key=lambda overlap: overlap.span)
    for entry, leave in zip([None, *overlaps], [*overlaps, None], strict=True):
        first, stop = entry.span if entry else 0, leave.span + 1 if leave else len(design.spans)
        masts, spans = list(design.masts[first : stop + 1]), list(design.spans[first:stop])
        for overlap, end in (entry, 0), (leave, -1):
            if overlap:
                masts[end], spans[end] = _raised(overlap, masts[end], spans[end], end == -1)
        given = [mast - first for mast in design.anchors if first < mast < stop]
        anchor = given[0] if given else len(spans) // 2
        sections.append(Section(first, x[first : stop + 1], masts, spans, anchor))
    return sections


def _raised(overlap: Overlap, mast: Mast, span: Span, leaving: bool) -> tuple[Mast, Span]:
    """The wire is level for half the span, and then rises to its end as a parabola."""
    along = np.array(span.droppers) / span.length
    along = along if leaving else 1 - along
    sag = overlap.lift * (along - np.maximum(2 * along - 1, 0.0) ** 2)
    aside = np.copysign(overlap.separation, -mast.stagger)
    raised = replace(
        mast,
        height=mast.height + overlap.lift,
        stagger=mast.stagger + aside,
        messenger_stagger=mast.messenger_stagger + aside,
    )
    return raised, replace(span, sag=tuple(sag.tolist()))
