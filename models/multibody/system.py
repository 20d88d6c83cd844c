"""A mechanism in a state: closing its loops, its statics, and its steps."""

from collections.abc import Callable

import numpy as np

from ..errors import DesignError, ModelError
from ..numerics.arrays import Floats
from . import integrator
from .equations import Configuration, make_workspace, residual
from .packing import TableBuilder

_CLOSED = 1e-9
_SETTLED = 1e-11
_MAX_ITERATIONS = 60
_LONGEST_MOVE = 0.15
_NUDGE = 1e-6
_INDEPENDENT = 1e-6

Balance = Callable[[Floats], Floats]


class MultibodySystem:
    """The caller sets `work.field`, `work.applied` and `work.efforts`, and reads `work.markers`.

    `unknowns` are the accelerations, then the multipliers of the independent joint measures.
    """

    def __init__(self, builder: TableBuilder) -> None:
        self.tables, pose = builder.finish(), builder.pose()
        self.work = make_workspace(self.tables, pose)
        self.configuration = Configuration(*(part.copy() for part in self.work.moved))
        self.size = 6 * len(self.tables.bodies) + len(self.tables.modes)
        self.velocity, self._still = np.zeros((2, self.size))
        self._elements, self._owners = len(self.configuration.sliders), builder.owners
        self.unknowns = np.zeros(self.size + len(self._owners))
        self._close_loops()
        self._drop_redundant_measures()
        self._stepping = integrator.make_stepping(self.size, len(self.unknowns))
        motion = self.configuration, self.velocity, self.unknowns
        self.arguments = self.tables, *motion, self.work, self._stepping

    @property
    def state(self) -> list[Floats]:
        return [*self.configuration, self.velocity, self.unknowns, *self._stepping[:3]]

    @property
    def joint_gap(self) -> float:
        """The largest gap in any joint, redundant ones too, in metres or radians."""
        return float(np.abs(self.work.values[self._elements :]).max(initial=0.0))

    def evaluate(self, shift: Floats, velocity: Floats, unknowns: Floats) -> Floats:
        out = np.empty(len(unknowns))
        residual(self.tables, self.configuration, shift, velocity, unknowns, self.work, out)
        return out

    def settle(self, extra: Floats, prepare: Callable[[Floats], None], demand: Balance) -> bool:
        """Rest in equilibrium, and return whether that was found.

        `prepare(extra)` sets loads from further unknowns, which `demand` gives as many equations
        for. It may read the markers.
        """
        size, joints = self.size, len(self.unknowns) - self.size
        self.velocity[:] = self.unknowns[:size] = 0.0
        self.configuration.sliders[:] = np.nan
        for part in self._stepping[:3]:
            part[:] = 0.0

        def imbalance(x: Floats) -> Floats:
            prepare(x[size + joints :])
            unknowns = np.concatenate([self._still, x[size : size + joints]])
            forces = self.evaluate(x[:size], self._still, unknowns)
            return np.concatenate([forces, demand(x[size + joints :])])

        x = np.concatenate([self._still, self.unknowns[size:], extra])
        settled = self._solve(imbalance, x, np.r_[np.full(size, _NUDGE), np.ones(len(x) - size)])
        self.unknowns[size:], extra[:] = x[size : size + joints], x[size + joints :]
        self.configuration.sliders[:] = self.work.moved.sliders
        return settled

    def release(self) -> None:
        """Find the accelerations of a mechanism that is let go from rest, out of equilibrium."""
        size = self.size
        by_unknowns = derivatives(
            lambda x: self.evaluate(self._still, self._still, x), self.unknowns, 1.0
        )
        by_unknowns[size:, :size] = by_unknowns[:size, size:].T
        self.unknowns -= np.linalg.solve(
            by_unknowns, self.evaluate(self._still, self._still, self.unknowns)
        )
        self._stepping.auxiliary[:] = self.unknowns[:size]

    def advance(self, step: float) -> None:
        """The loads are those at the end of the step."""
        if not integrator.advance(*self.arguments, step):
            self.finish_step(step)

    def finish_step(self, step: float) -> None:
        """Renew the iteration matrix, which `integrator.advance` found stale, and go on."""
        for _ in range(_MAX_ITERATIONS // 4):
            matrix = integrator.iteration_matrix(*self.arguments, step)
            try:
                self._stepping.inverse[:] = np.linalg.inv(matrix).T
            except np.linalg.LinAlgError:
                break
            self._stepping.prepared_step[0] = step
            if integrator.iterate(*self.arguments, step):
                return
        raise ModelError(
            f"the mechanism has locked or come apart at the joint {self.loosest_joint()}; "
            "it may have run out of travel"
        )

    def loosest_joint(self) -> str:
        gaps = np.nan_to_num(np.abs(self.work.values[self._elements :]), nan=np.inf)
        return self._owners[int(gaps.argmax())] if len(gaps) else "none"

    def _solve(self, equations: Balance, x: Floats, nudges: Floats | float) -> bool:
        """Newton's method on x, whose shifts are folded into the configuration after each step.

        Least squares leave alone what nothing holds, such as a rod's spin between two ball joints.
        """
        size = self.size
        for _ in range(_MAX_ITERATIONS):
            matrix, misses = derivatives(equations, x, nudges), equations(x)
            if not np.isfinite(matrix).all():
                return False
            rows = 1 / np.maximum(np.abs(matrix).max(axis=1), 1.0)
            matrix, misses = matrix * rows[:, None], misses * rows
            columns = 1 / np.maximum(np.abs(matrix).max(axis=0), 1e-12)
            columns[:size] = 1.0
            change = columns * np.linalg.lstsq(matrix * columns, -misses, rcond=1e-9)[0]
            longest = np.abs(change[:size]).max()
            x += change * min(1.0, _LONGEST_MOVE / (longest or 1.0))
            misses = equations(x) * rows
            self.configuration.pose[:], self.configuration.modal[:] = self.work.moved[:2]
            x[:size] = 0.0
            if longest < _SETTLED:
                return bool(np.abs(misses).max() < _CLOSED)
        return False

    def _gaps(self, shift: Floats) -> Floats:
        self.evaluate(shift, self._still, self._still)
        return self.work.values[self._elements :].copy()

    def _close_loops(self) -> None:
        rigid = 6 * len(self.tables.bodies)

        def gaps(shift: Floats) -> Floats:
            # A flexible body must not be bent to fit.
            return self._gaps(np.concatenate([shift[:rigid], self._still[rigid:]]))

        if self._owners and not self._solve(gaps, np.zeros(self.size), _NUDGE):
            raise DesignError(
                f"joints.{self.loosest_joint()}",
                f"cannot be assembled: in the closest pose, its loop stays open by "
                f"{self.joint_gap:.3g} m or rad here",
            )

    def _drop_redundant_measures(self) -> None:
        """Move the measures that repeat earlier ones to the end, where they get no multiplier."""
        basis, independent = np.zeros((0, self.size)), []
        for row in derivatives(self._gaps, self._still, _NUDGE):
            rest = row - basis.T @ (basis @ row)
            independent.append(bool(np.linalg.norm(rest) > _INDEPENDENT))
            if independent[-1]:
                basis = np.vstack([basis, rest / np.linalg.norm(rest)])
        order = np.argsort(np.logical_not(independent), kind="stable")
        for table in self.tables.measures, self.tables.directions:
            table[self._elements :] = table[self._elements :][order]
        self._owners = [self._owners[index] for index in order]
        self.unknowns = np.zeros(self.size + sum(independent))


def derivatives(function: Balance, x: Floats, nudges: Floats | float) -> Floats:
    """By central differences."""
    steps = np.eye(len(x)) * nudges
    return np.column_stack([function(x + s) - function(x - s) for s in steps]) / (2 * nudges)
