"""Fills each role of a railway scenario with one of Pantolink's FMUs, or with the user's."""

from dataclasses import dataclass, replace

from ...fmus import ports as declare
from ...fmus.catenary import CatenarySlave
from ...fmus.export import SlaveClass
from ...fmus.pantograph import PantographSlave
from ...fmus.vehicle import VehicleSlave
from ...fmus.wind import WindSlave
from ...models.catenary.dynamics import plain as dynamics
from ...models.catenary.structure.line import Line
from ...models.vehicle.kinds import Vehicle
from ..master.system import Port
from ..scenario.origin import Key, Problem, within
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.foreign import FmuInRole
from ..scenario.schema.scenario import RailwayScenario
from .backends import own_component
from .catenary.fmu_data import catenary_data, viewed_stretch
from .foreign import role_part
from .pantograph.fmu_data import pantograph_data
from .part import OwnModel, Part
from .reach import reach_warnings, route_reach
from .vehicle.fmu_data import curving, speed_profile, vehicle_data
from .vocabulary import vocabulary
from .wind import air_of, exposed_cars, wind_data


@dataclass(frozen=True)
class Roles:
    """The parts that fill the roles of a railway scenario.

    `travel` gives the train's position: it is the vehicle, unless a foreign one does not.
    """

    travel: Part
    vehicle: Part
    wind: Part | None
    catenary: Part
    pantographs: list[Part]
    stations_per_wire: int

    @property
    def line(self) -> Line | None:
        """Where the catenary is Pantolink's own."""
        own = self.catenary.built_from
        return own.data.line if own and isinstance(own.data, dynamics.Catenary) else None

    @property
    def ports_per_wire(self) -> int:
        """Fewer than the wind's stations on a route, where they pass from one to another."""
        own = self.catenary.built_from
        return own.data.coverage.ports if own and isinstance(own.data, dynamics.Catenary) else 0

    @property
    def parts(self) -> list[Part]:
        """In the order in which they step."""
        listed = [self.travel, self.vehicle, self.wind, self.catenary, *self.pantographs]
        return list({part.name: part for part in listed if part}.values())


def fill_roles(
    scenario: RailwayScenario, duration: float, warnings: list[str], is_exported: bool = False
) -> Roles:
    filler = _RoleFiller(scenario, duration, warnings, is_exported)
    vehicle = filler.vehicle()
    travels = vehicle.port("distance", "output") and vehicle.port("speed", "output")
    if travels and scenario.speed_profile and not vehicle.built_from:
        raise Problem("speed_profile", "cannot be followed: the vehicle's FMU gives its own speed")
    bare = Vehicle(None, speed_profile(scenario))
    travel = vehicle if travels else filler.own("travel", ("speed",), VehicleSlave, bare)
    travel = _setting_out(scenario, travel)
    vehicle = travel if travels else vehicle
    wind, stations = filler.wind()
    pantographs = [filler.pantograph(name) for name in scenario.pantographs]
    return Roles(travel, vehicle, wind, filler.catenary(stations), pantographs, stations)


def bare_vehicle(scenario: RailwayScenario) -> Part:
    """A train whose roofs only follow the track."""
    data = Vehicle(None, speed_profile(scenario), curving=curving(scenario))
    part = _RoleFiller(scenario, 0.0, []).own("vehicle", ("speed",), VehicleSlave, data)
    return _setting_out(scenario, part)


def _setting_out(scenario: RailwayScenario, train: Part) -> Part:
    settings = {"start_distance": scenario.start_position, "train_speed": scenario.speed}
    return with_settings(train, settings)


def with_settings(part: Part, settings: dict[str, float]) -> Part:
    """Set those parameters that the part has a port for."""
    starts = {
        port.variable: (value - port.offset) / port.scale
        for name, value in settings.items()
        if (port := part.port(name, "parameter"))
    }
    return replace(part, component=replace(part.component, starts=part.component.starts | starts))


