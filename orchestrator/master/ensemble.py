"""The running components of a system, and the history of the signals between them."""

from contextlib import ExitStack
from functools import partial

import numpy as np

from . import exchange
from .clock import Clock
from .errors import SimulationError
from .instances.crashes import watch_for_crashes
from .layout import Copy, Layout
from .member import Member
from .ordering import stepping_order
from .own_steps import OwnSteps
from .system import Coupling, Event, Floats, System


class Ensemble:
    """The running components, and the recent values of their signals.

    `members` are in stepping order. `feedback` numbers the links that run against it.
    """

    def __init__(self, system: System, coupling: Coupling, clock: Clock, stack: ExitStack) -> None:
        order = stepping_order(system, coupling.order)
        self.system, self.clock = system, clock
        self.layout = layout = Layout(system, order, coupling.extrapolation)
        self.links = layout.links
        self.times = np.full((len(order), exchange.DEPTH), np.nan)
        self.times[:, 0] = 0.0
        self.values = np.zeros((len(layout.signals), exchange.DEPTH))
        self.feedback = np.flatnonzero(self.links["producer"] >= self.links["consumer"])
        if any(component.is_compiled and not component.isolate for component in system.components):
            watch_for_crashes()
        self.members: list[Member] = []
        for number, name in enumerate(order):
            component, history = system.component(name), (self.times, self.values)
            own_steps = OwnSteps.of(component, clock, system.duration, coupling.step)
            member = Member(component, number, layout, history, clock, own_steps)
            stack.callback(member.instance.close)
            slots = layout.inputs[number], layout.outputs[number]
            member.guarded(partial(member.instance.bind, *slots))
            self.members.append(member)
        self._saved: dict[int, list[Member]] = {}
        self._running_copies = [c for c in layout.copies if c.target.variability != "fixed"]

    @property
    def buffers(self) -> list[Floats]:
        """All that the master remembers of the signals."""
        return [
            self.times,
            self.values,
            self.links.view(np.uint8),
            self.layout.bonds.view(np.uint8),
        ]

    def save(self, level: int, members: list[Member]) -> None:
        for member in members:
            member.guarded(partial(member.instance.save, level))
        self.note_saved(level, members)

    def note_saved(self, level: int, members: list[Member]) -> None:
        """Their instances hold their present states at this level."""
        for member in members:
            member.note_saved(level)
        self._saved[level] = members

    def rewind(self, level: int) -> None:
        """Take the saved components back, and leave the signals' history as it is."""
        for member in self._saved[level]:
            member.rewind(level)

    def confirm(self) -> bool:
        """No saved state will be gone back to. Returns whether that has changed any outputs."""
        if not self._saved:
            return False
        self._saved = {}
        return any([member.confirm() for member in self.members])  # noqa: C419  (all are asked)

    @property
    def has_running_copies(self) -> bool:
        return bool(self._running_copies)

    def copy_values(self, before: int) -> None:
        """From the producers that have not run ahead to the tick `before`."""
        for copy in self._running_copies:
            if self.members[copy.producer].tick < before:
                self.pass_on(copy)

    def pass_on(self, copy: Copy) -> bool:
        """Returns whether the value is new to its target."""
        producer = self.members[copy.producer]
        (value,) = producer.guarded(partial(producer.instance.get, [copy.source]))
        try:
            return self.members[copy.consumer].set({copy.target: copy.passed(value)})
        except ValueError as error:
            time = self.clock.time(producer.tick)
            raise SimulationError(f"{error} at t = {time:.9g} s") from None

    def member(self, name: str) -> Member:
        return next(member for member in self.members if member.component.name == name)

    def apply(self, event: Event, tick: int) -> None:
        self.member(event.component).set({self.system.variable(event): event.value})
        # Samples from before a jump say nothing about what follows it. A component that has run
        # ahead is past it already.
        self.times[self.times[:, 0] <= self.clock.seconds(tick), 1:] = np.nan

    def link_name(self, link: int) -> str:
        connection = self.layout.connections[link]
        return f"{connection.source} -> {connection.target}"
