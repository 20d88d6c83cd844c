"""A linear wire run as a simulation steps it. `PlainRun` is the plain version of the same steps."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ...errors import ModelError
from ...numerics import hht, lanes
from ...numerics.arrays import Floats
from ...numerics.bundle import Bundle, bundle
from ...numerics.step_cache import StepCache
from ..structure.network import NODE_DOFS
from ..structure.segments import LONGEST
from ..structure.wire_run import WireRun
from . import fast_step as kernels
from . import stations, sweep
from .plain import NO_SOLUTION, Catenary, PlainRun, Reports

# Beyond any shift of the wire along the track, by which a contact's place differs from its strip's.
_REACH = 0.5


class _Begun(NamedTuple):
    """What `begin` made of a saved state."""

    origin: object
    size: float
    wind: Floats
    lanes: Floats


class StreamedRun(PlainRun):
    """One wire run on the fast step. Its `motion` holds only after `settle`.

    A saved state shares the segments' large array, and the next step writes into a new one.
    """

    def __init__(self, catenary: Catenary, run: WireRun, reports: Reports) -> None:
        super().__init__(catenary, run, reports)
        count, joints = len(self._network.coordinates), self._segments.joints
        is_planar = catenary.kinematics.is_vertical and not catenary.wind_stations
        dofs = sweep.PLANAR if is_planar else sweep.SPATIAL
        self._groups = sweep.make_groups(self._segments, self._inertia.elements, dofs, count)
        self._inner = np.flatnonzero(self._groups.places >= 0)
        # Where u, v and a of each inner node are in the flat lanes.
        rows = np.arange(sweep.Y * len(dofs)).reshape(sweep.Y, 1, -1)
        self._places = self._groups.places[self._inner, None] + lanes.LANES * rows
        self._joints, self._window = self._make_joints(), self._make_window()
        touch = kernels.Touch(
            self._contacts,
            self._members,
            run.track,
            self._placed,
            self._slack,
            self._joints.number_of[self._watched],
            *reports,
        )
        self._core = bundle(
            kernels.RunArrays(
                self._segments, self._pattern, self._groups, self._joints, self._window, touch
            )
        )
        self._sized = StepCache(self._prepare_lanes)
        self._on_joints = stations.restricted(self.stations, self._joints.number_of)
        self._on_lanes = stations.restricted(self.stations, self._groups.places)
        self._weights = (
            np.zeros((len(joints), NODE_DOFS)) if self._hanging is None else self._hanging[joints]
        )
        self._joints.loads[:] = self._weights
        self._lanes = lanes.table(len(self._groups.extra))
        # The size of the step that the segments have still to finish, or 0.
        self._unfinished = np.zeros(1)
        self._is_shared = self._is_at_rest = False
        self._origin: object = None
        self._begun: _Begun | None = None
        window = self._window.segments, self._window.changes
        self._small = [self._joints.state, self._unfinished, *window, *self.memory]

    def save(self) -> list[Floats]:
        self._leave_rest()
        saved = [self._lanes, *(part.copy() for part in self._small)]
        self._is_shared, self._origin = True, saved[1]
        return saved

    def restore(self, saved: list[Floats]) -> None:
        self._lanes, self._origin = saved[:2]
        self._is_shared, self._is_at_rest = True, False
        for part, values in zip(self._small, saved[1:], strict=True):
            part[...] = values

    def release(self) -> None:
        super().release()
        self.set_motion(self._motion)

    def set_motion(self, motion: Floats) -> None:
        self._motion[:] = motion
        self._joints.state[: kernels.W] = motion[:, self._segments.joints]
        self._is_at_rest = True

    def advance(self, size: float, strips: Floats, wind: Floats) -> None:
        if self._is_at_rest:
            self._leave_rest()
        sized, begun, origin = self._sized[size], self._begun, self._origin
        if (
            begun
            and begun.origin is origin
            and begun.size == size
            and np.array_equal(begun.wind, wind)
        ):
            self._lanes, self._is_shared = begun.lanes, True
        else:
            self._begin(size, sized, wind)
            self._begun = None if origin is None else _Begun(origin, size, wind.copy(), self._lanes)
            self._is_shared = origin is not None
        self._origin, self._unfinished[0] = None, size
        if not kernels.conclude(self._core, sized, self._lanes, strips):
            raise ModelError(NO_SOLUTION)

    def whole_motion(self) -> Floats:
        """The step is finished on a copy, so that looking changes nothing, not even rounding."""
        saved = self.save()
        self._finish()
        motion = np.zeros_like(self._motion)
        motion[:, self._segments.joints] = self._joints.state[: kernels.W]
        motion[:, self._inner[:, None], self._groups.dofs] = self._lanes.ravel()[self._places]
        self.restore(saved)
        return motion

    def add_station_velocities(self, sums: Floats) -> None:
        if not self._is_at_rest:
            self._finish()
            stations.add_velocities(self._on_joints, self._joints.state[sweep.V], sums)
            stations.add_velocities(self._on_lanes, _by_place(self._lanes, sweep.V), sums)

    def _begin(self, size: float, sized: Bundle[kernels.Prepared], wind: Floats) -> None:
        if (last := self._unfinished.item()) and self._sized[last] is not sized:
            self._finish()
        if len(wind):
            self._joints.loads[:] = self._weights
            stations.add_loads(self._on_joints, wind, self._joints.loads)
            stations.add_loads(self._on_lanes, wind, _by_place(self._groups.extra, sweep.U))
            self._groups.marked[:, 0] = True
        source = self._own_lanes(np.empty)
        kernels.begin(self._core, sized, self._unfinished.item() > 0.0, source, self._lanes)

    def _finish(self) -> None:
        if size := self._unfinished.item():
            # It leaves a field unwritten, which a serialised state would carry out of the process.
            source = self._own_lanes(np.zeros)
            kernels.finish(self._core, self._sized[size], source, self._lanes)
            self._unfinished[0] = 0.0

    def _own_lanes(self, make: Callable[[int], Floats]) -> Floats:
        """Returns the present array, and leaves in its place one that may be written to."""
        present = self._lanes
        if self._is_shared:
            self._lanes, self._is_shared = lanes.table(len(present), make), False
        return present

    def _leave_rest(self) -> None:
        if self._is_at_rest:
            self._lanes, dofs = lanes.table(len(self._lanes)), self._groups.dofs
            self._lanes.ravel()[self._places] = self._motion[:, self._inner][:, :, dofs]
            self._is_shared = self._is_at_rest = False
            self._unfinished[0], self._origin = 0.0, None

    def _prepare_lanes(self, size: float) -> Bundle[kernels.Prepared]:
        step, factor = self._prepare(size)
        table = sweep.factor_table(self._segments, self._pattern, factor, self._groups.dofs)
        return bundle(kernels.Prepared(step, factor, table))

    def _make_joints(self) -> kernels.Joints:
        nodes, whole = self._segments.joints, self._inertia
        number_of = np.full(len(self._network.coordinates), -1)
        number_of[nodes] = np.arange(len(nodes))
        between = (number_of[whole.pairs] >= 0).all(axis=1)
        inertia = hht.Inertia(
            number_of[whole.pairs[between]].astype(np.uint32),
            whole.elements[between],
            whole.points[nodes],
            number_of[whole.damped_nodes],
            whole.dampers,
            whole.is_vertical,
        )
        state, begun = np.zeros((2, 4, len(nodes), NODE_DOFS))
        loads, spare = np.zeros((2, len(nodes), NODE_DOFS))
        return kernels.Joints(number_of, inertia, state, begun, loads, spare)

    def _make_window(self) -> kernels.Window:
        segments, contacts = self._segments, self._contacts
        segment_of = np.full(len(self._network.coordinates), -1)
        inner = np.arange(1, LONGEST + 1) <= segments.lengths[:, None]
        segment_of[segments.nodes[:, 1:-1][inner]] = inner.nonzero()[0]
        reach, x = _REACH + float(np.abs(contacts.samples[:, 0]).max()), np.sort(contacts.x)
        nodes = (x.searchsorted(x + 2 * reach) - np.arange(len(x))).max() + 3
        most = min(len(contacts.state) * (nodes // 2 + 1), len(segments.lengths))
        u, v, a, y, w, loads = np.zeros((6, *self._network.coordinates.shape))
        changes = np.zeros((most, segments.lengths.max(initial=0), NODE_DOFS))
        return kernels.Window(
            reach, segment_of, np.zeros(most + 1), changes, hht.Motion(u, v, a), y, w, loads
        )


def _by_place(state: Floats, field: int) -> Floats:
    """A view in which the row at a node's place is that field of the node."""
    flat = state.ravel()[field * NODE_DOFS * lanes.LANES :]
    rows = max(len(flat) - (NODE_DOFS - 1) * lanes.LANES, 0)
    return as_strided(flat, (rows, NODE_DOFS), (flat.itemsize, flat.itemsize * lanes.LANES))
