"""Which motions of the line count: the planar model, and Jensen's (1997) small terms."""

from dataclasses import dataclass, replace

import numpy as np

from ..structure import assembly
from ..structure.network import Network, X, Y, Z
from ..structure.wire_run import WireRun


@dataclass(frozen=True)
class Kinematics:
    """The motions that count. Without `stretching` the wires keep their tension, and they need it
    for `axial` motion.
    """

    nonlinear: bool = False
    lateral: bool = True
    stretching: bool = True
    axial: bool = True

    @property
    def is_vertical(self) -> bool:
        return not (self.lateral or self.axial)


def restrained(run: WireRun, kinematics: Kinematics) -> Network:
    """The run's network, held against the motions that do not count."""
    network, bars = run.network, run.network.bars
    fixed, swinging = network.fixed.copy(), np.zeros(len(bars.length), dtype=bool)
    fixed[:, [X, X + 3]] |= not kinematics.axial
    fixed[:, [Y, Y + 3]] |= not kinematics.lateral
    swinging[run.arms.bars], swinging[run.stitches] = (
        not kinematics.lateral,
        not kinematics.stretching,
    )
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
