"""Solves the line together with its contacts and slack droppers, in one pass of the factor.

As in Gregori 4.2, the matrix stays constant and the one-sided members become unknown forces. Their
responses are not stored: each comes from a forward substitution along one path of the tree.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...numerics import sixes
from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.complementarity import Gaps, make_gaps, solve_indenting
from ...numerics.hht import Motion, Step
from ...numerics.routines import routine
from ..structure.cholesky import Factor
from ..structure.elimination import Pattern
from ..structure.substitution import backward, forward_along_path

# Columns of the counts of droppers: those slack now, the slackenings so far, and the last one's x.
SLACK_NOW, SLACKENINGS, LAST_SLACK_X = range(3)
NO_SOLUTION = "no consistent state of contacts and slack droppers was found"

# Of one wire run's droppers and stops. A step with as many acting would take many seconds.
_MOST_AT_ONCE = 2000
# In metres: how nearly a rigid dropper keeps its length.
_LENGTH_TOLERANCE, _MOST_PASSES = 1e-12, 5000


class RigidDroppers(NamedTuple):
    """Holds droppers to their lengths as an augmented Lagrangian. Elastic ones have no rows.

    Their bars stay in A, and each gains the `pull` that leaves it no longer than at rest. At the
    end of a step it is too long, in the scale of x, by

        excess = gain * (offset - stretch) + lead - load.x

    stretch: that of its bar at rest. offset: its member's, without the pull.
    """

    stretch: Floats
    gain: Floats
    lead: Floats
    offset: Floats
    pull: Floats


class Unilaterals(NamedTuple):
    """The members that only push or only pull.

    Forces >= 0 that each load some pairs of nodes, and act only while their gap is zero:

        A x = b + sum(load * force),  gap = compliance * force + sign * load.x + offset >= 0

    The first are `contacts`, and then come uplift stops; both have sign +1. The droppers are last,
    with -1: their force cancels the push of the bar inside A.
    The nodes of all but the contacts must be joints. Member i has the rows
    starts[i]:starts[i + 1] of `pairs` and `load`. For `curves`, see `solve_indenting`.
    """

    contacts: int
    starts: Indices
    pairs: Indices
    load: Floats
    sign: Floats
    compliance: Floats
    offset: Floats
    curves: Floats
    force: Floats
    rigid: RigidDroppers


class Slack(NamedTuple):
    """For each dropper's bar: its x, whether it counts as its dropper, and whether it was slack."""

    x: Floats
    counted: Flags
    was_slack: Floats


class Responses(NamedTuple):
    """Scratch for `solve_late`: the `chosen` members, and a row for each of their points.

    A point's response L^-1 load has `values` on the first `lengths` nodes of its path.
    watched, applied: by member, whether it is chosen, and the force that is in y already.
    """

    gaps: Gaps
    chosen: Indices
    watched: Flags
    applied: Floats
    owners: Indices
    lengths: Indices
    paths: Indices
    values: Floats


def make_responses(
    pattern: Pattern, members: Unilaterals, make: Callable[..., Any] = np.zeros
) -> Responses:
    count, depth = len(members.force), pattern.deepest + 1
    most = min(count, members.contacts + _MOST_AT_ONCE)
    points = int(members.starts[most])
    return Responses(
        make_gaps(most, make),
        make(most, np.int64),
        make(count, bool),
        make(count),
        make(points, np.int64),
        make(points, np.int64),
        make((points, depth), np.uint32),
        make((points, depth, 6)),
    )


@routine
def solve_late(
    pattern: Pattern, factor: Factor, members: Unilaterals, scratch: Responses, b: Floats, x: Floats
) -> bool:
    """From L^-1 b, which gains the members' forces, find those and the joints' x.

    The forces also serve as the first guess.
    """
    watched, rigid, is_solved = scratch.watched, members.rigid, False
    for member in range(len(watched)):
        watched[member] = member < members.contacts or members.force[member] > 0.0
        scratch.applied[member] = 0.0
    offsets = members.offset[len(watched) - len(rigid.pull) :]
    for row in range(len(offsets)):
        rigid.offset[row], rigid.pull[row] = offsets[row], 0.0
    for _ in range(_MOST_PASSES):
        if not _apply_forces(pattern, factor, members, scratch, b):
            break
        backward(pattern, factor, b, x, pattern.late_round, len(pattern.rounds) - 1)
        if not (
            _watch_violated(members, x, watched) or _pull(pattern, factor, members, scratch, b, x)
        ):
            is_solved = True
            break
    for row in range(len(offsets)):
        offsets[row] = rigid.offset[row]
    return is_solved


@routine
def place_rigid_droppers(members: Unilaterals, predicted: Motion, step: Step) -> None:
    """State their lengths for the displacement predicted.u + u_per_w (x - predicted.a)."""
    rigid, gain = members.rigid, 1.0 / step.u_per_w
    for row in range(len(rigid.pull)):
        member = len(members.force) - len(rigid.pull) + row
        shortening = project(members, member, predicted.u)
        rigid.gain[row] = gain
        rigid.lead[row] = project(members, member, predicted.a) - gain * shortening


