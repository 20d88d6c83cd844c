"""A pantograph of any kind, as data."""

from dataclasses import dataclass

import numpy as np

from . import interface as port
from .articulated import ArticulatedPantograph
from .articulated_dynamics import ArticulatedDynamics
from .interface import Loads, PantographModel, Readings
from .lumped import LumpedPantograph
from .lumped_dynamics import LumpedDynamics
from .scripted import ScriptedDynamics, ScriptedPantograph

_PROBING_STEP = 1e-3


@dataclass(frozen=True)
class Pantograph:
    """Exactly one of the three models is given."""

    strips: int
    parts: int
    lumped: LumpedPantograph | None = None
    articulated: ArticulatedPantograph | None = None
    scripted: ScriptedPantograph | None = None

    def dynamics(self) -> PantographModel:
        if self.lumped:
            return LumpedDynamics(self.lumped)
        if self.articulated:
            return ArticulatedDynamics(self.articulated)
        assert self.scripted is not None
        return ScriptedDynamics(self.scripted)

    def blank_ports(self) -> tuple[Loads, Readings]:
        strips, parts = self.strips, self.parts
        loads = Loads(np.zeros(2), np.zeros((strips, 6)), np.zeros((6, 3)), np.zeros((parts, 3)))
        motion = np.zeros((strips, port.STRIP_COLUMNS))
        return loads, Readings(motion, np.zeros(3), np.zeros((parts, 5)), np.zeros(6))


def apparent_masses(pantograph: Pantograph, model: PantographModel) -> list[float]:
    """For each strip, the free mass that a brief push would move as far."""
    masses = []
    for strip in range(pantograph.strips):
        heights = []
        for push in 0.0, 1.0:
            loads, readings = pantograph.blank_ports()
            model.settle(loads, readings)
            loads.contact[strip, port.FORCE_RATE] = push / _PROBING_STEP
            model.advance(_PROBING_STEP, loads, readings)
            heights.append(readings.strips[strip, port.STRIP_Z])
        masses.append(_PROBING_STEP**2 / 4 / max(heights[0] - heights[1], 1e-15))
    return masses
