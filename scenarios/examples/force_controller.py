"""A PythonFMU slave that eases the uplift while the contact force is above its running mean."""

import math
from typing import Any

from pythonfmu import Fmi2Causality, Fmi2Slave, Fmi2Variability, Real


class ForceController(Fmi2Slave):  # type: ignore[misc]
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.gain, self.bandwidth, self.most = 1.0, 3.0, 100.0
        self.force = self.mean = self.command = 0.0
        tunable = {"causality": Fmi2Causality.parameter, "variability": Fmi2Variability.tunable}
        self.register_variable(Real("gain", **tunable))
        self.register_variable(Real("bandwidth", description="Of the actuator, in Hz", **tunable))
        self.register_variable(Real("most", description="The actuator's limit, in N", **tunable))
        self.register_variable(Real("force", causality=Fmi2Causality.input))
        self.register_variable(Real("command", causality=Fmi2Causality.output))

    def exit_initialization_mode(self) -> None:
        self.mean = self.force

    def do_step(self, current_time: float, step_size: float) -> bool:
        self.mean += (self.force - self.mean) * step_size
        wanted = min(max(self.gain * (self.mean - self.force), -self.most), self.most)
        self.command += (wanted - self.command) * -math.expm1(
            -math.tau * self.bandwidth * step_size
        )
        return True
