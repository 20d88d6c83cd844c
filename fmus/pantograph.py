"""The pantograph FMU."""

import numpy as np

from ..models.arrays import Floats
from ..models.pantograph import lumped
from ..models.pantograph.lumped import LumpedPantograph, PantographDynamics
from .ports import Group, fixed, gives, takes, tunable
from .slave import ModelSlave


class PantographSlave(ModelSlave[LumpedPantograph]):
    model_name = "pantograph"
    data_kind = LumpedPantograph

    @staticmethod
    def layout(data: LumpedPantograph) -> dict[str, int]:
        return {"parts": len(data.masses)}

    @staticmethod
    def declare(layout: dict[str, int]) -> dict[str, Group]:
        settings = (
            tunable("uplift_force", "N", "Force that raises the lowest mass, net of the weight"),
            fixed(
                "start_force",
                "N",
                "Contact force to rest against at the start; if negative, the input's",
                start=-1.0,
            ),
        )
        contact = (
            takes("contact_force", "N", "Downward force of the wire on the strip"),
            takes("contact_force_rate", "N/s", "Its rate over the step"),
        )
        base = (
            takes("base_z", "m", "Height of the base above its position at rest"),
            takes("base_vz", "m/s", "Vertical velocity of the base"),
            takes("base_az", "m/s2", "Vertical acceleration of the base"),
            takes("actuator_force", "N", "Force added to the uplift force"),
        )
        air = (
            takes("part_fx", "N", "Forward aerodynamic force on the mass"),
            takes("part_fy", "N", "Lateral aerodynamic force on the mass"),
            takes("part_fz", "N", "Upward aerodynamic force on the mass"),
        )
        on_head = "contact_force", "part_fz", "base_z", "base_vz", "actuator_force"
        strip = (
            gives("strip_z", "m", "Height of the strip above the wire's nominal height"),
            gives("strip_vz", "m/s", "Vertical velocity of the strip"),
            gives("strip_az", "m/s2", "Vertical acceleration of the strip", on_head),
        )
        reaction = (
            gives("base_fx", "N", "Forward force on the roof", ("part_fx",)),
            gives("base_fy", "N", "Lateral force on the roof", ("part_fy",)),
            gives("base_fz", "N", "Upward force on the roof, without the weight", on_head[2:]),
        )
        velocity = gives("part_vz", "m/s", "Vertical velocity of the mass")
        return {
            "settings": Group(settings),
            "contact": Group(contact, 1),
            "base": Group(base),
            "air": Group(air, layout["parts"]),
            "strip": Group(strip, 1),
            "reaction": Group(reaction),
            "velocity": Group((velocity,), layout["parts"]),
        }

    def load(self, data: LumpedPantograph) -> list[Floats]:
        self._model = PantographDynamics(data)
        self._inputs = np.zeros((2, self._model.input_count))
        return [self._model.state]

    def settle(self) -> None:
        self._read_inputs(0.0)
        self._inputs[:, lumped.BASE_VZ] = 0.0
        if (start_force := self.ports["settings"][1]) >= 0.0:
            self._inputs[:, lumped.CONTACT_FORCE] = start_force
        self._model.settle(self._inputs[0])
        self._write_outputs()

    def advance(self, step: float) -> None:
        self._read_inputs(step)
        self._model.advance(step, self._inputs)
        self._write_outputs()

    def _read_inputs(self, step: float) -> None:
        force, rate = self.ports["contact"][0].tolist()
        z, vz, az, actuator = self.ports["base"].tolist()
        uplift = self.ports["settings"][0] + actuator
        self._inputs[:, : lumped.FIRST_PART] = (
            (force, uplift, z, vz),
            (force + rate * step, uplift, z + (vz + az * step / 2) * step, vz + az * step),
        )
        self._inputs[:, lumped.FIRST_PART :] = self.ports["air"][:, 2]

    def _write_outputs(self) -> None:
        model, ports = self._model, self.ports
        ports["strip"][0] = model.head_motion
        ports["reaction"][:] = ports["air"].sum(axis=0)
        ports["reaction"][2] = model.base_reaction(self._inputs[1])
        ports["velocity"][:, 0] = model.velocities
