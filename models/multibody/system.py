"""Assembles a mechanism, and lets Python examine it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..errors import DesignError, ModelError
from ..numerics.arrays import Floats
from ..numerics.block import place
from ..numerics.compiled import inner_kernel
from . import integrator, statics
from .equations import Configuration, make_workspace, residual
from .integrator import Motion
from .packing import TableBuilder

LOCKED = "the mechanism has locked or come apart at the joint {}; it may have run out of travel"
_INDEPENDENT = 1e-6

Balance = Callable[[Floats], Floats]


@dataclass(frozen=True)
class _Equations:
    """A problem of statics that is written in Python."""

    imbalance: Callable[[Floats, Floats], None]


class MultibodySystem:
    """A mechanism with its loops closed and its redundant constraints set aside.

    The caller sets `work.field`, `work.applied` and `work.efforts`, and reads `work.markers`.
    `owners` names the joint of each measure after the elements'.
    """

    def __init__(self, builder: TableBuilder) -> None:
        self.tables, pose = builder.finish(), builder.pose()
        self.work = make_workspace(self.tables, pose)
        self.configuration = Configuration(*(part.copy() for part in self.work.moved))
        self.size = 6 * len(self.tables.masses) + len(self.tables.modal_stiffness)
        self._still = np.zeros(self.size)
        self._elements, self.owners = len(self.configuration.sliders), builder.owners
        self._place(multipliers=0)
        self._close_loops()
        self._place(self._set_redundant_measures_aside())

    def evaluate(self, shift: Floats, velocity: Floats, unknowns: Floats) -> Floats:
        out = np.empty(len(unknowns))
        residual(self.tables, self.configuration, shift, velocity, unknowns, self.work, out)
        return out

    def settle(self) -> bool:
        """Rest in equilibrium with the loads, and return whether that was found."""
        problem = _Equations(lambda x, out: statics.balance(self.motion, x, out))
        count = len(self.unknowns)
        return statics.settle(self.motion, problem, statics.make_search(count, count))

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
        self.motion.stepping.auxiliary[:] = self.unknowns[:size]

    def advance(self, step: float) -> None:
        """The loads are those at the end of the step."""
        if not _advance(self.motion, step):
            raise ModelError(LOCKED.format(self.loosest_joint()))

    def loosest_joint(self) -> str:
        return self.owners[statics.loosest_measure(self.motion)] if self.owners else "none"

    def _place(self, multipliers: int) -> None:
        count = self.size + multipliers
        stepping = integrator.make_stepping(self.size, count)
        velocity, unknowns = np.zeros(self.size), np.zeros(count)
        motion = self.motion = place(
            Motion(self.tables, self.configuration, velocity, unknowns, self.work, stepping)
        )
        self.tables, self.configuration = motion.tables, motion.configuration
        self.velocity, self.unknowns, self.work = motion.velocity, motion.unknowns, motion.work

    def _gaps(self, shift: Floats) -> Floats:
        self.evaluate(shift, self._still, self._still)
        return self.work.values[self._elements :].copy()

    def _close_loops(self) -> None:
        rigid = 6 * len(self.tables.masses)

        def gaps(shift: Floats, out: Floats) -> None:
            # A flexible body must not be bent to fit.
            out[:] = self._gaps(np.concatenate([shift[:rigid], self._still[rigid:]]))

        search = statics.make_search(self.size, len(self.owners))
        if self.owners and not statics.find_root(self.motion, _Equations(gaps), search):
            raise DesignError(
                f"joints.{self.loosest_joint()}",
                f"cannot be assembled: in the closest pose, its loop stays open by "
                f"{joint_gap(self.motion):.3g} m or rad here",
            )

    def _set_redundant_measures_aside(self) -> int:
        """Move the measures that repeat earlier ones to the end, and return how many do not."""
        basis, independent = np.zeros((0, self.size)), []
        for row in derivatives(self._gaps, self._still, statics.NUDGE):
            rest = row - basis.T @ (basis @ row)
            independent.append(bool(np.linalg.norm(rest) > _INDEPENDENT))
            if independent[-1]:
                basis = np.vstack([basis, rest / np.linalg.norm(rest)])
        order, tables = np.argsort(np.logical_not(independent), kind="stable"), self.tables
        for table in tables.kinds, tables.ends, tables.vectors, tables.zeros:
            table[self._elements :] = table[self._elements :][order]
        self.owners = [self.owners[index] for index in order]
        return sum(independent)


@inner_kernel
def _advance(motion: Motion, step: float) -> bool:
    """The integrator's step, for Python to call."""
    return integrator.advance(motion, step)


def joint_gap(motion: Motion) -> float:
    """The largest gap in any joint, redundant ones too, in metres or radians."""
    return float(np.abs(motion.work.values[len(motion.configuration.sliders) :]).max(initial=0.0))


def derivatives(function: Balance, x: Floats, nudges: Floats | float) -> Floats:
    """By central differences."""
    steps = np.eye(len(x)) * nudges
    return np.column_stack([function(x + s) - function(x - s) for s in steps]) / (2 * nudges)
