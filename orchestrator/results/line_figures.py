"""What a run's summary says of the line at rest."""

import numpy as np

from ...models.catenary.structure.line import Line
from .summary import LineAtRest


def line_at_rest(line: Line, first: int, last: int) -> LineAtRest:
    """A span's slope is between its steady arms; `first` and `last` are the spans that count."""
    slopes = (np.diff(line.heights_at_masts()) / np.diff(line.masts))[first - 1 : last]
    return LineAtRest(
        max_span_slope=float(np.abs(slopes).max()),
        max_slope_change=float(np.abs(np.diff(slopes)).max(initial=0.0)),
        slack_at_rest=line.slack_at_rest,
    )


def dropper_lengths(line: Line) -> list[list[float]]:
    return [np.round(span, 6).tolist() for span in line.dropper_lengths()]
