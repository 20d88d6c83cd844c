"""Newton's method for a vehicle's steady running, made safe for wheels on rails."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..numerics.arrays import Flags, Floats, Indices
from ..numerics.linear_algebra import fill, solve
from ..numerics.routines import routine
from .wheel_rail import BOUNCE, ROLL, SWAY, YAW

_MAX_ITERATIONS, _SETTLED, _LONGEST_WHEEL_MOVE = 400, 1e-9, 3e-4
_MOST_STEADYING, _MOST_REVERSALS = 1e4, 12
_NUDGE = 1e-8


class Running(Protocol):
    """A vehicle whose steady state is sought."""

    def imbalance(self, unknowns: Floats) -> None: ...

    def derailed_wheel(self) -> int: ...


@dataclass
class SteadySearch:
    """The state of a search, which goes on from one call to the next.

    Where the contact jumps across the tread, a wheelset may have no rest, and dithers by tenths
    of a millimetre. Its `guided` coordinates are then `held`, and only the rest is balanced.
    on_rails: each wheelset's sway, bounce and roll. moves: their last changes.
    forces: where the vehicle writes its imbalance.
    """

    masses: Floats
    forces: Floats
    on_rails: Indices
    guided: Indices
    held: Flags
    unknowns: Floats
    moves: Floats
    matrix: Floats
    change: Floats
    steadying: float = _MOST_STEADYING


def make_search(masses: Floats, wheelsets: Indices, forces: Floats) -> SteadySearch:
    """`wheelsets` has the first coordinate of each."""
    on_rails, size = np.add.outer(wheelsets, [SWAY, BOUNCE, ROLL]).ravel(), len(masses)
    guided, held = np.add.outer(wheelsets, [SWAY, YAW]).ravel(), np.zeros(size, dtype=bool)
    scratch = (np.zeros(shape) for shape in (size, len(on_rails), (size, size), (size, 1)))
    unknowns, moves, matrix, change = scratch
    return SteadySearch(masses, forces, on_rails, guided, held, unknowns, moves, matrix, change)


@routine
def let_go(search: SteadySearch) -> None:
    """Free the wheelsets again."""
    search.steadying = _MOST_STEADYING
    for i in search.guided:
        search.held[i] = False


@routine
def find_steady_state(search: SteadySearch, vehicle: Running) -> bool:
    """Move `search.unknowns` to it, and return whether it was reached on the rails."""
    unknowns, change, share, reversals = search.unknowns, search.change, 1.0, 0
    fill(search.moves, 0.0)
    for _ in range(_MAX_ITERATIONS):
        if not _newton_step(search, vehicle):
            break
        excess = agreement = 0.0
        for k in range(len(search.moves)):
            move = change[search.on_rails[k], 0]
            excess = max(excess, abs(move) / _LONGEST_WHEEL_MOVE)
            agreement += move * search.moves[k]
            search.moves[k] = move
        reversals += int(agreement < 0.0)
        if reversals == _MOST_REVERSALS:
            for i in search.guided:
                search.held[i] = True
        is_held = search.held[search.guided[0]]
        share = share / 2 if agreement < 0.0 and not is_held else min(2 * share, 1.0)
        is_steady = True
        for i in range(len(unknowns)):
            unknowns[i] += share * change[i, 0] / max(excess, 1.0)
            is_steady = is_steady and abs(change[i, 0]) < _SETTLED * max(abs(unknowns[i]), 1.0)
        wanted = max(search.steadying / 10, excess * excess if excess > 1.0 else 0.0)
        search.steadying = min(wanted, _MOST_STEADYING)
        vehicle.imbalance(unknowns)
        if vehicle.derailed_wheel() >= 0:
            break
        if is_steady:
            return True
    return False


@routine
def _newton_step(search: SteadySearch, vehicle: Running) -> bool:
    """Write the next `change`, from derivatives by central differences."""
    unknowns, matrix, size = search.unknowns, search.matrix, len(search.unknowns)
    fill(matrix, 0.0)
    for j in range(size):
        # The masses steady what nothing holds, such as a wheel that slides or hangs.
        matrix[j, j] = search.masses[j] * (search.steadying + 1e-3)
        centre = unknowns[j]
        for side in range(0 if search.held[j] else 2):
            nudge = (1 - 2 * side) * _NUDGE
            unknowns[j] = centre + nudge
            vehicle.imbalance(unknowns)
            for i in range(size):
                matrix[i, j] -= 0.0 if search.held[i] else search.forces[i] / (2 * nudge)
        unknowns[j] = centre
    vehicle.imbalance(unknowns)
    for i in range(size):
        search.change[i, 0] = 0.0 if search.held[i] else search.forces[i]
    return solve(matrix, search.change)
