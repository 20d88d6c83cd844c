"""Hunting, from the eigenvalues of a vehicle that runs on straight and perfect track."""

from dataclasses import replace
from typing import cast

import numpy as np

from ..multibody.system import derivatives
from ..numerics.arrays import Floats
from ..numerics.core import Runner
from ..track import irregularity as track
from .contact_table import quasi_linear
from .interface import SPEED
from .kinds import Vehicle
from .points import Points
from .running import SLOWEST_ROLLING
from .spatial import SpatialTrain
from .spatial_dynamics import SpatialDynamics, find_forces

HIGHEST_SPEED = 250.0
_SPEEDS_TRIED = 10
# In rad/s. Slower roots are the wheelsets' free turning, and faster ones the joints'.
_BAND = 0.05, 300.0


class Stability:
    """A vehicle's linear stability. The profiles count as they act on average at 3 mm of sway."""

    def __init__(self, train: SpatialTrain) -> None:
        perfect = track.Record(0.0, 0.0, np.zeros((len(track.CHANNELS), 2, 2)))
        nowhere = Points(np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros((0, 3)))
        alone = replace(
            train,
            contact=quasi_linear(train.contact),
            irregularity=replace(train.irregularity, record=perfect),
            places=train.places[:1],
            roofs=nowhere,
            sails=nowhere,
            floors=nowhere,
            alignment=None,
            bridge=None,
        )
        runner = Runner(Vehicle(None, spatial=alone).blueprint())
        runner.ports.settings[SPEED] = SLOWEST_ROLLING
        runner.settle()
        self._model = cast(SpatialDynamics, runner.model.dynamics)

    def least_damped(self, speed: float) -> complex:
        """The root of the oscillation with the smallest damping ratio."""
        model, size = self._model, len(self._model.search.masses)
        motion, rest = model.motion.copy(), model.motion[:2].ravel()

        def accelerations(state: Floats) -> Floats:
            motion[:2] = state.reshape(2, size)
            find_forces(model, 0.0, speed, motion)
            return model.work.forces / model.search.masses

        lower = derivatives(accelerations, rest, np.repeat([1e-8, 1e-7], size))
        roots = np.linalg.eigvals(np.vstack([np.eye(size, 2 * size, size), lower]))
        roots = roots[(roots.imag > _BAND[0]) & (roots.imag < _BAND[1])]
        return complex(roots[(roots.real / np.abs(roots)).argmax()])

    def critical_speed(self) -> float | None:
        """The lowest at which an oscillation grows; None if there is none up to HIGHEST_SPEED."""
        from scipy.optimize import brentq

        def growth(speed: float) -> float:
            root = self.least_damped(speed)
            return root.real / abs(root) - 1e-6

        slower = None
        for speed in np.linspace(SLOWEST_ROLLING, HIGHEST_SPEED, _SPEEDS_TRIED):
            if growth(speed) > 0.0:
                return float(brentq(growth, slower, speed, rtol=1e-3) if slower else speed)
            slower = speed
        return None
