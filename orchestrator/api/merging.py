"""Joins a plan's pantographs, line and wind into one FMU, for a tool that has the vehicle."""

from collections.abc import Iterator
from dataclasses import replace

from ...fmus.core_slave import CoreSlave
from ...fmus.motions import AXES, motion_names, motion_ports
from ...fmus.native.merged import Link, Member, Merger, Signal, Tie
from ...fmus.ports import Port, gives, takes
from ...models.numerics.core import identifiers
from ..master.layout import Layout
from ..master.ordering import stepping_order
from ..parts.backends import why_not_native
from ..parts.plan import Plan
from ..parts.railway import moves_in_space, wire_railway
from ..parts.roles import Roles, bare_vehicle
from ..scenario.origin import Problem
from ..scenario.schema.scenario import RailwayScenario

# The parts' own parameters that belong to the coupling or to the report.
_INNER = "start_force[", "strip_offset[", "view_from", "view_to"
_LOADS = "fx", "fy", "fz", "mx", "my", "mz"
_AT_THE_WIRE = {
    "contact_force": ("N", "Vertical force between the wire and all the strips"),
    "contact_x": ("m", "Position of the first strip along the line"),
    "contact_y": ("m", "Lateral position of the wire at the first strip"),
    "contact_z": ("m", "Height of the wire at the first strip"),
}


def check_mergeable(plan: Plan) -> list[str]:
    """Refuses what cannot be merged. Returns warnings of what the merged FMU does otherwise."""
    scenario, problems = plan.scenario, []
    if not isinstance(scenario, RailwayScenario):
        raise plan.origin.error([Problem("components", "are no railway, which --merge needs")])
    for name, part in plan.parts.items():
        if name != "vehicle" and not part.built_from:
            cause = "is not one of Pantolink's models, so --merge cannot take it in"
            problems.append(Problem(part.key, cause))
        elif part.built_from and (obstacle := why_not_native(part.built_from)):
            problems.append(Problem(part.key, f"{obstacle}, so --merge cannot take it in"))
    if problems:
        raise plan.origin.error(problems)
    coupling, ordinary = scenario.coupling, type(scenario.coupling)()
    differing = ["events"] * bool(scenario.events) + ["connections"] * bool(scenario.connections)
    differing += [
        f"coupling.{key}"
        for key in ("scheme", "steps", "step_control")
        if getattr(coupling, key) != getattr(ordinary, key)
    ]
    return [
        f"the merged FMU is without the scenario's `{key}`, so its results will differ"
        for key in differing
    ]


def without_vehicle(plan: Plan) -> Plan:
    """The train only travels. The uplift forces stay as they are, calibrated or not."""
    scenario, parts = plan.scenario, plan.parts
    assert isinstance(scenario, RailwayScenario) and plan.roles
    train = bare_vehicle(scenario)
    pantographs = [parts[name] for name in scenario.pantographs]
    roles: Roles = replace(plan.roles, travel=train, vehicle=train, pantographs=pantographs)
    components = tuple(part.component for part in roles.parts)
    connections = tuple(wire_railway(scenario, roles).connections)
    system = replace(
        plan.system, components=components, connections=connections, probes=(), bonds=(), events=()
    )
    order = tuple(name for name in plan.coupling.order if name in (c.name for c in components))
    coupling = replace(plan.coupling, order=order, scheme="gauss-seidel")
    parts = {part.name: part for part in roles.parts}
    return replace(plan, parts=parts, system=system, coupling=coupling, roles=roles)


def merger_of(plan: Plan, inputs: dict[str, dict[str, float]]) -> Merger:
    """`plan` is without its vehicle, and `inputs` are those of its equilibrium."""
    names = stepping_order(plan.system, plan.coupling.order)
    layout = Layout(plan.system, names, plan.coupling.extrapolation)
    signals = [
        Signal(number, slot.variable.name)
        for number, slots in enumerate(layout.outputs)
        for slot in slots
    ]
    links = []
    for row in layout.links:
        consumer, sources = int(row["consumer"]), row["sources"].tolist()
        targets = [layout.inputs[consumer][n].variable.name for n in row["targets"] if n >= 0]
        links.append(Link(consumer, row["mode"], row["order"], sources, targets))
        if row["producer"] >= consumer and not signals[sources[0]].size:
            guess = inputs[names[consumer]][targets[0]]
            signals[sources[0]] = signals[sources[0]]._replace(size=row["size"], guess=guess)
    merger = Merger([_member(plan, name) for name in names], signals, links)
    assert isinstance(plan.scenario, RailwayScenario)
    _Ports(plan.scenario, merger).declare()
    return merger


