"""The generalised-alpha method on rotations (Brüls, Cardona and Arnold, 2012).

The joints are closed at the level of positions in every step, so nothing drifts. A mechanism moves
little in many steps, so Newton's iteration keeps one inverse matrix until it converges slowly.
"""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.linear_algebra import add_scaled, copy, fill, invert, largest
from ..numerics.routines import routine
from .equations import Configuration, Workspace, residual
from .packing import Tables

# Damps the joints' and stiff modes' numerical ringing within ten steps, and leaves slow motion be.
_SPECTRAL_RADIUS = 0.7
ALPHA_M = (2 * _SPECTRAL_RADIUS - 1) / (_SPECTRAL_RADIUS + 1)
_ALPHA_F = _SPECTRAL_RADIUS / (_SPECTRAL_RADIUS + 1)
GAMMA = 0.5 + _ALPHA_F - ALPHA_M
BETA = (GAMMA + 0.5) ** 2 / 4
NEW_SHARE = (1 - _ALPHA_F) / (1 - ALPHA_M)
# In metres or radians at a step of 1 ms, and less at a shorter one, down to the rounding.
_TOLERANCE, _LEAST_TOLERANCE = 1e-11, 1e-13
_PATIENCE = 6
_MOST_RENEWALS = 15


class Stepping(NamedTuple):
    """What the method keeps from step to step, and its scratch arrays.

    auxiliary: the method's own acceleration.
    inverse: of the iteration matrix, transposed, for a step of `prepared_step`.
    """

    auxiliary: Floats
    inverse: Floats
    prepared_step: Floats
    shift: Floats
    misses: Floats
    change: Floats
    matrix: Floats


class Motion(NamedTuple):
    """A mechanism in a state, with all that it takes to step it.

    `unknowns` are the accelerations, then the multipliers of the independent joint measures.
    """

    tables: Tables
    configuration: Configuration
    velocity: Floats
    unknowns: Floats
    work: Workspace
    stepping: Stepping


def make_stepping(size: int, unknowns: int) -> Stepping:
    square = unknowns, unknowns
    shapes = size, square, 1, size, unknowns, unknowns, square
    return Stepping(*(np.zeros(shape) for shape in shapes))


def state_of(motion: Motion) -> list[Floats]:
    now, kept = motion.configuration, motion.stepping
    own = [now.pose, now.modal, now.sliders, motion.velocity, motion.unknowns]
    return [*own, kept.auxiliary, kept.inverse, kept.prepared_step]


@routine
def advance(motion: Motion, step: float) -> bool:
    """Take a step under the loads of its end, and return whether it has converged."""
    v, stepping = motion.velocity, motion.stepping
    for i in range(len(v)):
        old = stepping.auxiliary[i]
        new = stepping.auxiliary[i] = (motion.unknowns[i] - ALPHA_M * old) / (1.0 - ALPHA_M)
        stepping.shift[i] = step * (v[i] + step * ((0.5 - BETA) * old + BETA * new))
        v[i] += step * ((1.0 - GAMMA) * old + GAMMA * new)
    is_stale = abs(stepping.prepared_step[0] - step) > 1e-6 * step
    for _ in range(_MOST_RENEWALS + 1):
        if is_stale and not _renew_matrix(motion, step):
            break
        if _iterate(motion, step):
            return True
        is_stale = True
    return False


@routine
def _change(motion: Motion, step: float, i: int, by: float) -> None:
    """Change one unknown, and the velocity and the shift that follow from it."""
    motion.unknowns[i] += by
    if i < len(motion.velocity):
        motion.stepping.auxiliary[i] += NEW_SHARE * by
        motion.velocity[i] += NEW_SHARE * GAMMA * step * by
        motion.stepping.shift[i] += NEW_SHARE * BETA * step * step * by


@routine
def _misses(motion: Motion, out: Floats) -> None:
    """Write the residual at the end of the step."""
    start, shift = motion.configuration, motion.stepping.shift
    residual(motion.tables, start, shift, motion.velocity, motion.unknowns, motion.work, out)


@routine
def _iterate(motion: Motion, step: float) -> bool:
    """Run Newton's iteration. On success, the configuration becomes that of the step's end."""
    stepping, previous = motion.stepping, np.inf
    misses, change = stepping.misses, stepping.change
    tolerance = max(_TOLERANCE * min(1e3 * step, 1.0) ** 3, _LEAST_TOLERANCE)
    for iteration in range(_PATIENCE + 1):
        _misses(motion, misses)
        fill(change, 0.0)
        for j in range(len(misses)):
            add_scaled(change, -misses[j], stepping.inverse[j])
        move = BETA * step * step * largest(change[: len(motion.velocity)])
        if not move < max(previous, tolerance):
            break
        # Even the last correction counts: left out of the velocity, it would add up over the steps.
        for i in range(len(change)):
            _change(motion, step, i, change[i])
        # One correction at least, since the multipliers may be off while the motion is right.
        if move < tolerance and iteration > 0:
            accept_move(motion)
            copy(motion.work.moved.sliders, motion.configuration.sliders)
            return True
        previous = move
    return False


@routine
def accept_move(motion: Motion) -> None:
    """Put the bodies where the last residual had them."""
    moved, configuration = motion.work.moved, motion.configuration
    for body in range(len(moved.pose)):
        copy(moved.pose[body], configuration.pose[body])
    copy(moved.modal, configuration.modal)


@routine
def _renew_matrix(motion: Motion, step: float) -> bool:
    """Invert the residual's derivatives, found by differences that move a tenth of a micron."""
    stepping, nudge = motion.stepping, 1e-7 / (BETA * step * step)
    matrix, inverse = stepping.matrix, stepping.inverse
    _misses(motion, stepping.misses)
    for j in range(len(matrix)):
        _change(motion, step, j, nudge)
        _misses(motion, stepping.change)
        _change(motion, step, j, -nudge)
        for i in range(len(matrix)):
            matrix[i, j] = (stepping.change[i] - stepping.misses[i]) / nudge
    is_regular = invert(matrix, inverse)
    for i in range(len(inverse)):
        for j in range(i):
            inverse[i, j], inverse[j, i] = inverse[j, i], inverse[i, j]
    stepping.prepared_step[0] = step if is_regular else 0.0
    return is_regular
