"""Reads the observers of a run with `wear`, and names what they found by wire and mast."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ....models.catenary.contact.channels import ChannelledWire, channelled_wires
from ...master.system import Floats
from ...parts.plan import Plan
from ...parts.route import Route
from ...parts.wear import RecordedStrip
from ...scenario.schema.scenario import RailwayScenario
from ...scenario.schema.wear import WearAndFatigue
from ..observers.contact_losses import ContactLoss, ContactLosses
from ..observers.fatigue import Fatigue
from ..observers.steps import middles
from ..observers.wear import StripWear, WireWear
from ..outcome import Outcome
from ..route.places import Names
from ..wear_figures import WearPlace
from .fatigue import BentWire, LoadedDropper, bent_wires, loaded_droppers


@dataclass(frozen=True)
class WornWire:
    """A contact wire's relative wear on pieces of those `lengths`, whose middles are at `x`.

    `side` tells twin wires apart, as seen along the rising chainage.
    """

    wire_run: str
    side: str
    x: Floats
    lengths: Floats
    wear: Floats

    @property
    def name(self) -> str:
        return f"{self.wire_run} {self.side}".strip()


@dataclass(frozen=True)
class WornStrip:
    """A strip's relative wear in cells whose middles are at `y`."""

    strip: RecordedStrip
    name: str
    y: Floats
    wear: Floats


@dataclass(frozen=True)
class Survey:
    """What a run has found of wear and fatigue in its analysed stretch, as far as it got."""

    plan: Plan
    outcome: Outcome
    scenario: RailwayScenario
    spec: WearAndFatigue
    route: Route

    @classmethod
    def of(cls, plan: Plan, outcome: Outcome) -> Self | None:
        """None unless the scenario asks for it."""
        scenario, route = plan.scenario, plan.route
        if not (isinstance(scenario, RailwayScenario) and scenario.wear and route):
            return None
        if names := Names.of(scenario, route):
            route = replace(route, mast_names=tuple(names.masts))
        return cls(plan, outcome, scenario, scenario.wear, route)

    def place(self, part: str, position: float) -> WearPlace:
        route, position = self.route, float(position)
        mast = route.mast_names[route.nearest_mast(position)]
        return WearPlace(part, mast, round(route.chainage(position), 3), position)

    @cached_property
    def wires(self) -> list[WornWire]:
        """A foreign line has one, without a name."""
        observer, line = self.outcome.observer(WireWear), self.plan.line
        edges, wear, found = observer.edges, observer.relative(), []
        x, lengths = middles(edges), np.diff(edges)
        for wire in channelled_wires(line) if line else [ChannelledWire(0, 0, -np.inf, np.inf, 0)]:
            first, stop = edges[1:].searchsorted(wire.start, "right"), edges.searchsorted(wire.end)
            own = first + np.flatnonzero(np.isfinite(wear[wire.channel, first:stop]))
            name, side = "", ""
            if line:
                run = line.runs[wire.run]
                name, side = run.name, ("left", "right")[wire.number] * (len(run.contact_wires) > 1)
            if len(own):
                found.append(WornWire(name, side, x[own], lengths[own], wear[wire.channel, own]))
        return found

    @cached_property
    def strips(self) -> list[WornStrip]:
        """None where the line does not tell where its wire is."""
        return [
            own
            for observer in self.outcome.observers
            if isinstance(observer, StripWear)
            for own in self._strips(observer)
        ]

    def _strips(self, observer: StripWear) -> Iterator[WornStrip]:
        for strip, wear in zip(observer.strips, observer.relative(), strict=True):
            has_several = len(self.scenario.strip_numbers(strip.pantograph)) > 1
            name = strip.pantograph + f", strip {strip.number}" * has_several
            if np.isfinite(wear).all():
                yield WornStrip(strip, name, middles(observer.edges).round(9), wear)

    @cached_property
    def losses(self) -> dict[str, list[ContactLoss]]:
        """Of each pantograph that was in the stretch."""
        observer = self.outcome.observer(ContactLosses)
        names = (name for name in self.scenario.pantographs if observer.time_inside(name))
        return {name: observer.of(name) for name in names}

    @cached_property
    def droppers(self) -> list[LoadedDropper]:
        """Those that every strip has passed, in a run that reached its end."""
        if not (self.spec.fatigue and (line := self.plan.line)):
            return []
        fatigue, passed = self.outcome.observer(Fatigue), self.outcome.observer(WireWear).passed
        return list(loaded_droppers(fatigue, line, passed, self.route.is_backward))

    @cached_property
    def bending(self) -> list[BentWire]:
        """Likewise."""
        if not (self.spec.fatigue and (line := self.plan.line)):
            return []
        fatigue, passed = self.outcome.observer(Fatigue), self.outcome.observer(WireWear).passed
        return list(bent_wires(fatigue, line, passed, self.scenario))

    def loss_position(self, loss: ContactLoss) -> float:
        """Where it begins, or enters the stretch."""
        return float(np.clip(loss.start, *self.scenario.analysis_range))
