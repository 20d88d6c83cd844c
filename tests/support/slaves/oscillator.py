"""x'' = (-k x - c v + g u + h w) / m, solved exactly for inputs u and w of up to second degree.

It gives x, v, and force = spring (x - u) + damper (v - w).
"""

from functools import cache

import numpy as np
from pythonfmu import Fmi2Causality, Fmi2Slave, Fmi2Variability, Real
from scipy.linalg import expm

INPUTS = "u", "der(u)", "der(u,2)", "w", "der(w)", "der(w,2)"
PARAMETERS = {"m": 1, "k": 0, "c": 0, "g": 0, "h": 0, "spring": 0, "damper": 0, "x0": 0, "v0": 0}


@cache
def transition(step, m, k, c, g, h):
    rates = np.diag([1.0, 0, 1, 1, 0, 1, 1], k=1)
    rates[1, [0, 1, 2, 5]] = np.array([-k, -c, g, h]) / m
    return expm(rates * step)


class Oscillator(Fmi2Slave):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.values = dict.fromkeys([*INPUTS, "x", "v"], 0.0) | PARAMETERS
        self.starting = True
        for name in INPUTS:
            self.add(name, causality=Fmi2Causality.input)
        for name in PARAMETERS:
            self.add(name, causality=Fmi2Causality.parameter, variability=Fmi2Variability.tunable)
        for name in "x", "v":
            self.add(name, causality=Fmi2Causality.output)
        self.register_variable(Real("force", causality=Fmi2Causality.output, getter=self.force))

    def add(self, name, **kinds):
        def setter(value):
            self.values[name] = value
            if self.starting and name in ("x0", "v0"):
                self.values[name[0]] = value

        self.register_variable(Real(name, getter=lambda: self.values[name], setter=setter, **kinds))

    def force(self):
        values = self.values
        stretch, rate = values["x"] - values["u"], values["v"] - values["w"]
        return values["spring"] * stretch + values["damper"] * rate

    def exit_initialization_mode(self):
        self.starting = False

    def do_step(self, current_time, step_size):
        names = "x", "v", *INPUTS
        matrix = transition(step_size, *(self.values[name] for name in "mkcgh"))
        self.values |= zip(names, (matrix @ [self.values[n] for n in names]).tolist(), strict=True)
        return True
