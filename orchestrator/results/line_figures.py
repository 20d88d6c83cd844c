"""What a run's summary says of the line at rest."""

import numpy as np

from ...models.catenary.structure.assembly import bar_tensions
from ...models.catenary.structure.line import Line
from ...models.catenary.structure.network import Z
from .summary import LineAtRest


def line_at_rest(line: Line, first: int, last: int) -> LineAtRest:
    """A span's slope is between its steady arms; `first` and `last` are the spans that count."""
    network, chains = line.network, line.chains(0)
    held = [chains[0][0], *line.steady_arm_nodes, chains[-1][-1]]
    slopes = (np.diff(network.coordinates[held, Z]) / np.diff(line.masts))[first - 1 : last]
    return LineAtRest(
        max_span_slope=float(np.abs(slopes).max()),
        max_slope_change=float(np.abs(np.diff(slopes)).max(initial=0.0)),
        slack_at_rest=slack_at_rest(line),
    )


def slack_at_rest(line: Line) -> int:
    return int((bar_tensions(line.network)[line.network.bars.slackens] == 0.0).sum())


def dropper_lengths(line: Line, span_count: int) -> list[list[float]]:
    lengths, spans = line.dropper_lengths.round(6), line.dropper_labels[:, 0]
    return [lengths[spans == span].tolist() for span in range(span_count)]
