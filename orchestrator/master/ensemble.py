"""The running components of a system, and the history of the signals between them."""

from contextlib import ExitStack
from functools import partial

import numpy as np

from . import exchange
from .clock import Clock
from .layout import Layout
from .member import Member
from .ordering import stepping_order
from .system import Coupling, Event, Floats, System


class Ensemble:
    """`members` are in stepping order. `feedback` numbers the links that run against it."""

    def __init__(self, system: System, coupling: Coupling, clock: Clock, stack: ExitStack) -> None:
        order = stepping_order(system, coupling.order)
        self.system, self.clock = system, clock
        self.layout = layout = Layout(system, order, coupling.extrapolation)
        self.links = layout.links
        self.times = np.full((len(order), exchange.DEPTH), np.nan)
        self.times[:, 0] = 0.0
        self.values = np.zeros((len(layout.signals), exchange.DEPTH))
        self.feedback = np.flatnonzero(self.links["producer"] >= self.links["consumer"])
        self.members: list[Member] = []
        for number, name in enumerate(order):
            history = self.times, self.values
            member = Member(system.component(name), number, layout, history, clock)
            stack.callback(member.instance.close)
            slots = layout.inputs[number], layout.outputs[number]
            member.guarded(partial(member.instance.bind, *slots))
            self.members.append(member)
        self._saved_ticks: dict[int, list[tuple[Member, int]]] = {}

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
        self._saved_ticks[level] = [(member, member.tick) for member in members]

    def rewind(self, level: int) -> None:
        """Take the saved components back, and leave the signals' history as it is."""
        for member, tick in self._saved_ticks[level]:
            if member.tick != tick:
                member.guarded(partial(member.instance.restore, level))
                member.tick = tick

    def copy_texts(self, before: int) -> None:
        """From the producers that have not run ahead to the tick `before`.

        All are read first, since FMI 2 allows no reading between a write and a step.
        """
        due = [copy for copy in self.layout.copies if self.members[copy.producer].tick < before]
        values = []
        for copy in due:
            producer = self.members[copy.producer]
            values += producer.guarded(partial(producer.instance.get, [copy.source]))
        for copy, value in zip(due, values, strict=True):
            consumer = self.members[copy.consumer]
            consumer.guarded(partial(consumer.instance.set, {copy.target: value}))

    def apply(self, event: Event) -> None:
        member = next(m for m in self.members if m.component.name == event.component)
        member.guarded(partial(member.instance.set, {self.system.variable(event): event.value}))

    def forget_history(self) -> None:
        """Samples from before a jump say nothing about what follows it."""
        self.times[:, 1:] = np.nan

    def link_name(self, link: int) -> str:
        connection = self.layout.connections[link]
        return f"{connection.source} -> {connection.target}"