@routine
def _pull(
    pattern: Pattern, factor: Factor, members: Unilaterals, scratch: Responses, y: Floats, x: Floats
) -> bool:
    """Correct the pulls of rigid droppers in y = L^-1 b, and return whether any needed it.

    This is a projected Gauss-Seidel sweep. A dropper's multiplier is its tension at no excess.
    """
    rigid, path, values, found = members.rigid, scratch.paths[0], scratch.values[0], False
    for row in range(len(rigid.pull)):
        member = len(members.force) - len(rigid.pull) + row
        point, compliance = members.starts[member], members.compliance[member]
        excess = rigid.gain[row] * (rigid.offset[row] - rigid.stretch[row]) + rigid.lead[row]
        held = members.offset[member] - excess
        if abs(max(excess - project(members, member, x), -held)) > _LENGTH_TOLERANCE:
            pair, load, flexibility = members.pairs[point], members.load[point], 0.0
            length = forward_along_path(pattern, factor, pair, load, path, values)
            for level in range(length):
                for k in range(6):
                    flexibility += values[level, k] * values[level, k]
                    excess -= values[level, k] * y[path[level], k]
            change, found = max(excess / flexibility, -held / compliance), True
            for level in range(length):
                for k in range(6):
                    y[path[level], k] += change * values[level, k]
            rigid.pull[row] += change
            members.offset[member] += change * compliance
    return found


@routine
def _apply_forces(
    pattern: Pattern, factor: Factor, members: Unilaterals, scratch: Responses, y: Floats
) -> bool:
    """Solve for the watched forces, and bring y = L^-1 (b + sum(load * applied)) up to date.

    With r = L^-1 load, the flexibility between two members is r.r', and load.x is r.y.
    """
    gaps, chosen, applied, owners = scratch.gaps, scratch.chosen, scratch.applied, scratch.owners
    paths, lengths, values = scratch.paths, scratch.lengths, scratch.values
    size = count = 0
    for member in range(len(applied)):
        if scratch.watched[member]:
            if size == len(chosen):
                return False
            for point in range(members.starts[member], members.starts[member + 1]):
                pair, load, path = members.pairs[point], members.load[point], paths[count]
                lengths[count] = forward_along_path(
                    pattern, factor, pair, load, path, values[count]
                )
                owners[count] = size
                count += 1
            chosen[size], gaps.offset[size] = member, members.offset[member]
            gaps.active[size] = members.force[member] > 0.0
            for k in range(4):
                gaps.curves[size, k] = members.curves[member, k]
            size += 1
    for i in range(size):
        for j in range(size):
            gaps.matrix[i, j] = members.compliance[chosen[i]] if i == j else 0.0
    for p in range(count):
        sign, motion = members.sign[chosen[owners[p]]], 0.0
        for level in range(lengths[p]):
            motion += sixes.dot(
                sixes.take(values[p], 6 * level), sixes.take(y, 6 * paths[p, level])
            )
        for q in range(count):
            flexibility = 0.0
            for level in range(min(lengths[p], lengths[q])):
                if paths[p, level] != paths[q, level]:
                    break
                own, other = sixes.take(values[p], 6 * level), sixes.take(values[q], 6 * level)
                flexibility += sixes.dot(own, other)
            gaps.matrix[owners[p], owners[q]] += sign * flexibility
            motion -= flexibility * applied[chosen[owners[q]]]
        gaps.offset[owners[p]] += sign * motion
    if not solve_indenting(gaps, size):
        return False
    for p in range(count):
        change = gaps.force[owners[p]] - applied[chosen[owners[p]]]
        for level in range(lengths[p]):
            for k in range(6):
                y[paths[p, level], k] += change * values[p, level, k]
    for i in range(size):
        members.force[chosen[i]] = applied[chosen[i]] = gaps.force[i]
    return True


@routine
def _watch_violated(members: Unilaterals, x: Floats, watched: Flags) -> bool:
    """Add the members whose gap is negative without a force; return whether there were any."""
    found = False
    for member in range(len(watched)):
        if not watched[member]:
            motion = project(members, member, x)
            if members.offset[member] + members.sign[member] * motion < 0.0:
                watched[member] = found = True
    return found


@routine
def project(members: Unilaterals, member: int, x: Floats) -> float:
    """The motion x along a member's unit load: load.x."""
    total = 0.0
    for point in range(members.starts[member], members.starts[member + 1]):
        for end in range(2):
            load = sixes.take(members.load, 6 * (2 * point + end))
            total += sixes.dot(load, sixes.take(x, 6 * members.pairs[point, end]))
    return total


@routine
def count_slack(forces: Floats, droppers: Slack, counts: Floats) -> None:
    """Add a run's droppers to the `counts`. A member with a force is a dropper that is slack."""
    first = len(forces) - len(droppers.x)
    for dropper in range(len(droppers.x)):
        slack = 1.0 if forces[first + dropper] > 0.0 and droppers.counted[dropper] else 0.0
        counts[SLACK_NOW] += slack
        if slack > droppers.was_slack[dropper]:
            counts[SLACKENINGS] += 1.0
            counts[LAST_SLACK_X] = droppers.x[dropper]
        droppers.was_slack[dropper] = slack
