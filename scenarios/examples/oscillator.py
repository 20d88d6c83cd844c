"""A PythonFMU slave: m x'' = -k x - c v + g u + h w, solved exactly for quadratic inputs u and w.

It gives x, v, and force = spring (x - u) + damper (v - w).
"""

from functools import cache, partial
from typing import Any

import numpy as np
from pythonfmu import Fmi2Causality, Fmi2Slave, Fmi2Variability, Real
from scipy.linalg import expm

# Inputs with these names get the derivatives of u and w.
INPUTS = "u", "der(u)", "der(u,2)", "w", "der(w)", "der(w,2)"
PARAMETERS = {"m": 1, "k": 0, "c": 0, "g": 0, "h": 0, "spring": 0, "damper": 0, "x0": 0, "v0": 0}


@cache
def transition(step: float, m: float, k: float, c: float, g: float, h: float) -> Any:
    rates = np.diag([1.0, 0, 1, 1, 0, 1, 1], k=1)
    rates[1, [0, 1, 2, 5]] = np.array([-k, -c, g, h]) / m
    return expm(rates * step)


class Oscillator(Fmi2Slave):  # type: ignore[misc]
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.values: dict[str, float] = dict.fromkeys([*INPUTS, "x", "v"], 0.0) | PARAMETERS
        self.starting = True
        for name in INPUTS:
            self.add(name, causality=Fmi2Causality.input)
        for name in PARAMETERS:
            self.add(name, causality=Fmi2Causality.parameter, variability=Fmi2Variability.tunable)
        for name in "x", "v":
            self.add(name, causality=Fmi2Causality.output)
        self.register_variable(Real("force", causality=Fmi2Causality.output, getter=self.force))

    def to_xml(self, model_options: object = None) -> Any:
        # All of its state is in registered variables, which PythonFMU saves by itself.
        return super().to_xml({"canGetAndSetFMUstate": True, "canSerializeFMUstate": True})

    def add(self, name: str, **kinds: Any) -> None:
        access = {"getter": partial(self.values.get, name), "setter": partial(self.assign, name)}
        self.register_variable(Real(name, **access, **kinds))

    def assign(self, name: str, value: float) -> None:
        self.values[name] = value
        if self.starting and name in ("x0", "v0"):
            self.values[name[0]] = value

    def force(self) -> float:
        values = self.values
        stretch, rate = values["x"] - values["u"], values["v"] - values["w"]
        return values["spring"] * stretch + values["damper"] * rate

    def exit_initialization_mode(self) -> None:
        self.starting = False

    def do_step(self, current_time: float, step_size: float) -> bool:
        names = "x", "v", *INPUTS
        matrix = transition(step_size, *(self.values[name] for name in "mkcgh"))
        self.values |= zip(names, (matrix @ [self.values[n] for n in names]).tolist(), strict=True)
        return True
