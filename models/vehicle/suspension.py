"""A rail vehicle's bodies and suspension, for small motions about its pose at rest (Jensen 3.2.1).

The geometry is linear and includes the stiffness that the weight's preloads give. The force laws
stay as they are. Each body has six coordinates, and each damper in series with a spring one more.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..constants import GRAVITY
from ..errors import DesignError
from ..force_laws import ForceLaw, pack, tension
from ..multibody.design import BASE, Attachment, Coordinate, Element, Mechanism
from ..multibody.equations import make_workspace, residual
from ..multibody.packing import TableBuilder
from ..multibody.system import derivatives
from ..numerics.arrays import Floats, Indices
from ..numerics.block import place
from .wheel_rail import PITCH

# A joint is a spring that the weight of a car bends by hundredths of a millimetre.
_JOINT = ForceLaw(1e10, 1e5, 1e5)
_SERIES_MASS = 0.1
_SUPPORT = 1e9
_UNBALANCED = 1.0


@dataclass(frozen=True)
class NamedLaw:
    """Which of a suspension's laws holds an element's damper, and whether that element turns."""

    key: tuple[str, ...]
    law: int
    turns: bool


@dataclass(frozen=True)
class Suspension:
    """A vehicle's linearised bodies and their force laws.

    masses q'' + geometric q + gradients^T tensions(gradients q) = loads, less those at rest.

    wheelsets: their bodies. wheel_loads: on the left and the right wheel of each, at rest.
    """

    centres: Floats
    masses: Floats
    gradients: Floats
    laws: tuple[ForceLaw, ...]
    geometric: Floats
    wheelsets: Indices
    wheel_loads: Floats
    elements: tuple[NamedLaw, ...] = ()


def tangents(laws: Sequence[ForceLaw]) -> Floats:
    """The tension, stiffness and damping of each at rest."""
    packed = pack(laws)
    return np.array([tension(packed, law, 0.0, 0.0, 0.0)[:3] for law in range(len(laws))]).T


def suspend(
    mechanism: Mechanism, series: Mapping[str, float], wheelsets: list[int], half_gauge: float
) -> Suspension:
    """The first body keeps its place along the train. `series` has stiffnesses by element."""
    first = mechanism.bodies[0]
    ends = Attachment(BASE, first.centre), Attachment(first.name, first.centre)
    towed = Element("traction", Coordinate("travel", *ends, (1.0, 0.0, 0.0)), _JOINT)
    mechanism = replace(mechanism, elements=(*mechanism.elements, towed))
    loads = _Loads(mechanism)
    laws = [element.law for element in mechanism.elements] + [_JOINT] * loads.joint_measures
    masses = np.ravel([[*[body.mass] * 3, *np.diag(body.inertia)] for body in mechanism.bodies])
    # Elements are fixed to a wheelset's axle boxes, which do not turn with it.
    moving = np.ones(len(masses))
    moving[6 * np.array(wheelsets) + PITCH] = 0.0
    gradients = loads.gradients() * moving

    supports = np.zeros((len(wheelsets), 2, len(masses)))
    for row, body in zip(supports, wheelsets, strict=True):
        row[:, 6 * body + 2], row[:, 6 * body + 3] = 1.0, (half_gauge, -half_gauge)
    preloads, wheel_loads = _carry_weight(mechanism, laws, gradients, supports, masses)
    geometric = loads.geometric_stiffness(preloads) * np.outer(moving, moving)
    # From here on, only the change of each tension counts.
    at_rest = tangents(laws)[0]
    laws = [replace(law, preload=law.preload - t) for law, t in zip(laws, at_rest, strict=True)]

    named = []
    for index, element in enumerate(mechanism.elements):
        if element.key:
            law = len(laws) if element.name in series else index
            named.append(NamedLaw(element.key, law, element.coordinate.kind == "angle"))
        if element.name in series:
            gradients, geometric = np.pad(gradients, (0, 1)), np.pad(geometric, (0, 1))
            gradients[[index, -1], -1] = -1.0, 1.0
            laws, masses = [*laws, laws[index]], np.append(masses, _SERIES_MASS)
            laws[index] = ForceLaw(series[element.name])
    centres = np.array([body.centre for body in mechanism.bodies])
    return Suspension(
        centres,
        masses,
        gradients,
        tuple(laws),
        geometric,
        np.array(wheelsets),
        wheel_loads,
        tuple(named),
    )


class _Loads:
    """What given tensions in all the elements and joints do to the bodies."""

    def __init__(self, mechanism: Mechanism) -> None:
        builder = TableBuilder(mechanism)
        self.joint_measures = len(builder.owners)
        tables = builder.finish()._replace(laws=pack([]))
        work = make_workspace(tables, builder.pose())
        self._tables, self._work, self._pose = place(tables), place(work), place(work.moved)
        self._still = np.zeros(6 * len(mechanism.bodies))

    def _resistance(self, shift: Floats, tensions: Floats) -> Floats:
        unknowns = np.concatenate([self._still, tensions])
        out = np.empty(len(unknowns))
        residual(self._tables, self._pose, shift, self._still, unknowns, self._work, out)
        return out[: len(shift)]

    def gradients(self) -> Floats:
        units = np.eye(len(self._tables.kinds))
        return np.array([self._resistance(self._still, unit) for unit in units])

    def geometric_stiffness(self, tensions: Floats) -> Floats:
        return derivatives(lambda shift: self._resistance(shift, tensions), self._still, 1e-5)


def _carry_weight(
    mechanism: Mechanism, laws: list[ForceLaw], gradients: Floats, supports: Floats, masses: Floats
) -> tuple[Floats, Floats]:
    """The elements' tensions and the wheels' loads, shared as the springs would share them."""
    given, stiffness, _ = tangents([replace(law, friction=0.0) for law in laws])
    wheels = supports.reshape(-1, len(masses))
    matrix = gradients.T * stiffness @ gradients + _SUPPORT * wheels.T @ wheels
    weight = -GRAVITY * masses * (np.arange(len(masses)) % 6 == 2) - given @ gradients
    sag = np.linalg.lstsq(matrix, weight, rcond=1e-11)[0]
    if (unbalanced := np.abs(matrix @ sag - weight)).max() > _UNBALANCED:
        name = mechanism.bodies[unbalanced.argmax() // 6].name
        raise DesignError("", f"cannot stand: no spring or joint carries {name}")
    loads = -_SUPPORT * supports @ sag
    if loads.min() < _UNBALANCED:
        name = mechanism.bodies[supports[loads.argmin() // 2, 0].nonzero()[0][0] // 6].name
        raise DesignError("", f"would tip over: a wheel of {name} carries no weight")
    return given + stiffness * (gradients @ sag), loads
