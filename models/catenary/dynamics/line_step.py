"""The entry point of a line's core. It steps the wire runs near the train, each by itself.

Runs touch each other only through the strips. One that no strip has reached is therefore at rest,
and wakes in its static equilibrium. One that they have all left no longer matters to them.
"""

import math

from ...numerics.arrays import Floats, Indices
from ...numerics.compiled import inner_kernel
from ...numerics.core import (
    ADVANCE,
    DONE,
    FORESEE,
    REPEAT,
    SETTLE,
    UNREPEATABLE,
    Core,
    ask_for_page,
    retune,
)
from ...numerics.linear_algebra import copy, fill
from ...numerics.routines import routine
from ...numerics.views import count_below, flat
from ..contact import strips as contact
from ..contact.gathering import gather
from ..contact.unilateral import LAST_SLACK_X, SLACK_NOW, SLACKENINGS
from . import line_state as shared
from .factors import rounded

# numba's cache of `run` must notice a change there.
from .fast_step import FastRun as FastRun
from .line_state import LineState, Ports
from .resolution import resolving_step

STATIC_PASSES = 6
RUNS_IN_VIEW = 2
# Fifty times what any standard allows: no real contact does this, but unstable coupling does.
_DIVERGED_FORCE = 20e3
_STATIC_YIELD = 2e-5
# The column of strip_mass among the ports of a strip's motion.
_STRIP_MASS = 8


@inner_kernel
def run(core: Core[Ports, LineState], action: int, step: float) -> int:
    """The entry point of the catenary."""
    return act(core, action, step)


@routine
def act(core: Core[Ports, LineState], action: int, step: float) -> int:
    """The entry point as Python runs it. It may stop to ask for a page, and then goes on."""
    line, details = core.model, core.details
    code = retune(core.tuning, details)
    if code > DONE:
        return code
    line.is_repeating = action == REPEAT
    if action == SETTLE:
        return _settle(line, details)
    if action == ADVANCE:
        return _advance(line, step, details)
    if action == FORESEE:
        return DONE if _is_repeatable(line, step) else UNREPEATABLE
    if action == REPEAT:
        _place_strips(line, step)
        return _step_runs(line, rounded(step)) or _check_contacts(line, details)
    return _observe(line, details)


@routine
def _settle(line: LineState, details: Floats) -> int:
    """Rest in static equilibrium."""
    ports, strips, yields = line.ports, line.strips, False
    _place_strips(line, 0.0)
    for strip in range(len(strips)):
        # Where a strip says what force it assumes, yielding to any other softens a stiff contact
        # for the master's search, and leaves the equilibrium as it is.
        is_told = ports.motion[strip, _STRIP_MASS] > 0.0
        strips[strip, contact.YIELD] = _STATIC_YIELD if is_told else 0.0
        yields = yields or is_told
    for part in line.held, flat(ports.contact), ports.slack, flat(ports.peaks):
        fill(part, 0.0)
    code = _wake(line, details, False)
    # The place of a spatial contact and its horizontal force hang on the solution, and so does
    # the way in which a strip that yields shares its force among several wires.
    for _ in range(STATIC_PASSES if line.is_spatial or (yields and line.has_several_wires) else 1):
        for part in ports.peaks, ports.droppers, ports.bending:
            fill(flat(part), 0.0)
        code = code or _step_runs(line, 0.0)
    ports.slack[SLACKENINGS] = 0.0
    return code


@routine
def _advance(line: LineState, step: float, details: Floats) -> int:
    """Take a step, in parts if it is long."""
    parts = max(math.ceil(step / _longest_step(line) - 1e-6), 1)
    size = rounded(step / parts)
    for part in range(line.parts_done, parts):
        _place_strips(line, step * (part + 1) / parts)
        code = _wake(line, details, True) or _step_runs(line, size)
        line.parts_done = part if code < DONE else 0
        if code:
            return code
    return _check_contacts(line, details)


@routine
def _is_repeatable(line: LineState, step: float) -> bool:
    """Whether the step is taken in one part, in which no run wakes or goes to sleep."""
    awake, leader = line.roster.awake, -math.inf
    _place_strips(line, step)
    for strip in range(len(line.strips)):
        leader = max(leader, line.strips[strip, contact.STRIP_X])
    for row in range(len(awake)):
        if (awake[row, 0] <= leader <= awake[row, 1]) != (_slot_of(line, row + 1) >= 0):
            return False
    return step / _longest_step(line) - 1e-6 <= 1.0


@routine
def _longest_step(line: LineState) -> float:
    """As given, or else one that resolves the waves, also if the train is faster than planned."""
    given, longest = line.resolution, math.inf
    speed = max(given.speed, abs(line.ports.travel[shared.SPEED]))
    for row in range(len(given.waves)):
        own = given.waves[row]
        damping = line.settings[shared.ALPHA :] if math.isnan(own[1]) else own[1:]
        longest = min(longest, resolving_step(own[0], damping[0], damping[1], speed))
    return given.share * longest if given.speed else given.max_step


@routine
def _place_strips(line: LineState, time: float) -> None:
    """Write where the strips are after `time`."""
    ports = line.ports
    contact.predict_strips(ports.travel, ports.offsets, ports.motion, time, line.strips)
    for strip in range(len(line.strips)):
        behind = ports.offsets[strip, 0] + line.ahead[strip]
        line.strips[strip, contact.HEAD_X] = ports.travel[shared.DISTANCE] - behind


@routine
def _slot_of(line: LineState, number: int) -> int:
    """The first that holds a run, or for 0 is free; or -1."""
    for slot in range(len(line.held)):
        if line.held[slot] == number:
            return slot
    return -1


