"""A mechanism's position of rest, by Newton's method."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.linear_algebra import add_scaled, copy, fill, largest, least_squares, scale
from ..numerics.routines import routine, routine_for
from .equations import residual
from .integrator import Motion, accept_move

NUDGE = 1e-6
_CLOSED = 1e-9
_SETTLED = 1e-11
_MAX_ITERATIONS = 60
_LONGEST_MOVE = 0.15


class Problem(Protocol):
    """Equations whose unknowns x begin with a shift of the mechanism."""

    def imbalance(self, x: Floats, out: Floats) -> None: ...


class Search(NamedTuple):
    """The unknowns of a search, and its scratch arrays. `columns` are those of the Jacobian."""

    x: Floats
    change: Floats
    column_scales: Floats
    misses: Floats
    row_scales: Floats
    columns: Floats
    scratch: Floats


def make_search(unknowns: int, equations: int) -> Search:
    square = unknowns + 1, max(unknowns + 1, equations)
    shapes = *[unknowns] * 3, equations, equations, (unknowns, equations), square
    return Search(*(np.zeros(shape) for shape in shapes))


@routine
def settle(motion: Motion, problem: Problem, search: Search) -> bool:
    """Bring a mechanism to rest, and return whether that was found.

    x is the shift, the joints' multipliers, and then any unknowns of the problem's own, which start
    from what `search.x` holds. The problem's equations begin with those of `balance`.
    """
    size, stepping = len(motion.velocity), motion.stepping
    fill(motion.velocity, 0.0)
    fill(motion.unknowns[:size], 0.0)
    fill(motion.configuration.sliders, np.nan)
    fill(stepping.auxiliary, 0.0)
    fill(stepping.inverse, 0.0)
    stepping.prepared_step[0] = 0.0
    copy(motion.unknowns, search.x)
    is_found = find_root(motion, problem, search)
    copy(motion.work.moved.sliders, motion.configuration.sliders)
    return is_found


@routine
def balance(motion: Motion, x: Floats, out: Floats) -> None:
    """Write the unbalanced forces and the joints' gaps of a mechanism at rest, for `settle`'s x."""
    size, unknowns = len(motion.velocity), motion.unknowns
    copy(x[size : len(unknowns)], unknowns[size:])
    start, still = motion.configuration, motion.velocity
    residual(motion.tables, start, x[:size], still, unknowns, motion.work, out)


@routine
def find_root(motion: Motion, problem: Problem, search: Search) -> bool:
    """Run Newton's method, and fold the shift into the configuration after each of its steps.

    Least squares leave alone what nothing holds, such as a rod's spin between two ball joints.
    """
    size, x, misses = len(motion.velocity), search.x, search.misses
    for _ in range(_MAX_ITERATIONS):
        for j in range(len(x)):
            centre, nudge, column = x[j], NUDGE if j < size else 1.0, search.columns[j]
            x[j] = centre + nudge
            problem.imbalance(x, column)
            x[j] = centre - nudge
            problem.imbalance(x, misses)
            x[j] = centre
            add_scaled(column, -1.0, misses)
            scale(column, 0.5 / nudge)
            if not math.isfinite(largest(column)):
                return False
        problem.imbalance(x, misses)
        _equilibrate(search, size)
        _multiply(misses, search.row_scales)
        least_squares(search.columns, misses, search.scratch, search.change)
        _multiply(search.change, search.column_scales)
        longest = largest(search.change[:size])
        add_scaled(x, -_LONGEST_MOVE / max(longest, _LONGEST_MOVE), search.change)
        problem.imbalance(x, misses)
        accept_move(motion)
        fill(x[:size], 0.0)
        if longest < _SETTLED:
            _multiply(misses, search.row_scales)
            return largest(misses) < _CLOSED
    return False


@routine
def _multiply(values: Floats, factors: Floats) -> None:
    """Multiply element by element."""
    for i in range(len(values)):
        values[i] *= factors[i]


def _equilibrate_plainly(search: Search, shifts: int) -> None:
    columns = search.columns
    search.row_scales[:] = 1 / np.maximum(np.abs(columns).max(axis=0), 1.0)
    columns *= search.row_scales
    search.column_scales[:] = 1 / np.maximum(np.abs(columns).max(axis=1), 1e-12)
    search.column_scales[:shifts] = 1.0
    columns *= search.column_scales[:, None]


@routine_for(_equilibrate_plainly)
def _equilibrate(search: Search, shifts: int) -> None:
    """Scale the Jacobian's rows, and its columns other than the shifts', to entries of up to 1."""
    columns = search.columns
    for i in range(len(search.row_scales)):
        most = 1.0
        for j in range(len(columns)):
            most = max(most, abs(columns[j, i]))
        search.row_scales[i] = 1.0 / most
    for j in range(len(columns)):
        _multiply(columns[j], search.row_scales)
        search.column_scales[j] = 1.0 if j < shifts else 1.0 / max(largest(columns[j]), 1e-12)
        scale(columns[j], search.column_scales[j])


@routine
def loosest_measure(motion: Motion) -> int:
    """Which of the joints' measures has the widest gap."""
    gaps, loosest = motion.work.values[len(motion.configuration.sliders) :], 0
    for i in range(len(gaps)):
        if not math.isnan(gaps[loosest]) and not abs(gaps[i]) <= abs(gaps[loosest]):
            loosest = i
    return loosest
