"""Faults of a mechanism that its equations would accept."""

import numpy as np

from ..errors import DesignError
from ..numerics.arrays import Floats, Indices
from .design import BASE, Coordinate, Joint, Mechanism
from .system import MultibodySystem, derivatives

# A fall that is slower than this, in 1/s², is the rounding of the data.
_SLOWEST_FALL = 1.0


def check_connected(mechanism: Mechanism) -> None:
    ends: list[Joint | Coordinate] = [
        *mechanism.joints,
        *(element.coordinate for element in mechanism.elements),
    ]
    pairs = [{end.first.body, end.second.body} for end in ends]
    held = {BASE}
    for _ in mechanism.bodies:
        held.update(*(pair for pair in pairs if pair & held))
    for body in mechanism.bodies:
        if body.name not in held:
            raise DesignError(f"bodies.{body.name}", "has no joints that lead to the base")


def check_stable(mechanism: Mechanism, system: MultibodySystem, level: Indices) -> None:
    """Of a system at rest, while the markers `level` keep their heights."""
    size, still, unknowns = system.size, np.zeros(system.size), system.unknowns

    def forces_and_gaps(shift: Floats) -> Floats:
        misses = system.evaluate(shift, still, unknowns)
        return np.concatenate([misses, system.work.markers[level, 2]])

    by_shift = derivatives(forces_and_gaps, still, 1e-6)
    mass = derivatives(lambda x: system.evaluate(still, still, x), unknowns, 1.0)[:size, :size]
    system.evaluate(still, still, unknowns)
    _, strengths, directions = np.linalg.svd(by_shift[size:])
    free = directions[(strengths > 1e-6).sum() :].T
    if not free.size:
        return
    free = free @ np.linalg.inv(np.linalg.cholesky(free.T @ mass @ free)).T
    stiffness = free.T @ by_shift[:size] @ free
    squares, modes = np.linalg.eigh((stiffness + stiffness.T) / 2)
    if squares[0] < -_SLOWEST_FALL:
        fall, count = free @ modes[:, 0], len(mechanism.bodies)
        shares = (fall * (mass @ fall))[: 6 * count].reshape(count, 6).sum(axis=1)
        raise DesignError(
            f"bodies.{mechanism.bodies[shares.argmax()].name}",
            "is balanced, but would tip over: a joint or a spring is missing",
        )
