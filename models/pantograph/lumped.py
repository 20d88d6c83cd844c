"""A pantograph as a vertical chain of masses on a moving base (Gregori 3.1.2, Jensen 4.5)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..linear_system import LinearSystem

# Columns of the inputs. One vertical aerodynamic force per mass follows from FIRST_PART on.
CONTACT_FORCE, UPLIFT_FORCE, BASE_Z, BASE_VZ, FIRST_PART = range(5)

# Without a spring to its base the chain has no static height of its own. This one gives it a
# height for the start, and takes a thousandth of a newton at 0.1 m.
_SOFTEST_BASE_SPRING = 0.01


@dataclass(frozen=True)
class LumpedPantograph:
    """Head first. Spring and damper i join mass i to the next mass, or to the base."""

    masses: tuple[float, ...]
    springs: tuple[float, ...]
    dampers: tuple[float, ...]


class PantographDynamics(LinearSystem):
    """Heights count from where the springs are unloaded; the uplift is net of the weight."""

    def __init__(self, pantograph: LumpedPantograph) -> None:
        count = len(pantograph.masses)
        springs = np.array(pantograph.springs, dtype=float)
        springs[-1] = max(springs[-1], _SOFTEST_BASE_SPRING)
        self._base_spring = float(springs[-1])
        self._base_damper = pantograph.dampers[-1]
        stretch = np.eye(count) - np.eye(count, k=1)
        loading = np.hstack([np.zeros((count, FIRST_PART)), np.eye(count)])
        loading[0, CONTACT_FORCE] = -1.0
        loading[-1, [UPLIFT_FORCE, BASE_Z, BASE_VZ]] = 1.0, self._base_spring, self._base_damper
        super().__init__(
            mass=np.diag(np.array(pantograph.masses, dtype=float)),
            damping=stretch.T @ np.diag(pantograph.dampers) @ stretch,
            stiffness=stretch.T @ np.diag(springs) @ stretch,
            loading=loading,
        )
        self.input_count = loading.shape[1]
        self.heights = self.state[:count]
        self.velocities = self.state[count : 2 * count]
        self.head_motion = self.state[::count]

    def base_reaction(self, inputs: Floats) -> float:
        """The upward force on the roof, apart from the pantograph's weight."""
        return (
            self._base_spring * (self.heights[-1] - inputs[BASE_Z])
            + self._base_damper * (self.velocities[-1] - inputs[BASE_VZ])
            - inputs[UPLIFT_FORCE]
        )
