"""Which motions of the line count: the planar model, and Jensen's (1997) small terms."""

from dataclasses import dataclass, replace

import numpy as np

from ..structure import assembly
from ..structure.line import Line
from ..structure.network import Network, X, Y, Z


@dataclass(frozen=True)
class Kinematics:
    """Without `stretching` the wires keep their tension, and they need it for `axial` motion."""

    nonlinear: bool = False
    lateral: bool = True
    stretching: bool = True
    axial: bool = True

    @property
    def is_vertical(self) -> bool:
        return not (self.lateral or self.axial)


def restrained(line: Line, kinematics: Kinematics) -> Network:
    network, bars = line.network, line.network.bars
    fixed, swinging = network.fixed.copy(), np.zeros(len(bars.length), dtype=bool)
    fixed[:, [X, X + 3]] |= not kinematics.axial
    fixed[:, [Y, Y + 3]] |= not kinematics.lateral
    swinging[line.arms], swinging[line.stitches] = not kinematics.lateral, not kinematics.stretching
    # A bar whose end may only rise would have to stretch, where the real one swings under a
    # constant level pull. This stiffness gives the same resistance (Jensen, Eq. 4.38).
    length, gradient = assembly.bar_geometry(network)
    tension, level = assembly.bar_tensions(network), np.maximum(1 - gradient[:, 0, Z] ** 2, 1e-3)
    bars = replace(
        bars,
        length=np.where(swinging, length, bars.length),
        tension=np.where(swinging, tension, bars.tension),
        stiffness=np.where(swinging, tension / length * (1 + level) / level, bars.stiffness),
    )
    return replace(network, fixed=fixed, bars=bars)