class _RoleFiller:
    """Makes the part for each role."""

    def __init__(
        self,
        scenario: RailwayScenario,
        duration: float,
        warnings: list[str],
        is_exported: bool = False,
    ) -> None:
        self._is_exported, self._lines = is_exported, dict[int, dynamics.Catenary]()
        self._scenario, self._duration, self._warnings = scenario, duration, warnings
        self._offsets = [pantograph.offset for pantograph in scenario.pantographs.values()]

    def own(self, name: str, key: Key, slave: SlaveClass, data: object) -> Part:
        model = OwnModel(slave, data)
        component = own_component(name, key, model, self._scenario.coupling.backend)
        ports = {variable: Port(name, variable) for variable in component.model.variables}
        return Part(component, key, ports, model)

    def vehicle(self) -> Part:
        spec, key = self._scenario.vehicle, ("vehicle",)
        if isinstance(spec, FmuInRole):
            count = len(self._offsets)
            needed = {f"roof_z[{number}]": "output" for number in range(1, count + 1)}
            return self._foreign("vehicle", key, spec, vocabulary("vehicle", roofs=count), needed)
        data = vehicle_data(self._scenario, self._duration)
        return self.own("vehicle", key, VehicleSlave, data)

    def wind(self) -> tuple[Part | None, int]:
        scenario, spec = self._scenario, air_of(self._scenario)
        if spec is None:
            return None, 0
        per_span = spec.stations_per_span if isinstance(scenario.catenary, Catenary) else 0
        stations = scenario.catenary.spans * per_span + 1 if per_span else 0
        if isinstance(spec, FmuInRole):
            ports = vocabulary(
                "wind",
                parts=sum(len(p.model.part_areas) for p in scenario.pantographs.values()),
                stations=len(scenario.catenary.wires) * stations,
                cars=len(exposed_cars(scenario)),
            )
            part = self._foreign("wind", ("wind",), spec, ports, {})
            if not any(part.port(name, "output") for name in part.ports):
                raise Problem("wind.ports", "maps no load, such as part_fz[1] or wire_fy[1]")
            return part, stations if any(name.startswith("wire_") for name in part.ports) else 0
        line = self._line(stations).coverage if scenario.schedule and stations else None
        data = wind_data(scenario, spec, stations, self._duration, line)
        part = self.own("wind", ("wind",), WindSlave, data)
        settings = {"wind_speed": spec.speed or 0.0, "yaw": spec.yaw, "air_density": spec.density}
        return with_settings(part, settings), stations

    def catenary(self, stations: int) -> Part:
        spec, key = self._scenario.catenary, ("catenary",)
        offsets = [
            pantograph.offset - ahead
            for pantograph in self._scenario.pantographs.values()
            for ahead in pantograph.model.strip_positions
        ]
        numbers = range(1, len(offsets) + 1)
        if isinstance(spec, Catenary):
            part = self.own("catenary", key, CatenarySlave, self._line(stations))
            start, end = viewed_stretch(self._scenario, self._duration)
            part = with_settings(part, {"view_from": start, "view_to": end})
        else:
            needed = {f"contact_force[{number}]": "output" for number in numbers}
            needed |= {f"strip_z[{number}]": "input" for number in numbers}
            part = self._foreign(
                "catenary", key, spec, vocabulary("catenary", strips=len(numbers)), needed
            )
        return with_settings(
            part, {f"strip_offset[{n}]": x for n, x in zip(numbers, offsets, strict=True)}
        )

    def _line(self, stations: int) -> dynamics.Catenary:
        """An exported route holds all its wire runs itself, as its host may go anywhere."""
        scenario, spec, reach = self._scenario, self._scenario.catenary, None
        assert isinstance(spec, Catenary)
        if stations not in self._lines:
            if scenario.schedule:
                reach = route_reach(scenario, None if self._is_exported else self._duration)
                self._warnings += reach_warnings(scenario)
            data = catenary_data(scenario, spec, stations, reach)
            if self._is_exported:
                data = replace(data, line=replace(data.line, runs=tuple(data.line.runs)))
            self._lines[stations] = data
        return self._lines[stations]

    def pantograph(self, name: str) -> Part:
        spec, key = self._scenario.pantographs[name], ("pantographs", name, "model")
        uplift = self._scenario.target_force(name) or spec.uplift_force
        if not isinstance(spec.model, FmuInRole):
            with within(*key):
                data = pantograph_data(spec.model)
            part = self.own(name, key, PantographSlave, data)
        else:
            strips = range(1, spec.model.strips.count + 1)
            needed = {f"strip_z[{strip}]": "output" for strip in strips}
            needed |= {f"contact_force[{strip}]": "input" for strip in strips}
            needed |= {} if uplift is None else {"uplift_force": "parameter"}
            ports = vocabulary("pantograph", strips=len(strips), parts=len(spec.model.part_areas))
            part = self._foreign(name, key, spec.model, ports, needed)
            if (more := f"strip_z[{strips.stop}]") in part.variables:
                raise Problem(
                    (*key, "strips"),
                    f"has a count of {len(strips)}, but the FMU has {more}: give their `count`, "
                    "`spacing` and `length`",
                )
        return part if uplift is None else with_settings(part, {"uplift_force": uplift})

    def _foreign(
        self,
        name: str,
        key: Key,
        spec: FmuInRole,
        ports: list[declare.Port],
        needed: dict[str, str],
    ) -> Part:
        part = role_part(name, key, spec, ports, self._warnings)
        for port, causality in needed.items():
            if not part.port(port, causality):
                raise Problem(
                    (*key, "ports"),
                    f"must map {port.removesuffix('[1]')} to one of the FMU's {causality}s; "
                    "`pantolink inspect` lists them",
                )
        return part
