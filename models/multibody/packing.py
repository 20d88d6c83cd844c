"""A mechanism as arrays for the kernels.

Joints, elements and loads act at markers: frames fixed to a body, or to the nearest node of a
flexible one. Every joint is a few scalar measures between two markers that must stay zero, and
every element is one measure with a force law.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import DesignError
from ..force_laws import Laws, pack
from ..numerics.arrays import Floats, Indices
from .design import BASE, Attachment, Coordinate, Joint, Mechanism

# With d from the first marker to the second, and e and f the measure's two vectors:
# d.e; d.(e turned with the first); (e turned with the first).(f with the second); |d|; and the
# angle about e through which f turns from the first to the second.
OFFSET, TRAVEL, ALIGNMENT, DISTANCE, ANGLE = range(5)

_COORDINATES = {"travel": TRAVEL, "distance": DISTANCE, "angle": ANGLE}


class Tables(NamedTuple):
    """A mechanism's constants. The base is the last body; velocities are six per body, then modes.

    inertias: each body's tensor, flat. first_modes: each body's first mode, and their number.
    marker_points: from the centre of mass. marker_shapes: shift and turn for each mode of the body.
    kinds, ends: each measure's kind and its two markers, the elements' measures first.
    vectors: its e and f. zeros: its value in the pose given.
    """

    masses: Floats
    inertias: Floats
    first_modes: Indices
    modal_stiffness: Floats
    modal_damping: Floats
    marker_bodies: Indices
    marker_points: Floats
    marker_shapes: Floats
    kinds: Indices
    ends: Indices
    vectors: Floats
    zeros: Floats
    laws: Laws


class _Measure(NamedTuple):
    """One row of the measures in `Tables`."""

    kind: int
    ends: tuple[int, int]
    vectors: tuple[Floats, Floats]
    zero: float = 0.0


class TableBuilder:
    """Collects a mechanism's markers and measures.

    `owners` names the joint of each measure after the elements'.
    """

    def __init__(self, mechanism: Mechanism) -> None:
        self._bodies = mechanism.bodies
        self._numbers = {body.name: number for number, body in enumerate(mechanism.bodies)}
        self._numbers[BASE] = len(mechanism.bodies)
        self._mode_counts = [len(b.modes.frequencies) if b.modes else 0 for b in self._bodies]
        self._markers: list[tuple[int, Floats, Floats]] = []
        self._measures: list[_Measure] = []
        self._laws = pack([element.law for element in mechanism.elements])
        self.owners: list[str] = []
        for element in mechanism.elements:
            self._add_coordinate(element.coordinate, f"elements.{element.name}")
        for joint in mechanism.joints:
            self._add_joint(joint)

    def marker(self, attachment: Attachment, field: str) -> int:
        if attachment.body not in self._numbers:
            raise DesignError(
                field,
                f"names the body {attachment.body!r}, but the bodies are "
                + ", ".join(self._numbers),
            )
        number, point = self._numbers[attachment.body], np.array(attachment.point, dtype=float)
        shapes = np.zeros((max(self._mode_counts, default=0), 6))
        if attachment.body != BASE:
            body = self._bodies[number]
            if body.modes:
                distances = np.linalg.norm(body.modes.nodes - point, axis=1)
                node, reach = (
                    distances.argmin(),
                    np.linalg.norm(np.ptp(body.modes.nodes, axis=0)) / 4,
                )
                if distances[node] > reach:
                    raise DesignError(
                        field, f"is {distances[node]:.3g} m from the nearest node of {body.name}"
                    )
                own = shapes[: self._mode_counts[number]]
                own[:] = body.modes.shapes[:, node]
                own[:, :3] += np.cross(own[:, 3:], point - body.modes.nodes[node])
            point = point - body.centre
        self._markers.append((number, point, shapes))
        return len(self._markers) - 1

    def finish(self) -> Tables:
        flexible = [body.modes for body in self._bodies if body.modes]
        rates = np.array([2 * np.pi * f for modes in flexible for f in modes.frequencies])
        ratios = [modes.damping_ratio for modes in flexible for _ in modes.frequencies]
        bodies, points, shapes = zip(*self._markers, strict=True)
        measures = self._measures
        return Tables(
            masses=np.array([body.mass for body in self._bodies], dtype=float),
            inertias=np.array([body.inertia.ravel() for body in self._bodies], dtype=float),
            first_modes=np.cumsum([0, *self._mode_counts, 0]),
            modal_stiffness=rates**2,
            modal_damping=2 * rates * ratios,
            marker_bodies=np.array(bodies),
            marker_points=np.array(points),
            marker_shapes=np.array(shapes),
            kinds=np.array([measure.kind for measure in measures], dtype=np.int64),
            ends=np.array([measure.ends for measure in measures], dtype=np.int64).reshape(-1, 2),
            vectors=np.array([measure.vectors for measure in measures]).reshape(-1, 2, 3),
            zeros=np.array([measure.zero for measure in measures], dtype=float),
            laws=self._laws,
        )

    def pose(self) -> Floats:
        """For each body, and the base: its centre, and the three columns of its rotation."""
        centres = [*(body.centre for body in self._bodies), (0.0, 0.0, 0.0)]
        return np.hstack(
            [np.array(centres, dtype=float), np.tile(np.eye(3).ravel(), (len(centres), 1))]
        )

    def _add_coordinate(self, coordinate: Coordinate, field: str) -> None:
        markers = self.marker(coordinate.first, field), self.marker(coordinate.second, field)
        axis, across, _ = _triad(coordinate.axis)
        chord = np.subtract(coordinate.second.point, coordinate.first.point)
        zero = {"travel": chord @ axis, "distance": np.linalg.norm(chord), "angle": 0.0}
        if coordinate.kind == "distance" and zero["distance"] < 1e-6:
            raise DesignError(field, "has both ends at one point, so it needs `along` or `about`")
        kind = coordinate.kind
        self._measures.append(
            _Measure(_COORDINATES[kind], markers, (axis, across), float(zero[kind]))
        )

    def _add_joint(self, joint: Joint) -> None:
        field = f"joints.{joint.name}"
        markers = self.marker(joint.first, field), self.marker(joint.second, field)
        axis, across, other = _triad(joint.axis)
        together = [(OFFSET, unit, unit) for unit in np.eye(3)]
        on_a_line = [(TRAVEL, normal, normal) for normal in _triad(joint.direction)[1:]]
        hinged = [(ALIGNMENT, across, axis), (ALIGNMENT, other, axis)]
        parallel = [*hinged, (ALIGNMENT, across, other)]
        kinds: dict[str, Sequence[tuple[int, Floats, Floats]]] = {
            "spherical": together,
            "revolute": together + hinged,
            "fixed": together + parallel,
            "prismatic": on_a_line + parallel,
            "revolute-prismatic": on_a_line + hinged,
        }
        for kind, first, second in kinds[joint.kind]:
            self._measures.append(_Measure(kind, markers, (first, second)))
            self.owners.append(joint.name)


def _triad(axis: tuple[float, ...]) -> tuple[Floats, Floats, Floats]:
    first = np.array(axis, dtype=float) / np.linalg.norm(axis)
    second = np.cross(first, np.eye(3)[np.abs(first).argmin()])
    second /= np.linalg.norm(second)
    return first, second, np.cross(first, second)
