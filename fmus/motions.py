"""The six motions of a roof, or of a pantograph's base, as ports."""

from typing import Literal

from .ports import Port

AXES = "x", "y", "z", "roll", "pitch", "yaw"
_MEANINGS = (
    "Forward displacement",
    "Displacement to the left",
    "Height",
    "Angle about x",
    "Angle about y",
    "Angle about z",
)


def motion_names(owner: str, axis: str) -> tuple[str, str, str]:
    """The displacement, the velocity and the acceleration."""
    if len(axis) == 1:
        return f"{owner}_{axis}", f"{owner}_v{axis}", f"{owner}_a{axis}"
    return f"{owner}_{axis}", f"{owner}_{axis}_rate", f"{owner}_{axis}_acceleration"


def motion_ports(
    owner: str,
    axes: tuple[str, ...],
    causality: Literal["input", "output"],
    depends: tuple[str, ...] = (),
) -> tuple[Port, ...]:
    """Only the accelerations have the direct dependencies `depends`."""
    ports = []
    for axis in axes:
        unit, what = (
            "m" if len(axis) == 1 else "rad",
            f"{_MEANINGS[AXES.index(axis)]} of the {owner}",
        )
        position, velocity, acceleration = motion_names(owner, axis)
        ports += [
            Port(position, causality, unit, f"{what}, from rest"),
            Port(velocity, causality, f"{unit}/s", f"{what}: its velocity"),
            Port(
                acceleration, causality, f"{unit}/s2", f"{what}: its acceleration", depends=depends
            ),
        ]
    return tuple(ports)
