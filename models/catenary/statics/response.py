"""What a line does at rest: its elasticity, its modes, and its blow-off."""

from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Floats
from ..contact import strips as contact
from ..dynamics.kinematics import Kinematics, restrained
from ..dynamics.line import LineDynamics
from ..dynamics.plain import Catenary
from ..structure import assembly
from ..structure.wire_run import WireRun

_FAR_BELOW = -20.0
_FORCE_TOLERANCE = 1e-6
_MAX_ITERATIONS = 50


def uplifts(catenary: Catenary, x: Floats, force: float) -> Floats:
    """Of the wire under the catenary's one strip, when that presses with `force` at each x."""
    model, strip = LineDynamics(catenary), np.zeros((1, contact.STRIP_COLUMNS))

    def pressed(height: float) -> tuple[float, float]:
        strip[0, contact.STRIP_Z] = height
        model.settle(strip, np.zeros((0, 2)))
        return model.touching.item(0, contact.FORCE), model.touching.item(0, contact.POINT_Z)

    found, compliance = np.zeros(len(x)), 1e-4
    for index, place in enumerate(x):
        strip[0, [contact.STRIP_X, contact.HEAD_X]] = place
        rest = pressed(_FAR_BELOW)[1]
        # The force is piecewise linear in the height, so secants find it in a few steps.
        last, height = (rest, 0.0), rest + compliance * force
        for _ in range(_MAX_ITERATIONS):
            push, wire = pressed(height)
            if abs(push - force) < _FORCE_TOLERANCE * force:
                break
            slope = (height - last[0]) / (push - last[1])
            last, height = (height, push), height + slope * (force - push)
        found[index], compliance = wire - rest, (height - rest) / force
    return found


class Mode(NamedTuple):
    """A natural mode of one of a line's runs: in hertz, and by node with a largest shift of 1."""

    frequency: float
    run: int
    shape: Floats


def modes(catenary: Catenary, count: int) -> list[Mode]:
    """The lowest of the whole line."""
    found = [
        Mode(float(frequency), number, shape)
        for number, run in enumerate(catenary.line.runs)
        for frequency, shape in zip(*_modes(run, catenary.kinematics, count), strict=True)
    ]
    return sorted(found, key=lambda mode: mode.frequency)[:count]


def _modes(run: WireRun, kinematics: Kinematics, count: int) -> tuple[Floats, Floats]:
    """The lowest frequencies in hertz, and their shapes by node, with a largest shift of 1."""
    from scipy.sparse.linalg import eigsh

    network = restrained(run, kinematics)
    free = ~network.fixed.ravel()
    taut = assembly.stiffness(assembly.without_slack(network), kinematics.stretching)
    stiffness, mass = (m.to_sparse()[:, free][free] for m in (taut, assembly.mass(network)))
    start = np.random.default_rng(0).normal(size=free.sum())
    squares, vectors = eigsh(stiffness, min(count, free.sum() - 1), mass, sigma=0, v0=start)
    shapes = np.zeros((len(squares), len(free)))
    shapes[:, free] = vectors.T[squares.argsort()]
    shifts = shapes.reshape(len(squares), -1, 6)[:, :, :3]
    largest = [shift.flat[np.abs(shift).argmax()] for shift in shifts]
    return np.sqrt(np.sort(squares)) / (2 * np.pi), shifts / np.array(largest)[:, None, None]


def blown_off(catenary: Catenary, loads: Floats) -> list[Floats]:
    """For each run, its nodes' displacements under the loads at the catenary's wind stations."""
    model, strip = LineDynamics(catenary), np.zeros((1, contact.STRIP_COLUMNS))
    strip[0, contact.STRIP_Z] = _FAR_BELOW
    model.settle(strip, loads)
    return [run.motion.u[:, :3] for run in model.runs]