@routine
def _wake(line: LineState, details: Floats, is_moving: bool) -> int:
    """Put the runs that the train has left to sleep, and give a slot to those that it nears."""
    awake, held, slack, leader = line.roster.awake, line.held, line.ports.slack, -math.inf
    for strip in range(len(line.strips)):
        x = line.strips[strip, contact.STRIP_X]
        leader = max(leader, x)
        if x < line.prepared[0] or x > line.prepared[1]:
            details[0], details[1] = strip, x
            details[2], details[3] = line.prepared[0], line.prepared[1]
            return shared.OUTSIDE_LINE
        if abs(line.ports.offsets[strip, 0]) > line.train:
            details[0], details[1], details[2] = strip, line.ports.offsets[strip, 0], line.train
            return shared.OUTSIDE_TRAIN
    for slot in range(len(held)):
        row = int(held[slot]) - 1
        is_over = leader > awake[row, 1] or (leader < awake[row, 0] and awake[row, 1] < math.inf)
        if row >= 0 and is_over:
            held[slot] = 0.0
        elif row >= 0 and line.slots[slot].number != row + 1:
            return ask_for_page(details, row, slot)
    for row in range(len(awake)):
        if awake[row, 0] <= leader <= awake[row, 1] and _slot_of(line, row + 1) < 0:
            slot = _slot_of(line, 0)
            if line.slots[slot].number != row + 1:
                return ask_for_page(details, row, slot)
            held[slot], counted = row + 1, (slack[SLACKENINGS], slack[LAST_SLACK_X])
            line.slots[slot].reset(line, slot)
            code = line.slots[slot].advance(line, slot, 0.0) if is_moving else DONE
            slack[SLACKENINGS], slack[LAST_SLACK_X] = counted
            if code:
                return code
    return DONE


@routine
def _step_runs(line: LineState, size: float) -> int:
    """Step each run that is awake, and write the outputs."""
    ports, rows, gathering = line.ports, 0, line.gathering
    ports.slack[SLACK_NOW] = 0.0
    for part in flat(ports.velocity), line.station_lengths, gathering.rises, flat(ports.channels):
        fill(part, 0.0)
    for slot in range(len(line.held)):
        if line.held[slot]:
            own = line.slots[slot]
            code = own.advance(line, slot, size)
            if code:
                return code
            copy(flat(own.reported), flat(line.reported[rows:]))
            rows += len(own.reported)
            _fill_channels(line, own.number - 1, own.channels, own.reported)
            for index in range(len(own.rows)):
                row, rise = own.rows[index], own.rises[index]
                if len(ports.peaks):
                    peaks = ports.peaks[row]
                    peaks[shared.HIGHEST] = max(peaks[shared.HIGHEST], rise)
                    peaks[shared.LOWEST] = min(peaks[shared.LOWEST], rise)
                else:
                    gathering.rises[row] = rise
    gather(gathering, line.reported[:rows], line.strips)
    for station in range(len(ports.velocity)):
        for axis in range(2 if line.station_lengths[station] else 0):
            ports.velocity[station, axis] /= line.station_lengths[station]
    return DONE


@routine
def _fill_channels(line: LineState, number: int, channels: Indices, reported: Floats) -> None:
    """Give each strip the force and the y of each of a run's wires that lies above it."""
    strips, found, extent = len(line.strips), line.ports.channels, line.roster.extents[number]
    for row in range(len(channels) * strips):
        own = reported[row]
        if own[contact.FORCE] > 0.0 or extent[0] <= own[contact.POINT_X] <= extent[1]:
            port = found[row % strips * (len(found) // strips) + channels[row // strips]]
            port[0], port[1] = own[contact.FORCE], own[contact.POINT_Y]


@routine
def _check_contacts(line: LineState, details: Floats) -> int:
    """A force beyond reason and a wire beside its strip are failures."""
    masts, gathering = line.masts, line.gathering
    for strip in range(len(line.strips)):
        touching, aside = gathering.touching[strip], gathering.aside[strip]
        if not touching[contact.FORCE] < _DIVERGED_FORCE:
            details[0], details[1] = strip, touching[contact.FORCE]
            return shared.DIVERGED
        x, half_length = touching[contact.POINT_X], gathering.half_lengths[strip]
        if not abs(aside) <= half_length and masts[0] <= x <= masts[-1]:
            details[0], details[1], details[2] = strip, x, max(count_below(masts, x), 1)
            details[3], details[4], details[5] = abs(aside), aside > 0.0, 2.0 * half_length
            return shared.DEWIRED
    return DONE


@routine
def _observe(line: LineState, details: Floats) -> int:
    """Write the view, which has the wires that `Line.wires_between` lists."""
    roster, view, shown, wires = line.roster, line.ports.viewed, 0, 0
    fill(flat(line.ports.rise), 0.0)
    for rank in range(3):
        for row in range(len(roster.wires)):
            is_inside = (
                roster.extents[row, 1] > view[0] + 1 and roster.extents[row, 0] < view[1] - 1
            )
            is_next = (is_inside and roster.in_view[row] == rank) or (rank == 2 and not shown)
            if is_next and shown < RUNS_IN_VIEW:
                slot = _slot_of(line, row + 1)
                if slot >= 0 and line.slots[slot].number != row + 1:
                    return ask_for_page(details, row, slot)
                if slot >= 0:
                    line.slots[slot].show(line, slot, wires)
                shown += 1
                wires += roster.wires[row]
    return DONE
