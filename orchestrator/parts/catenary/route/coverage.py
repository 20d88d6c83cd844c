"""Checks that a route has a wire everywhere, and that each wire run hands over to the next."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from .....models.catenary.design.specification import RunDesign
from ....scenario.route.flaws import Flaw, place_text
from ....scenario.route.rows import Row
from ....scenario.route.running import HEAD_REACH, height_of
from ....scenario.route.schedule import Schedule, ScheduledRun

# In metres: by how much two wires that are both in running may differ in height.
_LARGEST_STEP = 0.02
_SAMPLES = 41


class _Piece(NamedTuple):
    """The rows from `first` to `last` of a wire run, at all of which it is in running."""

    run: ScheduledRun
    design: RunDesign
    first: int
    last: int

    @property
    def start(self) -> Row:
        return self.run.rows[self.first]

    @property
    def end(self) -> Row:
        return self.run.rows[self.last]


def coverage_flaws(schedule: Schedule, designs: Sequence[RunDesign]) -> Iterator[Flaw]:
    pieces = []
    for run, design in zip(schedule.runs, designs, strict=True):
        groups = groupby(range(len(run.rows)), [row.in_running for row in run.rows].__getitem__)
        own = [list(group) for is_running, group in groups if is_running]
        pieces += [_Piece(run, design, group[0], group[-1]) for group in own]
        if not own:
            text = "its wire run is in running at no mast: check the heights and the staggers"
            if design.equipment.is_rail and len(run.rows) == 2:
                text = "its rail is lifted at both of its rows: list a support between them too"
            yield run.rows[0].flaw("error", "no wire", text)
    pieces.sort(key=lambda piece: (piece.start.x, -piece.end.x))
    reached = pieces[:1]
    for piece in pieces[1:]:
        if piece.end.x > reached[0].end.x:
            yield from _handover(reached[0], piece)
            reached = [piece]


def _handover(old: _Piece, new: _Piece) -> Iterator[Flaw]:
    end, start = old.end, new.start
    there = place_text(start.mast, start.chainage, start.wire_run)
    leaves = old.run.rows[min(old.last + 1, len(old.run.rows) - 1)]
    enters = new.run.rows[max(new.first - 1, 0)]
    if start.x > end.x:
        if leaves.x <= enters.x or old.run is new.run:
            text = f"no wire is in running for {start.x - end.x:.1f} m, from here to {there}"
            yield end.flaw("error", "no wire", text, start.x - end.x, 0.0)
            return
        x = np.linspace(end.x, start.x, _SAMPLES)
        staggers = [
            np.interp(x, p.design.x, [m.stagger for m in p.design.masts]) for p in (old, new)
        ]
        if (aside := float(np.abs(staggers).min(axis=0).max())) > HEAD_REACH:
            text = f"from here to {there}, both wires lie up to {aside:.2f} m aside, past the head"
            yield end.flaw("error", "no wire", text, aside, HEAD_REACH)
            return
    if leaves is end or enters is start:
        row, how = (end, "ends") if leaves is end else (start, "begins")
        text = (
            f"its wire run {how} in running, where the pantograph strikes it: "
            "lift that end in an overlap"
        )
        yield row.flaw("warning", "overlap", text)
    step = height_of(start) - height_of(end)
    if start.x == end.x and abs(step) > _LARGEST_STEP:
        text = f"is in running {1e3 * abs(step):.0f} mm from the height of {end.wire_run} here"
        yield start.flaw("warning", "overlap", text, abs(step), _LARGEST_STEP)
