"""Newton's method for a vehicle's steady running, made safe for wheels on rails."""

from collections.abc import Callable, Iterator

import numpy as np

from ..multibody.system import derivatives
from ..numerics.arrays import Floats, Indices

_MAX_ITERATIONS, _SETTLED, _LONGEST_WHEEL_MOVE = 400, 1e-9, 3e-4
_MOST_STEADYING, _MOST_REVERSALS = 1e4, 12


class SteadySearch:
    """`on_rails` has each wheelset's coordinates y, z and roll.

    Where the contact jumps across the tread, a wheelset may have no rest, and dithers by tenths
    of a millimetre. The wheelsets are then held where they are, and only the rest is balanced.
    """

    def __init__(self, masses: Floats, on_rails: Indices) -> None:
        self._masses, self._on_rails = masses, on_rails.ravel()
        self._guided = np.concatenate([on_rails[:, 0], on_rails[:, 0] + 4])
        self.let_go()

    def let_go(self) -> None:
        self._free, self._steadying = np.ones(len(self._masses), dtype=bool), _MOST_STEADYING

    def steps(self, imbalance: Callable[[Floats], Floats], unknowns: Floats) -> Iterator[bool]:
        """Yields whether `unknowns` are steady, each time that it has tried them."""
        before: Floats = np.zeros(len(self._on_rails))
        share, reversals, free = 1.0, 0, self._free
        for _ in range(_MAX_ITERATIONS):
            # The masses steady what nothing holds, such as a wheel that slides or hangs.
            matrix = np.diag(self._masses) * (self._steadying + 1e-3)
            matrix -= derivatives(imbalance, unknowns, 1e-8)
            change = np.zeros(len(unknowns))
            change[free] = np.linalg.solve(matrix[np.ix_(free, free)], imbalance(unknowns)[free])
            moves = change[self._on_rails]
            excess, undoes = np.abs(moves).max() / _LONGEST_WHEEL_MOVE, bool(moves @ before < 0.0)
            reversals, before = reversals + undoes, moves
            if reversals == _MOST_REVERSALS:
                free[self._guided] = False
            share = share / 2 if undoes and free.all() else min(2 * share, 1.0)
            unknowns += share * change / max(excess, 1.0)
            wanted = max(self._steadying / 10, (excess > 1.0) * excess**2)
            self._steadying = min(wanted, _MOST_STEADYING)
            imbalance(unknowns)
            yield bool(np.abs(change / np.maximum(np.abs(unknowns), 1.0)).max() < _SETTLED)
