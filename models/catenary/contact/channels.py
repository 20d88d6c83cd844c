"""Numbers the contact wires so that those which a strip can meet together are told apart."""

from typing import NamedTuple

from ..structure.line import Line

# In metres: from the end of a wire to the start of the next in its channel.
_GAP = 25.0


class ChannelledWire(NamedTuple):
    """A contact wire from `start` to `end`. `run` and `number` in the run count from 0."""

    run: int
    number: int
    start: float
    end: float
    channel: int


def channelled_wires(line: Line) -> list[ChannelledWire]:
    """In the order of the runs. A position and a channel together name one wire."""
    wires, ends = [], list[float]()
    for index, run in sorted(enumerate(line.runs), key=lambda own: own[1].supports.x[0]):
        start, end = run.supports.x[[0, -1]].tolist()
        for number in range(len(run.contact_wires)):
            channel = next((n for n, last in enumerate(ends) if last + _GAP < start), len(ends))
            ends[channel : channel + 1] = [end]
            wires.append(ChannelledWire(index, number, start, end, channel))
    return sorted(wires)


def channel_count(line: Line) -> int:
    return 1 + max(wire.channel for wire in channelled_wires(line))
