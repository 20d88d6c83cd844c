"""Reads the saved states of the first release, which stepped a line as one network."""

from dataclasses import replace

import numpy as np

from ...numerics import hht
from ...numerics.arrays import Floats, Indices
from ...numerics.lanes import LANES
from ..structure.joining import joined
from ..structure.network import NODE_DOFS
from ..structure.segments import cut_segments, side_by_side
from ..structure.substitution import backward_plain
from ..structure.wire_run import WireRun
from .blueprint import reported_rows
from .fast import make_page
from .fast_step import FINISHED
from .grouping import slots
from .line_state import LineState
from .plain import Catenary, PlainRun, Reports
from .plain_pages import PlainPage

# Of a node in that release's lanes: u, v, a and L^-1 b.
_FIELDS = 4


def convert_state(catenary: Catenary, saved: list[Floats], line: LineState) -> bool:
    """Write such a state into a line's core, and return whether it is one of this line."""
    runs, is_plain = catenary.line.runs, catenary.kinematics.nonlinear
    if len(saved) != (8 if is_plain else 10) or len(line.held) != len(runs):
        return False
    # A line that was turned round kept the numbers of its nodes and bars.
    order = np.argsort([run.name.zfill(9) for run in runs])
    whole = joined([runs[number] for number in order])
    wires = np.split(np.arange(len(whole.wires)), np.cumsum([len(runs[n].wires) for n in order]))
    along = [whole.wires[wire] for place in order.argsort() for wire in wires[place]]
    whole = replace(whole, wires=tuple(along))
    old = PlainRun(catenary, 0, whole, Reports(*np.zeros((4, 0))))
    motion = saved[0] if is_plain else _finished(old, whole, *saved[:5])
    # The counts of slack droppers and what the strips touched are among the ports as well.
    forces, was_slack, _, contacts, _, *lagged = saved[1 if is_plain else 5 :]
    shapes = [part.shape for part in (forces, was_slack, contacts, *lagged)]
    if motion is None or [motion.shape, *shapes] != [part.shape for part in old.state]:
        return False

    def shared_out(values: Floats, counts: list[int], by: Indices = order) -> list[Floats]:
        pieces = np.split(values, np.cumsum([counts[number] for number in by])[:-1])
        return [pieces[place] for place in by.argsort()]

    rows = [len(catenary.strips) * len(run.contact_wires) for run in runs]
    droppers = [len(run.dropper_bars) for run in runs]
    shares = [
        shared_out(motion.swapaxes(0, 1), [len(run.network.fixed) for run in runs]),
        shared_out(forces[: len(contacts)], rows, np.arange(len(runs))),
        shared_out(forces[len(contacts) :], droppers),
        shared_out(was_slack, droppers),
        shared_out(contacts, rows, np.arange(len(runs))),
        *(
            shared_out(values, [len(getattr(run.network, name).mass) for run in runs])
            for values, name in zip(lagged, ("cables", "bars"), strict=False)
        ),
    ]
    for number, (own, on_strips, on_droppers, *others) in enumerate(zip(*shares, strict=True)):
        state = [own.swapaxes(0, 1), np.append(on_strips, on_droppers), *others]
        put_state(catenary, line, number, state)
    return True


def put_state(catenary: Catenary, line: LineState, number: int, state: list[Floats]) -> None:
    """Make a run awake in the slot of its number, with the state that a `PlainRun` has."""
    line.held[number], rows = number + 1, reported_rows(catenary)[number]
    if catenary.kinematics.nonlinear:
        plain = PlainPage(catenary, number, rows)
        for part, values in zip(plain.plain.state, state, strict=True):
            part[...] = values
        plain.store(line, number)
        return
    page, new = make_page(catenary, number, rows)
    motion, groups = state[0][:, new.argsort()], page.groups
    inner = len(new) - len(page.joints.spare)
    entries = LANES * np.arange(3 * len(groups.dofs)).reshape(3, 1, -1)
    line.lanes[number].reshape(-1)[groups.places[:inner, None] + entries] = motion[
        :, :inner, groups.dofs
    ]
    line.joints[number, :3, : len(new) - inner] = motion[:, inner:]
    window = np.zeros(page.window.listed.size + page.window.changes.size)
    memory = np.concatenate([[FINISHED], window, *(part.ravel() for part in state[1:])])
    line.memory[number, : len(memory)] = memory


def _finished(
    old: PlainRun,
    whole: WireRun,
    lanes: Floats,
    joints: Floats,
    unfinished: Floats,
    listed: Floats,
    changes: Floats,
) -> Floats | None:
    """u, v and a by node. The segments lay in lanes, and had not yet finished their last step."""
    segments = cut_segments(whole.network)
    grouped = side_by_side(segments.lengths, lanes.shape[-1])
    segment, place, used = slots(segments.lengths, grouped, 0)
    is_planar = len(lanes) == 2 * _FIELDS * len(segment)
    dofs = np.array([2, 5]) if is_planar else np.arange(NODE_DOFS)
    fits = len(lanes) == len(dofs) * _FIELDS * len(segment)
    if not fits or joints.shape != (_FIELDS, len(segments.joints), NODE_DOFS):
        return None
    fields = np.zeros((_FIELDS, *whole.network.coordinates.shape))
    by_lane = lanes.reshape(len(segment), _FIELDS, len(dofs), lanes.shape[-1]).transpose(1, 0, 3, 2)
    fields[:, segments.nodes[segment, place][used][:, None], dofs] = by_lane[:, used]
    motion, y, w = fields[:3], fields[3], np.zeros_like(fields[3])
    if size := unfinished.item():
        for own, change in zip(listed[1 : int(listed[0]) + 1].astype(int), changes, strict=False):
            nodes = segments.nodes[own, 1 : segments.lengths[own] + 1]
            y[nodes[:, None], dofs] += change[: len(nodes), : len(dofs)]
        step, factor = old.steps[size]
        w[segments.joints] = joints[3]
        backward_plain(old.pattern, factor, y, w, 0, old.pattern.late_round)
        hht.correct_plain(step, hht.Motion(*motion), w, hht.Motion(*motion))
    motion[:, segments.joints] = joints[:3]
    return motion
