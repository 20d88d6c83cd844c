"""The generalised-alpha method on rotations (Brüls, Cardona and Arnold, 2012).

The joints are closed at the level of positions in every step, so nothing drifts. A mechanism moves
little in many steps, so Newton's iteration keeps one inverse matrix until it converges slowly.
"""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.compiled import inner_kernel, kernel, kernel_part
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


class Stepping(NamedTuple):
    """The first three are state: the method's own acceleration, and the transposed inverse of the
    iteration matrix with the step that it is for. The rest is scratch.
    """

    auxiliary: Floats
    inverse: Floats
    prepared_step: Floats
    shift: Floats
    misses: Floats
    change: Floats


def make_stepping(size: int, unknowns: int) -> Stepping:
    shapes = size, (unknowns, unknowns), 1, size, unknowns, unknowns
    return Stepping(*(np.zeros(shape) for shape in shapes))


@inner_kernel
def advance(
    tables: Tables,
    start: Configuration,
    v: Floats,
    unknowns: Floats,
    work: Workspace,
    stepping: Stepping,
    step: float,
) -> bool:
    """Predict with the old accelerations, and iterate. False asks for a new matrix."""
    for i in range(len(v)):
        old = stepping.auxiliary[i]
        new = stepping.auxiliary[i] = (unknowns[i] - ALPHA_M * old) / (1.0 - ALPHA_M)
        stepping.shift[i] = step * (v[i] + step * ((0.5 - BETA) * old + BETA * new))
        v[i] += step * ((1.0 - GAMMA) * old + GAMMA * new)
    if abs(stepping.prepared_step[0] - step) > 1e-6 * step:
        return False
    return iterate(tables, start, v, unknowns, work, stepping, step)


@kernel_part
def _change(
    v: Floats, unknowns: Floats, stepping: Stepping, step: float, i: int, by: float
) -> None:
    unknowns[i] += by
    if i < len(v):
        stepping.auxiliary[i] += NEW_SHARE * by
        v[i] += NEW_SHARE * GAMMA * step * by
        stepping.shift[i] += NEW_SHARE * BETA * step * step * by


@inner_kernel
def iterate(
    tables: Tables,
    start: Configuration,
    v: Floats,
    unknowns: Floats,
    work: Workspace,
    stepping: Stepping,
    step: float,
) -> bool:
    """On success, `start` becomes the end of the step."""
    misses, change, size, previous = stepping.misses, stepping.change, len(v), np.inf
    tolerance = max(_TOLERANCE * min(1e3 * step, 1.0) ** 3, _LEAST_TOLERANCE)
    for iteration in range(_PATIENCE + 1):
        residual(tables, start, stepping.shift, v, unknowns, work, misses)
        change[:] = 0.0
        for j in range(len(misses)):
            miss, column = misses[j], stepping.inverse[j]
            for i in range(len(change)):
                change[i] -= column[i] * miss
        largest = 0.0
        for i in range(size):
            largest = max(largest, BETA * step * step * abs(change[i]))
        if not largest < max(previous, tolerance):
            break
        # Even the last correction counts: left out of the velocity, it would add up over the steps.
        for i in range(len(change)):
            _change(v, unknowns, stepping, step, i, change[i])
        # One correction at least, since the multipliers may be off while the motion is right.
        if largest < tolerance and iteration > 0:
            for body in range(len(start.pose)):
                _copy(work.moved.pose[body], start.pose[body])
            _copy(work.moved.modal, start.modal)
            _copy(work.moved.sliders, start.sliders)
            return True
        previous = largest
    return False


@kernel_part
def _copy(source: Floats, target: Floats) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@kernel
def iteration_matrix(
    tables: Tables,
    start: Configuration,
    v: Floats,
    unknowns: Floats,
    work: Workspace,
    stepping: Stepping,
    step: float,
) -> Floats:
    """The residual's derivatives by the unknowns, by differences that move a tenth of a micron."""
    count = len(unknowns)
    matrix, nudge = np.empty((count, count)), 1e-7 / (BETA * step * step)
    residual(tables, start, stepping.shift, v, unknowns, work, stepping.misses)
    for j in range(count):
        _change(v, unknowns, stepping, step, j, nudge)
        residual(tables, start, stepping.shift, v, unknowns, work, stepping.change)
        _change(v, unknowns, stepping, step, j, -nudge)
        for i in range(count):
            matrix[i, j] = (stepping.change[i] - stepping.misses[i]) / nudge
    return matrix
