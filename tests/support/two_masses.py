"""Two oscillators joined by a spring and a damper, and their solution in closed form."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm


@dataclass(frozen=True)
class TwoMasses:
    masses: tuple = (1.0, 2.0)
    springs: tuple = (100.0, 150.0)
    dampers: tuple = (0.2, 0.1)
    spring: float = 60.0
    damper: float = 0.0
    start: tuple = (0.1, -0.05)

    def rates(self):
        link = np.array([[1, -1], [-1, 1]])
        stiffness = np.diag(self.springs) + self.spring * link
        damping = np.diag(self.dampers) + self.damper * link
        forces = -np.hstack([stiffness, damping]) / np.array(self.masses)[:, None]
        return np.vstack([np.eye(2, 4, 2), forces])

    def exact(self, times):
        """Both positions, a row per time."""
        return np.array([(expm(self.rates() * t) @ [*self.start, 0, 0])[:2] for t in times])

    def side(self, fmu, index, holds_link):
        values = {"m": self.masses[index], "k": self.springs[index], "c": self.dampers[index]}
        values["x0"] = self.start[index]
        if holds_link:
            values["k"] += self.spring
            values["c"] += self.damper
            values |= {"g": self.spring, "h": self.damper}
            values |= {"spring": self.spring, "damper": self.damper}
        else:
            values["g"] = 1.0
        return {"fmu": fmu, "parameters": values}

    def by_positions(self, fmu):
        """Each side holds the link, and takes the other's motion."""
        pairs = [("a.x", "b.u"), ("a.v", "b.w"), ("b.x", "a.u"), ("b.v", "a.w")]
        return self._system({"a": self.side(fmu, 0, True), "b": self.side(fmu, 1, True)}, pairs)

    def by_force(self, fmu):
        """a gives its motion and takes the link's force, which b computes."""
        pairs = [("a.x", "b.u"), ("a.v", "b.w"), ("b.force", "a.u")]
        keys = self._system({"a": self.side(fmu, 0, False), "b": self.side(fmu, 1, True)}, pairs)
        return keys | {"interfaces": {"link": {"force": "a.u", "velocity": "b.w"}}}

    def error(self, signals):
        computed = np.column_stack([signals["a.x"], signals["b.x"]])
        return np.abs(computed - self.exact(signals["time"])).max()

    def _system(self, components, pairs):
        for name, component in components.items():
            driven = {target[2:] for _, target in pairs if target[0] == name}
            for idle in {"u", "w"} - driven:
                component["parameters"] |= {idle: 0, f"der({idle})": 0, f"der({idle},2)": 0}
        return {"components": components, "connections": [{"from": a, "to": b} for a, b in pairs]}
