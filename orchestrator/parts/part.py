"""A component together with the named ports by which the railway wiring knows it."""

import re
from dataclasses import dataclass, field
from itertools import takewhile

from ...fmus.export import SlaveClass
from ...fmus.motions import AXES, motion_names
from ..master.description import Description
from ..master.system import Component, Port
from ..master.variables import Variable
from ..scenario.origin import Key
from ..scenario.units import understood

# Pantolink's own ports for the first and second derivative of a signal.
_RATES = {
    "distance": ("speed",),
    "strip_z": ("strip_vz", "strip_az"),
    "strip_y": ("strip_vy",),
    "strip_roll": ("strip_roll_rate",),
    "contact_force": ("contact_force_rate",),
    "roof_fz": ("roof_fz_rate",),
    **{
        f"{owner}_{axis}": motion_names(owner, axis)[1:]
        for owner in ("roof", "base")
        for axis in AXES
    },
}


@dataclass(frozen=True)
class OwnModel:
    """The slave and the data of one of Pantolink's own FMUs."""

    slave: SlaveClass
    data: object


@dataclass(frozen=True)
class Part:
    """A component, with the named ports by which the wiring knows it.

    `key` is where the scenario describes it. `built_from` is set for Pantolink's own FMUs.
    """

    component: Component
    key: Key
    ports: dict[str, Port] = field(default_factory=dict)
    built_from: OwnModel | None = None

    @property
    def name(self) -> str:
        return self.component.name

    @property
    def variables(self) -> dict[str, Variable]:
        return self.component.model.variables

    @property
    def is_ours(self) -> bool:
        """Built by Pantolink, now or in an export."""
        model = self.component.model
        return isinstance(model, Description) and model.is_from_pantolink

    def port(self, name: str, causality: str) -> Port | None:
        port = self.ports.get(name)
        return port if port and side(self.variables[port.variable]) == causality else None

    def setting(self, name: str) -> float | None:
        """The value in SI that a parameter's port has been given."""
        port, starts = self.port(name, "parameter"), self.component.starts
        if port is None or port.variable not in starts:
            return None
        return port.scale * float(starts[port.variable]) + port.offset

    def rates(self, name: str, causality: str) -> tuple[Port, ...]:
        """The ports for the derivatives of a port, as far as they exist without a gap."""
        found = []
        for rate in rate_names(name):
            if (port := self.port(rate, causality)) is None:
                break
            found.append(port)
        if found or self.is_ours or (port := self.port(name, causality)) is None:
            return tuple(found)
        taken = {mapped.variable for mapped in self.ports.values()} | set(self.component.starts)
        rates = self.variable_rates(port, causality)
        return tuple(takewhile(lambda rate: rate.variable not in taken, rates))

    def variable_rates(self, port: Port, causality: str) -> list[Port]:
        """The variables that FMI names der(x) and der(x,2), or Pantolink's own for them."""
        variables, name = self.variables, port.variable
        candidates = [f"der({name})", f"der({name},2)"]
        if candidates[0] not in variables and self.is_ours:
            candidates = list(rate_names(name))
        found = []
        for candidate in candidates:
            rate = variables.get(candidate)
            if rate is None or side(rate) != causality or not rate.is_real:
                break
            units = understood(variables[name].unit), understood(rate.unit)
            factor = units[1].factor / units[0].factor if units[0] and units[1] else 1.0
            found.append(Port(port.component, candidate, port.scale * factor))
        return found


def side(variable: Variable) -> str:
    """Its causality, but a local variable can be read as well as an output."""
    return "output" if variable.causality == "local" else variable.causality


def split_index(name: str) -> tuple[str, str]:
    """('roof_z', '[2]') for roof_z[2]."""
    match = re.fullmatch(r"(.*?)(\[\d+\])?", name, re.DOTALL)
    assert match is not None
    return match[1], match[2] or ""


def rate_names(name: str) -> tuple[str, ...]:
    stem, index = split_index(name)
    return tuple(rate + index for rate in _RATES.get(stem, ()))
