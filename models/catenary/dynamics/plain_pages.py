"""Plain wire runs in a line's slots, which is how Python runs the nonlinear step."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...numerics.arrays import Indices
from ...numerics.core import DONE, NEEDS_PAGE, Core
from ..contact import strips as contact
from ..structure.network import Z
from .line_state import SPEED, VIEW_POINTS, LineState, Ports
from .line_step import act
from .plain import Catenary, PlainRun, Reports


class PlainPage:
    """A `PlainRun` with the fields and methods of a `FastRun`."""

    def __init__(self, catenary: Catenary, number: int, rows: Indices) -> None:
        self.number, self.rows, self._run = number + 1, rows, catenary.line.runs[number]
        count = len(catenary.strips) * len(self._run.contact_wires)
        self.reported, self.rises = np.zeros((count, contact.COLUMNS)), np.zeros(len(rows))
        reports = Reports(self.reported, self.rises, *np.zeros((2, 0)))
        self.plain = PlainRun(catenary, number, self._run, reports)
        self.channels = catenary.channels[number]
        self._gauges = catenary.gauges(number)
        self._ends = np.cumsum([part.size for part in self.plain.state])
        self.words = int(self._ends[-1])

    def reset(self, line: LineState, slot: int) -> None:
        self.plain.reset(line.strips)
        self.store(line, slot)

    def advance(self, line: LineState, slot: int, size: float) -> int:
        plain, ports = self._fetch(line, slot), line.ports
        plain.reports = Reports(self.reported, self.rises, ports.contact, ports.slack)
        plain.advance(size, line.strips, ports.wind)
        if len(ports.bending):
            speed = float(ports.travel[SPEED])
            plain.read_gauges(self._gauges, size, speed, ports.droppers, ports.bending)
        if len(ports.velocity):
            plain.add_station_velocities(ports.velocity)
            line.station_lengths[:] += plain.stations.lengths
        self.store(line, slot)
        return DONE

    def show(self, line: LineState, slot: int, first: int) -> None:
        run, u = self._run, self._fetch(line, slot).motion.u
        points = np.linspace(line.ports.viewed[0], line.ports.viewed[1], VIEW_POINTS)
        rises = [np.interp(points, run.x(wire), u[run.nodes(wire), Z]) for wire in run.wires]
        line.ports.rise.reshape(-1, VIEW_POINTS)[first : first + len(rises)] = rises

    def store(self, line: LineState, slot: int) -> None:
        parts = [part.ravel() for part in self.plain.state]
        np.concatenate(parts, out=line.memory[slot, : self.words])

    def _fetch(self, line: LineState, slot: int) -> PlainRun:
        for part, end in zip(self.plain.state, self._ends, strict=True):
            part.reshape(-1)[:] = line.memory[slot, end - part.size : end]
        return self.plain


@dataclass
class _Empty:
    """A slot without a page."""

    number: int = 0


class PlainSlots:
    """Slots for Python's objects. `make` gives the page of a run's number."""

    def __init__(self, count: int, make: Callable[[int], PlainPage]) -> None:
        self._pages: list[PlainPage | _Empty] = [_Empty()] * count
        self._make = make

    def __getitem__(self, slot: int) -> Any:
        return self._pages[slot]

    def load(self, number: int, slot: int) -> None:
        self._pages[slot] = self._make(number)


def run_plainly(core: Core[Ports, LineState], action: int, step: float) -> int:
    """The entry point of a line with `PlainSlots`."""
    while (code := act(core, action, step)) == NEEDS_PAGE:
        core.model.slots.load(*map(int, core.details[:2]))
    return code
