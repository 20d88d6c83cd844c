"""A PythonFMU slave like a vehicle from another tool: millimetres, kilonewtons, and z down.

The body rides on its suspension over a track that rises and falls as a sine.
"""

import math
from typing import Any

from pythonfmu import Fmi2Causality, Fmi2Slave, Fmi2Variability, Real

MASS, STIFFNESS, DAMPING = 16e3, 730e3, 40e3


class BouncingCoach(Fmi2Slave):  # type: ignore[misc]
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.amplitude, self.frequency = 5.0, 1.5
        self.roof_load = self.roof_drop = self.drop_rate = 0.0
        fixed = {"causality": Fmi2Causality.parameter, "variability": Fmi2Variability.fixed}
        self.register_variable(Real("amplitude", description="Of the track, in mm", **fixed))
        self.register_variable(Real("frequency", description="Of the track, in Hz", **fixed))
        self.register_variable(
            Real("roof_load", causality=Fmi2Causality.input, description="Downward, in kN")
        )
        self.register_variable(
            Real("roof_drop", causality=Fmi2Causality.output, description="Downward, in mm")
        )

    def do_step(self, current_time: float, step_size: float) -> bool:
        track = self.amplitude * math.sin(math.tau * self.frequency * current_time)
        millinewtons = STIFFNESS * (track - self.roof_drop) - DAMPING * self.drop_rate
        self.drop_rate += step_size * (millinewtons + 1e6 * self.roof_load) / MASS
        self.roof_drop += step_size * self.drop_rate
        return True
