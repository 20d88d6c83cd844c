"""A component together with the named ports by which the railway wiring knows it."""

import re
from dataclasses import dataclass, field

from ..master.system import Component, Port
from ..master.variables import Variable
from ..scenario.origin import Key

# Pantolink's own ports for the first and second derivative of a signal.
_RATES = {
    "distance": ("speed",),
    "strip_z": ("strip_vz", "strip_az"),
    "roof_z": ("roof_vz", "roof_az"),
    "base_z": ("base_vz", "base_az"),
    "contact_force": ("contact_force_rate",),
    "roof_fz": ("roof_fz_rate",),
}


@dataclass(frozen=True)
class Part:
    """`key` is where the scenario describes it. `built_from` is set for Pantolink's own FMUs."""

    component: Component
    key: Key
    ports: dict[str, Port] = field(default_factory=dict)
    built_from: object = None

    @property
    def name(self) -> str:
        return self.component.name

    @property
    def variables(self) -> dict[str, Variable]:
        return self.component.model.variables

    def port(self, name: str, causality: str) -> Port | None:
        port = self.ports.get(name)
        return port if port and side(self.variables[port.variable]) == causality else None

    def rates(self, name: str, causality: str) -> tuple[Port, ...]:
        """The ports for the derivatives of a port, as far as they exist without a gap."""
        found = []
        for rate in rate_names(name):
            if (port := self.port(rate, causality)) is None:
                break
            found.append(port)
        return tuple(found)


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