def _member(plan: Plan, name: str) -> Member:
    part = plan.parts[name]
    assert part.built_from and issubclass(part.built_from.slave, CoreSlave)
    starts = {key: x for key, x in part.component.starts.items() if isinstance(x, float)}
    return Member(name, part.built_from.slave, part.built_from.data, starts)


class _Ports:
    """Gives a merger its variables, and ties each to those of the members."""

    def __init__(self, scenario: RailwayScenario, merger: Merger) -> None:
        self._scenario, self._merger = scenario, merger
        self._numbers = {member.name: number for number, member in enumerate(merger.members)}

    def declare(self) -> None:
        merger, scenario = self._merger, self._scenario
        for number, name in enumerate(scenario.pantographs, start=1):
            self._roof(number, name)
        if not scenario.speed_profile:
            change = takes("speed_change", "m/s", "Speed of the train beyond train_speed")
            self._add(merger.settings, change, "vehicle", "train_speed")
        for number, name in enumerate(scenario.pantographs, start=1):
            self._results(number, name)
        for name in "distance", "speed":
            self._add(merger.outputs, self._variables("vehicle")[name], "vehicle", name)
        for name, port in self._variables("catenary").items():
            if name.startswith("uplift["):
                self._add(merger.outputs, port, "catenary", name)
        for owner, port, name in self._parameters():
            self._add(merger.settings, replace(port, name=name), owner, port.name)

    def _roof(self, number: int, name: str) -> None:
        """A vertical chain with a vertical contact feels no other motion than along z."""
        merger, in_space = self._merger, moves_in_space(self._scenario, name)
        for axis in AXES if in_space else ("z",):
            position, *rates = (
                replace(port, name=f"{port.name}[{number}]")
                for port in motion_ports("roof", (axis,), "input")
            )
            self._add(merger.motions, position, name, motion_names("base", axis)[0])
            merger.variables += rates
        force = replace(self._variables(name)["actuator_force"], name=f"actuator_force[{number}]")
        self._add(merger.settings, force, name, "actuator_force")

    def _results(self, number: int, name: str) -> None:
        outputs, strips = self._merger.outputs, self._scenario.strip_numbers(name)
        for quantity, (unit, meaning) in _AT_THE_WIRE.items():
            summed = strips if quantity == "contact_force" else strips[:1]
            port = gives(f"{quantity}[{number}]", unit, meaning)
            self._add(outputs, port, "catenary", *(f"{quantity}[{strip}]" for strip in summed))
        shown = {f"roof_{load}": f"base_{load}" for load in _LOADS} | {"head_z": "head_z"}
        for own, theirs in shown.items():
            port = replace(self._variables(name)[theirs], name=f"{own}[{number}]", depends=())
            self._add(outputs, port, name, theirs)

    def _parameters(self) -> Iterator[tuple[str, Port, str]]:
        """The owner, the port, and its name here, which for a pantograph begins with its own."""
        pantographs = list(self._scenario.pantographs)
        prefixes = dict(zip(pantographs, identifiers(pantographs), strict=True))
        hidden = _INNER + ("train_speed",) * bool(self._scenario.speed_profile)
        for owner in self._numbers:
            for name, port in self._variables(owner).items():
                if port.causality == "parameter" and not name.startswith(hidden):
                    yield owner, port, f"{prefixes[owner]}.{name}" if owner in prefixes else name

    def _variables(self, member: str) -> dict[str, Port]:
        return self._merger.members[self._numbers[member]].variables

    def _add(self, ties: list[Tie], port: Port, member: str, *variables: str) -> None:
        self._merger.variables.append(port)
        ties += [Tie(port.name, self._numbers[member], variable) for variable in variables]
