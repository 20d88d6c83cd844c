"""A vehicle as another tool might export it: other names, millimetres, and z pointing down."""

import math

from pythonfmu import Fmi2Causality, Fmi2Slave, Fmi2Variability, Real, String


class Car(Fmi2Slave):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.amplitude, self.frequency, self.fault, self.fault_time = 1.0, 1.5, "none", 0.2
        self.time = self.used_amplitude = 0.0
        fixed = {"causality": Fmi2Causality.parameter, "variability": Fmi2Variability.fixed}
        for name in "amplitude", "frequency", "fault_time":
            self.register_variable(Real(name, **fixed))
        self.register_variable(String("fault", **fixed))
        self.register_variable(Real("time", causality=Fmi2Causality.local))
        roof = Real("body.roof.down", causality=Fmi2Causality.output, getter=self.down)
        self.register_variable(roof, nested=False)

    def enter_initialization_mode(self):
        self.used_amplitude = self.amplitude

    def down(self):
        if self.fault == "nan" and self.time > self.fault_time:
            return math.nan
        return self.used_amplitude * math.sin(math.tau * self.frequency * self.time)

    def do_step(self, current_time, step_size):
        self.time = current_time + step_size
        if self.fault == "exception" and self.time > self.fault_time:
            raise RuntimeError("the axle broke")
        return not (self.fault == "discard" and self.time > self.fault_time)
