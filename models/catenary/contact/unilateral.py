"""Solves the line together with its contacts and slack droppers, in one pass of the factor.

As in Gregori 4.2, the matrix stays constant and the one-sided members become unknown forces. Their
responses are not stored: each comes from a forward substitution along one path of the tree.
"""

from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.compiled import inner_kernel, kernel, kernel_part
from ...numerics.complementarity import solve_indenting
from ..structure.cholesky import Factor
from ..structure.elimination import Pattern
from ..structure.substitution import backward, forward, forward_along_path

# Columns of the counts of droppers: those slack now, the slackenings so far, and the last one's x.
SLACK_NOW, SLACKENINGS, LAST_SLACK_X = range(3)


class Unilaterals(NamedTuple):
    """Forces >= 0 that each load some pairs of nodes, and act only while their gap is zero:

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


class Slack(NamedTuple):
    """For each dropper's bar: its x, whether it counts as its dropper, and whether it was slack."""

    x: Floats
    counted: Flags
    was_slack: Floats


@kernel
def solve(pattern: Pattern, factor: Factor, members: Unilaterals, b: Floats, x: Floats) -> bool:
    """Write x and the members' forces, which also serve as the first guess. Destroys b."""
    forward(pattern, factor, b, 0)
    found = solve_late(pattern, factor, members, b, x)
    backward(pattern, factor, b, x, 0, pattern.late_round)
    return found


@kernel
def solve_late(
    pattern: Pattern, factor: Factor, members: Unilaterals, b: Floats, x: Floats
) -> bool:
    """From L^-1 b, which gains the members' forces, find those and the joints' x."""
    last_round = len(pattern.rounds) - 1
    watched = np.empty(len(members.force), dtype=np.bool_)
    for member in range(len(watched)):
        watched[member] = member < members.contacts or members.force[member] > 0.0
    applied = np.zeros(len(watched))
    while True:
        if not _apply_forces(pattern, factor, members, np.flatnonzero(watched), applied, b):
            return False
        backward(pattern, factor, b, x, pattern.late_round, last_round)
        if not _watch_violated(members, x, watched):
            return True


@kernel
def _apply_forces(
    pattern: Pattern,
    factor: Factor,
    members: Unilaterals,
    chosen: Indices,
    applied: Floats,
    y: Floats,
) -> bool:
    """Solve for the chosen forces, and bring y = L^-1 (b + sum(load * applied)) up to date.

    With r = L^-1 load, the flexibility between two members is r.r', and load.x is r.y.
    """
    size, count = len(chosen), 0
    for member in chosen:
        count += members.starts[member + 1] - members.starts[member]
    deepest = pattern.deepest + 1
    paths, responses = np.empty((count, deepest), dtype=np.uint32), np.empty((count, deepest, 6))
    lengths, owners = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64)
    matrix, offset, curves = np.zeros((size, size)), np.empty(size), np.empty((size, 4))
    active, force, p = np.empty(size, dtype=np.bool_), np.empty(size), 0
    for i, member in enumerate(chosen):
        for point in range(members.starts[member], members.starts[member + 1]):
            pair, load = members.pairs[point], members.load[point]
            lengths[p] = forward_along_path(pattern, factor, pair, load, paths[p], responses[p])
            owners[p], p = i, p + 1
        matrix[i, i], offset[i] = members.compliance[member], members.offset[member]
        active[i] = members.force[member] > 0.0
        for k in range(4):
            curves[i, k] = members.curves[member, k]
    for p in range(count):
        sign, motion = members.sign[chosen[owners[p]]], 0.0
        for level in range(lengths[p]):
            for k in range(6):
                motion += responses[p, level, k] * y[paths[p, level], k]
        for q in range(count):
            flexibility = 0.0
            for level in range(min(lengths[p], lengths[q])):
                if paths[p, level] != paths[q, level]:
                    break
                for k in range(6):
                    flexibility += responses[p, level, k] * responses[q, level, k]
            matrix[owners[p], owners[q]] += sign * flexibility
            motion -= flexibility * applied[chosen[owners[q]]]
        offset[owners[p]] += sign * motion
    if not solve_indenting(matrix, offset, curves, active, force):
        return False
    for p in range(count):
        change = force[owners[p]] - applied[chosen[owners[p]]]
        for level in range(lengths[p]):
            for k in range(6):
                y[paths[p, level], k] += change * responses[p, level, k]
    for i, member in enumerate(chosen):
        members.force[member] = applied[member] = force[i]
    return True


@kernel_part
def _watch_violated(members: Unilaterals, x: Floats, watched: Flags) -> bool:
    """Add the members whose gap is negative without a force; return whether there were any."""
    found = False
    for member in range(len(watched)):
        if not watched[member]:
            motion = project(members, member, x)
            if members.offset[member] + members.sign[member] * motion < 0.0:
                watched[member] = found = True
    return found


@inner_kernel
def project(members: Unilaterals, member: int, x: Floats) -> float:
    """The motion x along a member's unit load: load.x."""
    total = 0.0
    for point in range(members.starts[member], members.starts[member + 1]):
        for end in range(2):
            for k in range(6):
                total += members.load[point, end, k] * x[members.pairs[point, end], k]
    return total


@inner_kernel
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
