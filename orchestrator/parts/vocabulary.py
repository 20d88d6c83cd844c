"""The ports that a foreign FMU may offer in a role: those of our own FMU, and a few more."""

from ...fmus.catenary import CatenarySlave
from ...fmus.export import SlaveClass
from ...fmus.pantograph import PantographSlave
from ...fmus.ports import Group, Port, takes
from ...fmus.vehicle import VehicleSlave
from ...fmus.wind import WindSlave

_MOST_ARMS = 1000
_SLAVES: tuple[SlaveClass, ...] = VehicleSlave, WindSlave, CatenarySlave, PantographSlave


def vocabulary(
    role: str, strips: int = 0, parts: int = 0, roofs: int = 0, stations: int = 0, cars: int = 0
) -> list[Port]:
    counts = {"strips": strips, "parts": parts, "roofs": roofs, "stations": stations, "cars": cars}
    counts |= dict.fromkeys(("supports", "wires", "wheels", "floors", "bridge_points"), 0)
    counts |= dict.fromkeys(("channels", "droppers", "half_spans"), 0)
    counts["steady_arms"] = _MOST_ARMS
    slave = next(slave for slave in _SLAVES if slave.model_name == role)
    groups = list(slave.declare(counts).values())
    if role == "vehicle":
        groups.append(CatenarySlave.declare(counts)["travel"])
    if role == "catenary":
        groups.append(
            Group((takes("strip_x", "m", "Position of the strip along the line"),), strips)
        )
    return [port for group in groups for port in group.variables()]
