"""Solves the line together with its contacts and slack droppers, in one pass of the factor.

As in Gregori 4.2, the matrix stays constant and the one-sided members become unknown forces. Their
responses are not stored: each comes from a forward substitution along one path of the tree.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..compiled import kernel
from .cholesky import Factor
from .complementarity import solve_complementarity
from .elimination import Pattern
from .substitution import backward, forward, forward_along_path


class Unilaterals(NamedTuple):
    """Forces >= 0 that each load a pair of nodes, and act only while their gap is zero:

        A x = b + sum(load * force),  gap = compliance * force + sign * load.x + offset >= 0

    A contact has sign +1. A dropper has -1: its force cancels the push of the bar inside A.
    The nodes of those with sign -1 must come last in the elimination.
    """

    pairs: Indices
    load: Floats
    sign: Floats
    compliance: Floats
    offset: Floats
    force: Floats


@kernel
def solve(pattern: Pattern, factor: Factor, members: Unilaterals, b: Floats, x: Floats) -> bool:
    """Write x and the members' forces, which also serve as the first guess. Destroys b."""
    forward(pattern, factor, b)
    last_round = len(pattern.rounds) - 1
    watched = np.empty(len(members.force), dtype=np.bool_)
    for member in range(len(watched)):
        watched[member] = members.sign[member] > 0.0 or members.force[member] > 0.0
    applied = np.zeros(len(watched))
    while True:
        if not _apply_forces(pattern, factor, members, np.flatnonzero(watched), applied, b):
            return False
        backward(pattern, factor, b, x, pattern.late_round, last_round)
        if not _watch_violated(members, x, watched):
            break
    backward(pattern, factor, b, x, 0, pattern.late_round)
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
    size, deepest = len(chosen), pattern.depth.max() + 1
    paths = np.empty((size, deepest), dtype=np.uint32)
    responses = np.empty((size, deepest, 6))
    lengths = np.empty(size, dtype=np.int64)
    for i, member in enumerate(chosen):
        lengths[i] = forward_along_path(
            pattern, factor, members.pairs[member], members.load[member], paths[i], responses[i]
        )
    matrix, offset = np.empty((size, size)), np.empty(size)
    active, force = np.empty(size, dtype=np.bool_), np.empty(size)
    for i, member in enumerate(chosen):
        motion = 0.0
        for level in range(lengths[i]):
            for k in range(6):
                motion += responses[i, level, k] * y[paths[i, level], k]
        for j, other in enumerate(chosen):
            flexibility = 0.0
            for level in range(min(lengths[i], lengths[j])):
                if paths[i, level] != paths[j, level]:
                    break
                for k in range(6):
                    flexibility += responses[i, level, k] * responses[j, level, k]
            matrix[i, j] = members.sign[member] * flexibility
            motion -= flexibility * applied[other]
        matrix[i, i] += members.compliance[member]
        offset[i] = members.offset[member] + members.sign[member] * motion
        active[i] = members.force[member] > 0.0
    if not solve_complementarity(matrix, offset, active, force):
        return False
    for i, member in enumerate(chosen):
        for level in range(lengths[i]):
            for k in range(6):
                y[paths[i, level], k] += (force[i] - applied[member]) * responses[i, level, k]
        members.force[member] = applied[member] = force[i]
    return True


@kernel
def _watch_violated(members: Unilaterals, x: Floats, watched: Flags) -> bool:
    """Add the members whose gap is negative without a force; return whether there were any."""
    found = False
    for member in range(len(watched)):
        if not watched[member]:
            motion = project(members, member, x)
            if members.offset[member] + members.sign[member] * motion < 0.0:
                watched[member] = found = True
    return found


@kernel
def project(members: Unilaterals, member: int, x: Floats) -> float:
    """load.x"""
    total = 0.0
    for end in range(2):
        for k in range(6):
            total += members.load[member, end, k] * x[members.pairs[member, end], k]
    return total
