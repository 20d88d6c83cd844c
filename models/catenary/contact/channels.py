"""Numbers the contact wires so that those which a strip can meet together are told apart."""

from operator import itemgetter
from typing import NamedTuple

from ..design.equipment import Role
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
    return [wire for wire in _all_wires(line) if wire.run < len(line.runs)]


def channel_count(line: Line) -> int:
    return 1 + max(wire.channel for wire in _all_wires(line))


def _all_wires(line: Line) -> list[ChannelledWire]:
    """With those that are left out, so that every part of a route has the same channels."""
    runs = [(*own.extent, own.roles.count(Role.CONTACT)) for own in line.outlines]
    wires, ends = [], list[float]()
    for index, (start, end, count) in sorted(enumerate([*runs, *line.left_out]), key=itemgetter(1)):
        for number in range(count):
            channel = next((n for n, last in enumerate(ends) if last + _GAP < start), len(ends))
            ends[channel : channel + 1] = [end]
            wires.append(ChannelledWire(index, number, float(start), float(end), channel))
    return sorted(wires)
