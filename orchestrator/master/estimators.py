"""The step controls' error estimators: each takes a step and says how wrong it was."""

import numpy as np

from .needs import StepControlName
from .stepper import Stepper


class Estimator:
    """Takes a step and finds no error in it, which is all that a fixed step needs.

    The error that a subclass finds goes with the step to the power `order`.
    """

    def __init__(self, stepper: Stepper, extrapolation: int) -> None:
        self._stepper, self.order = stepper, extrapolation + 1

    def attempt(self, start: int, end: int, barrier: int) -> float:
        self._stepper.step(start, end, barrier)
        return 0.0


class Residual(Estimator):
    """Holds the predicted inputs against the computed ones."""

    def attempt(self, start: int, end: int, barrier: int) -> float:
        self._stepper.step(start, end, barrier)
        return self._stepper.input_error


class Richardson(Estimator):
    """Holds one whole step against two halves, which are kept. It sees the FMUs' own errors too."""

    def __init__(self, stepper: Stepper, extrapolation: int) -> None:
        self._stepper, self.order = stepper, extrapolation + 2
        links = stepper.ensemble.links
        self._judged = np.flatnonzero(links["judged"])
        self._signals = links["sources"][self._judged, 0]

    def attempt(self, start: int, end: int, barrier: int) -> float:
        stepper, ensemble = self._stepper, self._stepper.ensemble
        stepper.step(start, end, barrier)
        whole, reached = ensemble.values[self._signals, 0], ensemble.times[:, 0].copy()
        stepper.restore()
        middle = (start + end) // 2
        stepper.step(start, middle, barrier)
        stepper.step(middle, end, barrier)
        links = ensemble.links[self._judged]
        # A component with a long step of its own may have ended elsewhere the second time.
        comparable = (ensemble.times[:, 0] == reached)[links["producer"]]
        differences = np.abs(ensemble.values[self._signals, 0] - whole) / links["size"]
        return float(differences[comparable].max(initial=0.0))


class Energy(Estimator):
    """Measures the energy that the coupling creates: ECCO (Sadjina et al., 2017)."""

    def attempt(self, start: int, end: int, barrier: int) -> float:
        self._stepper.step(start, end, barrier)
        return self._stepper.energy_error


ESTIMATORS: dict[StepControlName, type[Estimator]] = {
    "fixed": Estimator,
    "residual": Residual,
    "richardson": Richardson,
    "energy": Energy,
}
