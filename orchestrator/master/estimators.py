"""Error estimators: each takes a step in its own way and says how wrong it was."""

from typing import Protocol

import numpy as np

from .stepper import Stepper


class Estimator(Protocol):
    """The error goes with the step to the power `order`. A `repeatable` step may be rejected."""

    order: int
    repeatable: bool

    def __init__(self, stepper: Stepper, extrapolation: int) -> None: ...

    def attempt(self, start: int, end: int, barrier: int) -> float: ...


class Fixed:
    def __init__(self, stepper: Stepper, extrapolation: int) -> None:
        self._stepper = stepper
        self.order, self.repeatable = extrapolation + 1, False

    def attempt(self, start: int, end: int, barrier: int) -> float:
        self._stepper.step(start, end, barrier)
        return 0.0


class Residual:
    """Predicted against computed inputs."""

    def __init__(self, stepper: Stepper, extrapolation: int) -> None:
        self._stepper = stepper
        self.order, self.repeatable = extrapolation + 1, True

    def attempt(self, start: int, end: int, barrier: int) -> float:
        self._stepper.step(start, end, barrier)
        return self._stepper.input_error


class Richardson:
    """One whole step against two halves, which are kept. It sees the FMUs' own errors too."""

    def __init__(self, stepper: Stepper, extrapolation: int) -> None:
        self._stepper = stepper
        self.order, self.repeatable = extrapolation + 2, True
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


class Energy:
    """ECCO (Sadjina et al., 2017): the energy that the coupling creates. It repeats no step."""

    def __init__(self, stepper: Stepper, extrapolation: int) -> None:
        self._stepper = stepper
        self.order, self.repeatable = extrapolation + 1, False

    def attempt(self, start: int, end: int, barrier: int) -> float:
        self._stepper.step(start, end, barrier)
        return self._stepper.energy_error


ESTIMATORS: dict[str, type[Estimator]] = {
    "fixed": Fixed,
    "residual": Residual,
    "richardson": Richardson,
    "energy": Energy,
}
