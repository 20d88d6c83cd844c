"""Connections, energy bonds and recorded signals, while they are being gathered."""

from dataclasses import dataclass, field

from ..master.system import Bond, Connection, Probe


@dataclass
class Wiring:
    """The connections, energy bonds and probes that have been gathered so far."""

    connections: list[Connection] = field(default_factory=list)
    bonds: list[Bond] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    probes: list[Probe] = field(default_factory=list)
