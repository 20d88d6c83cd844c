"""Numbers the signals, inputs and connections of a system for the kernels in `exchange`."""

import math
from dataclasses import dataclass

import numpy as np

from . import exchange
from .instances.base import Slot
from .system import Connection, Port, System, Table
from .variables import Value, Variable

# Without a nominal size an error counts against the signal's peak, which starts from zero.
_SMALLEST_SIZE = 1e-6


@dataclass(frozen=True)
class Copy:
    """A connection that is no signal: text, bytes, 64-bit integers, mapped values, a parameter."""

    connection: Connection
    producer: int
    source: Variable
    consumer: int
    target: Variable

    def passed(self, value: Value) -> Value:
        """What the target gets. Raises ValueError if its type cannot hold that."""
        source, target = self.connection.source, self.connection.target
        value = dict(self.connection.mapping).get(value, value)
        if isinstance(value, str | bytes):
            return value
        if (source.scale, source.offset) != (target.scale, target.offset):
            value = (source.scale * value + source.offset - target.offset) / target.scale
        if not math.isfinite(value):
            raise ValueError(f"{source} is {value}")
        return self.target.from_signal(value)


class Layout:
    """Where each signal, input and output stands in the master's arrays.

    Components are numbered in stepping order, and links are sorted by their consumer.
    """

    def __init__(self, system: System, order: list[str], extrapolation: int) -> None:
        self._system = system
        self._number = {name: number for number, name in enumerate(order)}
        self._outputs: list[dict[tuple[Port, int], int]] = [{} for _ in order]
        self.inputs: list[list[Slot]] = [[] for _ in order]
        self.copies = [self._copy(link) for link in system.connections if self._is_copy(link)]
        self.connections = sorted(
            (link for link in system.connections if not self._is_copy(link)),
            key=lambda link: self._number[link.target.component],
        )
        self.links = np.zeros(len(self.connections), exchange.LINK)
        for link, connection in zip(self.links, self.connections, strict=True):
            self._fill(link, connection, extrapolation)
        self.linked = [len(outputs) for outputs in self._outputs]  # the others are only recorded
        probes = [self._signal(probe.port) for probe in system.probes]

        self.first_signal = np.cumsum([0, *map(len, self._outputs)])
        self.first_link = np.searchsorted(self.links["consumer"], np.arange(len(order) + 1))
        sources = self.links["sources"]
        sources += (sources >= 0) * self.first_signal[self.links["producer"], None]
        columns = {signal: column for column, signal in enumerate(system.columns, start=1)}
        self.probes = np.array(
            [
                (
                    self.first_signal[self._number[probe.port.component]] + place,
                    columns[probe.signal],
                )
                for probe, place in zip(system.probes, probes, strict=True)
            ],
            dtype=np.int64,
        ).reshape(-1, 2)
        self.signal_ports = [port for outputs in self._outputs for port, _ in outputs]
        self.outputs = [
            [Slot(system.variable(port), order) for port, order in outputs]
            for outputs in self._outputs
        ]
        self.signals = self._signal_table()
        self.interfaces = list(dict.fromkeys(bond.interface for bond in system.bonds))
        self.bonds = self._bond_table()

    def _is_copy(self, connection: Connection) -> bool:
        ends = connection.source, connection.target
        variables = [self._system.variable(port) for port in ends]
        unscaled = all((port.scale, port.offset) == (1.0, 0.0) for port in ends)
        wide = variables[0].type == variables[1].type and variables[0].type.endswith("Int64")
        is_signal = variables[1].causality == "input" and not connection.mapping
        return variables[0].is_text or (wide and unscaled) or not is_signal

    def _copy(self, connection: Connection) -> Copy:
        source, target, variable = connection.source, connection.target, self._system.variable
        producer, consumer = self._number[source.component], self._number[target.component]
        return Copy(connection, producer, variable(source), consumer, variable(target))

    def _signal(self, port: Port, order: int = 0) -> int:
        outputs = self._outputs[self._number[port.component]]
        return outputs.setdefault((port, order), len(outputs))

    def _fill(self, link: np.void, connection: Connection, extrapolation: int) -> None:
        system, source, target = self._system, connection.source, connection.target
        producer, consumer = system.component(source.component), system.component(target.component)
        given, taken = system.variable(source), system.variable(target)
        smooth = system.is_continuous(source) and taken.is_real and not connection.start_only
        order = min(max(extrapolation, connection.minimum_order), connection.maximum_order * smooth)
        if smooth and isinstance(producer.model, Table):
            order = 1  # it is known in advance, and linear between its rows

        sources = [(port, 0) for port in (source, *connection.source_rates)]
        is_double = given.type in ("Real", "Float64") and given.size == 1
        if len(sources) == 1 and is_double and given.causality == "output" and given.is_continuous:
            known = producer.model.capabilities.output_derivative_order
            sources += [(source, derivative) for derivative in range(1, known + 1)]
        targets = [(port, 0) for port in (target, *connection.target_rates)]
        if (
            len(targets) == 1
            and taken.is_continuous
            and consumer.model.capabilities.input_derivatives
        ):
            targets += [(target, derivative) for derivative in range(1, order + 1)]

        if not smooth:
            link["mode"] = exchange.SAMPLED
        elif len(targets) > 1:
            link["mode"], order = exchange.POLYNOMIAL, min(order, len(targets) - 1)
        else:
            link["mode"] = exchange.HELD_AT_END if taken.feeds_through else exchange.HELD_AT_MIDDLE
        link["producer"] = self._number[source.component]
        link["consumer"] = self._number[target.component]
        link["order"] = order
        link["sources"] = link["targets"] = -1
        for derivative, (port, slot_order) in enumerate(sources[: order + 1]):
            link["sources"][derivative] = self._signal(port, slot_order)
        inputs = self.inputs[link["consumer"]]
        for derivative, (port, slot_order) in enumerate(targets):
            link["targets"][derivative] = len(inputs)
            link["scales"][derivative] = port.scale
            inputs.append(Slot(system.variable(port), slot_order))
        link["offset"] = target.offset
        nominal = connection.nominal or abs(source.scale) * (given.nominal or 0.0)
        link["size"] = nominal or _SMALLEST_SIZE
        # Some exporters declare every output discrete, and step control must not go blind on them.
        is_sampled = given.is_real and taken.is_real and not isinstance(producer.model, Table)
        judged = smooth or (is_sampled and not connection.start_only)
        link["judged"] = judged and connection.maximum_order > 0
        link["grows"] = connection.nominal is None

    def _signal_table(self) -> np.ndarray:
        needed = {probe.port for probe in self._system.probes if not probe.optional}
        rows = [
            (
                number,
                self._system.is_continuous(port),
                place >= self.linked[number] and port not in needed,
                outputs[port, order - 1] if order else -1,
                port.scale,
                0.0 if order else port.offset,
            )
            for number, outputs in enumerate(self._outputs)
            for (port, order), place in outputs.items()
        ]
        return np.array(rows, exchange.SIGNAL)

    def _bond_table(self) -> np.ndarray:
        link_of = {str(link.target): number for number, link in enumerate(self.connections)}
        bonds = np.zeros(len(self._system.bonds), exchange.BOND)
        for row, bond in zip(bonds, self._system.bonds, strict=True):
            row["interface"] = self.interfaces.index(bond.interface)
            row["force"], row["motion"] = link_of[str(bond.force)], link_of[str(bond.motion)]
            row["motion_is_velocity"], row["scale"] = bond.motion_is_velocity, bond.scale
        return bonds
