"""Connects vehicle, wind, catenary and pantographs. A port that a part lacks is left out."""

from dataclasses import replace

from ..master.system import Bond, Connection, Port, Probe
from ..scenario.schema.scenario import RailwayScenario
from .part import Part
from .roles import Cast
from .wiring import Wiring

# Sizes against which coupling errors count, in SI.
_FORCE = 100.0
_ROOF_HEIGHT = 0.01
_AIR_SPEED = 10.0
_WIRE_LOAD = 10.0
_DISTANCE = 1.0


def wire_railway(scenario: RailwayScenario, cast: Cast) -> Wiring:
    wiring = Wiring()
    for part in cast.parts:
        if part is not cast.travel:
            _wire_travel(wiring, cast.travel, part)
    for number, pantograph in enumerate(cast.pantographs, start=1):
        _wire_pantograph(wiring, scenario, cast, pantograph, number)
        _probe_pantograph(wiring, scenario, cast, pantograph, number)
    if cast.wind:
        _wire_wind(wiring, scenario, cast, cast.wind)
    _probe_catenary(wiring, scenario, cast.catenary)
    return wiring


def _connect(
    wiring: Wiring,
    source: Part,
    output: str,
    target: Part,
    input_: str,
    nominal: float,
    minimum_order: int = 0,
    shift: float = 0.0,
) -> Port | None:
    """Returns the target's port, if both ends exist."""
    given, taken = source.port(output, "output"), target.port(input_, "input")
    if given is None or taken is None:
        return None
    wiring.connections.append(
        Connection(
            replace(given, offset=given.offset + shift),
            taken,
            source.rates(output, "output"),
            target.rates(input_, "input"),
            nominal,
            minimum_order,
        )
    )
    return taken


def _bond(
    wiring: Wiring, name: str, force: Port | None, motion: Port | None, velocity: bool, scale: float
) -> None:
    if force and motion:
        wiring.bonds.append(Bond(name, force, motion, velocity, scale))


def _wire_travel(wiring: Wiring, travel: Part, part: Part) -> None:
    if not _connect(wiring, travel, "distance", part, "distance", _DISTANCE, minimum_order=1):
        _connect(wiring, travel, "speed", part, "speed", _AIR_SPEED)


def _wire_pantograph(
    wiring: Wiring, scenario: RailwayScenario, cast: Cast, pantograph: Part, number: int
) -> None:
    line, car, name = cast.catenary, cast.vehicle, pantograph.name
    behind = -scenario.pantographs[name].offset
    _connect(wiring, cast.travel, "distance", line, f"strip_x[{number}]", _DISTANCE, 1, behind)
    # An error in the strip's height matters by the force that it makes.
    height = _FORCE / scenario.contact.stiffness
    strip = _connect(wiring, pantograph, "strip_z[1]", line, f"strip_z[{number}]", height)
    force = _connect(
        wiring, line, f"contact_force[{number}]", pantograph, "contact_force[1]", _FORCE
    )
    _bond(wiring, f"{name} at the wire", force, strip, velocity=False, scale=-1.0)
    # The damper at the base needs the roof's velocity, whatever the order of extrapolation.
    base = _connect(wiring, car, f"roof_z[{number}]", pantograph, "base_z", _ROOF_HEIGHT, 1)
    reaction = _connect(wiring, pantograph, "base_fz", car, f"roof_fz[{number}]", _FORCE)
    _connect(wiring, pantograph, "base_fx", car, f"roof_fx[{number}]", _FORCE)
    _bond(wiring, f"{name} at the roof", reaction, base, velocity=False, scale=1.0)


def _wire_wind(wiring: Wiring, scenario: RailwayScenario, cast: Cast, wind: Part) -> None:
    row = 0
    for pantograph in cast.pantographs:
        air = scenario.pantographs[pantograph.name].model.aerodynamics
        for part in range(1, len(air.drag_areas) + 1 if air else 1):
            row += 1
            *_, lift = (
                _connect(wiring, wind, f"{load}[{row}]", pantograph, f"{load}[{part}]", _FORCE)
                for load in ("part_fx", "part_fy", "part_fz")
            )
            rise = _connect(
                wiring, pantograph, f"part_vz[{part}]", wind, f"part_vz[{row}]", _AIR_SPEED
            )
            _bond(wiring, f"{pantograph.name} in the wind", lift, rise, velocity=True, scale=1.0)
    count = cast.stations_per_wire
    for station in range(2 * count):
        at_end = station % count in (0, count - 1)
        length = scenario.line_length / (count - 1) / (2 if at_end else 1)
        for axis in "yz":
            load, velocity = f"wire_f{axis}[{station + 1}]", f"wire_v{axis}[{station + 1}]"
            force = _connect(wiring, wind, load, cast.catenary, load, _WIRE_LOAD)
            motion = _connect(wiring, cast.catenary, velocity, wind, velocity, _AIR_SPEED)
            _bond(wiring, "wires in the wind", force, motion, velocity=True, scale=length)


def _probe_pantograph(
    wiring: Wiring, scenario: RailwayScenario, cast: Cast, pantograph: Part, number: int
) -> None:
    distance, line = cast.travel.ports["distance"], cast.catenary
    position = replace(
        distance, offset=distance.offset - scenario.pantographs[pantograph.name].offset
    )
    always_zero = replace(distance, scale=0.0, offset=0.0)
    signals = {
        "position": ("m", position),
        "contact_force": ("N", line.port(f"contact_force[{number}]", "output")),
        "head_z": ("m", pantograph.port("strip_z[1]", "output")),
        "base_z": ("m", cast.vehicle.port(f"roof_z[{number}]", "output") or always_zero),
        "wire_y": ("m", line.port(f"contact_y[{number}]", "output")),
        "wire_z": ("m", line.port(f"contact_z[{number}]", "output")),
        "base_force": ("N", pantograph.port("base_fz", "output")),
    }
    wiring.probes += [
        Probe(f"{pantograph.name}.{name}", unit, port)
        for name, (unit, port) in signals.items()
        if port
    ]


def _probe_catenary(wiring: Wiring, scenario: RailwayScenario, line: Part) -> None:
    first, last = scenario.analysis_spans
    signals = {f"uplift[{arm}]": "m" for arm in range(first - 1, last + 1)}
    wiring.probes += [
        Probe(f"catenary.{name}", unit, port)
        for name, unit in (signals | {"slack_droppers": "1", "slack_events": "1"}).items()
        if (port := line.port(name, "output"))
    ]
