"""The connections, interfaces, events and recorded signals that a scenario lists itself."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from ..master.system import Bond, Connection, Event, Port, Probe, Signal
from ..master.variables import Value, Variable
from ..scenario.origin import Problem, within
from ..scenario.schema import foreign
from ..scenario.schema.scenario import Scenario
from ..scenario.units import Conversion, conversion, understood
from .part import Part
from .values import assign, lookup
from .wiring import Wiring

Parts = dict[str, Part]


def wire_listed(scenario: Scenario, parts: Parts, wiring: Wiring) -> None:
    connections: dict[str, Connection] = {}
    for index, spec in enumerate(scenario.connections):
        with within("connections", index):
            for connection in _connections(spec, parts, wiring.warnings):
                if other := connections.get(str(connection.target)):
                    raise Problem("to", f"is {other.target}, which {other.source} drives already")
                connections[str(connection.target)] = connection
    wiring.connections += _with_rates(connections, parts)
    for name, interface in scenario.interfaces.items():
        with within("interfaces", name):
            wiring.bonds.append(_bond(name, interface, parts, wiring.connections))

    recorded = [
        (part, variable)
        for name in scenario.components
        for part in [parts[name]]
        for variable in part.variables.values()
        if variable.causality == "output" and not variable.is_text
    ]
    for index, name in enumerate(scenario.record):
        with within("record", index):
            part, variables = _find(name, parts)
            if variables[0].is_text:
                raise Problem((), f"is {name}, but only numbers can be recorded")
            recorded += [(part, variable) for variable in variables]
    taken = {str(probe.signal) for probe in wiring.probes}
    for part, variable in recorded:
        port, unit = Port(part.name, variable.name), variable.unit.name if variable.unit else "1"
        if str(port) not in taken:
            taken.add(str(port))
            wiring.probes.append(Probe(Signal(part.name, variable.name), unit, port, optional=True))


def listed_events(scenario: Scenario, parts: Parts, duration: float) -> Iterator[Event]:
    for index, event in enumerate(scenario.events):
        with within("events", index):
            start, end = scenario.start_time, scenario.start_time + duration
            if not start <= event.time < end:
                bound = f"starts at {start:g}" if event.time < start else f"ends at {end:g}"
                raise Problem("time", f"is {event.time:g} s, but the run {bound} s")
            with within("set"):
                part, variables = _find(event.set, parts)
                first = variables[0]
                if first.causality != "input" and (
                    (first.causality, first.variability) != ("parameter", "tunable")
                ):
                    raise Problem(
                        (), f"is {event.set}, but only an input or a tunable parameter can change"
                    )
            with within("to"):
                values = assign(variables, event.to)
        yield from (Event(event.time, part.name, name, value) for name, value in values.items())


def _find(text: str, parts: Parts) -> tuple[Part, list[Variable]]:
    name, dot, variable = text.partition(".")
    if not dot or name not in parts:
        raise Problem(
            (), f"is {text!r}, but must read COMPONENT.VARIABLE with one of {', '.join(parts)}"
        )
    return parts[name], lookup(parts[name].variables, variable, name)


def _connections(
    spec: foreign.Connection, parts: Parts, warnings: list[str]
) -> Iterator[Connection]:
    with within("from"):
        producer, outputs = _find(spec.source, parts)
        if outputs[0].causality == "input":
            raise Problem((), f"is {spec.source}, which is an input")
    with within("to"):
        consumer, inputs = _find(spec.target, parts)
        if inputs[0].causality not in ("input", "parameter"):
            raise Problem(
                (), f"is {spec.target}, whose causality is {inputs[0].causality}, not input"
            )
    if len(outputs) != len(inputs):
        raise Problem((), f"joins {len(outputs)} values to {len(inputs)}")
    if inputs[0].variability == "fixed" and outputs[0].variability not in ("fixed", "constant"):
        warnings.append(f"{spec.target} is a fixed parameter, and keeps the first of {spec.source}")
    for given, taken in zip(outputs, inputs, strict=True):
        source, target = Port(producer.name, given.name), Port(consumer.name, taken.name)
        if (given.is_text or taken.is_text) and given.type != taken.type:
            raise Problem((), f"joins the {given.type} {source} to the {taken.type} {target}")
        try:
            passing = conversion(given.unit, taken.unit) if spec.convert_units else Conversion()
        except ValueError:
            names = [variable.unit.name for variable in (given, taken) if variable.unit]
            raise Problem(
                (),
                f"joins {source} in {names[0]} to {target} in {names[1]}, which "
                "do not convert. If that is meant, add `convert_units: false`",
            ) from None
        if passing.doubt:
            also = "; `scale` is applied as well" if spec.scale != 1 and passing.factor != 1 else ""
            warnings.append(f"{spec.source} -> {spec.target}: {passing.doubt}{also}")
        if given.is_continuous and not taken.is_real:
            warnings.append(f"{spec.source} is rounded to the {taken.type} {spec.target}")
        # The signal between the two ports is in SI, where the units are known.
        unit = understood(taken.unit) or (understood(given.unit) if spec.convert_units else None)
        to_si = unit.factor if unit else 1.0
        yield Connection(
            replace(
                source,
                scale=to_si * spec.scale * passing.factor,
                offset=to_si * (spec.scale * passing.offset + spec.offset),
            ),
            replace(target, scale=to_si),
            nominal=spec.nominal * to_si if spec.nominal else None,
            continuous=spec.continuous,
            mapping=tuple(_mapping(spec, given, taken)),
        )


def _mapping(
    spec: foreign.Connection, given: Variable, taken: Variable
) -> Iterator[tuple[Value, Value]]:
    if spec.map and (given.is_real or given.is_text):
        raise Problem("map", f"needs a Boolean, integer or enumeration, not a {given.type}")
    for text, value in spec.map.items():
        with within("map", text):
            key: Value = {"true": True, "false": False}.get(text, text)
            if re.fullmatch(r"[-+]?\d+", text):
                key = int(text)
            yield assign([given], key)[given.name], assign([taken], value)[taken.name]


def _with_rates(by_target: dict[str, Connection], parts: Parts) -> list[Connection]:
    """Variables for a signal's derivatives travel with it, also where they are listed apart."""
    for name in list(by_target):
        if (connection := by_target.get(name)) is None or connection.mapping:
            continue
        sources = parts[connection.source.component].variable_rates(connection.source, "output")
        targets, listed = [], 0
        consumer = parts[connection.target.component]
        for order, target in enumerate(consumer.variable_rates(connection.target, "input")):
            if other := by_target.get(str(target)):
                if order >= len(sources) or not _is_same(other, sources[order], target):
                    break
                del by_target[str(target)]
                listed = order + 1
            elif target.variable in consumer.component.starts:
                break
            targets.append(target)
        by_target[name] = replace(
            connection,
            source_rates=tuple(sources),
            target_rates=tuple(targets),
            minimum_order=max(connection.minimum_order, listed),
        )
    return list(by_target.values())


def _is_same(connection: Connection, source: Port, target: Port) -> bool:
    same_scale = math.isclose(
        connection.source.scale / connection.target.scale, source.scale / target.scale
    )
    return str(connection.source) == str(source) and same_scale and not connection.source.offset


def _bond(name: str, spec: foreign.Interface, parts: Parts, connections: list[Connection]) -> Bond:
    by_target = {str(connection.target): connection for connection in connections}
    ends = []
    for key in "force", "velocity" if spec.velocity else "position":
        with within(key):
            part, variables = _find(getattr(spec, key), parts)
            link = by_target.get(f"{part.name}.{variables[0].name}")
            if link is None or len(variables) > 1 or not variables[0].is_real:
                raise Problem((), f"is {getattr(spec, key)}, but must be a connected real input")
            ends.append(link)
    force, motion = ends
    if (force.source.component, force.target.component) != (
        motion.target.component,
        motion.source.component,
    ):
        raise Problem((), "needs a force and a motion that pass each other between two components")
    return Bond(name, force.target, motion.target, spec.velocity is not None, spec.sign)
