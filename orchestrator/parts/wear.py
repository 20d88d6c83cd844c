"""The signals that a run with `wear` adds: what each strip does to each wire above it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...models.catenary.contact.channels import channel_count
from ...models.catenary.structure.line import Line
from ..master.system import Probe, Signal
from ..scenario.schema.scenario import RailwayScenario
from .roles import Roles


@dataclass(frozen=True)
class RecordedStrip:
    """A pantograph's strip, counted from 1, `ahead` of its position and under some `channels`."""

    pantograph: str
    number: int
    ahead: float
    length: float
    channels: int

    @property
    def position(self) -> Signal:
        return Signal(self.pantograph, "position")

    def force(self, channel: int) -> Signal:
        return self._signal("sliding_force", channel)

    def aside(self, channel: int) -> Signal:
        """How far that wire lies to the left of the strip's centre."""
        return self._signal("sliding_y", channel)

    def _signal(self, quantity: str, channel: int) -> Signal:
        return Signal(self.pantograph, quantity, (self.number - 1) * self.channels + channel + 1)


def recorded_strips(scenario: RailwayScenario, line: Line | None) -> Iterator[RecordedStrip]:
    """In the order in which the line numbers them."""
    channels = channel_count(line) if line else 1
    for name, pantograph in scenario.pantographs.items():
        own = zip(pantograph.model.strip_positions, pantograph.model.strip_lengths, strict=True)
        for number, (ahead, length) in enumerate(own, start=1):
            yield RecordedStrip(name, number, ahead, length, channels)


def wear_probes(scenario: RailwayScenario, roles: Roles) -> Iterator[Probe]:
    line, pantographs = roles.catenary, {part.name: part for part in roles.pantographs}
    for index, strip in enumerate(recorded_strips(scenario, roles.line) if scenario.wear else ()):
        source = "channel" if strip.channels > 1 else "contact"
        sway = pantographs[strip.pantograph].port(f"strip_y[{strip.number}]", "output")
        for channel in range(strip.channels):
            number = index * strip.channels + channel + 1
            if force := line.port(f"{source}_force[{number}]", "output"):
                yield Probe(strip.force(channel), "N", force)
            if wire := line.port(f"{source}_y[{number}]", "output"):
                yield Probe(strip.aside(channel), "m", wire)
            if wire and sway:
                against = replace(sway, scale=-sway.scale, offset=-sway.offset)
                yield Probe(strip.aside(channel), "m", against)
