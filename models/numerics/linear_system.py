"""Small linear mechanisms: M q'' + C q' + K q = B u."""

import numpy as np

from .arrays import Floats
from .step_cache import StepCache


class LinearSystem:
    """Steps by the trapezoidal rule. `state` is q, q' and q'' end to end."""

    def __init__(self, mass: Floats, damping: Floats, stiffness: Floats, loading: Floats) -> None:
        self.size = len(mass)
        self.state = np.zeros(3 * self.size)
        self._stiffness = stiffness
        self._loading = loading
        self._restoring = -np.linalg.solve(mass, np.hstack([stiffness, damping]))
        self._driving = np.linalg.solve(mass, loading)
        self._transitions = StepCache(self._transition)

    def settle(self, inputs: Floats) -> None:
        """Rest in static equilibrium."""
        self.state[:] = 0.0
        self.state[: self.size] = np.linalg.solve(self._stiffness, self._loading @ inputs)

    def advance(self, step: float, inputs: Floats) -> None:
        """`inputs` has two rows: u at the start and at the end of the step."""
        known = np.concatenate((self.state[: 2 * self.size], inputs.ravel()))
        self.state[:] = self._transitions[step].dot(known)

    def _transition(self, step: float) -> Floats:
        size = self.size
        rates = np.vstack([np.eye(size, 2 * size, size), self._restoring]) * step / 2
        forcing = np.vstack([np.zeros_like(self._driving), self._driving]) * step / 2
        identity = np.eye(2 * size)
        motion = np.linalg.solve(identity - rates, np.hstack([identity + rates, forcing, forcing]))
        acceleration = self._restoring @ motion
        acceleration[:, -self._driving.shape[1] :] += self._driving
        return np.vstack([motion, acceleration])
