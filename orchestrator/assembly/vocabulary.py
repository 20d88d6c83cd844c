"""The ports that a foreign FMU may offer in a role: those of our own FMU, and a few more."""

from ...fmus.catenary import CatenarySlave
from ...fmus.export import SlaveClass
from ...fmus.motions import motion_ports
from ...fmus.pantograph import PantographSlave
from ...fmus.ports import Group, Port, takes
from ...fmus.vehicle import VehicleSlave
from ...fmus.wind import WindSlave

_MOST_ARMS = 1000
_SLAVES: tuple[SlaveClass, ...] = VehicleSlave, WindSlave, CatenarySlave, PantographSlave


def vocabulary(
    role: str, strips: int = 0, parts: int = 0, roofs: int = 0, stations: int = 0
) -> list[Port]:
    counts = {"strips": strips, "parts": parts, "roofs": roofs, "stations": stations}
    counts["steady_arms"] = _MOST_ARMS
    slave = next(slave for slave in _SLAVES if slave.model_name == role)
    groups = list(slave.declare(counts).values())
    if role in ("vehicle", "wind"):
        groups.append(CatenarySlave.declare(counts)["travel"])
    if role == "vehicle":
        loads = (
            takes("roof_fy", "N", "Lateral force of the pantograph on the roof"),
            takes("roof_mx", "N.m", "Moment of the pantograph on the roof, about x"),
            takes("roof_mz", "N.m", "Moment of the pantograph on the roof, about z"),
        )
        groups.append(Group(motion_ports("roof", ("y", "roll", "yaw"), "output") + loads, roofs))
    if role == "catenary":
        groups.append(
            Group((takes("strip_x", "m", "Position of the strip along the line"),), strips)
        )
    return [port for group in groups for port in group.variables()]
